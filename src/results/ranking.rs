//! Orders the documents that were found, and leaves out those that share too little with the box.

use std::sync::LazyLock;

use super::clicks::{ClickFeatures, Opened};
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

static BY_TEXT: LazyLock<Scorer> =
    LazyLock::new(|| model(include_bytes!("../../models/results.model"), ResultFeatures::NAMES));
static BY_CLICKS: LazyLock<Scorer> =
    LazyLock::new(|| model(include_bytes!("../../models/clicks.model"), ClickFeatures::NAMES));

fn model(bytes: &[u8], names: &[&str]) -> Scorer {
    let read = || {
        let mut model: Scorer = unpack(bytes)?;
        model.rename(names).map(|()| model)
    };
    read().expect("the model was fitted with these features")
}

/// The documents that each reading finds. One that several find comes several times.
pub fn candidates(snapshot: &Snapshot, sought: &[Sought], leaders: &[u32], wanted: usize) -> Vec<Found> {
    let (mut all, no_terms) = (Vec::new(), [Sought::default()]);
    // No document holds `gta`, and yet people have opened some.
    for (place, reading) in if sought.is_empty() { &no_terms } else { sought }.iter().enumerate() {
        let (most, leaders) = if place == 0 { (RANKED, leaders) } else { (RANKED_OF_OTHERS, &[][..]) };
        let retrieved = retrieval::best(snapshot, &reading.terms, leaders, wanted + SPARE, wanted.max(most));
        all.extend(describe(snapshot, reading, place, &retrieved));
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

/// A candidate with its score.
pub struct Ranked {
    pub found: Found,
    pub score: f32,
    /// Whether it comes after all that are not, whatever its score.
    pub is_last: bool,
}

fn sort(ranked: &mut [Ranked]) {
    ranked.order_by(|a, b| a.is_last.cmp(&b.is_last).then(b.score.total_cmp(&a.score)));
}

/// The documents that are worth showing, each once, and the best by its text first.
pub fn by_text(snapshot: &Snapshot, sought: &[Sought], opened: &Opened, wanted: usize) -> Vec<Ranked> {
    let mut found = candidates(snapshot, sought, &opened.leaders, wanted);
    found.retain(|found| shares_enough(&found.features) || opened.leaders.contains(&found.document));
    // However much likelier `more` is, whoever types `moore` gets the book by Moore first.
    let is_held_as_typed = found.iter().any(|found| found.is_exact && found.features.edits == 0.0);
    let is_a_heading = found.iter().any(|found| has_exact_heading(&found.features));
    let (mut ranked, mut seen) = (Vec::with_capacity(found.len()), foldhash::HashSet::default());
    for found in found {
        let (features, boost) = (&found.features, snapshot.documents().cards().boost(found.document).ln_1p());
        let has_exact_title = features.title_covered == 1.0 && features.title_pairs == 1.0;
        let is_named = is_a_heading && (has_exact_title || has_exact_heading(features));
        let by_hand = BY_BOOST * boost + BY_EXACT_NAME * flag(is_named);
        let score = prior(features) + BY_TEXT.trees(&features.to_array()) + by_hand;
        let is_last = is_held_as_typed && features.edits > 0.0 && !opened.follows_box(found.document);
        ranked.push(Ranked { found, score, is_last });
    }
    sort(&mut ranked);
    ranked.retain(|ranked| seen.insert(ranked.found.document));
    ranked
}

pub fn click_features(snapshot: &Snapshot, opened: &Opened, ranked: &[Ranked]) -> Vec<ClickFeatures> {
    opened.describe(snapshot, &ranked.iter().map(|ranked| (&ranked.found, ranked.score)).collect::<Vec<_>>())
}

/// A document's score with its clicks, which never lower it.
pub fn with_clicks(features: &ClickFeatures, model: &Scorer) -> f32 {
    let by_trees = if features.is_clicked() { model.trees(&features.to_array()) } else { 0.0 };
    (features.prior() + by_trees).max(features.by_text)
}

fn rank(snapshot: &Snapshot, sought: &[Sought], opened: &Opened, wanted: usize) -> Vec<Ranked> {
    let mut ranked = by_text(snapshot, sought, opened, wanted);
    if snapshot.clicks().exist() {
        for (features, ranked) in click_features(snapshot, opened, &ranked).iter().zip(&mut ranked) {
            ranked.score = with_clicks(features, &BY_CLICKS);
        }
        sort(&mut ranked);
    }
    ranked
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
    let opened = Opened::new(snapshot, text, sought);
    let ranked = rank(snapshot, sought, &opened, most).into_iter().map(|ranked| ranked.found);
    let (mut hits, mut shown) = (Vec::new(), Vec::new());
    for (document, reading, name) in coded.chain(ranked.map(|found| (found.document, found.reading, found.name))) {
        let family = cards.title(document).family;
        if hits.len() == most {
            break;
        }
        if shown
            .iter()
            .any(|&(other, theirs)| other == document || (theirs == family && !opened.has_own_line(document)))
        {
            continue;
        }
        let terms = sought.get(reading).map_or(&[][..], |sought| &sought.terms);
        if let Some(hit) =
            Hit::of(snapshot, document, name, terms).filter(|hit| !snapshot.rules().forbids(&hit.title, ""))
        {
            shown.push((document, family));
            hits.push(hit);
        }
    }
    hits
}
