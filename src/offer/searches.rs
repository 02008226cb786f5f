//! Popular searches, whole, that start with the reading.

use super::context::Context;
use super::fitness::{is_fit, is_junk, is_logged_typo, is_secret};
use super::item::{Offer, SuggestionSource, Worth};
use super::maker::{Maker, log};
use crate::snapshot::Searched;

/// How many more searches are taken than suggestions are asked for, since some are twins or typos.
const SPARE: usize = 5;
/// The searches under a prefix get this share at most, since some users want what nobody has yet.
const MOST_TRUST: f32 = 0.9;
/// They get half of it once they have this many users.
const HALF_TRUSTED: f32 = 2.0;
/// A number that few documents hold is offered unasked, in a search, up to this many digits: a year or a size.
const SHORT_NUMBER: usize = 4;
/// A code such as `gtx970` is offered so up to this many symbols. A longer one may be a password.
const SHORT_CODE: usize = 7;

/// How many documents a search finds, if it may be offered.
fn finds(context: &Context, search: &Searched) -> Option<u32> {
    let (snapshot, vocabulary) = (context.snapshot, context.vocabulary());
    let added = &search.words[context.reading.words().len()..];
    let unasked = &added[usize::from(!context.prefix().is_empty())..];
    let is_short =
        |word| vocabulary.traits(word).digits() <= SHORT_NUMBER && vocabulary.symbols(word).len() <= SHORT_CODE;
    if vocabulary.is_stop_word(added[added.len() - 1])
        || !added.iter().all(|&word| is_fit(snapshot, word))
        || !unasked.iter().all(|&word| is_short(word) || !is_secret(snapshot, word))
    {
        return None;
    }
    let documents = snapshot.documents().count_all(context.holders, added);
    // A search that no document has ever held may work all the same, through the engine's own synonyms or pages.
    let may_find_nothing = || {
        let is_orphan = || {
            snapshot.documents().have_held(search.words)
                && snapshot.documents().holding(search.words, context.closeness).is_empty()
        };
        !context.needs_documents()
            && !is_junk(vocabulary, search.words)
            && !is_logged_typo(snapshot, search.words)
            && !is_orphan()
    };
    (documents > 0 || may_find_nothing()).then_some(documents)
}

/// Adds the searches to the reading's other offers, whose share they take from.
pub fn add(maker: &mut Maker) {
    let (context, popular) = (maker.context, maker.context.snapshot.popular());
    if popular.is_empty() {
        return;
    }
    let under = popular.under(context.reading.words(), context.prefix(), context.limit + SPARE, context.vocabulary());
    let (trust, all_searchers) = (MOST_TRUST * under.users / (under.users + HALF_TRUSTED), under.users.ln_1p());
    for features in maker.offers.iter_mut().filter_map(Offer::features_mut) {
        features.prior += log(1.0 - trust);
        features.all_searchers = all_searchers;
    }
    for search in &under.best {
        let added = &search.words[context.reading.words().len()..];
        let Some(offer) =
            finds(context, search).and_then(|found| maker.add_fit(added, found, SuggestionSource::Search))
        else {
            continue;
        };
        let share = search.weight / under.weight.max(search.weight);
        offer.source = SuggestionSource::Search;
        // The ranker has seen no log in which searches repeat much, so there popularity decides by itself.
        offer.popularity = share * trust / MOST_TRUST * popular.repetition();
        if let Some(features) = offer.features_mut() {
            (features.prior, features.all_searchers) = (log(trust * share), all_searchers);
            (features.popularity, features.searchers) = (log(share), (search.users as f32).ln());
        }
    }
}

/// The top searches, for an empty box.
pub fn top(context: &Context) -> Vec<Offer> {
    /// Some are twins, typos or junk, so this many are taken for each suggestion.
    const FOR_EACH: usize = 4;
    let under = context.snapshot.popular().under(&[], &[], FOR_EACH * context.limit + SPARE, context.vocabulary());
    let offer = |search: &Searched| {
        Some(Offer {
            documents: finds(context, search)?,
            probability: search.weight / under.weight.max(search.weight),
            ..Offer::new(context.place, search.words.to_vec(), SuggestionSource::Search, Worth::Given)
        })
    };
    under.best.iter().filter_map(offer).collect()
}
