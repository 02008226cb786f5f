//! The first pass (qSpell §6): a candidate scores the graph's score and one term for each change.

use super::candidate::Candidate;
use super::features::{Change, Correlations, Describer, LONGEST, Measure, Surroundings};
use super::forest::{self, Row};
use super::probability::softmax;
use super::scorer::Ranker;
use crate::lattice::Lattice;
use crate::lattice::named::MISSING;
use crate::query::Purpose;
use crate::snapshot::settings::Stage;
use crate::tables::vocabulary::WordId;

/// How many trees give a change its rough score, and how far behind the best a candidate may then be
/// to get the rest.
const ROUGH_TREES: usize = 48;
const CONTEST: f32 = 6.0;

/// Which changes go through all of the trees.
#[derive(Clone, Copy)]
pub enum Trees {
    All,
    /// Those in a close contest. The trees are the mean of this many forests, one after another.
    Contested {
        bags: u32,
    },
}

/// Sorts the candidates and turns their scores into probabilities. Gives the changes that it described.
pub fn rank(
    lattice: &Lattice,
    candidates: &mut [Candidate],
    ranker: &Ranker,
    trees: Trees,
    cache: &mut Correlations,
) -> Vec<Change> {
    let (snapshot, evidence) = (lattice.snapshot(), lattice.snapshot().evidence());
    let mut changes = Vec::new();
    // No ranker has been fitted to unfinished text in a script with no spaces.
    let has_ranker = lattice.query().purpose() == Purpose::Correction || !lattice.query().is_unspaced();
    if candidates.len() > 1 && snapshot.runs(Stage::Ranking) && has_ranker {
        changes = describe_all(lattice, candidates, cache);
        let rows: Vec<Row> = changes.iter().map(|change| forest::row(&change.to_array())).collect();
        let linear: Vec<f32> = rows.iter().map(|row| ranker.changes.linear(row)).collect();
        let mut scores = linear.clone();
        let mut waiting = vec![snapshot.runs(Stage::Trees); rows.len()];
        if let (Trees::Contested { bags }, true) = (trees, snapshot.runs(Stage::Trees)) {
            for (score, row) in scores.iter_mut().zip(&rows) {
                *score += bags as f32 * ranker.changes.forest.score_first(ROUGH_TREES, row);
            }
            add_up(candidates, ranker, &scores);
            waiting = contested(candidates, rows.len());
        }
        for at in (0..rows.len()).filter(|&at| waiting[at]) {
            scores[at] = linear[at] + ranker.changes.forest.score(&rows[at]);
        }
        add_up(candidates, ranker, &scores);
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

fn add_up(candidates: &mut [Candidate], ranker: &Ranker, scores: &[f32]) {
    for candidate in candidates {
        let by_changes: f32 = candidate.changes.iter().map(|&change| scores[change]).sum();
        candidate.score = ranker.graph_share * candidate.path().score + by_changes;
    }
}

/// For each change, whether some of the candidates that are near the best have it and others lack it.
fn contested(candidates: &[Candidate], changes: usize) -> Vec<bool> {
    let best = candidates.iter().map(|candidate| candidate.score).fold(f32::MIN, f32::max);
    let (mut holders, mut near) = (vec![0; changes], 0);
    for candidate in candidates.iter().filter(|candidate| candidate.score >= best - CONTEST) {
        near += 1;
        candidate.changes.iter().for_each(|&change| holders[change] += 1);
    }
    holders.into_iter().map(|holders| 0 < holders && holders < near).collect()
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
