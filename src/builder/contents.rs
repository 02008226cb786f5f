//! What stands for a corpus when two generations are compared, whose words have other numbers.

use std::collections::BTreeSet;

use foldhash::HashMap;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::entries::id_hash;
use crate::snapshot::filter::field_of;
use crate::tables::counts::entry::Entry;
use crate::tables::words::vocabulary::WordId;

#[derive(Default)]
pub struct Contents {
    /// A hash of what the documents of each id hold, by the hash of that id.
    pub documents: HashMap<u64, u64>,
    /// The fields in which some document has words.
    pub with_words: BTreeSet<String>,
    /// The tag, with no value, of each field in which some document has a value to filter by.
    pub with_values: BTreeSet<String>,
}

impl Contents {
    /// Adds a document, unless it has been deleted. The order of its fields does not count.
    pub fn add<'a>(&mut self, entry: &Entry, fields: &[String], text: impl Fn(WordId) -> &'a str) {
        if entry.passages.is_empty() {
            return;
        }
        let mut content = u64::from(entry.boost.to_bits());
        for (name, value) in entry.card.iter().flat_map(|card| &card.fields) {
            content = content.wrapping_add(xxh3_64_with_seed(value.as_bytes(), xxh3_64(name.as_bytes())));
        }
        if let Some(card) = &entry.card {
            let anchors = card.headings.iter().flatten().map(|(_, anchor)| anchor);
            for text in anchors.chain(&card.link).chain(&card.codes) {
                content = content.wrapping_add(xxh3_64(text.as_bytes()));
            }
        }
        for passage in &entry.passages {
            let name = fields.get(passage.field as usize).map_or("", String::as_str);
            let field = xxh3_64(name.as_bytes());
            note(&mut self.with_words, name);
            for (at, &word) in passage.words.iter().enumerate() {
                // Forms and tags have no weight, and stand in the order of their numbers.
                let place = if passage.weight > 0 { field.wrapping_add(at as u64) } else { 0 };
                content = content.wrapping_add(xxh3_64_with_seed(text(word).as_bytes(), place));
                if let Some(field) = field_of(text(word)) {
                    note(&mut self.with_values, field);
                }
            }
        }
        let sum = self.documents.entry(id_hash(&entry.id)).or_default();
        *sum = sum.wrapping_add(content);
    }

    pub fn has(&self, id: &str) -> bool {
        self.documents.contains_key(&id_hash(id))
    }
}

fn note(names: &mut BTreeSet<String>, name: &str) {
    if !names.contains(name) {
        names.insert(name.into());
    }
}
