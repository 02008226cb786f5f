//! The live changes that an index takes.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::plain::{Rules, Search};
use crate::source::Document;

/// A live change to an index. Its order of variants and fields is the journal's format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Change {
    /// Adds documents, each in place of any that has its id. They are read as the rows of a file are, so one that is
    /// unpublished only removes the one before.
    Upsert(Vec<Document>),
    /// Deletes the documents that have these ids.
    Delete(Vec<String>),
    /// Adds searches to the log, in the order they were made.
    Record(Vec<Search>),
    /// Erases one user's searches, those from log files included.
    Erase(String),
    /// Replaces the rules that were set this way before. Rules from files stay.
    SetRules(Rules),
    /// Removes the second rules, adds the first, and keeps all others. One that came from a file stays out when the
    /// file is read again.
    ChangeRules(Box<Rules>, Box<Rules>),
    /// Changes the fields that each of these has, in the document of its id, and keeps the others. An empty text clears
    /// its field, with all that is nested in it. A document that becomes unpublished is removed.
    Update(Vec<Document>),
}

/// What a [`Change`] did, in documents, users or rules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changed {
    /// How many were new.
    pub added: u64,
    /// How many were there, and have changed.
    pub replaced: u64,
    /// How many were there, and are gone.
    pub removed: u64,
    /// How many searches were recorded. Those that an erasure keeps out do not count.
    pub recorded: u64,
    /// The ids of the documents that were to be updated, and are not in the index.
    pub missing: Vec<String>,
}

/// The largest document that can be sent as a change, in bytes.
pub const LARGEST_UPSERT: usize = 16 << 20;

/// The most words in the rules that an index has from live changes. Each takes some hundred bytes of memory.
const MOST_RULE_WORDS: usize = 1_000_000;

impl Change {
    /// Refuses to take an index's `live` rules past their limit. Removing some is always allowed.
    pub(super) fn check_room_for_rules(&self, live: &Rules) -> Result<()> {
        let words = match self {
            Self::SetRules(rules) => rules.words(),
            Self::ChangeRules(added, _) if added.count() > 0 => live.words() + added.words(),
            _ => 0,
        };
        Error::check_limit("the live rules of one index", words, MOST_RULE_WORDS, "words")
    }

    pub(super) fn check(&self) -> Result<()> {
        match self {
            Self::Upsert(documents) | Self::Update(documents) => documents
                .iter()
                .try_for_each(|document| Error::check_limit("a document", document.size(), LARGEST_UPSERT, "bytes")),
            Self::Record(searches) => searches.iter().try_for_each(|search| {
                let longest = search.texts().map(String::len).max().unwrap_or(0);
                Error::check_limit("a search", longest, crate::speller::LONGEST_QUERY, "bytes")
            }),
            Self::Erase(user) if user.is_empty() => Err(Error::Invalid("the user is empty; give it one".into())),
            Self::SetRules(rules) => rules.check(),
            Self::ChangeRules(added, _) => added.check(),
            _ => Ok(()),
        }
    }
}
