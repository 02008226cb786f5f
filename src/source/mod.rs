//! Reads files as people save them.
//!
//! Every file passes through [`input`], which undoes gzip, encodings and line endings, and every
//! table through [`table`], which finds the separator and the header. The other modules each
//! give one kind of file its meaning.

pub mod corpus;
pub mod counted;
pub mod counts;
pub mod input;
pub mod labelled;
pub mod lexicon;
pub mod log;
mod mail;
mod markup;
mod report;
mod rules;
mod table;
mod time;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use report::Report;
pub use rules::Rules;

/// What an index is built from, and how to read it. Any subset of the kinds works, and each
/// path may be a folder.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sources {
    /// Documents: mail, JSON, CSV, TSV, HTML, Markdown or text.
    pub corpus: Vec<PathBuf>,
    /// Query logs.
    pub log: Vec<PathBuf>,
    /// Files of `n-gram<TAB>count`.
    pub counts: Vec<PathBuf>,
    /// Word lists and Hunspell dictionaries.
    pub lexicon: Vec<PathBuf>,
    /// TOML files of [`Rules`].
    pub rules: Vec<PathBuf>,
    /// How many times each field's text counts. 0 leaves a field out, and `*` stands for the
    /// fields that are not named, which otherwise count once.
    pub fields: BTreeMap<String, u32>,
    /// Answers to what the files leave open.
    pub reading: Reading,
}

impl Sources {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.corpus, &self.log, &self.counts, &self.lexicon, &self.rules].into_iter().flatten()
    }

    pub(crate) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        [&mut self.corpus, &mut self.log, &mut self.counts, &mut self.lexicon, &mut self.rules].into_iter().flatten()
    }

    pub(crate) fn trust(&self, field: &str) -> u32 {
        // A nested field such as `author.name` goes by its parent unless it is named itself.
        let parents = field.rmatch_indices('.').map(|(at, _)| &field[..at]);
        [field].into_iter().chain(parents).chain(["*"]).find_map(|name| self.fields.get(name)).copied().unwrap_or(1)
    }
}

/// Settles what a file leaves ambiguous. By default all of it is detected.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Reading {
    /// The label of the encoding of files that have no byte-order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The ASCII character between the columns of a table.
    pub separator: Option<char>,
    /// The columns of a log that has no header, in order.
    pub log_columns: Vec<String>,
    /// Whether `01/02/2026` is in February.
    pub day_first: Option<bool>,
}

/// A document as its owner has it: a name, and text in named fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Document {
    pub(crate) id: String,
    pub(crate) fields: Vec<(String, String)>,
}

impl Document {
    /// A document with this id and no text yet.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), fields: Vec::new() }
    }

    /// Adds text under a field's name. A name may repeat, and its letter case does not matter.
    #[must_use]
    pub fn field(mut self, name: &str, text: impl Into<String>) -> Self {
        self.push(name, text);
        self
    }

    pub(crate) fn push(&mut self, name: &str, text: impl Into<String>) {
        self.fields.push((name.to_lowercase(), text.into()));
    }

    pub(crate) fn size(&self) -> usize {
        self.id.len() + self.fields.iter().map(|(name, text)| name.len() + text.len()).sum::<usize>()
    }
}

/// One search in a log.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Search {
    /// What was typed.
    pub query: String,
    /// Who typed it, or empty if that is not known.
    pub user: String,
    /// When, in seconds since 1970.
    pub time: Option<i64>,
    /// Whether a result was opened.
    pub clicked: Option<bool>,
    /// How many searches this stands for.
    pub count: u32,
    /// The suggestion that was taken in its place.
    pub taken: Option<String>,
}

impl Search {
    /// A single search, of which nothing else is known yet.
    pub fn new(query: impl Into<String>) -> Self {
        Self { query: query.into(), count: 1, ..Self::default() }
    }
}
