//! What a source of readings is handed, and when.

use arrayvec::ArrayVec;

use super::near::Lookups;
use crate::lattice::Lattice;
use crate::query::{Kind, Token};
use crate::snapshot::Mixture;
use crate::tables::counts::counted::Side;
use crate::tables::words::vocabulary::WordId;

/// A source lives for one query, and answers whichever of these calls suit it.
pub trait Source {
    /// Called once for each token.
    fn for_token(&mut self, _work: &mut Workspace, _focus: &Focus) {}

    /// Called between rounds, for each step of the best few paths that ends in a finished word.
    fn for_step(&mut self, _work: &mut Workspace, _place: &PathStep) {}

    /// Called last before each search of the graph.
    fn for_round(&mut self, _work: &mut Workspace) {}
}

/// What the sources of one query share.
pub struct Workspace<'w, 'a> {
    pub lattice: &'w mut Lattice<'a>,
    pub lookups: Lookups<'w>,
    /// Which tokens look misspelled by themselves.
    pub suspects: Vec<bool>,
    /// Whether the search may leave out readings that hardly ever win.
    pub takes_shortcuts: bool,
}

impl Workspace<'_, '_> {
    /// Whether the index gives so little reason to believe token `at` that far words are wanted too.
    pub fn needs_wide_search(&self, at: usize) -> bool {
        self.suspects[at]
            || self.lattice.snapshot().evidence().is_only_built_in(self.lattice.query().tokens()[at].word())
    }
}

/// Known words, each with the side of a token that it stands on.
pub type Beside = ArrayVec<(Side, WordId), 2>;

/// How far a token is open to change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TokenState {
    /// It is still being typed.
    Unfinished,
    /// It fits its neighbours so well that no other word need be looked for.
    Settled,
    Unsettled,
}

/// The token that readings are wanted for.
pub struct Focus<'a> {
    pub at: usize,
    pub token: &'a Token,
    pub state: TokenState,
    /// The steps from this one on were added for this token.
    pub first_step: usize,
    /// For an unsettled token, its known neighbours.
    pub neighbours: Beside,
    /// Those of them that speak for another word, since they are never seen with this one.
    pub unmet: Beside,
}

impl Focus<'_> {
    /// Whether it is a plain word that others may take the place of.
    pub fn is_unsettled_word(&self) -> bool {
        self.state == TokenState::Unsettled && self.token.kind() == Kind::Word
    }

    pub fn is_finished_word(&self) -> bool {
        self.state != TokenState::Unfinished && self.token.kind() == Kind::Word
    }
}

/// Whether some text has `word` beside any of these neighbours.
pub fn fits(evidence: &Mixture, word: WordId, neighbours: &Beside) -> bool {
    neighbours.iter().any(|&(side, neighbour)| evidence.is_beside(word, side, neighbour))
}

/// A step on a path that a round has found.
pub struct PathStep<'a> {
    pub step: usize,
    pub before: Option<usize>,
    pub after: Option<usize>,
    /// The token that the step ends in.
    pub at: usize,
    pub token: &'a Token,
    pub is_on_best_path: bool,
}

/// What a source has dealt with in earlier rounds.
pub struct Tried<T>(Vec<T>);

impl<T> Default for Tried<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: PartialEq> Tried<T> {
    /// Notes `case`, and tells whether it is new.
    pub fn insert(&mut self, case: T) -> bool {
        let is_new = !self.0.contains(&case);
        if is_new {
            self.0.push(case);
        }
        is_new
    }
}
