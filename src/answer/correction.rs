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
    /// Whether the index has documents, and none holds the words of the query or of its first suggestion.
    pub finds_nothing: bool,
    /// If so, up to three queries with fewer words that do find something, best first.
    pub shorter_queries: Vec<ShorterQuery>,
    /// One to three texts to give a search engine, in this order, until one has hits.
    pub search_for: Vec<String>,
}

impl Correction {
    pub(crate) fn new(verdict: Verdict, suggestions: Vec<Suggestion>) -> Self {
        Self {
            verdict,
            suggestions,
            explanation: None,
            finds_nothing: false,
            shorter_queries: Vec::new(),
            search_for: Vec::new(),
        }
    }
}

/// Some of a query's words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShorterQuery {
    /// The words that are kept.
    pub text: String,
    /// How many documents hold them.
    pub documents: u32,
}
