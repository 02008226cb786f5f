//! A search, as a log or a live change gives it.

use std::borrow::Cow;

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
    /// The id of the document that was clicked. It implies a click, unless `clicked` says that there was none.
    #[serde(default)]
    pub document: Option<String>,
}

impl Search {
    /// The user of a report's row, whose count is a number of different people. No person has such a name.
    pub(crate) const PEOPLE: &str = "\0people";

    /// A single search, of which nothing else is known yet.
    pub fn new(query: impl Into<String>) -> Self {
        Self { query: query.into(), count: 1, ..Self::default() }
    }

    /// The search, with `clicked` set if only its document told of the click.
    pub(crate) fn with_click_implied(&self) -> Cow<'_, Self> {
        match (&self.document, self.clicked) {
            (Some(_), None) => Cow::Owned(Self { clicked: Some(true), ..self.clone() }),
            _ => Cow::Borrowed(self),
        }
    }

    /// All the texts that it holds.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &String> {
        [&self.query, &self.user].into_iter().chain(&self.taken).chain(&self.document)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.texts().map(String::len).sum()
    }

    /// The name of the one person who made it, or else nothing.
    pub(crate) fn person(&self) -> &str {
        if self.user == Self::PEOPLE { "" } else { &self.user }
    }
}
