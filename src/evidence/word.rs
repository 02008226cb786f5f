//! A word as evidence sees it.

use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// A word that [`Evidence`](crate::Evidence) is asked about.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    id: WordId,
    vocabulary: &'a Vocabulary,
    /// The text of a word that the vocabulary lacks.
    typed: &'a str,
}

impl<'a> Word<'a> {
    #[inline]
    pub(crate) fn new(vocabulary: &'a Vocabulary, id: WordId) -> Self {
        Self { id, vocabulary, typed: "" }
    }

    /// A word of a query, which keeps its text even if the vocabulary lacks it.
    pub(crate) fn typed(vocabulary: &'a Vocabulary, id: WordId, typed: &'a str) -> Self {
        Self { id, vocabulary, typed }
    }

    /// The word, normalised and in lower case.
    pub fn text(&self) -> &'a str {
        if self.id == WordId::UNKNOWN { self.typed } else { self.vocabulary.text(self.id) }
    }

    #[inline]
    pub(crate) fn id(&self) -> WordId {
        self.id
    }

    #[inline]
    pub(crate) fn vocabulary(&self) -> &'a Vocabulary {
        self.vocabulary
    }
}
