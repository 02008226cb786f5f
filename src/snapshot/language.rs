//! The language model: a mixture of every kind of evidence, each smoothed toward the pooled
//! probability of the shorter context (qSpell §3).

use super::settings::{Smoothing, Stage};
use super::{Origin, Snapshot};
use crate::evidence::vocabulary::WordId;
use crate::evidence::{Context, Word};

const DISCOUNT: f32 = 0.8;
const STUPID_BACKOFF: f32 = 0.4;
/// The weight that always stays with the shorter context. Queries are looser than prose: words
/// that never touch in a document often do in a search.
const LOOSENESS: f32 = 0.08;

/// Whose eyes the evidence is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// All of it counts.
    Whole,
    /// What fewer than `min-users` have searched for is hidden.
    Public,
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
        Self { sum: LOOSENESS * shorter, shares: LOOSENESS }
    }

    pub fn add(&mut self, share: f32, probability: f32) {
        self.sum += share * probability;
        self.shares += share;
    }

    pub fn probability(self) -> f32 {
        self.sum / self.shares
    }
}

impl Snapshot {
    /// The word's share of all text. It is 0 for a word that no evidence holds.
    #[inline]
    pub fn probability(&self, word: WordId) -> f32 {
        if word == WordId::UNKNOWN {
            return 0.0;
        }
        let word = self.vocabulary.word(word);
        self.mix.iter().map(|part| part.share * part.evidence.probability(word)).sum()
    }

    /// Visits the origin, the share and the counts of each kind of evidence that
    /// knows what follows `before`.
    #[inline]
    pub fn contexts(&self, before: &[WordId], word: WordId, view: View, mut visit: impl FnMut(Origin, f32, &Context)) {
        if before.contains(&WordId::UNKNOWN) || !self.settings.runs(Stage::Context) {
            return;
        }
        let Some((&last, earlier)) = before.split_last() else { return };
        let words: [Word; 2] = [*earlier.last().unwrap_or(&last), last].map(|word| self.vocabulary.word(word));
        for part in &self.mix {
            if let Some(mut context) =
                part.evidence.context(&words[usize::from(earlier.is_empty())..], self.vocabulary.word(word))
            {
                if view == View::Public && part.origin == Origin::Log && context.count < self.settings.min_users as f32
                {
                    context.count = 0.0;
                }
                visit(part.origin, part.share, &context);
            }
        }
    }

    /// The probability of `word` after `before`, given its probability in the shorter context,
    /// and whether any evidence has seen it there.
    #[inline]
    pub fn follow(&self, before: &[WordId], word: WordId, shorter: f32, view: View) -> (f32, bool) {
        let (mut pool, mut seen) = (Pool::new(shorter), false);
        self.contexts(before, word, view, |_, share, context| {
            pool.add(share, self.settings.smoothing.probability(context, shorter));
            seen |= context.count > 0.0;
        });
        (pool.probability(), seen)
    }

    /// Whether anyone may be shown the word: more than a few users' searches hold it.
    pub fn is_public(&self, word: WordId) -> bool {
        let mut others = self.mix.iter().filter(|part| part.origin != Origin::Log);
        others.any(|part| part.evidence.probability(self.vocabulary.word(word)) > 0.0)
            || self.log.totals(word).count >= self.settings.min_users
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
