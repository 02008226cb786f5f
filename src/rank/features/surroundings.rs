//! The words that a change stands among.

use std::ops::Range;

use arrayvec::ArrayVec;

use crate::lattice::Lattice;
use crate::rank::candidate::{Candidate, Segment};
use crate::tables::words::vocabulary::WordId;

/// The most words of a change that are measured.
pub const LONGEST: usize = 12;
/// How many words on each side of it are, which is as far as a triple reaches.
const SIDE: usize = 2;

/// The tokens that a change replaces, and the nearest words of its suggestion on each side.
#[derive(Clone, PartialEq)]
pub struct Surroundings {
    pub(super) tokens: Range<usize>,
    before: ArrayVec<WordId, SIDE>,
    after: ArrayVec<WordId, SIDE>,
    /// Whether those and the change are the whole suggestion.
    is_whole: bool,
}

impl Surroundings {
    pub fn of(lattice: &Lattice, candidate: &Candidate, segment: &Segment) -> Self {
        let (before, after) = (&candidate.words()[..segment.words.start], &candidate.words()[segment.words.end..]);
        // A change that the stop-word pass found is judged by the word before the stop word.
        let is_bridged =
            |&node: &usize| lattice.step(node).parts().get(2) == Some(&candidate.steps()[segment.steps.start]);
        let before = &before[..before.len() - usize::from(candidate.path().nodes.iter().any(is_bridged))];
        Self {
            tokens: segment.tokens.clone(),
            before: before[before.len().saturating_sub(SIDE)..].iter().copied().collect(),
            after: after.iter().copied().take(SIDE).collect(),
            is_whole: before.len() <= SIDE && after.len() <= SIDE,
        }
    }

    pub(super) fn around(&self, inside: impl Iterator<Item = WordId>) -> Window {
        let mut words: WindowWords = self.before.iter().copied().chain(inside).collect();
        let inside = self.before.len()..words.len();
        words.extend(self.after.iter().copied());
        Window { words, inside, is_whole: self.is_whole }
    }
}

pub(super) type WindowWords = ArrayVec<WordId, { LONGEST + 2 * SIDE }>;

/// The typed or the meant words, between their neighbours.
pub(super) struct Window {
    pub words: WindowWords,
    pub inside: Range<usize>,
    pub is_whole: bool,
}

impl Window {
    pub fn left(&self) -> Option<WordId> {
        self.words[..self.inside.start].last().copied()
    }

    pub fn right(&self) -> Option<WordId> {
        self.words.get(self.inside.end).copied()
    }
}
