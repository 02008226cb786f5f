//! Measures a speller on labelled queries.

pub mod baselines;

use std::time::Instant;

use serde::Serialize;
use unicode_normalization::UnicodeNormalization;

use crate::answer::{Correction, Options, Verdict, render};
use crate::error::Result;
use crate::lattice::EdgeCache;
use crate::order::Order;
use crate::query::Purpose;
use crate::source::word_lists::labelled::Labelled;
use crate::speller::{Speller, correct};
use crate::tables::words::vocabulary::WordId;
use crate::text::words::keys;

/// How many suggestions are judged.
const TOP: usize = 10;

/// What is compared. Letter case, punctuation and the space in `4 x 16` do not count.
pub fn key(text: &str) -> String {
    let (mut key, mut last) = (String::new(), None);
    for c in text.nfkc().flat_map(char::to_lowercase).filter(|c| !matches!(c, '\'' | '’')) {
        let kind = c.is_alphanumeric().then(|| c.is_numeric());
        if kind.is_some() {
            key.extend((kind != last && !key.is_empty()).then_some(' ').into_iter().chain([c]));
        }
        last = kind;
    }
    key
}

pub fn is_misspelled(query: &Labelled) -> bool {
    key(&query.typed) != key(&query.intended)
}

/// Shares are in percent, and absent where the set has no query to measure them on.
#[derive(Debug, Serialize)]
pub struct Scores {
    pub queries: usize,
    pub misspelled: usize,
    /// Misspelled queries whose first suggestion is right, and correct ones left alone.
    pub fixed: Option<f64>,
    pub kept: Option<f64>,
    pub accuracy: Option<f64>,
    /// Of the queries that were changed, those changed rightly. Recall is `fixed`.
    pub precision: Option<f64>,
    pub recall: Option<f64>,
    /// Misspelled queries with the right answer among the first 3, 5 and 10.
    pub top_3: Option<f64>,
    pub top_5: Option<f64>,
    pub top_10: Option<f64>,
    /// Mean reciprocal rank over misspelled queries, from 0 to 1.
    pub mrr: Option<f64>,
    /// The harmonic mean of the probability given to right answers and the share listed.
    pub expected_f1: Option<f64>,
    /// Misspelled queries whose right answer was among the paths that were ranked.
    pub candidate_recall: Option<f64>,
    /// Expected calibration error of the first suggestion over ten bins, from 0 to 1: for all
    /// queries, and for those that it changes.
    pub calibration_error: Option<f64>,
    pub calibration_error_of_changes: Option<f64>,
    /// "Replace" verdicts that are right, and the share of all fixes that they make.
    pub replace_precision: Option<f64>,
    pub replace_share: Option<f64>,
    pub microseconds_per_query: f64,
    /// Precision and recall if queries were changed only from each probability up.
    pub curve: Vec<Point>,
    pub misses: Vec<Miss>,
}

#[derive(Debug, Serialize)]
pub struct Point {
    pub probability: f32,
    pub precision: f64,
    pub recall: f64,
}

#[derive(Debug, Serialize)]
pub struct Miss {
    pub cause: Cause,
    pub typed: String,
    pub intended: String,
    pub got: String,
    pub probability: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    /// A correct query was changed.
    Overcorrected,
    /// The right answer was ranked, but not first.
    RankedLow,
    /// The graph had all of its words, but its path was not among the best.
    PathPruned,
    /// Some word of it was never a candidate.
    NoCandidate,
    /// The label has a word that no evidence holds, so it is doubtful or out of reach.
    UnknownLabel,
}

struct Outcome {
    is_misspelled: bool,
    is_changed: bool,
    is_replaced: bool,
    /// Where the right answer stands, from 0, and its probability.
    rank: Option<usize>,
    right_probability: f32,
    probability: f32,
    cause: Option<Cause>,
}

