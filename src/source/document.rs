//! A document, as a corpus or a live change gives it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::lists;
use super::sources::Sources;

/// Past this many paragraphs a document's are run together, since each takes memory of its own.
const MOST_PARAGRAPHS: usize = 500_000;
/// So are the strings of a list, once the copies of its name take this many bytes for each of its own.
const NAME_BYTES_FOR_A_BYTE: usize = 8;
/// A page's further headings and terms are only text. The longest pages of a manual have about a thousand.
const MOST_NAMES: usize = 2_000;

/// A document as its owner has it: a name, and text in named fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Document {
    pub(crate) id: String,
    pub(crate) fields: Vec<(String, String)>,
    /// The fields that hold lists, as they came. Filters go by these, since `fields` is cut up and
    /// loses its markup.
    #[serde(default)]
    pub(crate) listed: Vec<(String, String)>,
    /// If it is a page of a site, each of its headings and terms with the anchor that leads there.
    #[serde(default)]
    pub(crate) anchors: Option<Vec<(String, String)>>,
    /// A page's path after the base URL, if that is known.
    #[serde(default)]
    pub(crate) link: Option<String>,
    /// The cells that a row's id and its variants' ids were taken from.
    #[serde(default)]
    pub(crate) id_cells: Vec<(String, String)>,
    #[serde(default)]
    pub(crate) is_mail: bool,
    /// The field that its table's or its index's titles are in, if that is known.
    #[serde(skip)]
    pub(crate) title_field: Option<String>,
    /// Whether a reader has made it, so that it has its id, is published and has no markup.
    #[serde(skip)]
    pub(crate) is_read: bool,
}

impl Document {
    /// A document with this id and no text yet. If the id is empty, it is taken from a field, as that of a file's row is.
    pub fn new(id: impl Into<String>) -> Self {
        Self::with_fields(id.into(), Vec::new())
    }

    pub(crate) fn with_fields(id: String, fields: Vec<(String, String)>) -> Self {
        Self { id, fields, ..Self::default() }
    }

    /// Adds text under a field's name. A name may repeat, and its letter case does not matter.
    ///
    /// In a filterable field, `|` and line breaks part the values. To give a value that may hold
    /// them, write a JSON list of strings, such as `["auth0|alice"]`.
    #[must_use]
    pub fn field(mut self, name: &str, text: impl Into<String>) -> Self {
        self.push(name, text);
        self
    }

    pub(crate) fn push(&mut self, name: &str, text: impl Into<String>) {
        self.fields.push((name.to_lowercase(), text.into()));
    }

    /// Like [`push`](Self::push), for formats that can cut a document into any number of pieces.
    pub(crate) fn push_paragraph(&mut self, name: &str, text: &str) {
        // Each name still gets a place of its own, since its trust may differ.
        let overflow = self.fields.get_mut(MOST_PARAGRAPHS..).unwrap_or_default();
        match overflow.iter_mut().find(|(field, _)| field.eq_ignore_ascii_case(name)) {
            Some((_, all)) => all.extend(["\n", text]),
            None => self.push(name, text),
        }
    }

    /// Names a page by one of its headings or terms, to which an empty anchor does not lead.
    pub(super) fn add_name(&mut self, name: &str, anchor: &str) {
        let names = self.anchors.get_or_insert_default();
        if names.len() < MOST_NAMES && !name.trim().is_empty() {
            names.push((name.into(), anchor.into()));
        }
    }

    /// Adds one value, which filters take as it is. A field that the document has already stands.
    pub(super) fn add_value(&mut self, name: &str, value: &str) {
        if !self.fields.iter().any(|(field, _)| field == name) {
            self.push(name, value);
            self.listed.push((name.into(), lists::of_one(value)));
        }
    }

    /// Makes each string of a list a text of its own, and sets the list aside for filters.
    pub(super) fn open_lists(&mut self) {
        let with_lists = self.fields.iter().filter(|(_, text)| lists::is_list(text));
        let names: BTreeSet<String> = with_lists.map(|(name, _)| name.clone()).collect();
        if names.is_empty() {
            return;
        }
        for (name, text) in std::mem::take(&mut self.fields) {
            if !names.contains(&name) {
                self.fields.push((name, text));
                continue;
            }
            if lists::is_list(&text) {
                self.push_strings(&name, &text);
            } else {
                self.push(&name, text.clone());
            }
            self.listed.push((name, text));
        }
    }

    fn push_strings(&mut self, name: &str, list: &str) {
        let (start, mut name_bytes) = (self.fields.len(), 0);
        lists::each_string(list, &mut |string| {
            // Each text has a copy of the name, and those may not come to much more than the list did.
            name_bytes += name.len();
            let is_full = self.fields.len() >= MOST_PARAGRAPHS || name_bytes > NAME_BYTES_FOR_A_BYTE * list.len();
            match self.fields[start..].last_mut() {
                Some((_, all)) if is_full => all.extend(["\n", string]),
                _ => self.push(name, string),
            }
        });
    }

    /// Visits the values by which a filter on the field `name` finds the document, and whether each was in a list.
    pub(crate) fn each_value(&self, name: &str, mut visit: impl FnMut(&str, bool)) {
        let is_listed = self.listed.iter().any(|(field, _)| field == name);
        let texts = if is_listed { &self.listed } else { &self.fields };
        for (_, text) in texts.iter().filter(|(field, _)| field == name) {
            lists::each_value(text, &mut |value, is_listed| {
                if !value.trim().is_empty() {
                    visit(value, is_listed);
                }
            });
        }
    }

    /// Whether one of its values adds words. A title does, though it is only a number.
    pub(crate) fn has_words(&self, name: &str, text: &str, sources: &Sources) -> bool {
        if self.is_mail || (self.title_field.as_deref() == Some(name) && !text.contains(char::is_alphabetic)) {
            return sources.trust(name) > 0;
        }
        sources.has_words(name, text, &self.fields)
    }

    pub(crate) fn size(&self) -> usize {
        self.id.len() + self.fields.iter().map(|(name, text)| name.len() + text.len()).sum::<usize>()
    }
}
