//! Gathers the restatements that the corpus speaks for.

use std::ops::Range;

use super::restatement::{Reason, Restatement};
use crate::query::typed::{Ending, Query};
use crate::snapshot::Snapshot;
use crate::tables::counted::Side;
use crate::tables::vocabulary::WordId;
use crate::text::symbols::symbols;
use crate::text::words::keys;

/// How many ways to restate one query are followed up.
pub const MOST_WAYS: usize = 3;
/// How many of a word's followers, and of the words under a prefix, are looked at.
const FOLLOWERS: usize = 400;
const UNDER_PREFIX: usize = 4;

pub struct Finder<'a> {
    pub snapshot: &'a Snapshot,
    pub query: &'a Query<'a>,
    /// Each with how often the corpus has it.
    pub found: Vec<(u32, Restatement)>,
}

impl Finder<'_> {
    /// Whether the word that ends at this byte is still being typed.
    pub fn is_open(&self, end: usize) -> bool {
        self.query.ending() == Ending::InWord && end == self.query.text().len()
    }

    /// About how often the corpus has a text's words in a row. If it `is_open`, the last is a prefix.
    pub fn uses(&self, text: &str, is_open: bool) -> u32 {
        let (vocabulary, corpus, mut keys) = (self.snapshot.vocabulary(), self.snapshot.kinds().corpus(), keys(text));
        let prefix = keys.pop_if(|_| is_open).map(|key| symbols(&key));
        let words: Vec<WordId> = keys.iter().map(|key| vocabulary.find(key)).collect();
        if !words.iter().all(|&word| word.is_own()) {
            return 0;
        }
        let mut counts: Vec<u32> = words.iter().map(|&word| corpus.totals(word).count).collect();
        counts.extend(words.windows(2).map(|pair| corpus.pair(pair[0], pair[1])));
        match (prefix, words.last()) {
            (Some(prefix), Some(&last)) => {
                let followers = corpus.neighbours(last, Side::After).take(FOLLOWERS);
                let under = followers.filter(|&word| vocabulary.symbols(word).starts_with(&prefix));
                counts.push(under.take(UNDER_PREFIX).map(|word| corpus.pair(last, word)).sum());
            }
            (Some(prefix), None) => {
                let under = vocabulary.own().flat_map(|tier| tier.starting(&prefix).take(UNDER_PREFIX));
                counts.push(under.map(|word| corpus.totals(word).count).sum());
            }
            (None, _) => {}
        }
        counts.into_iter().min().unwrap_or(0)
    }

    /// Keeps a restatement if the corpus has it more often than what was typed. Both are judged with the typed text
    /// around them, as far as `context` goes.
    pub fn weigh(&mut self, other: Restatement, context: Range<usize>) {
        let text = self.query.text();
        let restated =
            [&text[context.start..other.bytes.start], &other.text, &text[other.bytes.end..context.end]].concat();
        let is_open = self.is_open(context.end);
        let uses = self.uses(&restated, is_open && (other.is_open || context.end > other.bytes.end));
        if uses == 0 {
            return;
        }
        let typed = self.uses(&text[context], is_open);
        // The owner's words are followed up whichever is commoner.
        if uses > typed || other.reason == Reason::Rule {
            self.found.push((uses, Restatement { share: uses as f32 / (uses + typed) as f32, ..other }));
        }
    }

    pub fn weigh_alone(&mut self, other: Restatement) {
        let bytes = other.bytes.clone();
        self.weigh(other, bytes);
    }
}
