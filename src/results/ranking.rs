//! Orders the documents that were found, and leaves out those that share too little with the box.

use std::sync::LazyLock;

use super::features::{Found, ResultFeatures, describe};
use super::hit::Hit;
use super::retrieval;
use super::sought::Sought;
use crate::order::Order;
use crate::snapshot::Snapshot;
use crate::tables::documents::title::symbols_in;
use crate::trees::named::flag;
use crate::trees::{Scorer, unpack};

/// How many documents of the likeliest reading are ranked.
const RANKED: usize = 36;
/// How many of each other reading's are.
const RANKED_OF_OTHERS: usize = 10;
/// So many are ranked beyond those that are asked for, whatever their BM25.
const SPARE: usize = 2;
/// The score that the trees correct is so many times the share of the best BM25.
const BY_BM25: f32 = 4.0;
/// The weight of the log of a document's boost. No labelled search has boosts, so it is set by hand: a thousand times the
/// sales settle a close contest, and do not outweigh a missing word.
const BY_BOOST: f32 = 0.25;
/// Where the box is just some page's heading, this goes to each page with that heading or title. The trees know the
/// headings of one large manual, and in a small site they prefer a title that has the words apart.
const BY_EXACT_NAME: f32 = 1.5;
/// A document must hold this share of the weight of the terms, unless its whole title is among them.
pub const LEAST_SHARE: f32 = 0.4;

static DEFAULT: LazyLock<Scorer> = LazyLock::new(|| {
    let read = || {
        let mut model: Scorer = unpack(include_bytes!("../../models/results.model"))?;
        model.rename(ResultFeatures::NAMES).map(|()| model)
    };
    read().expect("the model was fitted with these features")
});

/// The documents that each reading finds. One that several find comes several times.
pub fn candidates(snapshot: &Snapshot, sought: &[Sought], wanted: usize) -> Vec<Found> {
    let mut all = Vec::new();
    for (place, reading) in sought.iter().enumerate() {
        let most = wanted.max(if place == 0 { RANKED } else { RANKED_OF_OTHERS });
        all.extend(describe(
            snapshot,
            reading,
            place,
            &retrieval::best(snapshot, &reading.terms, wanted + SPARE, most),
        ));
    }
    all
}

/// A document's score before the trees.
pub fn prior(features: &ResultFeatures) -> f32 {
    BY_BM25 * features.bm25
}

fn shares_enough(features: &ResultFeatures) -> bool {
    let is_cited = features.title_covered == 1.0 && features.title_pairs > 0.0 && features.other_words == 0.0;
    features.anywhere >= LEAST_SHARE || is_cited
}

fn has_exact_heading(features: &ResultFeatures) -> bool {
    features.terms > 1.0 && features.name_covered == 1.0 && features.name_pairs == 1.0
}

/// The candidates that are worth showing, best first.
fn rank(snapshot: &Snapshot, mut found: Vec<Found>) -> Vec<Found> {
    found.retain(|found| shares_enough(&found.features));
    // However much likelier `more` is, whoever types `moore` gets the book by Moore first.
    let is_held_as_typed = found.iter().any(|found| found.is_exact && found.features.edits == 0.0);
    let is_a_heading = found.iter().any(|found| has_exact_heading(&found.features));
    let mut scored: Vec<((bool, f32), Found)> = Vec::with_capacity(found.len());
    for found in found {
        let (features, boost) = (&found.features, snapshot.documents().cards().boost(found.document).ln_1p());
        let has_exact_title = features.title_covered == 1.0 && features.title_pairs == 1.0;
        let is_named = is_a_heading && (has_exact_title || has_exact_heading(features));
        let by_hand = BY_BOOST * boost + BY_EXACT_NAME * flag(is_named);
        let score = prior(features) + DEFAULT.trees(&features.to_array()) + by_hand;
        scored.push(((is_held_as_typed && features.edits > 0.0, score), found));
    }
    scored.order_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    scored.into_iter().map(|(_, found)| found).collect()
}

/// Up to `most` results for a box: those whose code it is, or else those that fit a reading of it.
pub fn results(snapshot: &Snapshot, text: &str, sought: &[Sought], most: usize) -> Vec<Hit> {
    let (documents, cards) = (snapshot.documents(), snapshot.documents().cards());
    let mut code: String = text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    if code.is_empty() {
        code.extend(symbols_in(text).next());
    }
    let coded =
        cards.with_code(&code).filter(|&document| documents.is_visible(document)).map(|document| (document, 0, 0));
    let ranked = rank(snapshot, candidates(snapshot, sought, most));
    let (mut hits, mut families) = (Vec::new(), Vec::new());
    for (document, reading, name) in coded.chain(ranked.iter().map(|found| (found.document, found.reading, found.name)))
    {
        let family = cards.title(document).family;
        if hits.len() == most {
            break;
        }
        if families.contains(&family) {
            continue;
        }
        let terms = sought.get(reading).map_or(&[][..], |sought| &sought.terms);
        if let Some(hit) =
            Hit::of(snapshot, document, name, terms).filter(|hit| !snapshot.rules().forbids(&hit.title, ""))
        {
            families.push(family);
            hits.push(hit);
        }
    }
    hits
}
