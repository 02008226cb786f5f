//! Titles and names that hold an offer's words anywhere, in any order (Gog, Pibiri and Venturini 2020).

use super::context::Context;
use super::fitness::{is_fit, is_secret, is_unit, needs_more};
use super::item::{Offer, SuggestionSource, Tail, Worth};
use crate::tables::vocabulary::WordId;
use crate::text::words::join;

/// The share of those who type a title's words that want the whole of it, if it has one word more.
/// Each further word takes a little from that.
const WANTED: f32 = 0.3;
const EACH_WORD: f32 = 0.8;
/// So many more titles are read than are wanted, so that their text decides a tie and not their age.
const TIED: usize = 3;
/// What mail programs put before a subject.
const REPLY_MARKS: [&str; 3] = ["re", "fw", "fwd"];

/// The titles that hold the words of `offer`, which has been ranked, and have the `least` probability.
pub fn around(context: &Context, offer: &Offer, least: f32) -> Vec<Offer> {
    let (snapshot, vocabulary) = (context.snapshot, context.vocabulary());
    let Some(first) = context.query.tokens().first().filter(|_| !offer.words.contains(&WordId::UNKNOWN)) else {
        return Vec::new();
    };
    let most = context.limit.saturating_sub(2).max(1);
    let mut titles = snapshot.documents().titles(&offer.words, most + TIED);
    let text = |&word: &u32| vocabulary.text(WordId(word));
    titles.sort_by(|a, b| {
        (b.1, a.0.len()).cmp(&(a.1, b.0.len())).then_with(|| a.0.iter().map(text).cmp(b.0.iter().map(text)))
    });
    titles.truncate(most);
    let uses = offer.words.iter().map(|&word| snapshot.kinds().corpus().totals(word).count).min().unwrap_or(0);
    let mut offers = Vec::new();
    for (title, weight) in titles {
        let share = weight as f32 / uses.max(weight) as f32;
        let probability =
            offer.probability * WANTED * share * EACH_WORD.powi(title.len() as i32 - offer.words.len() as i32 - 1);
        if probability < least {
            continue;
        }
        let words = shown(context, title, &offer.words);
        let is_in_fields = |&word: &WordId| {
            first.fields().is_empty() || first.fields().iter().any(|&field| snapshot.about(word).is_in_field(field))
        };
        let is_in_size = |pair: &[WordId]| {
            vocabulary.is_number(pair[0]) || (vocabulary.is_number(pair[1]) && needs_more(vocabulary, pair[0]))
        };
        let keeps_size = |pair: &[WordId]| !is_in_size(pair) || words.windows(2).any(|other| other == pair);
        if words.len() < offer.words.len()
            || !offer.words.iter().all(|word| words.contains(word))
            || !offer.words.windows(2).all(keeps_size)
            || !words.iter().all(is_in_fields)
        {
            continue;
        }
        let is_reordered = offer.tail.is_some() || !words.starts_with(&offer.words);
        let tail = is_reordered.then(|| {
            let text = join(words.iter().map(|&word| vocabulary.text(word)));
            Tail {
                start: first.bytes().start,
                text: if context.query.is_shouted() {
                    snapshot.language().case().capitals(context.query.text(), &text)
                } else {
                    text
                },
                is_respelled: false,
            }
        });
        offers.push(Offer {
            tail,
            probability,
            ..Offer::new(offer.reading, words, SuggestionSource::Title, Worth::Given)
        });
    }
    offers
}

/// A title's words up to its first secret number, or none if it has a word that may not be offered.
fn shown(context: &Context, title: &[u32], typed: &[WordId]) -> Vec<WordId> {
    let (snapshot, vocabulary) = (context.snapshot, context.vocabulary());
    let all = title.iter().map(|&word| WordId(word));
    let all = all.skip_while(|word| REPLY_MARKS.contains(&vocabulary.text(*word)) && !typed.contains(word));
    let mut words: Vec<WordId> = all.take_while(|&word| typed.contains(&word) || !is_secret(snapshot, word)).collect();
    // A page's title may open with the number of its section.
    let is_numbering =
        |word: &WordId| needs_more(vocabulary, *word) && !vocabulary.is_stop_word(*word) && !typed.contains(word);
    let numbering = words.iter().take_while(|word| is_numbering(word)).count();
    if !snapshot.documents().are_short() && words.get(numbering).is_some_and(|&next| !is_unit(context, next)) {
        words.drain(..numbering);
    }
    while words.pop_if(|word| vocabulary.is_stop_word(*word)).is_some() {}
    if words.iter().all(|&word| typed.contains(&word) || is_fit(snapshot, word)) { words } else { Vec::new() }
}
