//! Which files an index is built from, and how to read them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// What an index is built from, and how to read it. Any subset of the kinds works, and each
/// path may be a folder.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sources {
    /// Documents: mail, tables, JSON, XML, HTML, Markdown or text.
    pub corpus: Vec<PathBuf>,
    /// Query logs.
    pub log: Vec<PathBuf>,
    /// Files of `n-gram<TAB>count`.
    pub counts: Vec<PathBuf>,
    /// Word lists and Hunspell dictionaries.
    pub lexicon: Vec<PathBuf>,
    /// Word frequencies of the language at large. `auto` stands for those of an installed wordfreq package.
    pub background: Vec<PathBuf>,
    /// TOML files of [`Rules`].
    pub rules: Vec<PathBuf>,
    /// How many times each field's text counts. 0 leaves a field out, and `*` stands for the
    /// fields that are not named, which otherwise count once.
    pub fields: BTreeMap<String, u32>,
    /// The fields that requests may filter by, in lower case.
    pub filterable: Vec<String>,
    /// The field whose number, such as sales, weighs each document.
    pub boost: Option<String>,
    /// The fields whose values are kept, to be returned with a result.
    pub show: Vec<String>,
    /// What the links of pages start with, such as `https://example.org/docs/`.
    pub base_url: Option<String>,
    /// The fields that name documents, of which the first that a row has serves. With none, they are found from
    /// names and values. An index keeps those that it was built with.
    pub ids: Vec<String>,
    /// Fields and values. Only the rows that have, for each field named, one of its values are read. Such a value
    /// then has no say in whether a row is published, and `*` stands for any.
    pub only_where: Vec<(String, String)>,
    /// Patterns such as `drafts/**`, for the files in a corpus's folders that are not to be read.
    pub exclude: Vec<String>,
    /// Answers to what the files leave open.
    pub reading: Reading,
}

/// Stands for a background that is to be found.
pub(crate) const AUTO: &str = "auto";

impl Sources {
    /// The field that is a document's id wherever a row has it.
    pub(crate) const PLAIN_ID: &str = "id";
    pub(crate) const ANY_VALUE: &str = "*";

    /// Whether the owner has named a field, to give words, to filter by or to weigh documents.
    pub(crate) fn names(&self, field: &str) -> bool {
        field != Self::PLAIN_ID
            && (self.fields.get(field).is_some_and(|&trust| trust > 0)
                || self.filterable.iter().chain(&self.boost).any(|name| name == field))
    }

    /// The same ways of reading, with nothing to read.
    pub(crate) fn without_paths(&self) -> Self {
        let [corpus, log, counts, lexicon, background, rules] = Default::default();
        Self { corpus, log, counts, lexicon, background, rules, ..self.clone() }
    }

    /// The flags that these sources were given, and that `others` lack.
    pub(crate) fn flags_lost_in(&self, others: &Self) -> Vec<&'static str> {
        let given = |sources: &Self| {
            [
                ("--corpus", !sources.corpus.is_empty()),
                ("--log", !sources.log.is_empty()),
                ("--counts", !sources.counts.is_empty()),
                ("--lexicon", !sources.lexicon.is_empty()),
                ("--background", !sources.background.is_empty()),
                ("--rules", !sources.rules.is_empty()),
                ("--field or --trust", !sources.fields.is_empty()),
                ("--filterable", !sources.filterable.is_empty()),
                ("--boost", sources.boost.is_some()),
                ("--show", !sources.show.is_empty()),
                ("--base-url", sources.base_url.is_some()),
                ("--where", !sources.only_where.is_empty()),
                ("--exclude", !sources.exclude.is_empty()),
            ]
        };
        given(self).into_iter().zip(given(others)).filter(|(old, new)| old.1 && !new.1).map(|(old, _)| old.0).collect()
    }

    pub(crate) fn wants_background_found(&self) -> bool {
        self.background.iter().any(|path| path == Path::new(AUTO))
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.corpus, &self.log, &self.counts, &self.lexicon, &self.background, &self.rules]
            .into_iter()
            .flatten()
            .filter(|path| *path != Path::new(AUTO))
    }

    pub(crate) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        [&mut self.corpus, &mut self.log, &mut self.counts, &mut self.lexicon, &mut self.background, &mut self.rules]
            .into_iter()
            .flatten()
            .filter(|path| *path != Path::new(AUTO))
    }

    /// Whether a value of a field that is not mail's adds words.
    pub(crate) fn has_words(&self, field: &str, value: &str) -> bool {
        self.trust(field) > 0 && super::values::has_words(field, value, self.fields.contains_key(field))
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
    /// The column of a log that says who searched. A log that lacks it is refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub user_column: Option<String>,
    /// The parameter that holds the search in an access log's URLs, such as `q`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search_parameter: Option<String>,
    /// Whether `01/02/2026` is in February.
    pub day_first: Option<bool>,
}
