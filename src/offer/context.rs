//! What the sources of offers are handed: one reading, and the documents that hold its words.

use super::reading::Reading;
use crate::query::Query;
use crate::snapshot::{Match, Origin, Snapshot};
use crate::tables::documents::doc_set::DocSet;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub snapshot: &'a Snapshot,
    pub query: &'a Query<'a>,
    pub reading: &'a Reading,
    /// The reading's place among all.
    pub place: usize,
    pub holders: &'a DocSet,
    pub closeness: Match,
    /// How many suggestions to look for: fewer than are asked for, if the reading is unlikely.
    pub limit: usize,
}

impl<'a> Context<'a> {
    pub fn vocabulary(&self) -> &'a Vocabulary {
        self.snapshot.vocabulary()
    }

    pub fn prefix(&self) -> &'a [u8] {
        self.reading.prefix().unwrap_or_default()
    }

    /// The reading's words, and some more.
    pub fn with(&self, more: &[WordId]) -> Vec<WordId> {
        [self.reading.words(), more].concat()
    }

    /// Whether an offer must be in a document, whatever else speaks for it.
    pub fn needs_documents(&self) -> bool {
        self.closeness == Match::Exact || self.snapshot.evidence().is_filtered()
    }

    /// Whether the order of some words may be shown.
    pub fn may_show_order(&self, words: &[WordId]) -> bool {
        self.vocabulary().mask().shows_order(words)
    }

    /// Whether a word that finds no document may be offered: there are none to find, or evidence
    /// that a program added has it.
    pub fn is_vouched_for(&self, word: WordId) -> bool {
        let evidence = self.snapshot.evidence();
        let mut plugged = evidence.parts().filter(|part| part.origin() == Origin::Plugged);
        !self.needs_documents()
            && (!self.snapshot.documents().exist()
                || plugged.any(|part| part.evidence().probability(evidence.word(word)) > 0.0))
    }

    /// The word's probability after the last two of `before`.
    pub fn in_context(&self, before: &[WordId], word: WordId) -> f32 {
        self.snapshot.evidence().in_context(before, word)
    }

    /// How often all texts together have some words in a row.
    pub fn count<const N: usize>(&self, words: [WordId; N]) -> u32 {
        self.snapshot.evidence().texts().map(|text| text.count(words)).fold(0, u32::saturating_add)
    }
}
