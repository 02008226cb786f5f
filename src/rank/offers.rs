//! Gives the offers of a completion their probabilities: that of being the longest one that is on
//! the way to the user's search, and that of reading as a whole search.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::probability::softmax;
use crate::offer::{Offer, OfferFeatures, Offers, Reading, SuggestionSource, Worth};
use crate::snapshot::UNSEEN;
use crate::trees::named::MISSING;
use crate::trees::{Scorer, sigmoid, unpack};

/// What one edit leaves of the documents that a word finds, when it is weighed against a term.
const EDIT: f32 = 0.01;
/// What the owner boosts is likelier to be a thing, by this power of its boost.
const SENSE_OF_BOOST: f32 = 0.3;
/// A phrase is a facet's value, such as a brand, if this share of its uses is there.
const IN_FACETS: f32 = 0.3;
/// The share of its own sense that a phrase keeps when it is joined to such a value.
const JOINED: f32 = 0.85;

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

/// A ranked offer's features, and its score before the trees.
pub fn describe(readings: &[Reading], offer: &Offer) -> Option<(OfferFeatures, f32)> {
    let Worth::Ranked(features) = &offer.worth else { return None };
    let reading = readings[offer.reading].probability().max(UNSEEN).ln();
    Some((OfferFeatures { reading, boost: 0.0, ..**features }, reading + features.prior + features.boost))
}

/// The sense of a facet's whole value and then a phrase that its documents hold, as in `milwaukee hole saw`. It is
/// nearly that of the phrase, even in a catalogue that never writes the two side by side.
fn as_brands_thing(features: &OfferFeatures) -> f32 {
    let is_brand = features.box_outside == 0.0 && features.box_facet >= IN_FACETS;
    let is_joined = features.is_reordered == 0.0 && features.outside == features.earlier && features.ending_words > 1.0;
    if is_brand && is_joined && features.facet < IN_FACETS { JOINED * sigmoid(features.sense) } else { 0.0 }
}

pub fn rank(offers: &mut Offers, model: &OfferModel, has_trees: bool) {
    let (readings, offers) = offers.for_ranking();
    let (mut scores, mut row) = (Vec::with_capacity(offers.len()), [0.0; 256]);
    // Terms have no labelled queries to learn from, so they are weighed against words by documents.
    let (mut words, mut terms) = (0.0, 0.0);
    let by_edits = |offer: &Offer| EDIT.powi(readings[offer.reading].edits() as i32);
    for offer in offers.iter_mut() {
        if let Some((features, base)) = describe(readings, offer) {
            row[..OfferFeatures::NAMES.len()].copy_from_slice(&features.to_array());
            scores.push(base + if has_trees { model.likelihood.forest.score(&row) } else { 0.0 });
            // What people have searched for is a search, and so is a program's own whole, which finds no document.
            let is_vouched_for = offer.source == SuggestionSource::Search
                || (offer.source == SuggestionSource::Title && offer.documents == 0);
            // With no documents there is nothing to judge a word by.
            if !is_vouched_for && features.documents != MISSING {
                let boost = offer.features_mut().map_or(0.0, |features| features.boost.max(0.0));
                offer.sense =
                    sigmoid(model.sense.forest.score(&row) + SENSE_OF_BOOST * boost).max(as_brands_thing(&features));
            }
            words += by_edits(offer) * (offer.documents as f32).max(features.searchers.exp()).max(1.0);
        } else if let Worth::Documents(weight) = offer.worth {
            terms += by_edits(offer) * weight;
        }
    }
    softmax(&mut scores);
    let popularity = |offer: &Offer| offer.popularity * readings[offer.reading].probability();
    let left = (1.0 - offers.iter().map(popularity).sum::<f32>()).max(0.0);
    let (mut scores, all) = (scores.into_iter(), f32::max(words + terms, f32::MIN_POSITIVE));
    for offer in offers {
        let share = match offer.worth {
            Worth::Ranked(_) => scores.next().unwrap_or(0.0) * (words / all),
            Worth::Documents(weight) => by_edits(offer) * weight / all,
            Worth::Given => continue,
        };
        offer.probability = popularity(offer) + left * share;
    }
}
