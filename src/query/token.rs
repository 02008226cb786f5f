//! One word of a query, and what reading has found out about it.

use std::ops::Range;

use arrayvec::ArrayVec;

use crate::tables::words::vocabulary::WordId;
use crate::text::words::fold;

/// What a text is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It is a whole query.
    Correction,
    /// It is still being typed, so its last word may be unfinished.
    Completion,
}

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

/// Why a token's key is written in place of what was typed, in every suggestion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    Rule,
    Accents,
    /// A term has got its marks back.
    Marks,
    /// A near identifier stands for an unknown one.
    Identifier,
}

/// The numbers of the fields that one name stands for.
pub type Fields = ArrayVec<u32, 2>;

#[derive(Clone, Debug)]
pub struct Token {
    pub(super) bytes: Range<usize>,
    pub(super) span: Range<usize>,
    pub(super) key: String,
    pub(super) word: WordId,
    pub(super) probability: f32,
    pub(super) kind: Kind,
    pub(super) rewritten: Option<Rewrite>,
    pub(super) joins: bool,
    pub(super) fields: Fields,
    pub(super) is_optional: bool,
    pub(super) parts: Vec<WordId>,
    pub(super) is_unknown_term: bool,
}

impl Token {
    pub(super) fn new(text: &str, bytes: Range<usize>, kind: Kind) -> Self {
        Self {
            key: fold(&text[bytes.clone()]),
            bytes,
            span: 0..0,
            word: WordId::UNKNOWN,
            probability: 0.0,
            kind,
            rewritten: None,
            joins: false,
            fields: Fields::new(),
            is_optional: false,
            parts: Vec::new(),
            is_unknown_term: false,
        }
    }

    /// Where it stands in the typed text.
    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }

    /// Where it stands in the query's symbols.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    pub fn key(&self) -> &str {
        &self.key
    }

    pub fn word(&self) -> WordId {
        self.word
    }

    pub fn probability(&self) -> f32 {
        self.probability
    }

    /// Whether some evidence holds its word.
    pub fn is_known(&self) -> bool {
        self.probability > 0.0
    }

    /// Its word, or [`WordId::UNKNOWN`] if that has a number but no evidence.
    pub fn known_word(&self) -> WordId {
        if self.is_known() { self.word } else { WordId::UNKNOWN }
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn rewritten(&self) -> Option<Rewrite> {
        self.rewritten
    }

    /// Whether only white space parts it from the word before, so that the two may be one.
    pub fn joins(&self) -> bool {
        self.joins
    }

    /// The fields that it is searched in, if any are named.
    pub fn fields(&self) -> &[u32] {
        &self.fields
    }

    /// The corpus's words for a term, where they are not just its own word.
    pub fn parts(&self) -> &[WordId] {
        &self.parts
    }

    /// Whether it is a word that the index lacks, or starts an identifier or a part number that it lacks.
    pub fn is_unknown(&self) -> bool {
        self.is_unknown_term || (self.kind != Kind::Fixed && !self.is_known())
    }

    /// Whether a document can match without it.
    pub fn is_optional(&self) -> bool {
        self.is_optional
    }
}

/// The places of the tokens that lie in some bytes of the text.
pub(super) fn within(tokens: &[Token], bytes: &Range<usize>) -> Range<usize> {
    tokens.partition_point(|token| token.bytes.end <= bytes.start)
        ..tokens.partition_point(|token| token.bytes.start < bytes.end)
}

/// Puts one token in the place of several.
pub(super) fn replace(
    tokens: &mut Vec<Token>,
    places: Range<usize>,
    bytes: Range<usize>,
    key: String,
    kind: Kind,
    rewritten: Option<Rewrite>,
) {
    tokens[places.start] = Token { bytes, key, kind, rewritten, ..tokens[places.start].clone() };
    tokens.drain(places.start + 1..places.end);
}
