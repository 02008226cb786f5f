//! What a caller gets back.

use std::ops::Range;

use super::explain::Explanation;

/// What to do with a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is right as typed.
    Correct,
    /// Search for it as typed, and ask "did you mean" with the first suggestion.
    Offer,
    /// Search for the first suggestion, and say "showing results for".
    Replace,
    /// It has words that the index does not know, and no good fix.
    Unknown,
}

/// Why a stretch of text changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditKind {
    /// Letters changed, and perhaps spaces with them.
    Spelling,
    /// Only a space was put in.
    Split,
    /// Only a space was taken out, or moved.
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
    /// The probability that this is what was meant.
    pub probability: f32,
    /// In order, and never overlapping. The query as typed has none.
    pub edits: Vec<Edit>,
}

/// The answer to a query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Correction {
    /// What to do.
    pub verdict: Verdict,
    /// Best first. A query that is best left alone comes first, as typed.
    pub suggestions: Vec<Suggestion>,
    /// How the answer was reached, if [`Options::explain`] asked for it.
    pub explanation: Option<Explanation>,
}

/// What a caller can ask for with each query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The most suggestions to give: 5 by default, and at most 100.
    pub limit: usize,
    /// The field that the query is searched in, such as `from`.
    pub field: Option<String>,
    /// Give only suggestions whose words some one document holds.
    pub only_matching: bool,
    /// From -1 (cautious) to 1 (eager), in place of the index's setting.
    pub eagerness: Option<f32>,
    /// Explain a correction.
    pub explain: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { limit: 5, field: None, only_matching: false, eagerness: None, explain: false }
    }
}
