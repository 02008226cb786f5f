//! Gives the offers of a completion their probabilities: that of being the longest one that is on
//! the way to the user's search, and that of reading as a whole search.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::probability::softmax;
use crate::offer::{Offer, OfferFeatures, SuggestionSource};
use crate::trees::forest::{Row, row};
use crate::trees::named::MISSING;
use crate::trees::{Scorer, sigmoid, unpack};

/// So many of the trees choose the offers that the others see.
const ROUGH_TREES: usize = 16;
/// So many are chosen for each line that is asked for.
const SHORTLISTED: usize = 3;
/// A shorter list chooses as this one does, so that it starts with the same lines.
const SHORTEST_LIST: usize = 5;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct OfferModel {
    /// Is it on the way to the user's search?
    pub likelihood: Scorer,
    /// Does it make sense by itself?
    pub sense: Scorer,
}

pub static DEFAULT: LazyLock<OfferModel> = LazyLock::new(|| {
    let read = || {
        let mut model: OfferModel = unpack(include_bytes!("../../models/offers.model"))?;
        model.likelihood.rename(OfferFeatures::NAMES)?;
        model.sense.rename(OfferFeatures::NAMES)?;
        Some(model)
    };
    read().expect("the model was fitted with these features")
});

/// An offer's score before the trees.
pub fn base(features: &OfferFeatures) -> f32 {
    features.reading + features.prior
}

/// Keeps the offers that may be among `limit` lines, with their probabilities. With no model, each has the one that its
/// source gave it.
pub fn rank(offers: &mut Vec<Offer>, model: Option<&OfferModel>, limit: usize) {
    let score = |offer: &Offer, row: &Row, trees: usize| {
        let by_trees = model.map_or(0.0, |model| model.likelihood.forest.score_first(trees, row));
        base(&offer.features) + by_trees * say(&offer.features)
    };
    let most = SHORTLISTED * limit.max(SHORTEST_LIST);
    if offers.len() > most {
        for offer in offers.iter_mut() {
            offer.probability = score(offer, &row(&offer.features.to_array()), ROUGH_TREES);
        }
        let mut rough: Vec<f32> = offers.iter().map(|offer| offer.probability).collect();
        let least = *rough.select_nth_unstable_by(most - 1, |a, b| b.total_cmp(a)).1;
        offers.retain(|offer| offer.probability >= least);
    }
    let mut scores = Vec::with_capacity(offers.len());
    for offer in offers.iter_mut() {
        let row = row(&offer.features.to_array());
        scores.push(score(offer, &row, usize::MAX));
        if !is_whole_by_its_source(offer) {
            offer.sense = sigmoid(model.unwrap_or(&DEFAULT).sense.forest.score(&row));
        }
        // `milwaukee hole saw` is as whole as `hole saw`, even in a catalogue that never writes the two side by side.
        if offer.features.follows_facet > 0.0 {
            offer.sense = offer.sense.max(sigmoid(offer.features.sense));
        }
    }
    softmax(&mut scores);
    for (offer, probability) in offers.iter_mut().zip(scores) {
        offer.probability = probability;
    }
}

/// How much say the trees have. Where many people repeat one another's searches, their counts are all but exact.
fn say(features: &OfferFeatures) -> f32 {
    /// The counts have half of the say from this many users.
    const HALFWAY: f32 = 30.0;
    let users = features.all_searchers.exp_m1().max(0.0);
    1.0 - features.repetition.max(0.0) * users / (users + HALFWAY)
}

/// Searches and terms are whole, and so is a program's own title, which finds no document. There is nothing to judge by
/// with no documents, nor for a title that has come since the phrases were found.
fn is_whole_by_its_source(offer: &Offer) -> bool {
    let is_new = offer.features.sense == MISSING && offer.features.is_reordered == 0.0;
    matches!(offer.source, SuggestionSource::Search | SuggestionSource::Term)
        || (offer.source == SuggestionSource::Title && (offer.documents == 0 || is_new))
        || offer.features.documents == MISSING
}
