//! A corrected or completed query, and how it differs from what was typed.

use std::ops::Range;

use crate::offer::SuggestionSource;

/// Why a stretch of text changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditKind {
    /// Letters changed, and perhaps spaces with them.
    Spelling,
    /// Only a space was put in, or the marks of a term.
    Split,
    /// Only a space was taken out, moved, or made a term's mark.
    Merge,
    /// Only accents changed.
    Accents,
    /// The same keys were read in another keyboard layout.
    Layout,
    /// One of the owner's replacements applied.
    Rule,
    /// An unfinished word was finished, or words were added after it.
    Completion,
}

/// One difference between the typed text and a suggestion. Offsets count Unicode code points,
/// as [`str::chars`] does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What is replaced in the typed text. It is empty where text is only added.
    pub typed: Range<usize>,
    /// What replaces it, in the suggestion.
    pub suggested: Range<usize>,
    /// Why.
    pub kind: EditKind,
}

/// A corrected or completed query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The whole query, with the user's own case and punctuation.
    pub text: String,
    /// The same words as the corpus writes them, such as `Rust-Oleum` or `NASA`.
    pub display: String,
    /// The probability that this is what was meant.
    pub probability: f32,
    /// In order, and never overlapping. The query as typed has none.
    pub edits: Vec<Edit>,
    /// Where a completion came from. A correction has none.
    pub source: Option<SuggestionSource>,
    /// About how many documents hold its words, if the index has any.
    pub documents: Option<u32>,
    /// Whether no document holds its words. A completion that enough people have searched for is not marked.
    pub finds_nothing: bool,
    /// The commonest values of the field that [`Options::scope`](crate::Options::scope) names, among its documents.
    pub scopes: Vec<Scope>,
}

/// A value of a filterable field, such as a category.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scope {
    /// The value, as a filter takes it.
    pub value: String,
    /// How many of the suggestion's documents have it.
    pub documents: u32,
}

impl Suggestion {
    /// A suggestion that has no edits yet.
    pub(crate) fn new(text: String, probability: f32) -> Self {
        Self {
            display: text.clone(),
            text,
            probability,
            edits: Vec::new(),
            source: None,
            documents: None,
            finds_nothing: false,
            scopes: Vec::new(),
        }
    }
}
