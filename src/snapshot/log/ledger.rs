//! Everyone's searches, counted by user. No query reads this: they read the [public log](super::public).
//!
//! The ledger numbers its words by itself, so that a word which few have searched for is in no
//! dictionary. It shares the numbers of the build's public words, and goes on from there.

use std::sync::Arc;

use crate::evidence::log::outcomes::Outcomes;
use crate::evidence::log::reformulations::Reformulations;
use crate::evidence::log::{clicks, marks};
use crate::tables::counts::counted::Counted;
use crate::tables::counts::entry::Entry;
use crate::tables::words::dictionary::Dictionary;
use crate::tables::words::names::Names;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::symbols::symbols;

#[derive(Clone)]
pub struct Ledger {
    shared: Arc<Dictionary>,
    own: Names,
    /// How many words the stored entries may use.
    stored_words: usize,
    counted: Counted,
    pairs: Reformulations,
    outcomes: Outcomes,
    clicks: Outcomes,
    marks: Outcomes,
}

impl Ledger {
    pub(in crate::snapshot) fn new(
        shared: Arc<Dictionary>,
        own: Names,
        counted: Counted,
        pairs: Reformulations,
        outcomes: Outcomes,
        clicks: Outcomes,
        marks: Outcomes,
    ) -> Self {
        Self { stored_words: shared.len() + own.len(), shared, own, counted, pairs, outcomes, clicks, marks }
    }

    pub fn counted(&self) -> &Counted {
        &self.counted
    }

    pub fn pairs(&self) -> &Reformulations {
        &self.pairs
    }

    pub fn outcomes(&self) -> &Outcomes {
        &self.outcomes
    }

    /// How many users [clicked](clicks) on each day.
    pub fn clicks(&self) -> &Outcomes {
        &self.clicks
    }

    /// How many users wrote each of a search's [marks].
    pub fn marks(&self) -> &Outcomes {
        &self.marks
    }

    pub fn words(&self) -> usize {
        self.shared.len() + self.own.len()
    }

    pub fn stored_words(&self) -> usize {
        self.stored_words
    }

    pub fn text(&self, word: WordId) -> &str {
        match word.0.checked_sub(self.shared.len() as u32) {
            Some(own) => self.own.key(own),
            None => self.shared.key(word.0),
        }
    }

    pub fn find(&self, key: &str) -> WordId {
        let own = || self.own.find(key).map(|n| self.shared.len() as u32 + n);
        self.shared.find(key, &symbols(key)).or_else(own).map_or(WordId::UNKNOWN, WordId)
    }

    /// The number that queries know one of its words by.
    pub fn public(&self, word: WordId, vocabulary: &Vocabulary) -> WordId {
        if word.index() < self.shared.len() { word } else { vocabulary.find(self.text(word)) }
    }

    /// The number of a key, which is given one if it has none.
    pub(in crate::snapshot) fn learn(&mut self, key: &str) -> WordId {
        if self.find(key) == WordId::UNKNOWN {
            self.own.push(key);
        }
        self.find(key)
    }

    /// Counts users out and in, and gives the numbers of the added ones.
    pub(in crate::snapshot) fn change(&mut self, removed: &[(u32, Entry)], added: &[Entry]) -> Vec<u32> {
        for (_, entry) in removed {
            self.pairs.count_entry(entry, -1);
            self.outcomes.count(Outcomes::in_entry(entry), -1);
            self.clicks.count(clicks::in_entry(entry), -1);
            self.marks.count(marks::in_entry(entry), -1);
        }
        for entry in added {
            self.pairs.count_entry(entry, 1);
            self.outcomes.count(Outcomes::in_entry(entry), 1);
            self.clicks.count(clicks::in_entry(entry), 1);
            self.marks.count(marks::in_entry(entry), 1);
        }
        self.counted.replace(removed, added)
    }

    pub(in crate::snapshot) fn bytes(&self) -> usize {
        self.own.bytes()
    }
}
