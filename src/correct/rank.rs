//! Orders the graph's best paths and gives each a probability (qSpell §6 and §7).

use std::ops::Range;

use super::features::{Change, LONGEST, Measure, Setting};
use super::forest;
use super::graph::Path;
use super::lattice::Lattice;
use super::model::{Ranker, Scorer};
use super::named::{MISSING, flag, named_numbers};
use crate::evidence::vocabulary::WordId;
use crate::snapshot::settings::Stage;

/// Some steps that start and end between tokens, and differ from what was typed.
#[derive(Clone, Debug)]
pub struct Segment {
    pub tokens: Range<usize>,
    pub steps: Range<usize>,
    pub words: Range<usize>,
}

/// One reading of the whole query.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub path: Path,
    /// The path without its compound steps.
    pub steps: Vec<usize>,
    pub words: Vec<WordId>,
    pub segments: Vec<Segment>,
    /// For each segment, its place among the described changes.
    pub changes: Vec<usize>,
    /// Log odds, and then a probability.
    pub score: f32,
}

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

/// How many of the best candidates the second pass looks at.
pub const TOP_FEW: usize = 3;
/// The first pass only shares probability among its candidates. The second starts from this
/// much for the right answer being none of them.
const MISSED: f32 = 0.02;

/// Turns log odds into probabilities.
pub fn softmax(scores: &mut [f32]) {
    let best = scores.iter().copied().fold(f32::NEG_INFINITY, f32::max);
    scores.iter_mut().for_each(|score| *score = (*score - best).exp());
    let sum: f32 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= sum);
}

