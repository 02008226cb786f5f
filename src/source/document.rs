//! A document, as a corpus or a live change gives it.

use serde::{Deserialize, Serialize};

/// Past this many paragraphs a document's are run together, since each takes memory of its own.
const MOST_PARAGRAPHS: usize = 500_000;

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

    /// Like [`push`](Self::push), for formats that can cut a document into any number of pieces.
    pub(crate) fn push_paragraph(&mut self, name: &str, text: &str) {
        // Each name still gets a place of its own, since its trust may differ.
        let overflow = self.fields.get_mut(MOST_PARAGRAPHS..).unwrap_or_default();
        match overflow.iter_mut().find(|(field, _)| field.eq_ignore_ascii_case(name)) {
            Some((_, all)) => all.extend(["\n", text]),
            None => self.push(name, text),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.id.len() + self.fields.iter().map(|(name, text)| name.len() + text.len()).sum::<usize>()
    }
}
