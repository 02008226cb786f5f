//! A word that finishes the prefix, alone or with what it cannot go without.

use super::candidates::followers;
use super::context::Context;
use super::finishes::Finish;
use super::fitness::is_fit;
use super::item::SuggestionSource;
use super::maker::Maker;
use crate::order::Order;
use crate::snapshot::Match;
use crate::tables::words::vocabulary::WordId;
use crate::text::segments::segments;
use crate::text::words::{is_unspaced, join};

/// A word that cannot end an offer, such as `of`, is followed up from this share.
const WORTH_FINISHING: f32 = 0.2;
/// Any other word is followed up from this share, if one word follows it as often.
const SURE: f32 = 0.4;
/// How many words may be added after it.
const LONGEST_RUN: usize = 3;
/// The same in a script where each character is a word.
const LONGEST_UNSPACED_RUN: usize = 8;
/// How many followers are tried for each added word.
const TRIED: usize = 4;
/// A number of this many symbols may be a model's, and so end a search.
const SHORTEST_MODEL: usize = 3;

pub fn add(maker: &mut Maker) {
    let (context, finishes) = (maker.context, maker.finishes);
    for finish in &finishes.best {
        let is_open = needs_more(context, finish.word);
        if !is_open {
            maker.add_fit(&[finish.word], finish.documents, SuggestionSource::Document);
        }
        if finish.share() * context.reading.probability() >= if is_open { WORTH_FINISHING } else { SURE } {
            add_run(maker, finish);
        }
    }
    // A number or a letter that the user has begun is better than nothing.
    for finish in finishes.best.iter().filter(|finish| !context.vocabulary().is_stop_word(finish.word)) {
        let is_model = context.vocabulary().symbols(finish.word).len() >= SHORTEST_MODEL;
        if !context.prefix().is_empty() && (maker.offers.is_empty() || is_model) && finish.documents > 0 {
            maker.add_fit(&[finish.word], finish.documents, SuggestionSource::Document);
        }
    }
}

/// Whether a text cannot end on this word: a stop word, a number, a lone letter or one character.
pub fn needs_more(context: &Context, word: WordId) -> bool {
    let vocabulary = context.vocabulary();
    vocabulary.is_stop_word(word)
        || vocabulary.is_number(word)
        || vocabulary.symbols(word).len() == 1
        || vocabulary.text(word).starts_with(is_unspaced)
        || vocabulary.text(word).ends_with('\'')
}

/// Offers a word with the likeliest that come after it, up to the first on which a text can end.
fn add_run(maker: &mut Maker, finish: &Finish) {
    let (context, documents) = (maker.context, maker.context.snapshot.documents());
    let (mut words, earlier) = (context.with(&[finish.word]), context.reading.words().len());
    let is_unspaced = context.vocabulary().text(finish.word).starts_with(is_unspaced);
    let (mut holders, mut found) = (context.holders.clone(), vec![finish.documents]);
    while found.len() <= if is_unspaced { LONGEST_UNSPACED_RUN } else { LONGEST_RUN } {
        let last = words[words.len() - 1];
        let is_open = needs_more(context, last);
        if !is_open && !is_unspaced && (found.len() > 1 || finish.share() < SURE) {
            break;
        }
        holders = documents.narrow(&holders, &[last], Match::Exact);
        let step = |word: WordId| {
            let is_attested = match words[..] {
                [.., first, _] if is_open && !context.vocabulary().is_number(last) => {
                    context.count([first, last, word]) > 0
                }
                _ => is_open || context.in_context(&words, word) >= SURE,
            };
            let count = if is_attested && (is_open || !words.contains(&word)) {
                documents.count(&holders, word)
            } else {
                return None;
            };
            (count > 0 || context.is_vouched_for(word)).then_some((word, count))
        };
        let mut steps: Vec<_> = followers(context.snapshot, &words, &[], TRIED).into_iter().filter_map(step).collect();
        // A number's unit is the one that the most of its documents have.
        if context.vocabulary().is_number(last) {
            steps.best_first(|step| step.1 as f32);
        }
        let next = steps.into_iter().find(|&(word, _)| {
            is_fit(context.snapshot, word) && context.may_show_order(&[&words[earlier..], &[word]].concat())
        });
        let Some((word, count)) = next else { break };
        words.push(word);
        found.push(count);
    }
    let length = if is_unspaced { to_end_of_word(context, &words, earlier) } else { found.len() };
    if length > 0 && (is_unspaced || !needs_more(context, words[earlier + length - 1])) {
        maker.add(&words[earlier..earlier + length], found[length - 1], SuggestionSource::Document);
    }
}

/// In a script with no spaces, how many characters after the `earlier` ones finish a word that is no stop word.
fn to_end_of_word(context: &Context, words: &[WordId], earlier: usize) -> usize {
    let keys: Vec<&str> =
        words.iter().map(|&word| if word == WordId::UNKNOWN { "?" } else { context.vocabulary().text(word) }).collect();
    let ends = segments(&join(keys.iter().copied()));
    let ends_word = |&length: &usize| {
        let end = join(keys[..earlier + length].iter().copied()).len();
        ends.iter().any(|segment| segment.end == end) && !context.vocabulary().is_stop_word(words[earlier + length - 1])
    };
    (1..=words.len() - earlier).find(ends_word).unwrap_or(0)
}
