//! Popular searches, whole, that start with the reading.

use super::context::Context;
use super::describe::log;
use super::fitness::{is_fit, is_junk, is_logged_typo, is_secret};
use super::item::SuggestionSource;
use super::maker::Maker;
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
    // An empty box has no other source to make up for those.
    let most = SPARE + context.limit * if context.query.tokens().is_empty() { SPARE } else { 1 };
    let under = popular.under(context.reading.words(), context.prefix(), most, context.vocabulary());
    let (trust, all_searchers) = (MOST_TRUST * under.users / (under.users + HALF_TRUSTED), under.users.ln_1p());
    for offer in &mut maker.offers {
        offer.features.prior += log(1.0 - trust);
        offer.features.all_searchers = all_searchers;
    }
    for search in &under.best {
        let added = &search.words[context.reading.words().len()..];
        let Some(offer) =
            finds(context, search).and_then(|found| maker.add_fit(added, found, SuggestionSource::Search))
        else {
            continue;
        };
        let (share, features) = (search.weight / under.weight.max(search.weight), &mut offer.features);
        offer.source = SuggestionSource::Search;
        (features.prior, features.all_searchers) = (log(trust * share), all_searchers);
        (features.popularity, features.searchers) = (log(share), (search.users as f32).ln());
    }
}