/// Why the search missed a misspelled query's answer.
fn diagnose(speller: &Speller, query: &Labelled) -> Result<Cause> {
    let read = speller.read(&query.typed, &Options::default(), Purpose::Correction)?;
    let mut lattice = speller.lattice(&read, EdgeCache::default());
    let (candidates, _) = correct::candidates(&mut lattice, 0, &[]);
    let new = keys(&query.intended)
        .into_iter()
        .filter(|word| read.tokens().iter().all(|token| key(token.key()) != key(word)));
    let new: Vec<WordId> = new.map(|word| speller.snapshot().vocabulary().find(&word)).collect();
    Ok(if candidates.iter().any(|candidate| key(&render(&lattice, candidate)) == key(&query.intended)) {
        Cause::RankedLow
    } else if new.iter().any(|&word| speller.snapshot().evidence().probability(word) == 0.0) {
        Cause::UnknownLabel
    } else if new.iter().all(|word| lattice.steps().iter().any(|step| step.words().contains(word))) {
        Cause::PathPruned
    } else {
        Cause::NoCandidate
    })
}

fn calibration_error<'a>(outcomes: impl Iterator<Item = &'a Outcome>) -> Option<f64> {
    let (mut gaps, mut count) = ([0f64; 10], 0.0);
    for outcome in outcomes {
        gaps[((outcome.probability * 10.0) as usize).min(9)] +=
            f64::from(outcome.probability) - f64::from(u8::from(outcome.rank == Some(0)));
        count += 1.0;
    }
    (count > 0.0).then(|| gaps.iter().map(|gap| gap.abs()).sum::<f64>() / count)
}

fn point(outcomes: &[Outcome], probability: f32) -> Option<Point> {
    let changed = || outcomes.iter().filter(|outcome| outcome.is_changed && outcome.probability >= probability);
    let right = 100.0 * changed().filter(|outcome| outcome.rank == Some(0)).count() as f64;
    let misspelled = outcomes.iter().filter(|outcome| outcome.is_misspelled).count();
    (right > 0.0).then(|| Point {
        probability,
        precision: right / changed().count() as f64,
        recall: right / misspelled as f64,
    })
}

