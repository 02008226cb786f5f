//! The second pass (qSpell §7), and the caller's eagerness.

use super::candidate::Candidate;
use super::forest;
use super::probability::softmax;
use super::scorer::Scorer;
use crate::lattice::Lattice;
use crate::lattice::named::{flag, named_numbers};

/// How many of the best candidates the second pass looks at.
pub const TOP_FEW: usize = 3;
/// The first pass only shares probability among its candidates. The second starts from this
/// much for the right answer being none of them.
const MISSED: f32 = 0.02;
const LEAST_PROBABILITY: f32 = 1e-6;
/// How far the eagerness setting moves the log odds of the query being right as typed. The
/// prior error rate enters here and nowhere else.
pub(super) const EAGERNESS: f32 = 2.0;

named_numbers! {
    /// What the second pass knows of one of the top few. It is also asked about "none of these".
    Standing, 0.0, {
        is_typed,
        is_none,
        rank,
        /// Its log probability in the first pass, and that of the best other candidate.
        first_pass,
        best_other,
        /// The entropy of the first pass.
        spread,
        changes,
        edits,
        /// What is still wrong with it: unknown words, words in doubt, and unseen pairs.
        unknown,
        doubt,
        unseen_pairs,
        rarest,
        words,
    }
}

/// The standings of the top few after the first pass, and last that of "none of these".
pub fn standings(lattice: &Lattice, candidates: &[Candidate]) -> Vec<Standing> {
    let log = |probability: f32| probability.max(LEAST_PROBABILITY).ln();
    let spread = -candidates.iter().map(|candidate| candidate.score * log(candidate.score)).sum::<f32>();
    let mut standings = Vec::with_capacity(TOP_FEW + 1);
    for (rank, candidate) in candidates.iter().take(TOP_FEW).enumerate() {
        let signals = lattice.signals(candidate.steps());
        let known = candidate
            .steps()
            .iter()
            .map(|&step| lattice.step(step).signals())
            .filter(|signals| signals.words > signals.unknown);
        standings.push(Standing {
            is_typed: flag(candidate.is_typed()),
            is_none: 0.0,
            rank: rank as f32,
            first_pass: log(candidate.score),
            best_other: log(candidates.get(usize::from(rank == 0)).map_or(0.0, |other| other.score)),
            spread,
            changes: candidate.segments().len() as f32,
            edits: signals.edits,
            unknown: signals.unknown,
            doubt: signals.doubt,
            unseen_pairs: candidate.words().len() as f32 - 1.0 - signals.seen,
            rarest: known.map(|signals| signals.frequency / signals.words).fold(0.0, f32::min),
            words: candidate.words().len() as f32,
        });
    }
    let rest: f32 = candidates.iter().skip(TOP_FEW).map(|candidate| candidate.score).sum();
    standings.push(Standing {
        is_none: 1.0,
        first_pass: log(rest + MISSED),
        best_other: standings[0].first_pass,
        ..standings[0]
    });
    standings
}

/// Scores the top few again, and keeps back the probability that no candidate is right.
pub fn rank(lattice: &Lattice, candidates: &mut [Candidate], scorer: &Scorer) {
    let score = |standing: &Standing| standing.first_pass + scorer.forest.score(&forest::row(&standing.to_array()));
    let standings = standings(lattice, candidates);
    let mut scores: Vec<f32> = standings.iter().map(score).collect();
    softmax(&mut scores);
    let none = standings.len() - 1;
    for (rank, candidate) in candidates.iter_mut().enumerate() {
        candidate.score =
            if rank < none { scores[rank] } else { candidate.score * scores[none] / standings[none].first_pass.exp() };
    }
}

/// Moves the odds of the query being right as typed, and sorts the candidates.
pub fn lean(candidates: &mut [Candidate], eagerness: f32) {
    if let Some(typed) = candidates.iter_mut().find(|candidate| candidate.is_typed()) {
        let extra = typed.score * (-EAGERNESS * eagerness).exp_m1();
        typed.score += extra;
        for candidate in candidates.iter_mut() {
            candidate.score /= 1.0 + extra;
        }
    }
    candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
}
