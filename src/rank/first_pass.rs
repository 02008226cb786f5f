//! The first pass (qSpell §6): a candidate scores the graph's score and one term for each change.

use super::candidate::{Candidate, Ranked};
use super::features::{Change, Correlations, Describer, LONGEST, Measure, Surroundings};
use super::probability::softmax;
use super::ranker::Ranker;
use crate::lattice::Lattice;
use crate::order::Order;
use crate::query::Purpose;
use crate::snapshot::Origin;
use crate::snapshot::settings::Stage;
use crate::tables::words::vocabulary::WordId;
use crate::trees::forest::{self, Row};
use crate::trees::named::MISSING;

/// How many trees give a change its rough score. That settles most contests. They take in the model's amendment.
const ROUGH_TREES: usize = 56;
/// A candidate that is then within this of the best gets the rest of the first forest.
const CONTEST: f32 = 6.0;
/// One that is still within this gets the other forests too.
const CLOSE_CONTEST: f32 = 3.0;

/// Which changes go through all of the trees.
#[derive(Clone, Copy)]
pub enum Trees {
    All,
    /// Those in a close contest. The trees are the mean of this many forests, one after another.
    Contested {
        bags: u32,
    },
}

/// The candidates in order, with their probabilities, and the changes that were described.
pub fn rank(
    lattice: &Lattice,
    mut candidates: Vec<Candidate>,
    ranker: &Ranker,
    trees: Trees,
    cache: &mut Correlations,
) -> (Vec<Ranked>, Vec<Change>) {
    let (snapshot, evidence) = (lattice.snapshot(), lattice.snapshot().evidence());
    let mut changes = Vec::new();
    // No ranker has been fitted to unfinished text in a script with no spaces.
    let has_ranker = lattice.query().purpose() == Purpose::Correction || !lattice.query().is_unspaced();
    if candidates.len() > 1 && snapshot.runs(Stage::Ranking) && has_ranker {
        changes = describe_all(lattice, &mut candidates, cache);
        let rows: Vec<Row> = changes.iter().map(|change| forest::row(&change.to_array())).collect();
        let mut scores: Vec<f32> = rows.iter().map(|row| ranker.changes.linear(row)).collect();
        match trees {
            _ if !snapshot.runs(Stage::Trees) => {}
            Trees::All => {
                scores.iter_mut().zip(&rows).for_each(|(score, row)| *score += ranker.changes.forest.score(row))
            }
            Trees::Contested { bags } => cascade(&mut candidates, ranker, bags, &rows, &mut scores),
        }
        add_up(&mut candidates, ranker, &scores);
    }
    for candidate in candidates.iter_mut().filter(|_| evidence.has(Origin::Plugged)) {
        let words: Vec<_> = candidate.words().iter().map(|&word| evidence.word(word)).collect();
        candidate.score += evidence.parts().map(|part| part.evidence().score(&words)).sum::<f32>();
    }
    let text = |&word: &WordId| evidence.word(word).text();
    candidates.order_by(|a, b| {
        b.score.total_cmp(&a.score).then_with(|| a.words().iter().map(text).cmp(b.words().iter().map(text)))
    });
    let mut scores: Vec<f32> = candidates.iter().map(|candidate| candidate.score).collect();
    softmax(&mut scores);
    let ranked = candidates.into_iter().zip(scores).map(|(candidate, probability)| Ranked::new(candidate, probability));
    (ranked.collect(), changes)
}

/// Adds more and more trees to the `scores` of fewer and fewer changes.
fn cascade(candidates: &mut [Candidate], ranker: &Ranker, bags: u32, rows: &[Row], scores: &mut [f32]) {
    let (forest, all) = (&ranker.changes.forest, ranker.changes.forest.0.len());
    let bag = all / bags as usize;
    // For each change: how many trees it has been through, and their sum.
    let mut walked = vec![(0, 0.0); rows.len()];
    for (trees, margin) in [(ROUGH_TREES.min(bag), None), (bag, Some(CONTEST)), (all, Some(CLOSE_CONTEST))] {
        let waiting = margin.map(|margin| contested(candidates, rows.len(), margin));
        // One forest stands in for all of them.
        let scale = |trees: usize| if trees <= bag { bags as f32 } else { 1.0 };
        for at in (0..rows.len()).filter(|&at| waiting.as_ref().is_none_or(|waiting| waiting[at])) {
            let (done, sum) = walked[at];
            walked[at] = (trees, sum + forest.score_some(done..trees, &rows[at]));
            scores[at] += scale(trees) * walked[at].1 - scale(done) * sum;
        }
        add_up(candidates, ranker, scores);
    }
}

fn add_up(candidates: &mut [Candidate], ranker: &Ranker, scores: &[f32]) {
    for candidate in candidates {
        let by_changes: f32 = candidate.changes.iter().map(|&change| scores[change]).sum();
        candidate.score = ranker.graph_share * candidate.path().score + by_changes;
    }
}

/// For each change, whether some of the candidates that are near the best have it and others lack it.
fn contested(candidates: &[Candidate], changes: usize, margin: f32) -> Vec<bool> {
    let best = candidates.iter().map(|candidate| candidate.score).fold(f32::MIN, f32::max);
    let (mut holders, mut near) = (vec![0; changes], 0);
    for candidate in candidates.iter().filter(|candidate| candidate.score >= best - margin) {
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
