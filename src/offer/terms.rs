//! Terms that the end of the box is the start of: with their marks (`pg_du`, `os.`), without them
//! (`wd4`), or with a typo.

use std::ops::Range;

use super::context::Context;
use super::fitness::is_fit;
use super::inside;
use super::item::{Offer, SuggestionSource, Tail, Worth};
use crate::query::{Query, Token};
use crate::snapshot::{Form, Typed};
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::letters;
use crate::text::terms::{self, is_identifier, is_mark};
use crate::text::words::{chunks, words};

/// The odds of a term that has other marks than were typed, against one that is typed just so.
const OTHER_MARKS: f32 = 0.3;
/// The odds of one that has other capitals.
const OTHER_CASE: f32 = 0.2;
/// The odds of one that is typed with a typo.
const TYPO: f32 = 0.01;
/// The odds of one that is typed from a part inside it, as `PoolTime` is.
const INSIDE: f32 = 0.05;
/// From this many symbols a term is found without its marks. Fewer start too many.
const SHORTEST_UNMARKED: usize = 3;
/// How many terms are tried for each suggestion.
const TRIED: usize = 6;
/// A box may end on so many marks of a term, as `std::` does.
const MOST_TRAILING_MARKS: usize = 2;

/// The words and marks that the box ends on.
#[derive(Clone)]
pub struct LastRun {
    bytes: Range<usize>,
    /// The place of its first token.
    pub token: usize,
}

impl LastRun {
    pub fn of(query: &Query) -> Option<Self> {
        let text = query.text();
        let chunk = chunks(text).last().filter(|chunk| chunk.end == text.len())?;
        let first = query.tokens().iter().find(|token| token.bytes().start >= chunk.start)?;
        let start = chunk.start + text[chunk.start..first.bytes().start].trim_end_matches('_').len();
        let run = terms::runs(&text[start..]).pop()?;
        let (bytes, rest) = (start + run.start..text.len(), &text[start + run.end..]);
        let token = query.tokens().iter().position(|token| token.bytes().end > bytes.start)?;
        let is_free = |token: &Token| token.rewritten().is_none() && token.bytes().start >= bytes.start;
        (rest.len() <= MOST_TRAILING_MARKS && rest.chars().all(is_mark) && query.tokens()[token..].iter().all(is_free))
            .then_some(Self { bytes, token })
    }

    pub fn text<'a>(&self, query: &Query<'a>) -> &'a str {
        &query.text()[self.bytes.clone()]
    }
}

struct Maker<'a> {
    context: &'a Context<'a>,
    run: &'a LastRun,
    typed: &'a str,
    offers: Vec<Offer>,
}

/// The offers for a run, in a context whose reading is the words before it. `has_words` tells
/// whether plain words finish it.
pub fn offers(context: &Context, run: &LastRun, has_words: bool) -> Vec<Offer> {
    let typed = run.text(context.query);
    let (symbols, mut maker) = (letters(typed), Maker { context, run, typed, offers: Vec::new() });
    if typed.contains(is_mark) {
        maker.add_marked(&symbols);
    }
    if maker.offers.is_empty() && symbols.len() >= SHORTEST_UNMARKED && !typed.ends_with(is_mark) {
        maker.add_with_other_marks(&symbols);
        maker.add_code(&symbols);
    }
    let is_stuck = maker.offers.is_empty() && !has_words;
    if is_stuck && is_identifier(typed) {
        maker.add_near();
    }
    // Unless the words before it find something, this is not where the box went wrong.
    if (is_stuck || context.vocabulary().language().joins_compounds()) && !context.holders.is_empty() {
        for key in inside::holding(context.snapshot, typed, &symbols, context.limit) {
            maker.add_key(key, INSIDE);
        }
    }
    maker.offers
}

fn starts_in_any_case(form: &str, typed: &str) -> bool {
    let mut form = form.chars().flat_map(char::to_lowercase);
    typed.chars().flat_map(char::to_lowercase).all(|c| form.next() == Some(c))
}

