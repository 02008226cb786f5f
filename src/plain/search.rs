//! A search, as a log or a live change gives it.

use serde::{Deserialize, Serialize};

/// One search in a log.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Search {
    /// What was typed.
    pub query: String,
    /// Who typed it, or empty if that is not known. It then counts only for what the documents and word lists hold.
    pub user: String,
    /// When, in seconds since 1970.
    pub time: Option<i64>,
    /// Whether a result was opened.
    pub clicked: Option<bool>,
    /// How many searches this stands for.
    pub count: u32,
    /// The suggestion that was taken in its place.
    pub taken: Option<String>,
    /// How many results it had. A search that had none is never suggested.
    #[serde(default)]
    pub hits: Option<u32>,
}

impl Search {
    /// The user of a report's row, whose count is a number of different people. No person has such a name.
    pub(crate) const PEOPLE: &str = "\0people";

    /// A single search, of which nothing else is known yet.
    pub fn new(query: impl Into<String>) -> Self {
        Self { query: query.into(), count: 1, ..Self::default() }
    }

    /// The name of the one person who made it, or else nothing.
    pub(crate) fn person(&self) -> &str {
        if self.user == Self::PEOPLE { "" } else { &self.user }
    }
}
