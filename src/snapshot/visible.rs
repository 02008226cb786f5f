//! What one request's filter leaves to be seen.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::documents::Catalogue;
use super::filter::title_tag;
use crate::tables::counts::counted::Counted;
use crate::tables::documents::cards::{CardTable, Name};
use crate::tables::documents::doc_set::{DocSet, Postings};
use crate::tables::documents::phrases::PhraseTable;
use crate::tables::words::mask::Visible;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// A query asks about the same few hundred words again and again, so this many answers are remembered.
const REMEMBERED: usize = 1 << 10;

/// Counts that have been worked out, each with its word's number in the upper half.
struct Counts(Box<[AtomicU64]>);

impl Counts {
    fn new() -> Self {
        Self((0..REMEMBERED).map(|_| AtomicU64::new(u64::MAX << 32)).collect())
    }

    fn of(&self, word: WordId, count: impl FnOnce() -> u32) -> u32 {
        let cell = &self.0[word.index() % REMEMBERED];
        let known = cell.load(Relaxed);
        if known >> 32 == u64::from(word.0) {
            return known as u32;
        }
        let count = count();
        cell.store(u64::from(word.0) << 32 | u64::from(count), Relaxed);
        count
    }
}

/// The documents that pass, and the tables as they are with no mask.
pub struct Passing {
    documents: DocSet,
    is_private: bool,
    corpus: Arc<Counted>,
    phrases: PhraseTable,
    cards: CardTable,
    vocabulary: Vocabulary,
    holders: Counts,
    names: Counts,
}

impl Passing {
    pub fn new(
        documents: DocSet,
        is_private: bool,
        corpus: Arc<Counted>,
        catalogue: &Catalogue,
        vocabulary: Vocabulary,
    ) -> Self {
        let (phrases, cards) = (catalogue.phrases.clone(), catalogue.cards.clone());
        Self { documents, is_private, corpus, phrases, cards, vocabulary, holders: Counts::new(), names: Counts::new() }
    }

    fn postings(&self) -> Postings<'_> {
        Postings::new(&self.corpus)
    }

    /// The visible titles and headings that hold all of the words.
    fn names<'a>(&'a self, words: &'a [WordId]) -> impl Iterator<Item = Name<'a>> {
        let (recent, built) = self.cards.holding(words);
        recent.chain(built).filter(|name| self.documents.contains(name.document))
    }

    /// How many visible documents have several words in a row, if those are a phrase. Of no others is that known.
    fn with_phrase(&self, words: &[WordId]) -> Option<u32> {
        Some(self.postings().count_listed(&self.documents, self.phrases.documents(self.phrases.find(words)?)))
    }
}

impl Visible for Passing {
    fn is_private(&self) -> bool {
        self.is_private
    }

    fn documents(&self) -> u32 {
        self.postings().size(&self.documents)
    }

    fn word(&self, word: WordId) -> u32 {
        self.holders.of(word, || if word.is_own() { self.postings().count(&self.documents, word) } else { 0 })
    }

    fn in_names(&self, word: WordId) -> u32 {
        self.names.of(word, || self.names(&[word]).take(self.word(word) as usize).count() as u32)
    }

    fn together(&self, words: &[WordId]) -> bool {
        words.iter().all(|&word| self.word(word) > 0) && self.postings().any_holds(&self.documents, words)
    }

    fn holding(&self, words: &[WordId]) -> u32 {
        let mut holders = self.documents.clone();
        for &word in words {
            holders = self.postings().narrow(&holders, &[word]);
        }
        self.postings().size(&holders)
    }

    fn in_a_row(&self, words: &[WordId]) -> u32 {
        match words {
            [only] => self.word(*only),
            _ if !self.together(words) => 0,
            _ => self.with_phrase(words).unwrap_or(1),
        }
    }

    fn is_written(&self, words: &[WordId]) -> bool {
        let is_in = |name: Name| name.words.windows(words.len()).any(|run| run == words);
        words.len() < 2 || self.with_phrase(words).is_some_and(|found| found > 0) || self.names(words).any(is_in)
    }

    fn title(&self, words: &[WordId]) -> u32 {
        let tag = || title_tag(words.iter().map(|&word| self.vocabulary.text(word)));
        if words.iter().all(|&word| self.word(word) > 0) { self.word(self.vocabulary.find(&tag())) } else { 0 }
    }
}
