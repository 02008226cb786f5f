//! A node of the correction graph.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::paths::Node;
use super::signals::Signals;
use crate::evidence::similarity::Similarity;
use crate::tables::words::vocabulary::WordId;

/// What explaining one symbol is worth when steps of different lengths are compared.
const SYMBOL_MERIT: f32 = 1.5;

pub type Words = ArrayVec<WordId, 4>;

/// A word that has no number, since no evidence holds it.
#[derive(Clone, Debug)]
pub struct Coined {
    pub key: String,
    pub symbols: Vec<u8>,
    /// What its kin lead one to expect.
    pub probability: f32,
    /// For the typed word with other accents, the log of how much likelier those are.
    pub analogy: f32,
}

/// A reading of one span of the query, as one word or more.
#[derive(Clone, Debug)]
pub struct Step {
    pub(super) span: Range<usize>,
    pub(super) words: Words,
    pub(super) signals: Signals,
    pub(super) score: f32,
    pub(super) round: u32,
    pub(super) is_typed: bool,
    pub(super) parts: ArrayVec<usize, 3>,
    pub(super) similarity: Option<Similarity>,
    pub(super) coined: Option<Box<Coined>>,
}

impl Step {
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    #[inline]
    pub fn words(&self) -> &[WordId] {
        &self.words
    }

    #[inline]
    pub fn first_word(&self) -> WordId {
        self.words[0]
    }

    #[inline]
    pub fn last_word(&self) -> WordId {
        self.words[self.words.len() - 1]
    }

    #[inline]
    pub fn signals(&self) -> &Signals {
        &self.signals
    }

    #[inline]
    pub fn score(&self) -> f32 {
        self.score
    }

    /// A score by which steps of different lengths compare: a longer one has more to explain.
    pub fn merit(&self) -> f32 {
        self.score + SYMBOL_MERIT * self.span.len() as f32
    }

    /// The round that added it, from 1.
    pub fn round(&self) -> u32 {
        self.round
    }

    /// Whether it is a token as it was typed.
    pub fn is_typed(&self) -> bool {
        self.is_typed
    }

    /// For a compound, such as an expression, the steps that it is made of.
    pub fn parts(&self) -> &[usize] {
        &self.parts
    }

    /// Its one word, if that was coined. Among its [`words`](Self::words) it stands as unknown.
    pub fn coined(&self) -> Option<&Coined> {
        self.coined.as_deref()
    }

    /// How alike the contexts of its word and the typed word are, if they were compared.
    pub fn similarity(&self) -> Option<Similarity> {
        self.similarity
    }
}

impl Node for Step {
    fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    fn score(&self) -> f32 {
        self.score
    }

    fn labels(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.words.iter().map(|word| word.0).chain(self.coined().map(|coined| crc32fast::hash(&coined.symbols)))
    }
}
