//! Gives the offers of a completion their probabilities: that of being the longest one that is on
//! the way to the user's search.

use super::probability::softmax;
use super::scorer::Scorer;
use crate::offer::{Offer, OfferFeatures, Offers, Reading, Worth};
use crate::snapshot::UNSEEN;

/// What one edit leaves of the documents that a word finds, when it is weighed against a term.
const EDIT: f32 = 0.01;

/// A ranked offer's features, and its score before the trees.
pub fn features(readings: &[Reading], offer: &Offer) -> Option<(OfferFeatures, f32)> {
    let Worth::Ranked(prospect) = &offer.worth else { return None };
    let reading = readings[offer.reading].probability().max(UNSEEN).ln();
    Some((OfferFeatures { reading, ..**prospect }, reading + prospect.prior))
}

pub fn rank(offers: &mut Offers, scorer: Option<&Scorer>) {
    let (readings, offers) = offers.for_ranking();
    let (mut scores, mut row) = (Vec::with_capacity(offers.len()), [0.0; 256]);
    // Terms have no labelled queries to learn from, so they are weighed against words by documents.
    let (mut words, mut terms) = (0.0, 0.0);
    let by_edits = |offer: &Offer| EDIT.powi(readings[offer.reading].edits() as i32);
    for offer in offers.iter() {
        if let Some((prospect, base)) = features(readings, offer) {
            row[..OfferFeatures::NAMES.len()].copy_from_slice(&prospect.to_array());
            scores.push(base + scorer.map_or(0.0, |scorer| scorer.forest.score(&row)));
            words += by_edits(offer) * (offer.documents.unwrap_or(0) as f32).max(prospect.searchers.exp()).max(1.0);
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
