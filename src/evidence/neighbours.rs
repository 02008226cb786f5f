//! The words that evidence has seen beside others.

use std::cell::Cell;
use std::cmp::Reverse;

use arrayvec::ArrayVec;

use super::word::Word;
use crate::tables::counts::counted::{Counted, Side};
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::words::fold;

/// Words that were seen in some place, each with how often. The default has none.
pub struct Neighbours<'a>(Held<'a>);

/// A common word has thousands of neighbours, so those of a counted text are read in place.
enum Held<'a> {
    Listed(Vec<(WordId, u32)>),
    Beside(&'a Counted, WordId, Side),
    AfterPair(&'a Counted, WordId, WordId),
}

impl Default for Neighbours<'_> {
    fn default() -> Self {
        Self(Held::Listed(Vec::new()))
    }
}

impl<'a> Neighbours<'a> {
    /// The neighbours of `word`, commonest first, each with the number of times that it was seen.
    /// Those that neither the index nor [`Evidence::words`](crate::Evidence::words) has are left out.
    pub fn new(word: Word<'_>, neighbours: impl IntoIterator<Item = (impl AsRef<str>, u32)>) -> Self {
        let mut known = Vec::new();
        for (text, count) in neighbours {
            let neighbour = word.vocabulary().find(&fold(text.as_ref()));
            if neighbour != WordId::UNKNOWN && count > 0 {
                known.push((neighbour, count));
            }
        }
        Self(Held::Listed(known))
    }

    pub(crate) fn beside(text: &'a Counted, word: WordId, side: Side) -> Self {
        Self(Held::Beside(text, word, side))
    }

    pub(crate) fn after_pair(text: &'a Counted, first: WordId, second: WordId) -> Self {
        Self(Held::AfterPair(text, first, second))
    }

    /// The text and the words, if these are what follows some words in a counted text.
    #[inline]
    fn after(&self) -> Option<(&'a Counted, ArrayVec<WordId, 2>)> {
        match self.0 {
            Held::Beside(text, word, Side::After) => Some((text, ArrayVec::from_iter([word]))),
            Held::AfterPair(text, first, second) => Some((text, [first, second].into())),
            _ => None,
        }
    }

    /// How often the place was seen, with any neighbour or none.
    #[inline]
    pub(crate) fn total(&self) -> u32 {
        match self.0 {
            Held::Listed(ref words) => words.iter().map(|&(_, count)| count).fold(0, u32::saturating_add),
            Held::Beside(text, word, _) => text.totals(word).count,
            Held::AfterPair(text, first, second) => text.pair(first, second),
        }
    }

    /// How many different words were seen there.
    #[inline]
    pub(crate) fn distinct(&self) -> u32 {
        match self.0 {
            Held::Listed(ref words) => words.len() as u32,
            Held::Beside(text, word, Side::Before) => text.totals(word).leaders,
            Held::Beside(text, word, Side::After) => text.totals(word).followers,
            Held::AfterPair(text, first, second) => text.pair_and_triple([first, second, WordId::UNKNOWN]).0.followers,
        }
    }

    /// How often one word was seen there.
    #[inline]
    pub(crate) fn count(&self, neighbour: WordId) -> u32 {
        match self.0 {
            Held::Listed(ref words) => words.iter().find(|entry| entry.0 == neighbour).map_or(0, |entry| entry.1),
            Held::Beside(text, word, side) => text.beside(word, side, neighbour),
            Held::AfterPair(text, first, second) => text.triple([first, second, neighbour]),
        }
    }

    /// Of the `looked_at` commonest words that pass `is_wanted`, the `most` that were seen most often here.
    #[inline]
    pub(crate) fn commonest(
        &self,
        looked_at: usize,
        most: usize,
        is_wanted: impl Fn(WordId) -> bool,
        vocabulary: &Vocabulary,
    ) -> Vec<(WordId, u32)> {
        // Ties go by spelling, since word numbers depend on when a word came.
        let order = |&(word, count): &(WordId, u32)| (Reverse(count), vocabulary.head(word));
        let (mut best, least) = (Vec::with_capacity(most + 1), Cell::new(0));
        let mut keep = |found: (WordId, u32)| {
            if best.len() < most || order(&found) < order(&best[most - 1]) {
                best.insert(best.partition_point(|other| order(other) < order(&found)), found);
                best.truncate(most);
            }
            least.set(best.get(most - 1).map_or(0, |last| last.1));
        };
        let Some((text, before)) = self.after() else {
            self.each(looked_at, is_wanted, |word, count| keep((word, count)));
            return best;
        };
        match text.built_followers(&before) {
            Some((grams, row)) => grams.rising(row, looked_at, |word, count| {
                if is_wanted(WordId(word)) {
                    keep((WordId(word), count));
                }
                least.get()
            }),
            None => {
                let may_be_kept = |word, count| count >= least.get() && is_wanted(word);
                text.followers(&before, looked_at, may_be_kept, |word, count| keep((word, count)));
            }
        }
        best
    }

    /// Visits those of the `most` commonest that pass `is_wanted`, with their counts. Words that
    /// came by recent changes have a `most` of their own.
    #[inline]
    pub(crate) fn each(
        &self,
        most: usize,
        mut is_wanted: impl FnMut(WordId) -> bool,
        mut visit: impl FnMut(WordId, u32),
    ) {
        match self.0 {
            Held::Listed(ref words) => {
                for &(word, count) in words.iter().take(most) {
                    if is_wanted(word) {
                        visit(word, count);
                    }
                }
            }
            Held::Beside(text, word, Side::After) => text.followers(&[word], most, |word, _| is_wanted(word), visit),
            Held::Beside(text, word, Side::Before) => text.leaders(word, most, is_wanted, visit),
            Held::AfterPair(text, first, second) => {
                text.followers(&[first, second], most, |word, _| is_wanted(word), visit)
            }
        }
    }
}
