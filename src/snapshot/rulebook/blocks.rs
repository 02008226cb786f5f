//! Blocked texts, with any regular ending on their last few words.
//!
//! Each word's forms are kept once. Listing each text with every choice of them would take hundreds of times its size.

use std::collections::BTreeSet;

use foldhash::HashSet;

use super::trie::{ROOT, Trie, label};
use crate::language::Language;
use crate::text::words::keys;

/// So many words at a text's end are blocked with any ending, and those before them only as they are written.
const INFLECTED_WORDS: usize = 3;

#[derive(Default)]
pub struct Blocks {
    trie: Trie<()>,
    /// The label of each form, and that of the edge which it may take. Sorted.
    forms: Vec<(u64, u64)>,
}

/// The label of an edge that any form of the word may take.
fn any_form(key: &str) -> u64 {
    !label(key)
}

impl Blocks {
    /// Other blocks, for which only new words are inflected.
    pub(super) fn updated(&self, texts: &BTreeSet<String>, language: &Language) -> Self {
        let (mut trie, mut forms) = (Trie::default(), self.forms.clone());
        let mut inflected: HashSet<u64> = forms.iter().map(|&(_, edge)| edge).collect();
        for text in texts {
            let words = keys(text);
            let (first, last) = words.split_at(words.len().saturating_sub(INFLECTED_WORDS));
            trie.insert(first.iter().map(|key| label(key)).chain(last.iter().map(|key| any_form(key))), ());
            for key in last.iter().filter(|key| inflected.insert(any_form(key))) {
                forms.extend(language.inflections(key).iter().map(|form| (label(form), any_form(key))));
            }
        }
        // A stable sort is quick where most is in order already.
        forms.sort();
        forms.dedup();
        Self { trie, forms }
    }

    pub fn is_empty(&self) -> bool {
        self.trie.is_empty()
    }

    /// Whether some keys start with a blocked text.
    pub fn start(&self, words: &[&str]) -> bool {
        !self.is_empty() && self.lead_to_end(ROOT, words)
    }

    fn lead_to_end(&self, node: u32, words: &[&str]) -> bool {
        let Some((word, rest)) = words.split_first() else { return false };
        let word = label(word);
        let forms = &self.forms[self.forms.partition_point(|&(form, _)| form < word)..];
        let edges = forms.iter().take_while(|&&(form, _)| form == word).map(|&(_, edge)| edge).chain([word]);
        edges
            .filter_map(|edge| self.trie.step(node, edge))
            .any(|(next, end)| end.is_some() || self.lead_to_end(next, rest))
    }
}