impl Lattice<'_> {
    pub fn candidate(&self, path: Path) -> Candidate {
        let steps = self.plain_steps(&path.nodes);
        let (mut words, mut segments) = (Vec::with_capacity(steps.len() + 2), Vec::new());
        let (mut first_step, mut first_word) = (0, 0);
        for (at, step) in steps.iter().map(|&step| &self.steps[step]).enumerate() {
            words.extend(&step.words);
            if self.query.is_boundary(step.span.end) {
                if !step.is_typed {
                    let tokens =
                        self.query.owner(self.steps[steps[first_step]].span.start)..self.query.owner(step.span.end);
                    segments.push(Segment { tokens, steps: first_step..at + 1, words: first_word..words.len() });
                }
                (first_step, first_word) = (at + 1, words.len());
            }
        }
        Candidate { score: path.score, path, steps, words, segments, changes: Vec::new() }
    }

    /// Describes each distinct change among the candidates once.
    pub fn describe_all(&mut self, candidates: &mut [Candidate]) -> Vec<Change> {
        let mut settings: Vec<(Setting, Measure)> = Vec::new();
        let mut described: Vec<(usize, &[usize])> = Vec::with_capacity(candidates.len());
        let mut changes = Vec::with_capacity(candidates.len());
        for Candidate { path, steps, words, segments, changes: places, .. } in candidates {
            // A longer run of words with no spaces is left to the graph.
            for segment in segments.iter().filter(|segment| segment.words.len() <= LONGEST) {
                let (before, after) = (&words[..segment.words.start], &words[segment.words.end..]);
                // A change that the stop-word pass found is judged by the word before the stop word.
                let is_bridged = |&node: &usize| self.steps[node].parts.get(2) == Some(&steps[segment.steps.start]);
                let before = &before[..before.len() - usize::from(path.nodes.iter().any(is_bridged))];
                let setting = Setting {
                    tokens: segment.tokens.clone(),
                    before: before[before.len().saturating_sub(2)..].iter().copied().collect(),
                    after: after.iter().copied().take(2).collect(),
                    is_whole: before.len() <= 2 && after.len() <= 2,
                };
                let place = settings.iter().position(|(known, _)| *known == setting).unwrap_or_else(|| {
                    let typed = self.measure_typed(&setting);
                    settings.push((setting, typed));
                    settings.len() - 1
                });
                let key = (place, &steps[segment.steps.clone()]);
                places.push(described.iter().position(|known| *known == key).unwrap_or_else(|| {
                    described.push(key);
                    changes.push(self.describe(key.1, &settings[place].0, &settings[place].1));
                    changes.len() - 1
                }));
            }
        }
        for at in 0..changes.len() {
            let rivals = (0..changes.len()).filter(|&other| other != at && described[other].0 == described[at].0);
            let best = rivals.map(|other| changes[other].gain.net).reduce(f32::max);
            changes[at].shape.lead = best.map_or(MISSING, |best| changes[at].gain.net - best);
        }
        changes
    }

    /// The first pass: sorts the candidates and turns their scores into probabilities. Gives
    /// the changes that it described.
    pub fn rank(&mut self, candidates: &mut [Candidate], ranker: &Ranker) -> Vec<Change> {
        let mut changes = Vec::new();
        // The features describe words. For single characters the graph's own score is better.
        if candidates.len() > 1 && self.runs(Stage::Ranking) && !self.query.is_unspaced() {
            changes = self.describe_all(candidates);
            let score = |change: &Change| {
                let row = forest::row(&change.to_array());
                ranker.changes.linear(&row)
                    + if self.runs(Stage::Trees) { ranker.changes.forest.score(&row) } else { 0.0 }
            };
            let scores: Vec<f32> = changes.iter().map(score).collect();
            for candidate in candidates.iter_mut() {
                let by_changes: f32 = candidate.changes.iter().map(|&change| scores[change]).sum();
                candidate.score = ranker.graph_share * candidate.path.score + by_changes;
            }
        }
        for candidate in candidates.iter_mut() {
            let words: Vec<_> = candidate.words.iter().map(|&word| self.snapshot.vocabulary.word(word)).collect();
            candidate.score += self.snapshot.mix.iter().map(|part| part.evidence.score(&words)).sum::<f32>();
        }
        let text = |word: &WordId| self.snapshot.vocabulary.word(*word).text();
        candidates.sort_by(|a, b| {
            b.score.total_cmp(&a.score).then_with(|| a.words.iter().map(text).cmp(b.words.iter().map(text)))
        });
        let mut scores: Vec<f32> = candidates.iter().map(|candidate| candidate.score).collect();
        softmax(&mut scores);
        candidates.iter_mut().zip(scores).for_each(|(candidate, probability)| candidate.score = probability);
        changes
    }

    /// The standings of the top few after the first pass, and last that of "none of these".
    pub fn standings(&mut self, candidates: &[Candidate]) -> Vec<Standing> {
        let log = |probability: f32| probability.max(1e-6).ln();
        let spread = -candidates.iter().map(|candidate| candidate.score * log(candidate.score)).sum::<f32>();
        let mut standings = Vec::with_capacity(TOP_FEW + 1);
        for (rank, candidate) in candidates.iter().take(TOP_FEW).enumerate() {
            let signals = self.signals(&candidate.steps);
            let known = candidate
                .steps
                .iter()
                .map(|&step| &self.steps[step].signals)
                .filter(|signals| signals.words > signals.unknown);
            standings.push(Standing {
                is_typed: flag(candidate.segments.is_empty()),
                is_none: 0.0,
                rank: rank as f32,
                first_pass: log(candidate.score),
                best_other: log(candidates.get(usize::from(rank == 0)).map_or(0.0, |other| other.score)),
                spread,
                changes: candidate.segments.len() as f32,
                edits: signals.edits,
                unknown: signals.unknown,
                doubt: signals.doubt,
                unseen_pairs: candidate.words.len() as f32 - 1.0 - signals.seen,
                rarest: known.map(|signals| signals.frequency / signals.words).fold(0.0, f32::min),
                words: candidate.words.len() as f32,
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

    /// The second pass, which also keeps back the probability that no candidate is right.
    pub fn rank_again(&mut self, candidates: &mut [Candidate], scorer: &Scorer) {
        let score = |standing: &Standing| standing.first_pass + scorer.forest.score(&forest::row(&standing.to_array()));
        let standings = self.standings(candidates);
        let mut scores: Vec<f32> = standings.iter().map(score).collect();
        softmax(&mut scores);
        let none = standings.len() - 1;
        for (rank, candidate) in candidates.iter_mut().enumerate() {
            candidate.score = if rank < none {
                scores[rank]
            } else {
                candidate.score * scores[none] / standings[none].first_pass.exp()
            };
        }
    }
}
