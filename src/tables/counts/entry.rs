//! A document, or one user's searches, reduced to word numbers.
//!
//! Entries are what gets counted. They are stored too, so that one can be taken out again and a
//! generation can be rebuilt without its source files.

use serde::{Deserialize, Serialize};

use super::card::Card;
use crate::tables::words::vocabulary::WordId;
use crate::text::joint::Joint;

/// The most words in a *whole*: a title, a name or a search, which is counted in one piece too.
pub const LONGEST_WHOLE: usize = 16;
/// Keys that are really data, as in `{"2026-01-05": …}`, would make fields without end.
/// Their text is still counted, under the last field.
pub const MOST_FIELDS: usize = 1_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub id: String,
    pub passages: Vec<Passage>,
    /// What came by a live change, and must outlast a reindex from files.
    pub live: Option<Live>,
    /// A user's latest search, which the next one may turn out to correct.
    pub latest: Option<Latest>,
    /// A document's number in the field that boosts, or 0.
    pub boost: f32,
    pub card: Option<Box<Card>>,
    /// What updates have set in a document from a file, as they were sent. They are laid over it when it is read again.
    pub updated: Vec<(String, String)>,
}

/// Running text in one field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Passage {
    pub field: u32,
    /// How many times it counts. Text of weight 0 only shows which words share a document.
    pub weight: u32,
    /// Whether it is a short field's whole value.
    pub is_whole: bool,
    pub words: Vec<WordId>,
    /// One for each word, or none if all are plain.
    pub joints: Vec<Joint>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Live {
    /// How many of the first passages came from files.
    pub from_files: u32,
    /// Whether what the files hold under this id is void. With no passages, this is a deletion.
    pub replaces: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Latest {
    pub time: Option<i64>,
    pub clicked: bool,
    pub words: Vec<WordId>,
    /// Whether this search added the entry's last passage, as against repeating an earlier one.
    pub added: bool,
}

impl Passage {
    pub fn new(field: u32, weight: u32, is_whole: bool, words: Vec<WordId>) -> Self {
        Self { field, weight, is_whole, words, joints: Vec::new() }
    }

    pub fn with_joints(self, joints: &[Joint]) -> Self {
        let are_wanted = joints.len() == self.words.len() && joints.iter().any(|&joint| joint != Joint::default());
        Self { joints: if are_wanted { joints.into() } else { Vec::new() }, ..self }
    }

    #[inline]
    pub fn joint(&self, at: usize) -> Joint {
        self.joints.get(at).copied().unwrap_or_default()
    }
}

impl Entry {
    /// Whether its words are all among the first `words`, as those of one that is not damaged are.
    pub fn is_among(&self, words: usize) -> bool {
        self.words().all(|word| word.index() < words)
    }

    pub fn words(&self) -> impl Iterator<Item = WordId> {
        let latest = self.latest.iter().flat_map(|latest| &latest.words);
        self.passages.iter().flat_map(|passage| &passage.words).chain(latest).copied()
    }

    /// Renumbers its fields from their places in `names` to their places in `fields`, adding new names.
    pub fn number_fields(&mut self, names: &[impl AsRef<str>], fields: &mut Vec<String>) {
        for passage in &mut self.passages {
            let name = names.get(passage.field as usize).map_or("", AsRef::as_ref);
            passage.field = fields.iter().position(|field| field == name).unwrap_or_else(|| {
                fields.extend((fields.len() < MOST_FIELDS).then(|| name.to_owned()));
                fields.len() - 1
            }) as u32;
        }
    }

    pub fn renumber(&mut self, mut number: impl FnMut(WordId) -> WordId) {
        let latest = self.latest.iter_mut().flat_map(|latest| &mut latest.words);
        for word in self.passages.iter_mut().flat_map(|passage| &mut passage.words).chain(latest) {
            *word = number(*word);
        }
    }
}