/// Asks `correct` each query on this thread, and scores the answers. With a `speller`, the
/// misses are traced through its search.
pub fn evaluate(
    set: &[Labelled],
    speller: Option<&Speller>,
    mut correct: impl FnMut(&str, &Options) -> Result<Correction>,
) -> Result<Scores> {
    let start = Instant::now();
    let answers: Vec<Correction> = set
        .iter()
        .map(|query| correct(&query.typed, &Options { limit: TOP, ..Options::default() }))
        .collect::<Result<_>>()?;
    let microseconds_per_query = start.elapsed().as_secs_f64() * 1e6 / set.len() as f64;
    let (mut outcomes, mut misses) = (Vec::new(), Vec::new());
    for (query, Correction { verdict, suggestions, .. }) in set.iter().zip(answers) {
        let (typed, intended) = (key(&query.typed), key(&query.intended));
        let (got, probability) = suggestions.first().map_or((&query.typed, 1.0), |best| (&best.text, best.probability));
        let rank = suggestions
            .iter()
            .position(|suggestion| key(&suggestion.text) == intended)
            .or((key(got) == intended).then_some(0));
        let cause = match (rank, speller) {
            (Some(0), _) => None,
            _ if typed == intended => Some(Cause::Overcorrected),
            (Some(_), _) => Some(Cause::RankedLow),
            (None, speller) => Some(speller.map_or(Ok(Cause::NoCandidate), |speller| diagnose(speller, query))?),
        };
        misses.extend(cause.map(|cause| Miss {
            cause,
            typed: query.typed.clone(),
            intended: query.intended.clone(),
            got: got.clone(),
            probability,
        }));
        let right_probability = rank.map_or(0.0, |rank| suggestions.get(rank).map_or(1.0, |right| right.probability));
        let is_changed = key(got) != typed;
        outcomes.push(Outcome {
            is_misspelled: typed != intended,
            is_changed,
            is_replaced: is_changed && verdict == Verdict::Replace,
            rank,
            right_probability,
            probability,
            cause,
        });
    }
    misses.order_by_key(|miss| miss.cause);

    let mean = |among: fn(&Outcome) -> bool, value: &dyn Fn(&Outcome) -> f64| {
        let count = outcomes.iter().filter(|outcome| among(outcome)).count();
        (count > 0).then(|| outcomes.iter().filter(|outcome| among(outcome)).map(value).sum::<f64>() / count as f64)
    };
    let share =
        |among, test: &dyn Fn(&Outcome) -> bool| mean(among, &|outcome| if test(outcome) { 100.0 } else { 0.0 });
    let within = |among, top: usize| share(among, &|outcome| outcome.rank.is_some_and(|rank| rank < top));
    let [all, misspelled]: [fn(&Outcome) -> bool; 2] = [|_| true, |outcome| outcome.is_misspelled];
    let expected = mean(all, &|outcome| 100.0 * f64::from(outcome.right_probability)).zip(within(all, TOP));
    Ok(Scores {
        queries: set.len(),
        misspelled: outcomes.iter().filter(|outcome| outcome.is_misspelled).count(),
        fixed: within(misspelled, 1),
        kept: within(|outcome| !outcome.is_misspelled, 1),
        accuracy: within(all, 1),
        precision: within(|outcome| outcome.is_changed, 1),
        recall: within(misspelled, 1),
        top_3: within(misspelled, 3),
        top_5: within(misspelled, 5),
        top_10: within(misspelled, TOP),
        mrr: mean(misspelled, &|outcome| outcome.rank.map_or(0.0, |rank| 1.0 / (rank + 1) as f64)),
        expected_f1: expected
            .map(|(precision, recall)| 2.0 * precision * recall / (precision + recall).max(f64::MIN_POSITIVE)),
        candidate_recall: share(misspelled, &|outcome| matches!(outcome.cause, None | Some(Cause::RankedLow))),
        calibration_error: calibration_error(outcomes.iter()),
        calibration_error_of_changes: calibration_error(outcomes.iter().filter(|outcome| outcome.is_changed)),
        replace_precision: within(|outcome| outcome.is_replaced, 1),
        replace_share: share(|outcome| outcome.is_changed && outcome.rank == Some(0), &|outcome| outcome.is_replaced),
        microseconds_per_query,
        curve: (0..100).filter_map(|percent| point(&outcomes, percent as f32 / 100.0)).collect(),
        misses,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answer::Suggestion;

    #[test]
    fn keys_ignore_case_punctuation_and_spaces_beside_digits() {
        assert_eq!(key(" Men’s 4x16, OAK-board"), "mens 4 x 16 oak board");
    }

    #[test]
    fn scores_follow_their_definitions() {
        // One fix, one fix in second place, one correct query kept and one changed.
        let cases = [("a", "b", ["b", "a"]), ("c", "d", ["e", "d"]), ("f", "f", ["f", "g"]), ("h", "h", ["i", "j"])];
        let set = cases.map(|(typed, intended, _)| Labelled { typed: typed.into(), intended: intended.into() });
        let scores = evaluate(&set, None, |typed, _| {
            let texts = cases.iter().find(|case| case.0 == typed).unwrap().2;
            let suggestions =
                texts.iter().zip([0.75, 0.25]).map(|(&text, probability)| Suggestion::new(text.into(), probability));
            let verdict = if typed == "a" { Verdict::Replace } else { Verdict::Offer };
            Ok(Correction::new(verdict, suggestions.collect()))
        })
        .unwrap();
        assert_eq!([scores.fixed, scores.kept, scores.top_3, scores.mrr], [50.0, 50.0, 100.0, 0.75].map(Some));
        assert_eq!(
            [scores.precision, scores.calibration_error, scores.replace_precision],
            [100.0 / 3.0, 0.25, 100.0].map(Some)
        );
        assert_eq!(scores.expected_f1, Some(2.0 * 43.75 * 75.0 / (43.75 + 75.0)));
        assert_eq!(
            scores.misses.iter().map(|miss| miss.cause).collect::<Vec<_>>(),
            [Cause::Overcorrected, Cause::RankedLow]
        );
    }
}
