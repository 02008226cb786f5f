//! What a source of restatements is handed, and how the corpus decides between two ways to write a stretch.

use std::ops::Range;

use super::restatement::{Reason, Restatement};
use crate::query::token::{Kind, Token};
use crate::query::typed::{Ending, Query};
use crate::snapshot::Snapshot;
use crate::tables::counts::counted::Side;
use crate::tables::documents::forward::heads_under;
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::symbols;
use crate::text::words::{fold, words};

/// How many ways to restate one query are followed up.
pub const MOST_WAYS: usize = 3;
/// How many of a word's commonest followers are searched for a prefix.
const FOLLOWERS: usize = 400;
/// How many of the words under a prefix are counted. The commonest few have most of the uses.
const UNDER_PREFIX: usize = 4;

pub trait Source {
    /// Whether it restates only what cannot be meant as typed. Its text then takes the typed one's place.
    fn mends(&self) -> bool {
        false
    }

    fn add(&self, finder: &mut Finder);
}

pub struct Finder<'a> {
    pub snapshot: &'a Snapshot,
    pub query: &'a Query<'a>,
    pub found: Vec<Restatement>,
}

impl<'a> Finder<'a> {
    /// The tokens that reading has left as typed, in scripts that have spaces.
    pub fn tokens(&self) -> impl Iterator<Item = &'a Token> + use<'a> {
        self.query.tokens().iter().filter(|token| token.rewritten().is_none() && token.kind() != Kind::Unspaced)
    }

    /// Those of them that are plain words.
    pub fn words(&self) -> impl Iterator<Item = &'a Token> + use<'a> {
        self.tokens().filter(|token| token.kind() == Kind::Word)
    }

    /// The tokens before and after some bytes.
    pub fn beside(&self, bytes: &Range<usize>) -> [Option<&'a Token>; 2] {
        let tokens = self.query.tokens().iter();
        [
            tokens.clone().rfind(|token| token.bytes().end <= bytes.start),
            tokens.clone().find(|token| token.bytes().start >= bytes.end),
        ]
    }

    /// A restatement whose last word is as unfinished as the typed one.
    pub fn open(&self, bytes: Range<usize>, text: impl Into<String>) -> Restatement {
        Restatement { is_open: self.is_open(bytes.end), ..Restatement::spelling(bytes, text) }
    }

    /// Whether the word that ends at this byte is still being typed.
    pub fn is_open(&self, end: usize) -> bool {
        self.query.ending() == Ending::InWord && end == self.query.text().len()
    }

    /// About how often the corpus has a text's words in a row. If it `is_open`, the last is a prefix.
    pub fn uses(&self, text: &str, is_open: bool) -> u32 {
        let (vocabulary, corpus, mut words) =
            (self.snapshot.vocabulary(), self.snapshot.kinds().corpus(), words(text).peekable());
        let (mut fewest, mut last) = (None, None);
        while let Some(bytes) = words.next().filter(|_| fewest != Some(0)) {
            let count = if is_open && words.peek().is_none() {
                self.uses_of_prefix(last, &symbols(&fold(&text[bytes])))
            } else {
                let word = vocabulary.find_typed(&text[bytes]);
                last.replace(word).map_or_else(|| corpus.count(&[word]), |before| corpus.pair(before, word))
            };
            fewest = Some(count.min(fewest.unwrap_or(count)));
        }
        fewest.unwrap_or(0)
    }

    fn uses_of_prefix(&self, before: Option<WordId>, prefix: &[u8]) -> u32 {
        let (vocabulary, corpus, heads) =
            (self.snapshot.vocabulary(), self.snapshot.kinds().corpus(), heads_under(prefix));
        let Some(before) = before else {
            let under = vocabulary.own().flat_map(|tier| tier.starting(prefix).take(UNDER_PREFIX));
            return under.map(|word| corpus.count(&[word])).sum();
        };
        let is_under =
            |&word: &WordId| heads.contains(&vocabulary.head(word)) && vocabulary.symbols(word).starts_with(prefix);
        let under = corpus.neighbours(before, Side::After).take(FOLLOWERS).filter(is_under);
        under.take(UNDER_PREFIX).map(|word| corpus.pair(before, word)).sum()
    }

    /// Keeps a restatement if the corpus has it more often than what was typed. Both are judged with the typed text
    /// around them, as far as `context` goes.
    pub fn weigh(&mut self, other: Restatement, context: Range<usize>) {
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
            self.found.push(Restatement { prior: other.prior * uses as f32 / (uses + typed) as f32, uses, ..other });
        }
    }

    pub fn weigh_alone(&mut self, other: Restatement) {
        let bytes = other.bytes.clone();
        self.weigh(other, bytes);
    }

    /// Weighs what means little by itself, such as a number, beside one of its neighbours.
    pub fn weigh_beside(&mut self, other: Restatement) {
        let (text, bytes, [before, after]) = (self.query.text(), other.bytes.clone(), self.beside(&other.bytes));
        let is_apart = |gap: Range<usize>| &text[gap.clone()] == "-" || text[gap].starts_with(char::is_whitespace);
        let mut is_bound = false;
        if let Some(after) = after.map(Token::bytes).filter(|after| is_apart(bytes.end..after.start)) {
            // What is seen with the next word belongs to that, whatever comes before.
            is_bound = self.uses(&text[bytes.start..after.end], self.is_open(after.end)) > 0;
            self.weigh(other.clone(), bytes.start..after.end);
        }
        if let Some(before) = before.map(Token::bytes).filter(|before| !is_bound && is_apart(before.end..bytes.start)) {
            self.weigh(other, before.start..bytes.end);
        }
    }

    pub fn weigh_alone_and_beside(&mut self, other: Restatement) {
        self.weigh_beside(other.clone());
        self.weigh_alone(other);
    }
}
