//! Terms that the end of the box is the start of: with their marks (`pg_du`, `os.`), without them
//! (`wd4`), or with a typo.

use std::ops::Range;

use super::context::Context;
use super::describe::log;
use super::fitness::is_fit;
use super::inside;
use super::item::{SuggestionSource, Tail};
use super::maker::Maker;
use crate::query::{Query, Token};
use crate::snapshot::{Form, Typed};
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::letters;
use crate::text::terms::{self, is_identifier, is_mark};
use crate::text::words::{chunks, words};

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

/// How the box differs from the start of a term, from the likeliest way to the least.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    JustSo,
    OtherCase,
    OtherMarks,
    /// From a part inside it, as `PoolTime` is.
    Inside,
    WithTypo,
}

struct Finder<'a, 'm> {
    maker: &'m mut Maker<'a>,
    context: &'a Context<'a>,
    run: &'m LastRun,
    typed: &'a str,
}

/// Adds the offers for a run, where the maker's reading is the words before it. `has_words` tells whether plain words
/// finish it.
pub fn add(maker: &mut Maker, run: &LastRun, has_words: bool) {
    let (context, typed) = (maker.context, run.text(maker.context.query));
    let (symbols, mut finder) = (letters(typed), Finder { maker, context, run, typed });
    if typed.contains(is_mark) {
        finder.add_marked(&symbols);
    }
    if finder.maker.offers.is_empty() && symbols.len() >= SHORTEST_UNMARKED && !typed.ends_with(is_mark) {
        finder.add_with_other_marks(&symbols);
        finder.add_code(&symbols);
    }
    let is_stuck = finder.maker.offers.is_empty() && !has_words;
    if is_stuck && is_identifier(typed) {
        finder.add_near();
    }
    // Unless the words before it find something, this is not where the box went wrong.
    if (is_stuck || context.vocabulary().language().joins_compounds()) && !context.holders.is_empty() {
        for key in inside::holding(context.snapshot, typed, &symbols, context.limit) {
            finder.add_key(key, Way::Inside);
        }
    }
}

fn starts_in_any_case(form: &str, typed: &str) -> bool {
    let mut form = form.chars().flat_map(char::to_lowercase);
    typed.chars().flat_map(char::to_lowercase).all(|c| form.next() == Some(c))
}

impl Finder<'_, '_> {
    fn is_full(&self) -> bool {
        self.maker.offers.len() > self.context.limit
    }

    fn add_marked(&mut self, symbols: &[u8]) {
        let (terms, typed) = (self.context.snapshot.terms(), self.typed);
        let starting = terms.starting_so(symbols, |form| starts_in_any_case(form, typed));
        for found in starting.take(TRIED * self.context.limit) {
            let has_capitals = typed.contains(char::is_uppercase);
            // Capitals that were typed are meant. A term in lower case is what lower case means, if there is one.
            let just_so = terms.usual(self.context.vocabulary().symbols(found.id), |form| form.starts_with(typed));
            let way = if just_so.is_some() || !has_capitals { Way::JustSo } else { Way::OtherCase };
            self.add_form(just_so.filter(|form| has_capitals || terms::is_identifier(form.text)).unwrap_or(found), way);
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
            self.add_form(form, Way::OtherMarks);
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
                    self.add_key(word, Way::JustSo);
                }
            }
        }
    }

    fn add_near(&mut self) {
        let near = self.context.snapshot.terms().near(self.typed, Typed::Start, is_identifier);
        for (form, _) in near.into_iter().take(self.context.limit) {
            self.add_form(form, Way::WithTypo);
        }
    }

    /// Adds a word or a form by its number.
    fn add_key(&mut self, key: WordId, way: Way) {
        let (snapshot, text) = (self.context.snapshot, self.context.vocabulary().text(key));
        if terms::is_word(text) {
            let documents = snapshot.documents().count(self.context.holders, key);
            self.add(&[key], terms::follow(self.typed, text), documents, way);
        } else if let Some(form) = snapshot.terms().form(key) {
            self.add_form(form, way);
        }
    }

    fn add_form(&mut self, form: Form, way: Way) {
        let snapshot = self.context.snapshot;
        let documents = snapshot.documents().count(self.context.holders, form.id);
        let is_searched = documents == 0 && self.context.reading.words().is_empty() && !self.context.needs_documents();
        if documents > 0 || (is_searched && form.users > 0) {
            let words = snapshot.terms().words(form);
            // A term whose words are mostly written apart is not what was meant by running them together.
            let share = if way == Way::OtherMarks { snapshot.terms().share(form, &words) } else { 1.0 };
            self.add_found(&words, terms::follow(self.typed, form.text), documents, share, way);
        }
    }

    fn add(&mut self, words: &[WordId], text: String, documents: u32, way: Way) {
        if documents > 0 && words.iter().all(|&word| is_fit(self.context.snapshot, word)) {
            self.add_found(words, text, documents, 1.0, way);
        }
    }

    /// A part of a term may look like a typo, as `bufs` does, but the term vouches for it.
    fn add_found(&mut self, words: &[WordId], text: String, documents: u32, share: f32, way: Way) {
        let is_unfit = |&word: &WordId| word == WordId::UNKNOWN || self.context.snapshot.about(word).is_offensive();
        if words.is_empty() || words.iter().any(is_unfit) {
            return;
        }
        let (offer, typed) =
            (self.maker.add_whole(words, documents, SuggestionSource::Term), letters(self.typed).len());
        offer.features.prior += log(share);
        offer.features.term = f32::from(way as u8);
        (offer.features.typed, offer.features.added) = (typed as f32, letters(&text).len() as f32 - typed as f32);
        offer.tail = Some(Tail { start: self.run.bytes.start, text, is_respelled: way == Way::WithTypo });
    }
}
