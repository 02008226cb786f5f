//! The owner's word lists, as evidence: every listed word is right, and equally likely.

use super::interface::Evidence;
use super::word::Word;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::words::vocabulary::WordId;

/// A short list must not make each of its words as likely as `the`.
const SHORTEST: usize = 2_000;

#[derive(Default)]
pub struct Lexicon {
    /// Both are sorted.
    words: Array<WordId>,
    unsuggested: Array<WordId>,
}

mappable!(Lexicon { words, unsuggested });

impl Lexicon {
    pub fn new(words: Vec<WordId>, unsuggested: Vec<WordId>) -> Self {
        Self { words: words.into(), unsuggested: unsuggested.into() }
    }

    /// Those of its words that are right, but are not to be suggested.
    pub fn unsuggested(&self) -> &[WordId] {
        &self.unsuggested
    }

    pub fn listed(&self) -> &[WordId] {
        &self.words
    }

    pub fn contains(&self, word: WordId) -> bool {
        self.words.binary_search(&word).is_ok()
    }
}

impl Evidence for Lexicon {
    fn name(&self) -> &str {
        "lexicon"
    }

    fn probability(&self, word: Word<'_>) -> f32 {
        if self.contains(word.id()) { 1.0 / self.words.len().max(SHORTEST) as f32 } else { 0.0 }
    }
}
