//! What the meant words gain on the typed ones.

use super::fit::Fit;
use crate::trees::named::{MISSING, named_numbers};

named_numbers! {
    /// Log probabilities under each language model, of the meant words less the typed ones.
    Gain, 0.0, {
        unigram,
        discounted,
        kneser_ney,
        stupid_backoff,
        trigram,
        corpus,
        log,
        counts,
        /// The trigram gain less the error model's cost.
        net,
        frequency,
        corpus_count,
        log_count,
        correlation,
        together,
        triples,
        background,
        joined,
    }
}

impl Gain {
    /// Each side is some words' fit, with their own log probabilities in place of gains.
    pub fn between((typed, of_typed): &(Fit, Self), (meant, of_meant): &(Fit, Self), error_cost: f32) -> Self {
        let less = |ours: f32, theirs: f32| if ours == MISSING || theirs == MISSING { MISSING } else { ours - theirs };
        let (ours, theirs) = (of_meant.to_array(), of_typed.to_array());
        let gain = Self::from(std::array::from_fn(|at| less(ours[at], theirs[at])));
        Self {
            net: gain.trigram - error_cost,
            frequency: less(meant.frequency, typed.frequency),
            corpus_count: less(meant.corpus_count, typed.corpus_count),
            log_count: less(meant.log_count, typed.log_count),
            correlation: less(meant.most_correlation, typed.most_correlation),
            together: less(meant.together, typed.together),
            triples: less(meant.triples, typed.triples),
            background: less(meant.background, typed.background),
            joined: less(typed.segments, meant.segments),
            ..gain
        }
    }
}
