//! The first pass (qSpell §6): a candidate scores the graph's score and one term for each change.

use super::candidate::Candidate;
use super::features::{Change, Correlations, Describer, LONGEST, Measure, Surroundings};
use super::forest;
use super::probability::softmax;
use super::scorer::Ranker;
use crate::lattice::Lattice;
use crate::lattice::named::MISSING;
use crate::query::Purpose;
use crate::snapshot::settings::Stage;
use crate::tables::vocabulary::WordId;

/// Sorts the candidates and turns their scores into probabilities. Gives the changes that it described.
pub fn rank(lattice: &Lattice, candidates: &mut [Candidate], ranker: &Ranker, cache: &mut Correlations) -> Vec<Change> {
    let (snapshot, evidence) = (lattice.snapshot(), lattice.snapshot().evidence());
    let mut changes = Vec::new();
    // No ranker has been fitted to unfinished text in a script with no spaces.
    let has_ranker = lattice.query().purpose() == Purpose::Correction || !lattice.query().is_unspaced();
    if candidates.len() > 1 && snapshot.runs(Stage::Ranking) && has_ranker {
        changes = describe_all(lattice, candidates, cache);
        let score = |change: &Change| {
            let row = forest::row(&change.to_array());
            ranker.changes.linear(&row)
                + if snapshot.runs(Stage::Trees) { ranker.changes.forest.score(&row) } else { 0.0 }
        };
        let scores: Vec<f32> = changes.iter().map(score).collect();
        for candidate in candidates.iter_mut() {
            let by_changes: f32 = candidate.changes.iter().map(|&change| scores[change]).sum();
            candidate.score = ranker.graph_share * candidate.path().score + by_changes;
        }
    }
    for candidate in candidates.iter_mut() {
        let words: Vec<_> = candidate.words().iter().map(|&word| evidence.word(word)).collect();
        candidate.score += evidence.parts().map(|part| part.evidence().score(&words)).sum::<f32>();
    }
    let text = |&word: &WordId| evidence.word(word).text();
    candidates.sort_by(|a, b| {
        b.score.total_cmp(&a.score).then_with(|| a.words().iter().map(text).cmp(b.words().iter().map(text)))
    });
    let mut scores: Vec<f32> = candidates.iter().map(|candidate| candidate.score).collect();
    softmax(&mut scores);
    for (candidate, probability) in candidates.iter_mut().zip(scores) {
        candidate.score = probability;
    }
    changes
}

/// Describes each distinct change among the candidates once, and tells each candidate which are its own.
pub fn describe_all(lattice: &Lattice, candidates: &mut [Candidate], cache: &mut Correlations) -> Vec<Change> {
    let mut describer = Describer::new(lattice, cache);
    let mut places: Vec<(Surroundings, Measure)> = Vec::new();
    // For each change, its place and its steps.
    let mut described: Vec<(usize, &[usize])> = Vec::with_capacity(candidates.len());
    let mut changes = Vec::with_capacity(candidates.len());
    let mut owned = Vec::with_capacity(candidates.len());
    for candidate in candidates.iter() {
        let mut own = Vec::new();
        // A longer run of words with no spaces is left to the graph.
        for segment in candidate.segments().iter().filter(|segment| segment.words.len() <= LONGEST) {
            let around = Surroundings::of(lattice, candidate, segment);
            let place = places.iter().position(|(known, _)| *known == around).unwrap_or_else(|| {
                let typed = describer.measure_typed(&around);
                places.push((around, typed));
                places.len() - 1
            });
            let steps = &candidate.steps()[segment.steps.clone()];
            own.push(described.iter().position(|known| *known == (place, steps)).unwrap_or_else(|| {
                described.push((place, steps));
                changes.push(describer.describe(steps, &places[place].0, &places[place].1));
                changes.len() - 1
            }));
        }
        owned.push(own);
    }
    for at in 0..changes.len() {
        let rivals = (0..changes.len()).filter(|&other| other != at && described[other].0 == described[at].0);
        let best = rivals.map(|other| changes[other].gain.net).reduce(f32::max);
        changes[at].shape.lead = best.map_or(MISSING, |best| changes[at].gain.net - best);
    }
    for (candidate, own) in candidates.iter_mut().zip(owned) {
        candidate.changes = own;
    }
    changes
}
