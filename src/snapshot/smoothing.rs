//! How a count in a context becomes a probability (qSpell §3).

use serde::{Deserialize, Serialize};

use crate::evidence::Context;

/// Taken off each count, and shared among the words that were not seen there.
const DISCOUNT: f32 = 0.8;
/// What an unseen row of words gets of the shorter row's probability.
const STUPID_BACKOFF: f32 = 0.4;
/// The weight that always stays with the shorter context. Words that never touch in a document
/// often do in a search.
const BACKOFF_SHARE: f32 = 0.08;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Smoothing {
    StupidBackoff,
    AbsoluteDiscounting,
    KneserNey,
}

impl Smoothing {
    /// The probability of a word in a context, given its probability in the shorter one.
    #[inline]
    pub fn probability(self, context: &Context, shorter: f32) -> f32 {
        let shorter = match self {
            Self::StupidBackoff if context.count > 0.0 => return context.count / context.total,
            Self::StupidBackoff => return STUPID_BACKOFF * shorter,
            Self::AbsoluteDiscounting => shorter,
            // Novelty alone would give nothing to a word that only other evidence knows.
            Self::KneserNey => context.novelty.map_or(shorter, |novelty| novelty.midpoint(shorter)),
        };
        ((context.count - DISCOUNT).max(0.0) + (DISCOUNT * context.distinct + context.unlisted) * shorter)
            / context.total
    }
}

/// A word's probability in a context, pooled over the evidence that knows the context.
#[derive(Clone, Copy)]
pub struct Pool {
    sum: f32,
    shares: f32,
}

impl Pool {
    pub fn new(shorter: f32) -> Self {
        Self { sum: BACKOFF_SHARE * shorter, shares: BACKOFF_SHARE }
    }

    pub fn add(&mut self, share: f32, probability: f32) {
        self.sum += share * probability;
        self.shares += share;
    }

    pub fn probability(self) -> f32 {
        self.sum / self.shares
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn discounting_leaves_a_whole_distribution() {
        // Two words were seen after the context, 7 and 3 times. All others share the rest.
        let words = [(7.0, 0.1), (3.0, 0.2), (0.0, 0.7)];
        for smoothing in [Smoothing::AbsoluteDiscounting, Smoothing::KneserNey] {
            let context = |count, shorter: f32| Context {
                novelty: Some((1.0 - shorter) / 2.0),
                ..Context::new(count, 10.0, 2.0)
            };
            let sum: f32 =
                words.iter().map(|&(count, shorter)| smoothing.probability(&context(count, shorter), shorter)).sum();
            assert!((sum - 1.0).abs() < 1e-6, "{smoothing:?} sums to {sum}");
        }
    }
}
