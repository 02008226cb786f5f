//! Gives an offer its features, whichever source it is from: by its reading, by the word that finishes the prefix, and
//! by how it ends.

use super::context::Context;
use super::features::OfferFeatures;
use super::finishes::Finish;
use crate::snapshot::UNSEEN;
use crate::tables::documents::phrases::Merit;
use crate::tables::words::vocabulary::WordId;
use crate::trees::named::{MISSING, flag};

/// A phrase is a facet's value, such as a brand, if this share of its uses is there.
const IN_FACETS: f32 = 0.3;

pub fn log(value: f32) -> f32 {
    value.max(UNSEEN).ln()
}

/// The merit of the longest phrase that some words end on, after how many of them come before it.
fn merit(context: &Context, words: &[WordId]) -> Option<(usize, Merit)> {
    let documents = context.snapshot.documents();
    documents.ending(words).map(|(outside, phrase)| (outside, documents.merit(phrase)))
}

/// What all of a reading's offers share.
pub fn reading(context: &Context) -> OfferFeatures {
    let (words, documents) = (context.reading.words(), context.snapshot.documents());
    let is_seen = |pair: &[WordId]| context.snapshot.evidence().is_seen([pair[0], pair[1]]);
    let mut features = OfferFeatures {
        edits: context.reading.edits(),
        earlier: words.len() as f32,
        stop_words: words.iter().filter(|&&word| context.vocabulary().is_stop_word(word)).count() as f32,
        is_running: if words.len() < 2 { MISSING } else { flag(words.windows(2).all(is_seen)) },
        typed: context.prefix().len() as f32,
        is_reordered: 0.0,
        ..OfferFeatures::default()
    };
    if !context.snapshot.popular().is_empty() {
        features.repetition = context.snapshot.popular().repetition();
    }
    if documents.exist() {
        features.holders = (documents.size(context.holders) as f32).ln_1p();
        // In whole nats, so that trees cannot tell one index from another by it.
        features.length = documents.mean_length().ln().round();
    }
    if let Some((outside, merit)) = merit(context, words) {
        (features.box_search, features.box_sense, features.box_closes) = (merit.search, merit.sense, merit.closes);
        (features.box_facet, features.box_outside) = (merit.facet, outside as f32);
    }
    features
}

/// The reading's features, and a word's own.
pub fn word(context: &Context, mut features: OfferFeatures, finish: &Finish) -> OfferFeatures {
    let (snapshot, vocabulary, word) = (context.snapshot, context.vocabulary(), finish.word);
    let (corpus, searches) = (snapshot.kinds().corpus(), snapshot.kinds().log());
    [features.prior, features.context_share, features.document_share] = finish.shares.map(log);
    features.added = vocabulary.symbols(word).len().saturating_sub(context.prefix().len()) as f32;
    features.frequency = log(snapshot.evidence().probability(word));
    features.in_context = log(finish.in_context);
    features.is_stop = flag(vocabulary.is_stop_word(word));
    features.has_digit = flag(vocabulary.traits(word).digits() > 0);
    if let [.., last] = *context.reading.words() {
        features.pair = (context.count([last, word]) as f32).ln_1p();
        if !searches.is_empty() {
            features.logged_pair = (searches.pair(last, word) as f32).ln_1p();
        }
    }
    if let [.., first, second] = *context.reading.words() {
        features.triple = (context.count([first, second, word]) as f32).ln_1p();
    }
    let totals = corpus.totals(word);
    if totals.count > 0 {
        features.titled = totals.in_wholes as f32 / totals.count as f32;
        features.together = log(finish.documents as f32 / snapshot.documents().size(context.holders).max(1) as f32);
        features.lift = features.together - log(totals.entries.max(1) as f32 / corpus.entries() as f32);
        features.in_their_titles = finish.in_titles.map_or(MISSING, log);
        if !searches.is_empty() {
            let in_searches = (searches.totals(word).count as f32 + 0.5) / searches.total() as f32;
            features.logged = log(in_searches / (totals.count as f32 / corpus.total() as f32));
        }
    }
    features
}

/// Describes how an offer ends, of whose words `added` are not typed whole, and what it finds.
pub fn ending(context: &Context, f: &mut OfferFeatures, words: &[WordId], added: usize, documents: u32) {
    let (vocabulary, last) = (context.vocabulary(), words[words.len() - 1]);
    if let Some((outside, merit)) = merit(context, words) {
        (f.search, f.sense, f.closes, f.goes_on) = (merit.search, merit.sense, merit.closes, merit.goes_on);
        (f.whole, f.facet, f.behind) = (merit.whole, merit.facet, merit.weight() - merit.boost);
        (f.ending_words, f.outside) = ((words.len() - outside) as f32, outside as f32);
        f.overlap = (words.len() - outside).saturating_sub(added) as f32;
        f.prior += merit.boost;
        let is_joined = f.is_reordered == 0.0 && f.outside == f.earlier && f.ending_words > 1.0;
        f.follows_facet = flag(is_joined && f.box_outside == 0.0 && f.box_facet >= IN_FACETS && f.facet < IN_FACETS);
    }
    if let Some((_, merit)) = merit(context, &[last]) {
        (f.last_sense, f.last_closes) = (merit.sense, merit.closes);
    }
    if let senses @ [noun, _, _, thing] = vocabulary.built_in_grade(last).senses
        && senses != [0; 4]
    {
        (f.last_noun, f.last_thing) = (noun.into(), thing.into());
    }
    f.last_is_function = flag(vocabulary.traits(last).is_function_word());
    f.last_has_digit = flag(vocabulary.traits(last).digits() > 0);
    if context.snapshot.documents().exist() {
        f.documents = (documents as f32).ln_1p();
        f.found_share = f.documents - f.holders;
    }
}
