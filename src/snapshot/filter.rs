//! Filters. Each value of a filterable field is a *tag*, such as `#aisle=12`, which documents hold
//! as they hold a word.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use crate::tables::counted::Counted;
use crate::tables::holders::{Bitmaps, Holders, Postings};
use crate::tables::vocabulary::{Vocabulary, WordId};
use crate::text::terms::TAG;

/// A value that no document has, and that ends one filter in a list of several. `Options::narrow` writes it.
const END_OF_FILTER: &str = "\0";

/// The key of a field's value. It has no white space, and no two values share one.
pub fn tag(field: &str, value: &str) -> String {
    let mut key = String::from(TAG);
    for (part, end) in [(field, "="), (value.trim(), "")] {
        for byte in part.bytes() {
            if byte.is_ascii_graphic() && !b"%=".contains(&byte) {
                key.push(byte.into());
            } else {
                write!(key, "%{byte:02x}").expect("writing to a string cannot fail");
            }
        }
        key.push_str(end);
    }
    key
}

/// The documents that pass one request's filter.
pub struct Filter {
    passing: Holders,
    corpus: Arc<Counted>,
    bitmaps: Arc<Bitmaps>,
}

impl Filter {
    /// A document must pass each filter in the list. It passes one if, for each field that is named
    /// there, it has one of the values.
    pub(super) fn new(
        corpus: Arc<Counted>,
        bitmaps: Arc<Bitmaps>,
        vocabulary: &Vocabulary,
        conditions: &[(String, String)],
    ) -> Self {
        let mut passing = Holders::All;
        for filter in conditions.split_inclusive(|(_, value)| value == END_OF_FILTER) {
            let mut fields: BTreeMap<String, Vec<WordId>> = BTreeMap::new();
            for (field, value) in filter {
                let field = field.to_lowercase();
                let tag = vocabulary.find(&tag(&field, value));
                fields.entry(field).or_default().extend((tag.is_own() && value != END_OF_FILTER).then_some(tag));
            }
            for any in fields.values() {
                passing = Postings::new(&corpus, &bitmaps).narrow(&passing, any);
            }
        }
        Self { passing, corpus, bitmaps }
    }

    pub fn passing(&self) -> &Holders {
        &self.passing
    }

    /// Whether a document that passes holds the word or the form.
    pub fn admits(&self, word: WordId) -> bool {
        word.is_own() && Postings::new(&self.corpus, &self.bitmaps).count(&self.passing, word) > 0
    }
}
