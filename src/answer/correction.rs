//! The answer to a whole query.

use super::explanation::Explanation;
use super::suggestion::Suggestion;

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

/// The answer to a query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Correction {
    /// What to do.
    pub verdict: Verdict,
    /// Best first. A query that is best left alone comes first, as typed.
    pub suggestions: Vec<Suggestion>,
    /// How the answer was reached, if [`Options::explain`](crate::Options::explain) asked for it.
    pub explanation: Option<Explanation>,
}
