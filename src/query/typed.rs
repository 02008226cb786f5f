//! A query as it was typed, read into tokens over one row of symbols.

use std::ops::Range;

use super::token::{Kind, Purpose, Rewrite, Token};
use super::{accents, addresses, rules, slips, syntax, terms};
use crate::snapshot::Snapshot;
use crate::tables::counts::counted::Side;
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::{push_letters, push_symbols};
use crate::text::words::takes_marks;

/// Where a text stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Nothing more is to come.
    Finished,
    /// Its last token is the prefix of a word.
    InWord,
    /// A word is to come, of which nothing is typed yet.
    BeforeWord,
}

pub struct Query<'a> {
    text: &'a str,
    purpose: Purpose,
    ending: Ending,
    certainty: f32,
    tokens: Vec<Token>,
    symbols: Vec<u8>,
    /// The token that each symbol belongs to.
    owners: Vec<u16>,
}

impl<'a> Query<'a> {
    /// Reads `text`, whose words are searched in `field` unless they name their own.
    pub fn read(snapshot: &Snapshot, text: &'a str, field: Option<&str>, purpose: Purpose) -> Self {
        let mut tokens = syntax::tokens(snapshot, text, field);
        rules::apply(snapshot, text, &mut tokens);
        addresses::join(snapshot.evidence(), text, &mut tokens);
        slips::join(snapshot, text, &mut tokens);
        if purpose == Purpose::Completion {
            terms::take_last_mark(snapshot, text, &mut tokens);
        }
        let certainty = terms::read(snapshot, text, &mut tokens, purpose);
        let mut query = Self {
            certainty,
            text,
            purpose,
            ending: Ending::Finished,
            symbols: Vec::with_capacity(text.len()),
            owners: Vec::with_capacity(text.len()),
            tokens: Vec::with_capacity(tokens.len()),
        };
        for token in tokens {
            query.push(snapshot, token);
        }
        if purpose == Purpose::Completion {
            query.ending = query.find_ending(snapshot);
        }
        query
    }

    fn push(&mut self, snapshot: &Snapshot, mut token: Token) {
        let start = self.symbols.len();
        match token.rewritten {
            Some(Rewrite::Marks | Rewrite::Identifier) => push_letters(&token.key, &mut self.symbols),
            _ => push_symbols(&token.key, &mut self.symbols),
        }
        token.span = start..self.symbols.len();
        if token.span.is_empty() {
            return;
        }
        let typed = &self.text[token.bytes.clone()];
        accents::identify(snapshot.evidence(), &mut token, typed, &self.symbols[start..]);
        token.joins = self.tokens.last().is_some_and(|last| {
            let gap = &self.text[last.bytes.end..token.bytes.start];
            let is_plain = |token: &Token| token.kind == Kind::Word && token.rewritten.is_none();
            is_plain(last)
                && is_plain(&token)
                && !gap.is_empty()
                && gap.trim().is_empty()
                && last.fields == token.fields
        });
        self.owners.resize(token.span.end, self.tokens.len() as u16);
        self.tokens.push(token);
    }

    fn find_ending(&self, snapshot: &Snapshot) -> Ending {
        let Some(last) = self.tokens.last() else { return Ending::Finished };
        let rest = &self.text[last.bytes.end..];
        // An elided word is whole, and the next follows with no space.
        let is_elided =
            last.key.ends_with('\'') && snapshot.evidence().is_seen([snapshot.vocabulary().find(&last.key)]);
        let may_go_on = last.kind != Kind::Unspaced || last.key.starts_with(takes_marks);
        if rest.is_empty() && may_go_on && last.rewritten != Some(Rewrite::Rule) && !is_elided {
            Ending::InWord
        } else if rest
            .trim_start_matches([',', '.', ':', ';', '\'', '"', '+', '!', ')', '®', '™'])
            .chars()
            .all(|c| c.is_whitespace() || c == '&')
            && (!rest.is_empty() || self.is_unspaced() || is_elided)
        {
            Ending::BeforeWord
        } else {
            Ending::Finished
        }
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    pub fn purpose(&self) -> Purpose {
        self.purpose
    }

    /// The probability that the changes which reading has made are right.
    pub fn certainty(&self) -> f32 {
        self.certainty
    }

    pub fn ending(&self) -> Ending {
        self.ending
    }

    #[inline]
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The tokens that are whole words: all but one that is still being typed.
    #[inline]
    pub fn finished(&self) -> &[Token] {
        &self.tokens[..self.tokens.len() - usize::from(self.ending == Ending::InWord)]
    }

    /// The symbols of all tokens, with nothing between them.
    #[inline]
    pub fn symbols(&self) -> &[u8] {
        &self.symbols
    }

    #[inline]
    pub fn symbols_of(&self, token: &Token) -> &[u8] {
        &self.symbols[token.span()]
    }

    /// The word of the token beside token `at`, if it is known and finished.
    pub fn word_beside(&self, at: usize, side: Side) -> Option<WordId> {
        let at = if side == Side::After { at + 1 } else { at.checked_sub(1)? };
        self.finished().get(at).filter(|token| token.is_known()).map(Token::word)
    }

    /// Whether any of it is in a script that has no spaces.
    pub fn is_unspaced(&self) -> bool {
        self.tokens.iter().any(|token| token.kind == Kind::Unspaced)
    }

    /// Whether it is only words, with no operators, quotes or names of fields.
    pub fn is_plain(&self) -> bool {
        let mut end = 0;
        let is_plain_gap = |gap: &str| gap.chars().all(|c| c.is_whitespace() || "-_./,&'".contains(c));
        self.tokens.iter().all(|token| {
            !token.is_optional
                && is_plain_gap(&self.text[std::mem::replace(&mut end, token.bytes.end)..token.bytes.start])
        }) && is_plain_gap(&self.text[end..])
    }

    /// Whether it is typed in capitals throughout.
    pub fn is_shouted(&self) -> bool {
        self.text.chars().filter(|c| c.is_uppercase()).nth(1).is_some() && !self.text.contains(char::is_lowercase)
    }

    /// The index of the token that holds the symbol at `offset`.
    #[inline]
    pub fn owner(&self, offset: usize) -> usize {
        self.owners.get(offset).map_or(self.tokens.len(), |&token| token.into())
    }

    /// Whether a token starts or the query ends at `offset`.
    #[inline]
    pub fn is_boundary(&self, offset: usize) -> bool {
        self.tokens.get(self.owner(offset)).is_none_or(|token| token.span.start == offset)
    }

    /// The tokens that a span of symbols touches.
    pub fn tokens_in(&self, span: &Range<usize>) -> &[Token] {
        &self.tokens[self.owner(span.start)..(self.owner(span.end - 1) + 1).min(self.tokens.len())]
    }
}
