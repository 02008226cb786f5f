//! Correction: from a query to its likeliest readings.

use super::Speller;
use super::rounds::search;
use crate::answer::{self, Correction, Options};
use crate::error::Result;
use crate::lattice::{EdgeCache, Lattice, Limits, Path};
use crate::query::Purpose;
use crate::rank::features::{Change, Correlations};
use crate::rank::first_pass::Trees;
use crate::rank::model::Shortcuts;
use crate::rank::{Candidate, Ranked, first_pass, gate, second_pass};
use crate::snapshot::Origin;
use crate::snapshot::settings::Stage;

const LIMITS: Limits = Limits { paths: 10, margin: 8.5, beam: 13.0, width: 8 };
/// With the shortcuts, fewer paths are ranked. The others hardly ever win.
const QUICK_LIMITS: Limits = Limits { paths: 8, margin: 7.5, beam: 11.0, ..LIMITS };
/// A query of characters has many more places that may be wrong.
const UNSPACED_LIMITS: Limits = Limits { paths: 16, ..LIMITS };

impl Speller {
    /// Corrects a query. It fails only if the query or the options are out of bounds.
    pub fn correct(&self, text: &str, options: &Options) -> Result<Correction> {
        self.filtered(options)?.correct_as_filtered(text, options)
    }

    fn correct_as_filtered(&self, text: &str, options: &Options) -> Result<Correction> {
        let query = self.read(text, options, Purpose::Correction)?;
        let mut lattice = self.lattice(&query, EdgeCache::default());
        let (candidates, rounds, changes) = self.ranked(&mut lattice, options);
        let (verdict, suggestions) = answer::verdict(&lattice, &candidates, options);
        let explanation = options.explain.then(|| answer::explain(&lattice, &rounds, &candidates, &changes));
        Ok(Correction { verdict, suggestions, explanation })
    }

    /// The candidates with their probabilities, each round's best path, and the changes that were described.
    pub(crate) fn ranked(&self, lattice: &mut Lattice, options: &Options) -> (Vec<Ranked>, Vec<Path>, Vec<Change>) {
        let (eagerness, shortcuts) =
            (options.eagerness.unwrap_or(self.snapshot.settings().eagerness), self.shortcuts(lattice));
        let passed = shortcuts.map_or(Vec::new(), |shortcuts| gate::passed(lattice, &shortcuts.gate, eagerness));
        let (candidates, rounds) = candidates(lattice, options.limit, &passed);
        let (first, second) = self.correctors(lattice.query());
        let trees = shortcuts.map_or(Trees::All, |shortcuts| Trees::Contested { bags: shortcuts.bags });
        let (mut candidates, changes) =
            first_pass::rank(lattice, candidates, first, trees, &mut Correlations::default());
        if takes_second_pass(lattice) {
            second_pass::rank(lattice, &mut candidates, second);
        }
        second_pass::lean(&mut candidates, eagerness);
        (candidates, rounds, changes)
    }

    /// The model's shortcuts, if they can foresee this query: they know nothing of a program's own evidence.
    fn shortcuts(&self, lattice: &Lattice) -> Option<&Shortcuts> {
        let runs = [Stage::Shortcuts, Stage::Ranking, Stage::Trees].into_iter().all(|stage| self.snapshot.runs(stage));
        let is_foreseen = !lattice.query().is_unspaced() && !self.snapshot.evidence().has(Origin::Plugged);
        self.model.shortcuts.as_ref().filter(|_| runs && is_foreseen)
    }
}

/// The best paths, always with the query as typed among them, and each round's best. Nothing is
/// looked up for the tokens that are `passed`, which is empty if no shortcut is to be taken.
pub fn candidates(lattice: &mut Lattice, fewest: usize, passed: &[bool]) -> (Vec<Candidate>, Vec<Path>) {
    let limits = match passed {
        _ if lattice.query().is_unspaced() => UNSPACED_LIMITS,
        [] => LIMITS,
        _ => QUICK_LIMITS,
    };
    let found = search(lattice, Limits { paths: limits.paths.max(fewest), ..limits }, passed, None);
    let mut candidates: Vec<_> = found.paths.into_iter().map(|path| Candidate::new(lattice, path)).collect();
    if !candidates.iter().any(Candidate::is_typed) {
        candidates.push(Candidate::new(lattice, lattice.typed_path()));
    }
    (candidates, found.best_of_each_round)
}

fn takes_second_pass(lattice: &Lattice) -> bool {
    let stages = [Stage::Ranking, Stage::Trees, Stage::SecondPass];
    stages.into_iter().all(|stage| lattice.snapshot().runs(stage)) && !lattice.query().tokens().is_empty()
}
