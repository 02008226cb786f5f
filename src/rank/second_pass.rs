//! The second pass (qSpell §7), and the caller's eagerness.

use super::candidate::Ranked;
use super::probability::softmax;
use crate::lattice::Lattice;
use crate::order::Order;
use crate::trees::Scorer;
use crate::trees::named::{flag, named_numbers};

/// How many of the best candidates the second pass looks at.
pub const TOP_FEW: usize = 3;
/// The first pass only shares probability among its candidates. The second starts from this
/// much for the right answer being none of them.
const MISSED: f32 = 0.02;
/// Keeps a log finite.
pub(super) const LEAST_PROBABILITY: f32 = 1e-6;
/// How far the eagerness setting moves the log odds of the query being right as typed. The
/// prior error rate enters here and nowhere else.
pub(super) const EAGERNESS: f32 = 2.0;

named_numbers! {
    /// What the second pass knows of one of the top few. It is also asked about "none of these".
    SecondPassFeatures, 0.0, {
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

/// The features of the top few after the first pass, and last that of "none of these".
pub fn describe(lattice: &Lattice, candidates: &[Ranked]) -> Vec<SecondPassFeatures> {
    let log = |probability: f32| probability.max(LEAST_PROBABILITY).ln();
    let spread = -candidates.iter().map(|candidate| candidate.probability * log(candidate.probability)).sum::<f32>();
    let mut described = Vec::with_capacity(TOP_FEW + 1);
    for (rank, candidate) in candidates.iter().take(TOP_FEW).enumerate() {
        let signals = lattice.signals(candidate.steps());
        let known = candidate
            .steps()
            .iter()
            .map(|&step| lattice.step(step).signals())
            .filter(|signals| signals.words > signals.unknown);
        described.push(SecondPassFeatures {
            is_typed: flag(candidate.is_typed()),
            is_none: 0.0,
            rank: rank as f32,
            first_pass: log(candidate.probability),
            best_other: log(candidates.get(usize::from(rank == 0)).map_or(0.0, |other| other.probability)),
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
    let rest: f32 = candidates.iter().skip(TOP_FEW).map(|candidate| candidate.probability).sum();
    described.push(SecondPassFeatures {
        is_none: 1.0,
        first_pass: log(rest + MISSED),
        best_other: described[0].first_pass,
        ..described[0]
    });
    described
}

/// Scores the top few again, and keeps back the probability that no candidate is right.
pub fn rank(lattice: &Lattice, candidates: &mut [Ranked], scorer: &Scorer) {
    let score = |features: &SecondPassFeatures| features.first_pass + scorer.trees(&features.to_array());
    let described = describe(lattice, candidates);
    let mut scores: Vec<f32> = described.iter().map(score).collect();
    softmax(&mut scores);
    let none = described.len() - 1;
    for (rank, candidate) in candidates.iter_mut().enumerate() {
        candidate.probability = if rank < none {
            scores[rank]
        } else {
            candidate.probability * scores[none] / described[none].first_pass.exp()
        };
    }
}

/// Moves the odds of the query being right as typed, and sorts the candidates.
pub fn lean(candidates: &mut [Ranked], eagerness: f32) {
    if let Some(typed) = candidates.iter_mut().find(|candidate| candidate.is_typed()) {
        let extra = typed.probability * (-EAGERNESS * eagerness).exp_m1();
        typed.probability += extra;
        for candidate in candidates.iter_mut() {
            candidate.probability /= 1.0 + extra;
        }
    }
    candidates.best_first(|candidate| candidate.probability);
}
