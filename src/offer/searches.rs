//! Popular searches, whole, that start with the reading.

use super::context::Context;
use super::features::OfferFeatures;
use super::fitness::{digits, is_fit, is_secret};
use super::item::{Offer, SuggestionSource, Worth};
use super::words::{Finish, describe, describe_rest, log};
use crate::snapshot::Searched;
use crate::tables::vocabulary::WordId;
use crate::text::symbols::alphabet;

/// How many more searches are taken than suggestions are asked for, since some are twins or typos.
const SPARE: usize = 5;
/// The searches under a prefix get this share at most, and half of it once they have this many users.
const MOST_TRUST: f32 = 0.9;
const HALF_TRUSTED: f32 = 2.0;
/// Where this many users share a typical search, popularity alone decides half of the order. The
/// ranker has seen no log in which searches repeat much more than that.
const REPETITIVE: f32 = 25.0;
/// A number that few documents hold is offered unasked, as part of a search, only up to this many digits,
/// and a code such as `gtx970` up to this many symbols.
const SHORT_NUMBER: usize = 4;
const SHORT_CODE: usize = 7;

fn is_offered(context: &Context, search: &Searched) -> bool {
    let (snapshot, vocabulary, earlier) = (context.snapshot, context.vocabulary(), context.reading.words().len());
    let added = &search.words[earlier..];
    let typed = context.query.tokens().last().filter(|_| !context.prefix().is_empty());
    let unasked = &added[usize::from(typed.is_some())..];
    let is_short = |word| digits(vocabulary, word) <= SHORT_NUMBER && vocabulary.symbols(word).len() <= SHORT_CODE;
    typed.is_none_or(|typed| alphabet(vocabulary.text(added[0])) == alphabet(typed.key()))
        && !vocabulary.is_stop_word(added[added.len() - 1])
        && added.iter().all(|&word| is_fit(snapshot, word))
        && unasked.iter().all(|&word| is_short(word) || !is_secret(snapshot, word))
}

/// Adds the searches to the reading's other `offers`, whose share they take from.
pub fn add(context: &Context, finishes: &[Finish], shared: OfferFeatures, offers: &mut Vec<Offer>) {
    let (popular, most) = (context.snapshot.popular(), context.limit + SPARE);
    let under = popular.under(context.reading.words(), context.prefix(), most, context.vocabulary());
    if popular.is_empty() {
        return;
    }
    let (trust, all_searchers) = (MOST_TRUST * under.users / (under.users + HALF_TRUSTED), under.users.ln_1p());
    for offer in offers.iter_mut() {
        if let Worth::Ranked(prospect) = &mut offer.worth {
            prospect.prior += log(1.0 - trust);
            prospect.all_searchers = all_searchers;
        }
    }
    for search in under.best.into_iter().filter(|search| is_offered(context, search)) {
        let words = context.with(&search.words[context.reading.words().len()..]);
        let at = offers.iter().position(|offer| offer.words == words).unwrap_or_else(|| {
            let prospect = OfferFeatures { all_searchers, ..describe_new(context, finishes, shared, &words) };
            offers.push(Offer::new(context.place, words, SuggestionSource::Search, Worth::Ranked(prospect.into())));
            offers.len() - 1
        });
        offers[at].source = SuggestionSource::Search;
        let share = search.weight / under.weight.max(search.weight);
        offers[at].popularity = share * trust / MOST_TRUST * popular.company() / (popular.company() + REPETITIVE);
        if let Worth::Ranked(prospect) = &mut offers[at].worth {
            prospect.prior = log(prospect.prior.exp() + trust * share);
            (prospect.search, prospect.searchers) = (log(share), (search.users as f32).ln());
        }
    }
}

fn describe_new(context: &Context, finishes: &[Finish], shared: OfferFeatures, words: &[WordId]) -> OfferFeatures {
    let first = context.reading.words().len();
    let finish = finishes.iter().find(|finish| finish.word == words[first]).copied();
    let mut prospect = describe(context, shared, &finish.unwrap_or_else(|| Finish::apart(context, words[first])));
    let share = (first + 1..words.len()).map(|at| context.in_context(&words[..at], words[at])).product();
    describe_rest(context, &mut prospect, words, share);
    prospect
}

/// The top searches, for an empty box.
pub fn top(context: &Context) -> Vec<Offer> {
    /// Some are twins, typos or junk, so this many are taken for each suggestion.
    const FOR_EACH: usize = 8;
    let under = context.snapshot.popular().under(&[], &[], FOR_EACH * context.limit, context.vocabulary());
    let offer = |search: &Searched| Offer {
        probability: search.weight / under.weight.max(search.weight),
        ..Offer::new(context.place, search.words.to_vec(), SuggestionSource::Search, Worth::Given)
    };
    under.best.iter().filter(|search| is_offered(context, search)).map(offer).collect()
}
