//! What one request's filter leaves to be seen.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::filter::title_tag;
use crate::tables::counted::Counted;
use crate::tables::doc_set::{DocSet, Postings};
use crate::tables::mask::Visible;
use crate::tables::vocabulary::{Vocabulary, WordId};

/// A query asks about the same few hundred words again and again, so this many answers are remembered.
const REMEMBERED: usize = 1 << 10;

/// The documents that pass, and the tables as they are with no mask.
pub struct Passing {
    documents: DocSet,
    corpus: Arc<Counted>,
    vocabulary: Vocabulary,
    /// A word's number, doubled, plus one if it is visible.
    answers: Box<[AtomicU64]>,
}

impl Passing {
    pub fn new(documents: DocSet, corpus: Arc<Counted>, vocabulary: Vocabulary) -> Self {
        let answers = (0..REMEMBERED).map(|_| AtomicU64::new(u64::MAX)).collect();
        Self { documents, corpus, vocabulary, answers }
    }

    fn postings(&self) -> Postings<'_> {
        Postings::new(&self.corpus)
    }
}

impl Visible for Passing {
    fn word(&self, word: WordId) -> bool {
        let remembered = &self.answers[word.index() % REMEMBERED];
        let answer = remembered.load(Relaxed);
        if answer >> 1 == u64::from(word.0) {
            return answer & 1 == 1;
        }
        let is_visible = word.is_own() && self.postings().count(&self.documents, word) > 0;
        remembered.store(u64::from(word.0) << 1 | u64::from(is_visible), Relaxed);
        is_visible
    }

    fn together(&self, words: &[WordId]) -> bool {
        words.iter().all(|&word| self.word(word)) && self.postings().any_holds(&self.documents, words)
    }

    fn title(&self, words: &[WordId]) -> bool {
        let tag = || title_tag(words.iter().map(|&word| self.vocabulary.text(word)));
        words.iter().all(|&word| self.word(word)) && self.word(self.vocabulary.find(&tag()))
    }
}
