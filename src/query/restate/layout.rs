//! Rereads text that was typed in the wrong keyboard layout: `kfvgf` for `лампа`.

use std::ops::Range;

use super::finder::{Finder, Source};
use super::restatement::{Reason, Restatement};
use crate::query::token::{Purpose, Token, within};
use crate::snapshot::Mixture;
use crate::text::distance::Pattern;
use crate::text::keyboard::other_layouts;
use crate::text::symbols::{alphabet, symbols};
use crate::text::words::chunks;

/// Shorter chunks are words in some layout by chance, so they only follow longer ones.
const SHORTEST: usize = 4;
/// A query that makes sense only when all of it is reread must have this many bytes.
const SHORTEST_QUERY: usize = 3;
/// How many of the words under an unfinished one are tried.
const COMPLETIONS: usize = 4;
/// Latin keys are searched for a typo as well only if one in so many of the index's words is in another alphabet.
const ONE_IN: usize = 20;
/// These keys are letters in other layouts, so they may belong to the word beside them.
const LETTERS_ELSEWHERE: &str = "[];',.`";

/// Rereads the chunks that mean nothing as typed and are the index's words in another layout.
pub struct Layouts;

impl Source for Layouts {
    fn mends(&self) -> bool {
        true
    }

    fn add(&self, finder: &mut Finder) {
        let (text, tokens) = (finder.query.text(), finder.query.tokens());
        if text.is_ascii() && !finder.snapshot.vocabulary().has_other_alphabets() {
            return;
        }
        let switches: Vec<Restatement> = chunks(text).filter_map(|chunk| reread(finder, chunk)).collect();
        let is_sure = switches.iter().any(|switch| switch.text.chars().count() >= SHORTEST);
        let is_all = switches.iter().map(|switch| within(tokens, &switch.bytes).len()).sum::<usize>() == tokens.len()
            && switches.iter().map(|switch| switch.bytes.len()).sum::<usize>() >= SHORTEST_QUERY;
        if is_sure || is_all {
            finder.found.extend(switches);
        }
    }
}

fn reread(finder: &Finder, chunk: Range<usize>) -> Option<Restatement> {
    let (snapshot, evidence, text) = (finder.snapshot, finder.snapshot.evidence(), finder.query.text());
    let is_open = finder.query.purpose() == Purpose::Completion && chunk.end == text.len();
    let tokens = &finder.query.tokens()[within(finder.query.tokens(), &chunk)];
    let letters = tokens.first()?.bytes.start..tokens.last()?.bytes.end;
    if letters.start < chunk.start || letters.end > chunk.end {
        return None;
    }
    let is_known = |token: &Token| {
        (tokens.len() == 1 && evidence.probability(evidence.vocabulary().find(&token.key)) > 0.0)
            || is_word(evidence, &token.key, is_open, 1)
    };
    let is_protected = |token: &Token| {
        token.rewritten.is_some() || snapshot.rules().protected.at_start([token.key()].into_iter()).is_some()
    };
    if (tokens.iter().all(is_known) && letters.len() >= SHORTEST_QUERY) || tokens.iter().any(is_protected) {
        return None;
    }
    let may_belong = |marks: &str| marks.chars().all(|c| LETTERS_ELSEWHERE.contains(c));
    let start = if may_belong(&text[chunk.start..letters.start]) { chunk.start } else { letters.start };
    let end = if may_belong(&text[letters.end..chunk.end]) { chunk.end } else { letters.end };
    let vocabulary = evidence.vocabulary();
    let is_far_fetched =
        text[letters.clone()].is_ascii() && vocabulary.in_other_alphabets() * ONE_IN < vocabulary.len();
    let most_edits = u32::from(!is_far_fetched);
    for edits in 0..=most_edits {
        for bytes in [start..end, letters.clone()] {
            for key in other_layouts(&text[bytes.clone()]) {
                // Under a filter, only a word that a document holds may be written.
                if key.chars().all(char::is_alphabetic)
                    && evidence.admits(vocabulary.find(&key))
                    && is_word(evidence, &key, is_open, edits)
                {
                    return Some(Restatement::new(bytes, key, Reason::Keyed));
                }
            }
        }
    }
    None
}

/// Whether the index has the word, one within `edits`, or for a completion one that starts with it.
fn is_word(evidence: &Mixture, key: &str, is_open: bool, edits: u32) -> bool {
    let (vocabulary, symbols) = (evidence.vocabulary(), symbols(key));
    vocabulary.own().any(|tier| {
        let fits = |word| vocabulary.alphabet(word) == alphabet(key) && evidence.probability(word) > 0.0;
        let mut found = tier.spellings(&symbols).any(fits);
        if is_open {
            found |= tier.starting(&symbols).take(COMPLETIONS).any(fits);
        }
        if let Some(pattern) = Pattern::new(&symbols).filter(|_| edits > 0 && symbols.len() > SHORTEST) {
            tier.near(&pattern, edits, |word, _| found |= fits(word));
        }
        found
    })
}
