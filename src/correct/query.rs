//! Reads a query: its words, where each stands, and what must be left alone.
//!
//! In `from:marisoll "quartely report" AND KTB-417` the words to correct are `marisoll`,
//! `quartely` and `report`. Everything between tokens is copied to a suggestion byte for byte.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::answer::EditKind;
use crate::evidence::vocabulary::WordId;
use crate::snapshot::Snapshot;
use crate::text::symbols::push_symbols;
use crate::text::words::{self, fold, is_unspaced};

const OPERATORS: [&str; 5] = ["AND", "OR", "NOT", "TO", "NEAR"];
/// After a number, any word of one or two letters is taken for a unit, and so are these.
const UNITS: [&str; 24] = [
    "amp", "btu", "cfm", "dpi", "fps", "gal", "gbps", "ghz", "gpf", "gpm", "gsm", "kcal", "khz", "kwh", "lbs", "mah",
    "mbps", "mhz", "mil", "mph", "pcs", "psi", "rpm", "tsp",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// A mail address or a domain name, corrected only as a whole.
    Address,
    /// One character of a script that has no spaces.
    Unspaced,
    /// A number, a unit, a part number or a protected word. It gives context and never changes.
    Fixed,
}

#[derive(Clone, Debug)]
pub struct Token {
    /// Where it stands in the typed text.
    pub bytes: Range<usize>,
    /// Where it stands in the query's symbols.
    pub span: Range<usize>,
    pub key: String,
    pub word: WordId,
    pub probability: f32,
    pub kind: Kind,
    /// Why `key` is written in place of what was typed, in every suggestion.
    pub rewritten: Option<EditKind>,
    /// Whether only white space parts it from the word before, so that the two may be one.
    pub joins: bool,
    /// The fields that it is searched in, if any are named.
    pub fields: ArrayVec<u32, 2>,
    /// Whether a document can match without it.
    pub optional: bool,
}

pub struct Query<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    /// The symbols of all tokens, with nothing between them.
    pub symbols: Vec<u8>,
    /// The token that each symbol belongs to.
    pub owners: Vec<u16>,
}

impl Token {
    fn new(text: &str, bytes: Range<usize>, kind: Kind) -> Self {
        let key = fold(&text[bytes.clone()]);
        let (word, fields) = (WordId::UNKNOWN, ArrayVec::new());
        Self {
            bytes,
            span: 0..0,
            key,
            word,
            probability: 0.0,
            kind,
            rewritten: None,
            joins: false,
            fields,
            optional: false,
        }
    }
}

/// The numbers of a field and of its `x-` twin, so that `from:` also means `X-From`.
pub fn field_numbers(snapshot: &Snapshot, name: &str) -> ArrayVec<u32, 2> {
    let name = name.to_lowercase();
    let named =
        snapshot.fields.iter().zip(0..).filter(|(field, _)| **field == name || field.strip_prefix("x-") == Some(&name));
    named.map(|(_, number)| number).take(2).collect()
}

impl<'a> Query<'a> {
    /// Reads `text`, whose words are searched in `field` unless they name their own. If it
    /// `is_open`, its last word may be unfinished.
    pub fn read(snapshot: &Snapshot, text: &'a str, field: Option<&str>, is_open: bool) -> Self {
        let mut tokens = tokens(snapshot, text, field);
        super::rewrite::rewrite(snapshot, text, &mut tokens, is_open);
        let mut query = Self {
            text,
            symbols: Vec::with_capacity(text.len()),
            owners: Vec::with_capacity(text.len()),
            tokens: Vec::with_capacity(tokens.len()),
        };
        for mut token in tokens {
            let start = query.symbols.len();
            push_symbols(&token.key, &mut query.symbols);
            token.span = start..query.symbols.len();
            if token.span.is_empty() {
                continue;
            }
            super::rewrite::identify(snapshot, &mut token, &query.symbols[start..]);
            token.joins = query.tokens.last().is_some_and(|last| {
                let gap = &text[last.bytes.end..token.bytes.start];
                let plain = |token: &Token| token.kind == Kind::Word && token.rewritten.is_none();
                plain(last) && plain(&token) && !gap.is_empty() && gap.trim().is_empty() && last.fields == token.fields
            });
            query.owners.resize(token.span.end, query.tokens.len() as u16);
            query.tokens.push(token);
        }
        query
    }