impl Maker<'_> {
    fn is_full(&self) -> bool {
        self.offers.len() > self.context.limit
    }

    fn add_marked(&mut self, symbols: &[u8]) {
        let (terms, typed) = (self.context.snapshot.terms(), self.typed);
        let starting = terms.starting_so(symbols, |form| starts_in_any_case(form, typed));
        for found in starting.take(TRIED * self.context.limit) {
            let has_capitals = typed.contains(char::is_uppercase);
            // Capitals that were typed are meant. A term in lower case is what lower case means, if there is one.
            let just_so = terms.usual(self.context.vocabulary().symbols(found.id), |form| form.starts_with(typed));
            let odds = if just_so.is_some() || !has_capitals { 1.0 } else { OTHER_CASE };
            self.add_form(
                just_so.filter(|form| has_capitals || terms::is_identifier(form.text)).unwrap_or(found),
                odds,
            );
            if self.is_full() {
                break;
            }
        }
    }

    /// Adds the terms that have a mark among the typed letters. One that has none there starts with
    /// a plain word, which other sources finish.
    fn add_with_other_marks(&mut self, symbols: &[u8]) {
        let (terms, typed) = (self.context.snapshot.terms(), self.typed);
        let is_crossed = |form: &str| {
            let first = words(form).next().map_or("", |word| &form[word]);
            // A number stays as typed.
            first.chars().count() < symbols.len()
                && !form.starts_with(char::is_numeric)
                && !starts_in_any_case(form, typed)
        };
        for form in terms.starting(symbols).take(self.context.limit).filter(|form| is_crossed(form.text)) {
            let share = terms.share(form, &terms.words(form));
            self.add_form(form, OTHER_MARKS * share);
        }
    }

    /// Adds the words that start with a run of letters and digits which was read as several: `dcd9`.
    fn add_code(&mut self, symbols: &[u8]) {
        if self.typed.contains(is_mark) || self.run.token + 1 == self.context.query.tokens().len() {
            return;
        }
        for tier in self.context.vocabulary().own() {
            for word in tier.starting(symbols).take(TRIED * self.context.limit) {
                if !self.is_full() {
                    self.add_key(word, 1.0);
                }
            }
        }
    }

    fn add_near(&mut self) {
        let near = self.context.snapshot.terms().near(self.typed, Typed::Start, is_identifier);
        for (form, _) in near.into_iter().take(self.context.limit) {
            self.add_form(form, TYPO);
        }
        for tail in self.offers.iter_mut().filter_map(|offer| offer.tail.as_mut()) {
            tail.is_respelled = true;
        }
    }

    /// Adds a word or a form by its number.
    fn add_key(&mut self, key: WordId, odds: f32) {
        let (snapshot, text) = (self.context.snapshot, self.context.vocabulary().text(key));
        if terms::is_word(text) {
            self.add(
                &[key],
                terms::follow(self.typed, text),
                snapshot.documents().count(self.context.holders, key),
                odds,
            );
        } else if let Some(form) = snapshot.terms().form(key) {
            self.add_form(form, odds);
        }
    }

    fn add_form(&mut self, form: Form, odds: f32) {
        let snapshot = self.context.snapshot;
        let documents = snapshot.documents().count(self.context.holders, form.id);
        let is_searched = documents == 0 && self.context.reading.words().is_empty() && !self.context.needs_documents();
        if documents > 0 || (is_searched && form.users > 0) {
            self.add_found(
                &snapshot.terms().words(form),
                terms::follow(self.typed, form.text),
                documents,
                odds * documents.max(1) as f32,
            );
        }
    }

    fn add(&mut self, words: &[WordId], text: String, documents: u32, odds: f32) {
        if documents > 0 && words.iter().all(|&word| is_fit(self.context.snapshot, word)) {
            self.add_found(words, text, documents, odds * documents as f32);
        }
    }

    /// A part of a term may look like a typo, as `bufs` does, but the term vouches for it.
    fn add_found(&mut self, words: &[WordId], text: String, documents: u32, weight: f32) {
        let snapshot = self.context.snapshot;
        if words.iter().any(|&word| word == WordId::UNKNOWN || snapshot.about(word).is_offensive()) {
            return;
        }
        let offer =
            Offer::new(self.context.place, self.context.with(words), SuggestionSource::Term, Worth::Documents(weight));
        let tail = Tail { start: self.run.bytes.start, text, is_respelled: false };
        self.offers.push(Offer { tail: Some(tail), documents, ..offer });
    }
}
