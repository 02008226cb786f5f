//! Other ways to write a stretch of the query that mean just the same: `3 way` for `three way`, `16gb` for `16 gb`.
//!
//! These are not typos, so no model prices them. The corpus decides: a stretch is restated if the corpus has the other
//! way more often. Since that may change where words start and end, the restated text is read anew.

mod keyed;
mod synonyms;
mod tidy;
mod written;

use std::ops::Range;

pub use self::tidy::tidy;
use super::typed::{Ending, Query};
use crate::snapshot::{Match, Snapshot};
use crate::tables::counted::Side;
use crate::tables::vocabulary::WordId;
use crate::text::symbols::symbols;
use crate::text::words::keys;

/// How many of a word's followers, and of the words under a prefix, are looked at.
const FOLLOWERS: usize = 400;
const UNDER_PREFIX: usize = 4;
/// How many ways to restate one query are followed up.
const MOST_WAYS: usize = 3;

/// Why a stretch can be written in another way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// People write it in both ways.
    Spelling,
    /// It is how a keyboard, an input method or a clipboard gives it.
    Keyed,
    /// The owner says so.
    Rule,
}

/// Text to put in the place of some bytes.
#[derive(Clone, Debug)]
pub struct Restatement {
    pub bytes: Range<usize>,
    pub text: String,
    pub reason: Reason,
    /// Whether its last word may go on, as the box's did.
    pub is_open: bool,
    /// How much of the corpus's use of both ways is this one's.
    pub share: f32,
    /// The owner's word that the typed letters are the start of.
    pub finishes: Option<String>,
}

impl Restatement {
    pub fn new(bytes: Range<usize>, text: String, reason: Reason) -> Self {
        Self { bytes, text, reason, is_open: false, share: 1.0, finishes: None }
    }
}

/// Gathers the restatements that the corpus speaks for.
struct Finder<'a> {
    snapshot: &'a Snapshot,
    query: &'a Query<'a>,
    /// Each with how often the corpus has it.
    found: Vec<(u32, Restatement)>,
}

impl Finder<'_> {
    /// Whether the word that ends at this byte is still being typed.
    fn is_open(&self, end: usize) -> bool {
        self.query.ending() == Ending::InWord && end == self.query.text().len()
    }

    /// About how often the corpus has a text's words in a row. If it `is_open`, the last is a prefix.
    fn uses(&self, text: &str, is_open: bool) -> u32 {
        let (vocabulary, corpus, mut keys) = (self.snapshot.vocabulary(), self.snapshot.kinds().corpus(), keys(text));
        let prefix = keys.pop_if(|_| is_open).map(|key| symbols(&key));
        let words: Vec<WordId> = keys.iter().map(|key| vocabulary.find(key)).collect();
        if !words.iter().all(|&word| word.is_own()) {
            return 0;
        }
        let mut counts: Vec<u32> = words.iter().map(|&word| corpus.totals(word).count).collect();
        counts.extend(words.windows(2).map(|pair| corpus.pair(pair[0], pair[1])));
        match (prefix, words.last()) {
            (Some(prefix), Some(&last)) => {
                let followers = corpus.neighbours(last, Side::After).take(FOLLOWERS);
                let under = followers.filter(|&word| vocabulary.symbols(word).starts_with(&prefix));
                counts.push(under.take(UNDER_PREFIX).map(|word| corpus.pair(last, word)).sum());
            }
            (Some(prefix), None) => {
                let under = vocabulary.own().flat_map(|tier| tier.starting(&prefix).take(UNDER_PREFIX));
                counts.push(under.map(|word| corpus.totals(word).count).sum());
            }
            (None, _) => {}
        }
        counts.into_iter().min().unwrap_or(0)
    }

    /// Keeps a restatement if the corpus has it more often than what was typed. Both are judged with the typed text
    /// around them, as far as `context` goes.
    fn weigh(&mut self, other: Restatement, context: Range<usize>) {
        let text = self.query.text();
        let restated =
            [&text[context.start..other.bytes.start], &other.text, &text[other.bytes.end..context.end]].concat();
        let is_open = self.is_open(context.end);
        let uses = self.uses(&restated, is_open && (other.is_open || context.end > other.bytes.end));
        if uses == 0 {
            return;
        }
        let typed = self.uses(&text[context], is_open);
        // The owner's words are followed up whichever is commoner.
        if uses > typed || other.reason == Reason::Rule {
            self.found.push((uses, Restatement { share: uses as f32 / (uses + typed) as f32, ..other }));
        }
    }

    fn weigh_alone(&mut self, other: Restatement) {
        let bytes = other.bytes.clone();
        self.weigh(other, bytes);
    }
}

/// The ways to restate a query, best first. Each is some restatements that do not overlap, in the order of the text.
pub fn ways(snapshot: &Snapshot, query: &Query) -> Vec<Vec<Restatement>> {
    if !snapshot.documents().exist() {
        return Vec::new();
    }
    let mut finder = Finder { snapshot, query, found: Vec::new() };
    for add in [synonyms::add, written::add, keyed::add] {
        add(&mut finder);
    }
    let mut waiting = finder.found;
    waiting.sort_by_key(|(uses, other)| std::cmp::Reverse((other.bytes.len(), *uses)));
    let overlap = |a: &Restatement, b: &Restatement| a.bytes.start < b.bytes.end && b.bytes.start < a.bytes.end;
    let (mut best, mut rivals) = (Vec::<Restatement>::new(), Vec::new());
    for (_, other) in waiting {
        if !best.iter().any(|chosen| overlap(chosen, &other)) {
            best.push(other);
        } else if !best.iter().chain(&rivals).any(|same| same.bytes == other.bytes && same.text == other.text) {
            rivals.push(other);
        }
    }
    let with_rival = |rival: Restatement| {
        let kept: Vec<_> = best.iter().filter(|chosen| !overlap(chosen, &rival)).cloned().collect();
        [kept, vec![rival]].concat()
    };
    let mut ways: Vec<_> =
        [best.clone()].into_iter().chain(rivals.into_iter().map(with_rival)).take(MOST_WAYS).collect();
    ways.retain(|way| !way.is_empty());
    for way in &mut ways {
        way.sort_by_key(|other| other.bytes.start);
    }
    ways
}

/// The words that a document must hold to be found by a finished query. Stop words count only if there are no others.
pub fn required(snapshot: &Snapshot, query: &Query, writes_sizes_out: bool) -> Vec<WordId> {
    let mut words = Vec::new();
    for token in query.tokens().iter().filter(|token| !token.is_optional()) {
        if token.parts().is_empty() || (token.is_size() && !writes_sizes_out) {
            words.push(token.word());
        } else {
            words.extend(token.parts());
        }
    }
    let is_stop = |&word: &WordId| word != WordId::UNKNOWN && snapshot.vocabulary().is_stop_word(word);
    if !words.iter().all(is_stop) {
        words.retain(|word| !is_stop(word));
    }
    words
}

/// How many documents hold all of a finished query's words, in either number.
pub fn documents(snapshot: &Snapshot, query: &Query) -> u32 {
    let documents = snapshot.documents();
    let count = |writes_sizes_out| {
        documents.size(&documents.holding(&required(snapshot, query, writes_sizes_out), Match::AnyNumber))
    };
    count(false).max(if query.tokens().iter().any(|token| token.is_size()) { count(true) } else { 0 })
}
