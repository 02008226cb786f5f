//! Calls every source of readings, for each token, each step that is fed back and each round.

use super::near::{Lookups, NearCache};
use super::source::{Beside, Focus, PathStep, Source, TokenState, Workspace};
use super::suspicion::{is_settled, is_suspect};
use crate::lattice::{Lattice, Path};
use crate::query::{Kind, Purpose};
use crate::tables::counts::counted::Side;

/// Which of a query's tokens are meant.
#[derive(Clone, Copy)]
pub enum Tokens {
    All,
    /// Those that look misspelled by themselves.
    Suspects,
    Others,
}

pub struct Proposer<'w, 'a> {
    work: Workspace<'w, 'a>,
    sources: Vec<Box<dyn Source>>,
    /// The tokens that are known to need no other word. It is empty if no shortcut is to be taken.
    passed: &'w [bool],
}

impl<'w, 'a> Proposer<'w, 'a> {
    pub fn new(
        lattice: &'w mut Lattice<'a>,
        sources: Vec<Box<dyn Source>>,
        passed: &'w [bool],
        cache: Option<&'w mut NearCache>,
    ) -> Self {
        let (snapshot, query) = (lattice.snapshot(), lattice.query());
        let suspects = query
            .tokens()
            .iter()
            .enumerate()
            .map(|(at, token)| passed.get(at) != Some(&true) && is_suspect(snapshot, token))
            .collect();
        let lookups = Lookups::new(snapshot.evidence(), cache);
        let work = Workspace { lattice, lookups, suspects, takes_shortcuts: !passed.is_empty() };
        Self { work, sources, passed }
    }

    pub fn lattice(&self) -> &Lattice<'a> {
        self.work.lattice
    }

    /// Adds the first readings of some tokens.
    pub fn read_tokens(&mut self, which: Tokens) {
        for at in 0..self.work.suspects.len() {
            let is_wanted = match which {
                Tokens::All => true,
                Tokens::Suspects => self.work.suspects[at],
                Tokens::Others => !self.work.suspects[at],
            };
            // A token that is passed may still be the start of a word that the next one ends.
            let is_closed = self.is_passed(at) && (self.is_passed(at + 1) || at + 1 == self.passed.len());
            if is_wanted && !is_closed {
                let focus = self.focus(at);
                for source in &mut self.sources {
                    source.for_token(&mut self.work, &focus);
                }
            }
        }
    }

    fn is_passed(&self, at: usize) -> bool {
        self.passed.get(at) == Some(&true)
    }

    fn focus(&self, at: usize) -> Focus<'a> {
        let lattice = self.lattice();
        let (query, evidence) = (lattice.query(), lattice.snapshot().evidence());
        let token = &query.tokens()[at];
        let state = if at >= query.finished().len() {
            TokenState::Unfinished
        } else if token.kind() == Kind::Word
            && !self.work.suspects[at]
            && (self.is_passed(at) || is_settled(lattice, at))
        {
            TokenState::Settled
        } else {
            TokenState::Unsettled
        };
        let (mut neighbours, mut unmet) = (Beside::new(), Beside::new());
        for side in [Side::Before, Side::After] {
            let Some(neighbour) = query.word_beside(at, side).filter(|_| state == TokenState::Unsettled) else {
                continue;
            };
            neighbours.push((side, neighbour));
            // A keystroke has no time to question a word that the index knows.
            if self.work.needs_wide_search(at)
                || (query.purpose() == Purpose::Correction && !evidence.is_beside(token.word(), side, neighbour))
            {
                unmet.push((side, neighbour));
            }
        }
        Focus { at, token, state, first_step: lattice.steps().len(), neighbours, unmet }
    }

    pub fn next_round(&mut self) {
        self.work.lattice.next_round();
    }

    /// Adds what some paths suggest. The best comes first.
    pub fn feed_back(&mut self, paths: &[Path]) {
        let query = self.lattice().query();
        for (rank, path) in paths.iter().enumerate() {
            let steps = self.lattice().plain_steps(&path.nodes);
            for (n, &step) in steps.iter().enumerate() {
                let at = query.owner(self.lattice().step(step).span().end - 1);
                let Some(token) = query.finished().get(at).filter(|token| token.kind() == Kind::Word) else { continue };
                let (before, after) = (steps[..n].last().copied(), steps.get(n + 1).copied());
                let place = PathStep { step, before, after, at, token, is_on_best_path: rank == 0 };
                for source in &mut self.sources {
                    source.for_step(&mut self.work, &place);
                }
            }
        }
    }

    /// Adds what depends on all of the round's other steps.
    pub fn finish_round(&mut self) {
        for source in &mut self.sources {
            source.for_round(&mut self.work);
        }
    }
}
