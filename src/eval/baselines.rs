//! The papers' own baselines, on respell's evidence.

use crate::answer::{Correction, Options, Suggestion, Verdict};
use crate::error::Result;
use crate::order::Order;
use crate::rank::softmax;
use crate::snapshot::Snapshot;
use crate::snapshot::UNSEEN;
use crate::snapshot::settings::Stage;
use crate::speller::Speller;
use crate::tables::words::vocabulary::WordId;
use crate::text::distance::Pattern;
use crate::text::symbols::symbols;
use crate::text::words::keys;

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum), value(rename_all = "lower"))]
pub enum Baseline {
    /// Each word by itself, with no splitting or merging (MaxPaths §3.1)
    WordWise,
    /// Reformulations, ranked by their frequency (Yi, Feild and Allan §2)
    ReformF,
    /// Reformulations, ranked by the bigram model
    PriorP,
    /// Reformulations, ranked by the bigram model and edit distance
    PostP,
}

/// Some words, and the log of the product of the weights of the rewrites that led to them.
type Reading = (Vec<String>, f32);

/// At most this many combinations of rewrites are kept at each word.
const COMBINATIONS: usize = 200;

impl Baseline {
    pub fn correct(self, speller: &Speller, text: &str, options: &Options) -> Result<Correction> {
        if self == Self::WordWise {
            let off = [
                Stage::Spacing,
                Stage::Context,
                Stage::Expressions,
                Stage::Reformulations,
                Stage::Similarity,
                Stage::Iteration,
                Stage::Ranking,
            ];
            return speller.without(&off).correct(text, options);
        }
        let (snapshot, typed) = (speller.snapshot(), keys(text));
        let mut readings = reformulations(snapshot, &typed);
        for (words, score) in &mut readings {
            match self {
                Self::PriorP => *score = prior(snapshot, words),
                Self::PostP => {
                    *score = prior(snapshot, words) - strsim::osa_distance(&words.join(" "), &typed.join(" ")) as f32
                }
                _ => {}
            }
        }
        readings.order_by(|a, b| b.1.total_cmp(&a.1));
        let mut probabilities: Vec<f32> = readings.iter().map(|reading| reading.1).collect();
        softmax(&mut probabilities);
        let verdict = if readings[0].0 == typed { Verdict::Correct } else { Verdict::Offer };
        let suggestions = readings
            .iter()
            .zip(probabilities)
            .map(|((words, _), probability)| Suggestion::new(words.join(" "), probability));
        Ok(Correction::new(verdict, suggestions.take(options.limit).collect()))
    }
}

fn rewrites(snapshot: &Snapshot, typed: &[String]) -> Vec<Reading> {
    let words: Vec<_> = typed.iter().map(|key| snapshot.evidence().word(snapshot.vocabulary().find(key))).collect();
    let mut found = Vec::new();
    for part in snapshot.evidence().parts() {
        part.evidence().rewrites(&words, &mut |text, count| found.push((keys(text), count.ln())));
    }
    found
}

/// Steps 2 to 4 of the paper's Figure 1.
fn reformulations(snapshot: &Snapshot, typed: &[String]) -> Vec<Reading> {
    let number = |at: usize| typed.get(at).map(|key| snapshot.vocabulary().find(key));
    let mut readings: Vec<Reading> = vec![(Vec::new(), 0.0)];
    for (at, key) in typed.iter().enumerate() {
        let mut options = rewrites(snapshot, &typed[at..=at]);
        let word = snapshot.vocabulary().find(key);
        let symbols = symbols(key);
        if let Some(pattern) = Pattern::new(&symbols).filter(|_| {
            !snapshot.evidence().is_listed(word)
                && snapshot.kinds().corpus().totals(word).count == 0
                && !key.contains(char::is_numeric)
        }) {
            let fits = |near: WordId| {
                let pairs = [
                    number(at.wrapping_sub(1)).map(|before| (before, near)),
                    number(at + 1).map(|after| (near, after)),
                ];
                typed.len() == 1
                    || pairs.into_iter().flatten().any(|(first, second)| snapshot.evidence().is_seen([first, second]))
            };
            snapshot.vocabulary().built().near(&pattern, 2, |n, distance| {
                options.extend(
                    (distance > 0 && fits(WordId(n)))
                        .then(|| (vec![snapshot.vocabulary().text(WordId(n)).into()], -(distance as f32))),
                );
            });
        }
        if options.is_empty() {
            options.push((vec![key.clone()], 0.0));
        }
        readings = readings
            .iter()
            .flat_map(|(words, score)| {
                options.iter().map(move |(more, weight)| ([&words[..], more].concat(), score + weight))
            })
            .collect();
        readings.order_by(|a, b| b.1.total_cmp(&a.1));
        readings.truncate(COMBINATIONS);
    }
    let mut rewritten = Vec::new();
    for (words, score) in &readings {
        for at in 1..words.len() {
            let splice =
                |(pair, weight): Reading| ([&words[..at - 1], &pair, &words[at + 1..]].concat(), score + weight);
            rewritten.extend(rewrites(snapshot, &words[at - 1..=at]).into_iter().map(splice));
        }
    }
    rewritten.extend(readings);
    rewritten.order_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    rewritten.dedup_by(|a, b| a.0 == b.0);
    rewritten
}

/// The log probability of some words under the bigram model.
fn prior(snapshot: &Snapshot, keys: &[String]) -> f32 {
    let words: Vec<WordId> = keys.iter().map(|key| snapshot.vocabulary().find(key)).collect();
    let after = |(at, &word): (usize, &WordId)| {
        snapshot
            .evidence()
            .follow(&words[at.saturating_sub(1)..at], word, snapshot.evidence().probability(word).max(UNSEEN))
            .0
            .ln()
    };
    words.iter().enumerate().map(after).sum()
}
