//! One kind of evidence in the mixture, asked by word number.

use std::sync::Arc;

use arrayvec::ArrayVec;

use crate::evidence::{Evidence, Neighbours, Phrases, Word};
use crate::tables::counts::counted::{Counted, Side};
use crate::tables::counts::entry::LONGEST_WHOLE;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// Where evidence comes from, as far as that matters outside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Corpus,
    Log,
    Counts,
    Lexicon,
    Background,
    /// The words of the language that the binary carries.
    BuiltIn,
    /// A program added it.
    Plugged,
}

impl Origin {
    /// Whether it knows only single words.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Lexicon | Self::Background | Self::BuiltIn)
    }
}

/// A kind of evidence that has something to say, and how much that counts.
#[derive(Clone)]
pub struct Weighted {
    pub origin: Origin,
    pub evidence: Arc<dyn Evidence>,
    pub weight: f32,
    /// Its tables, if it is a counted text. The commonest questions go straight to them.
    pub counted: Option<Arc<Counted>>,
}

#[derive(Clone, Copy)]
pub struct Part<'a> {
    kind: &'a Weighted,
    vocabulary: &'a Vocabulary,
}

impl<'a> Part<'a> {
    #[inline]
    pub(super) fn new(kind: &'a Weighted, vocabulary: &'a Vocabulary) -> Self {
        Self { kind, vocabulary }
    }

    pub fn evidence(self) -> &'a dyn Evidence {
        &*self.kind.evidence
    }

    pub fn origin(self) -> Origin {
        self.kind.origin
    }

    #[inline]
    fn word(self, word: WordId) -> Word<'a> {
        Word::new(self.vocabulary, word)
    }

    /// As many of the words as a whole can have.
    fn words(self, words: &[WordId]) -> ArrayVec<Word<'a>, LONGEST_WHOLE> {
        words.iter().take(LONGEST_WHOLE).map(|&word| self.word(word)).collect()
    }

    /// How often one, two or three words were seen in a row.
    #[inline]
    pub fn count<const N: usize>(self, words: [WordId; N]) -> u32 {
        match &self.kind.counted {
            Some(text) => text.count(&words),
            None => self.evidence().count(&words.map(|word| self.word(word))),
        }
    }

    #[inline]
    pub fn neighbours(self, word: WordId, side: Side) -> Neighbours<'a> {
        self.evidence().neighbours(self.word(word), side)
    }

    /// What running text goes on with after the last one or two of `words`.
    pub fn predictions(self, words: &[WordId]) -> Neighbours<'a> {
        self.evidence().predictions(&self.words(&words[words.len().saturating_sub(2)..]))
    }

    pub fn wholes(self, start: &[WordId]) -> Phrases<'a> {
        if start.len() > LONGEST_WHOLE { Phrases::default() } else { self.evidence().phrases(&self.words(start)) }
    }

    pub fn whole_count(self, words: &[WordId]) -> u32 {
        if words.len() > LONGEST_WHOLE { 0 } else { self.evidence().phrase_count(&self.words(words)) }
    }

    pub fn documents(self, words: &[WordId]) -> Option<f32> {
        self.evidence().documents(&self.words(words))
    }
}
