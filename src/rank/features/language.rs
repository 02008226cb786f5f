//! What the language models say of some words between their neighbours (qSpell §3).

use super::fit::Fit;
use super::gain::Gain;
use super::surroundings::Window;
use crate::snapshot::smoothing::{Pool, Smoothing};
use crate::snapshot::{Mixture, Origin, Part, UNSEEN};
use crate::tables::counts::counted::Side;
use crate::tables::words::vocabulary::WordId;
use crate::trees::named::{MISSING, flag};

const MODELS: [Smoothing; 3] = [Smoothing::AbsoluteDiscounting, Smoothing::KneserNey, Smoothing::StupidBackoff];
/// The kinds that have a language model of their own among the features.
const KINDS: [Origin; 3] = [Origin::Corpus, Origin::Log, Origin::Counts];
/// Ready-made counts are on another scale, and say only that a pair exists.
const MOST_READY_MADE: f32 = 2.0;

/// One word after another.
struct Bigram {
    by_model: [f32; MODELS.len()],
    by_kind: [f32; KINDS.len()],
    count: f32,
}

impl Bigram {
    fn new(evidence: &Mixture, before: &[WordId], word: WordId, alone: f32) -> Self {
        let (mut pools, mut by_kind, mut count) = ([Pool::new(alone); MODELS.len()], [alone; KINDS.len()], 0.0);
        evidence.contexts(before, word, |origin, share, context| {
            let smoothed = MODELS.map(|model| model.probability(context, alone));
            for (pool, probability) in pools.iter_mut().zip(smoothed) {
                pool.add(share, probability);
            }
            if let Some(kind) = KINDS.iter().position(|&kind| kind == origin) {
                by_kind[kind] = smoothed[0];
            }
            count += if origin == Origin::Counts { context.count.min(MOST_READY_MADE) } else { context.count };
        });
        Self { by_model: pools.map(Pool::probability), by_kind, count }
    }
}

/// Runs every language model over the words inside a window and those that follow them, and gives
/// their log probabilities. `probabilities` are those of the words inside, by themselves.
pub fn add_models(fit: &mut Fit, evidence: &Mixture, window: &Window, probabilities: &[f32]) -> Gain {
    let Window { words, inside, .. } = window;
    let (mut by_model, mut by_kind) = ([0.0; MODELS.len()], [0.0; KINDS.len()]);
    let (mut trigram, mut triples, mut triple_lift, mut neighbours) = (0.0, 0.0, 0.0, 0.0);
    for (at, &word) in words.iter().enumerate().skip(inside.start) {
        let alone =
            probabilities.get(at - inside.start).copied().unwrap_or_else(|| evidence.probability(word).max(UNSEEN));
        let bigram = Bigram::new(evidence, &words[at.saturating_sub(1)..at], word, alone);
        let pair = bigram.by_model[0];
        if at <= inside.end {
            add_logs(&mut by_model, bigram.by_model);
            add_logs(&mut by_kind, bigram.by_kind);
            add_pair(fit, window, at, (pair / alone).ln(), bigram.count.ln_1p());
        }
        let (triple, is_seen) = if at >= 2 { evidence.follow(&words[..at], word, pair) } else { (pair, false) };
        trigram += triple.ln();
        triple_lift += (triple / pair).ln();
        triples += flag(is_seen);
        if at >= inside.end {
            neighbours += alone.ln();
        }
    }
    if words.len() > 2 {
        (fit.triples, fit.triple_lift) = (triples, triple_lift);
    }
    fit.in_context = trigram - neighbours;
    let unigram = probabilities.iter().map(|probability| probability.ln()).sum();
    let [discounted, kneser_ney, stupid_backoff] = by_model;
    let [corpus, log, counts] = std::array::from_fn(|at| if evidence.has(KINDS[at]) { by_kind[at] } else { MISSING });
    Gain { unigram, discounted, kneser_ney, stupid_backoff, trigram, corpus, log, counts, ..Gain::default() }
}

fn add_logs<const N: usize>(sums: &mut [f32; N], probabilities: [f32; N]) {
    for (sum, probability) in sums.iter_mut().zip(probabilities) {
        *sum += probability.ln();
    }
}

/// Notes the pair that ends at word `at` as the one on the left, on the right or inside.
fn add_pair(fit: &mut Fit, window: &Window, at: usize, lift: f32, count: f32) {
    let least = |old: f32, new: f32| if old == MISSING { new } else { old.min(new) };
    match at {
        0 => {}
        _ if at == window.inside.start => (fit.left, fit.left_count) = (lift, count),
        _ if at == window.inside.end => (fit.right, fit.right_count) = (lift, count),
        _ => (fit.inner, fit.inner_count) = (least(fit.inner, lift), least(fit.inner_count, count)),
    }
}

/// How the foremost text has the neighbours: in the other order, and with how few other words.
pub fn add_word_order(fit: &mut Fit, evidence: &Mixture, window: &Window) {
    let knows_any = |text: &Part| window.words.iter().any(|&word| text.count([word]) > 0);
    let Some(text) = evidence.texts().find(|text| text.origin() != Origin::Plugged || knows_any(text)) else { return };
    let habit = |word, side| {
        let neighbours = text.neighbours(word, side);
        ((neighbours.total() + 1) as f32 / (neighbours.distinct() + 1) as f32).ln()
    };
    let reversed = |pair| (text.count(pair) as f32).ln_1p();
    if let Some(left) = window.left() {
        fit.reversed = reversed([window.words[window.inside.start], left]);
        fit.left_habit = habit(left, Side::After);
    }
    if let Some(right) = window.right() {
        fit.reversed = fit.reversed.max(reversed([right, window.words[window.inside.end - 1]]));
        fit.right_habit = habit(right, Side::Before);
    }
}
