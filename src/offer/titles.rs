//! Whole titles and names that hold the box's words anywhere, in any order (Gog, Pibiri and Venturini 2020).
//! Unlike phrases, they may be long, and a new document's can be offered at once.

use super::context::Context;
use super::fitness::is_secret;
use super::item::SuggestionSource;
use super::maker::Maker;
use super::phrases::settled_words;
use crate::order::Order;
use crate::plain::Role;
use crate::snapshot::{Match, Origin};
use crate::tables::words::vocabulary::WordId;

/// Where more titles than this hold the words, nobody can be after any one of them yet.
const MOST_RIVALS: usize = 12;
/// So many of a list's lines are never titles.
const LEFT_TO_OTHERS: usize = 2;
/// What mail programs put before a subject.
const REPLY_MARKS: [&str; 3] = ["re", "fw", "fwd"];

pub fn add(maker: &mut Maker) {
    let (context, documents) = (maker.context, maker.context.snapshot.documents());
    let Some(typed) = settled_words(maker) else { return };
    let mut titles = if context.holders.is_empty() { Vec::new() } else { documents.titles(&typed, MOST_RIVALS + 1) };
    if titles.len() > MOST_RIVALS {
        titles.clear();
    }
    // Their text decides a tie, and not their age.
    let text = |&word: &u32| context.vocabulary().text(WordId(word));
    titles.order_by(|a, b| {
        (b.1, a.0.len()).cmp(&(a.1, b.0.len())).then_with(|| a.0.iter().map(text).cmp(b.0.iter().map(text)))
    });
    for (title, _) in titles.into_iter().take(context.limit.saturating_sub(LEFT_TO_OTHERS).max(1)) {
        let words = shown(context, bytemuck::cast_slice(title), &typed);
        if words.len() > typed.len() && is_title(context, &words) {
            let found = documents.size(&documents.holding(&words, Match::Exact));
            maker.add_around(&words, &typed, found, SuggestionSource::Title);
        }
    }
    for part in
        context.snapshot.evidence().all().filter(|part| part.origin() == Origin::Plugged && !context.needs_documents())
    {
        for (rest, _) in part.wholes(&typed).iter().filter(|(rest, _)| !rest.is_empty()).take(context.limit) {
            maker.add_around(&[&typed, bytemuck::cast_slice(rest)].concat(), &typed, 0, SuggestionSource::Title);
        }
    }
}

/// Whether one field that is not running text has all of the words.
fn is_title(context: &Context, words: &[WordId]) -> bool {
    let (snapshot, fields) = (context.snapshot, 0..context.snapshot.fields().len() as u32);
    let mut fields = fields.filter(|&field| snapshot.documents().phrases().role(field) != Role::Text);
    fields.any(|field| words.iter().all(|&word| snapshot.about(word).is_in_field(field)))
}

/// A title's words up to its first secret number, without what marks a reply or numbers a section.
fn shown(context: &Context, title: &[WordId], typed: &[WordId]) -> Vec<WordId> {
    let (snapshot, vocabulary) = (context.snapshot, context.vocabulary());
    let is_page = !snapshot.documents().are_short();
    let is_marker = |word: &WordId| {
        !typed.contains(word)
            && (REPLY_MARKS.contains(&vocabulary.text(*word)) || (is_page && vocabulary.is_number(*word)))
    };
    // As in `Chapter 12`.
    let is_numbered = is_page
        && title.len() > 2
        && vocabulary.is_number(title[1])
        && !typed.contains(&title[0])
        && !typed.contains(&title[1]);
    let all = title.iter().copied().skip(usize::from(is_numbered)).skip_while(is_marker);
    let mut words: Vec<WordId> = all.take_while(|&word| typed.contains(&word) || !is_secret(snapshot, word)).collect();
    while words.pop_if(|word| vocabulary.is_stop_word(*word)).is_some() {}
    words
}
