//! What stands for a corpus when two generations are compared, whose words have other numbers.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::entries::id_hash;
use crate::snapshot::filter::field_of;
use crate::tables::counts::entry::Entry;
use crate::tables::words::vocabulary::WordId;

/// How many documents have each of some fields.
#[derive(Default)]
pub struct Fields {
    documents: u64,
    /// With each number, whether any of those documents came from a file.
    holders: BTreeMap<String, (u64, bool)>,
}

impl Fields {
    fn add(&mut self, names: BTreeSet<&str>, is_from_file: bool) {
        self.documents += 1;
        for name in names {
            match self.holders.get_mut(name) {
                Some((count, in_files)) => (*count, *in_files) = (*count + 1, *in_files || is_from_file),
                None => _ = self.holders.insert(name.into(), (1, is_from_file)),
            }
        }
    }

    /// Whether an export should have the field too. A few documents that came live say nothing of that.
    pub fn has(&self, name: &str) -> bool {
        self.holders.get(name).is_some_and(|&(count, in_files)| in_files || 2 * count > self.documents)
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.holders.keys()
    }
}

#[derive(Default)]
pub struct Contents {
    /// A hash of what the documents of each id hold, by the hash of that id.
    pub documents: HashMap<u64, u64>,
    /// The fields in which some document has words.
    pub with_words: Fields,
    /// The tag, with no value, of each field in which some document has a value to filter by.
    pub with_values: Fields,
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
        let (mut with_words, mut with_values) = (BTreeSet::new(), BTreeSet::new());
        for passage in &entry.passages {
            let name = fields.get(passage.field as usize).map_or("", String::as_str);
            let field = xxh3_64(name.as_bytes());
            with_words.insert(name);
            for (at, &word) in passage.words.iter().enumerate() {
                // Forms and tags have no weight, and stand in the order of their numbers.
                let place = if passage.weight > 0 { field.wrapping_add(at as u64) } else { 0 };
                content = content.wrapping_add(xxh3_64_with_seed(text(word).as_bytes(), place));
                with_values.extend(field_of(text(word)));
            }
        }
        self.with_words.add(with_words, entry.live.is_none());
        self.with_values.add(with_values, entry.live.is_none());
        let sum = self.documents.entry(id_hash(&entry.id)).or_default();
        *sum = sum.wrapping_add(content);
    }

    pub fn has(&self, id: &str) -> bool {
        self.documents.contains_key(&id_hash(id))
    }
}