    /// Whether any of it is in a script that has no spaces.
    pub fn is_unspaced(&self) -> bool {
        self.tokens.iter().any(|token| token.kind == Kind::Unspaced)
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

/// Follows the search syntax, and cuts what it leaves into tokens.
fn tokens(snapshot: &Snapshot, text: &str, field: Option<&str>) -> Vec<Token> {
    let everywhere = field.map(|name| field_numbers(snapshot, name)).unwrap_or_default();
    let mut tokens: Vec<Token> = Vec::with_capacity(8);
    let (mut fields, mut negated, mut closer, mut has_or) = (everywhere.clone(), false, None, false);
    for mut range in words::chunks(text) {
        let chunk = &text[range.clone()];
        let operator = chunk.trim_matches(['(', ')']);
        if OPERATORS.contains(&operator) {
            negated |= operator == "NOT";
            has_or |= operator == "OR";
            continue;
        }
        if closer.is_none() {
            negated |= chunk.starts_with(['-', '!']) && chunk.len() > 1;
            let bare = chunk.trim_start_matches(['-', '+', '!', '(']);
            let is_name = |name: &str| {
                name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
            };
            let named =
                bare.split_once(':').filter(|(name, value)| is_name(name) && !value.starts_with(['/', '\\', ':']));
            let named = named.filter(|(name, value)| !value.is_empty() || !field_numbers(snapshot, name).is_empty());
            let value = named.map_or(bare, |(name, value)| {
                fields = field_numbers(snapshot, name);
                value
            });
            if named.is_some() {
                range.start = range.end - value.len();
                if value.is_empty() {
                    continue;
                }
            }
            let opened = [('"', '"'), ('(', ')'), ('“', '”')]
                .into_iter()
                .find_map(|(open, close)| Some((value.strip_prefix(open)?, close)));
            closer = opened.filter(|(rest, close)| !rest.contains(*close)).map(|(_, close)| close);
        } else if closer.is_some_and(|close| chunk.contains(close)) {
            closer = None;
        }
        let first = tokens.len();
        cut_chunk(snapshot, text, range, &mut tokens);
        for token in &mut tokens[first..] {
            (token.fields, token.optional) = (fields.clone(), negated);
        }
        if closer.is_none() {
            (fields, negated) = (everywhere.clone(), false);
        }
    }
    tokens.iter_mut().for_each(|token| token.optional |= has_or);
    tokens
}

fn cut_chunk(snapshot: &Snapshot, text: &str, range: Range<usize>, tokens: &mut Vec<Token>) {
    let chunk = &text[range.clone()];
    let bare = chunk.trim_start_matches(['"', '(', '\'', '“', '-', '+']);
    let at = |inner: Range<usize>| range.start + inner.start..range.start + inner.end;
    if !chunk.bytes().all(|b| b.is_ascii_alphabetic()) {
        let is_wildcard = chunk.contains('*') || chunk.trim_end_matches(|c: char| !c.is_alphanumeric()).contains('?');
        let is_location = chunk.contains("://")
            || chunk.contains('\\')
            || ["/", "~/", "./"].iter().any(|start| bare.starts_with(start) && bare.len() > 2);
        if is_wildcard || is_location {
            return;
        }
        // A mistyped address may have lost its dot, so an `@` after a letter is enough.
        let loose = || {
            chunk
                .split(|c| !words::in_address(c))
                .map(|part| part.trim_matches(['.', '-', '+']))
                .find(|part| part.contains('@') && part.len() > 3 && (part.contains('.') || !part.starts_with('@')))
        };
        let loose = || loose().and_then(|part| chunk.find(part).map(|start| start..start + part.len()));
        if let Some(address) = loose().or_else(|| words::address(chunk)) {
            return tokens.push(Token::new(text, at(address), Kind::Address));
        }
    }
    let is_code = bare.starts_with(['#', '@', '$']) || chunk.contains('_');
    let first = tokens.len();
    for word in words::words(chunk) {
        let typed = &chunk[word.clone()];
        if typed.starts_with(is_unspaced) {
            tokens.push(Token::new(text, at(word), Kind::Unspaced));
        } else if is_code || typed.contains(['+', '#', '&']) {
            tokens.push(Token::new(text, at(word), Kind::Fixed));
        } else if typed.contains(char::is_numeric) {
            cut_digits(snapshot, text, at(word), tokens);
        } else {
            tokens.push(Token::new(text, at(word), Kind::Word));
        }
    }
    for at in first..tokens.len() {
        if tokens[at].kind == Kind::Word && is_part_of_code(text, tokens, at) {
            tokens[at].kind = Kind::Fixed;
        }
    }
}

/// Whether a word is a unit, a file's extension, or the letters of a part number.
fn is_part_of_code(text: &str, tokens: &[Token], at: usize) -> bool {
    let token = &tokens[at];
    let (typed, letters) = (&text[token.bytes.clone()], token.key.chars().count());
    let before = at.checked_sub(1).map(|at| (&tokens[at], &text[tokens[at].bytes.end..token.bytes.start]));
    let after = tokens.get(at + 1).map(|next| (next, &text[token.bytes.end..next.bytes.start]));
    let tied = [before, after]
        .into_iter()
        .flatten()
        .any(|(other, gap)| matches!(gap, "" | "-" | "." | "/") && other.key.contains(char::is_numeric));
    let is_unit = |(other, gap): (&Token, &str)| {
        gap.trim().is_empty()
            && other.key.chars().all(char::is_numeric)
            && (letters <= 2 || UNITS.contains(&&*token.key))
    };
    (tied && (letters <= 4 || !typed.contains(char::is_lowercase)))
        || before.is_some_and(|before| is_unit(before) || (before.1 == "." && letters <= 4))
}

/// Cuts a word that holds digits. `18v` and `x200b` stay whole, `3000series` comes apart, and
/// `po0wer` is a word with a slip in it.
fn cut_digits(snapshot: &Snapshot, text: &str, range: Range<usize>, tokens: &mut Vec<Token>) {
    let (typed, whole) = (&text[range.clone()], Token::new(text, range.clone(), Kind::Fixed));
    let chars: Vec<(usize, char)> = typed.char_indices().collect();
    let starts: Vec<usize> =
        chars.chunk_by(|a, b| a.1.is_numeric() == b.1.is_numeric()).map(|run| run[0].0).chain([typed.len()]).collect();
    let runs = || starts.windows(2).map(|ends| range.start + ends[0]..range.start + ends[1]);
    let is_word = |run: &Range<usize>| text[run.clone()].chars().filter(|c| !c.is_numeric()).count() >= 3;
    if snapshot.probability(snapshot.vocabulary.find(&whole.key)) > 0.0 || starts.len() > 4 {
        return tokens.push(whole);
    }
    let digits = chars.iter().filter(|(_, c)| c.is_numeric()).count();
    // A number between two words is no slip, and must not be lost: `white5gal`.
    let is_known = |run: Range<usize>| {
        is_word(&run) && !snapshot.is_only_english(snapshot.vocabulary.find(&words::fold(&text[run])))
    };
    let is_between = starts.len() == 4 && runs().step_by(2).all(is_known);
    if starts.len() == 4
        && !is_between
        && digits == 1
        && chars.len() >= 5
        && !chars[1..].iter().any(|(_, c)| c.is_uppercase())
    {
        return tokens.push(Token { kind: Kind::Word, ..whole });
    }
    if !is_between && (starts.len() != 3 || !runs().any(|run| is_word(&run))) {
        return tokens.push(whole);
    }
    tokens
        .extend(runs().map(|run| Token::new(text, run.clone(), if is_word(&run) { Kind::Word } else { Kind::Fixed })));
}
