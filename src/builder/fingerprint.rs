//! What stands for a document when two generations are compared, whose words have other numbers.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::tables::entry::Entry;
use crate::tables::vocabulary::WordId;

pub struct Fingerprint {
    pub id: u64,
    pub content: u64,
}

impl Fingerprint {
    /// That of a document's entry, unless it has been deleted. The order of its fields does not count.
    pub fn of<'a>(entry: &Entry, fields: &[String], text: impl Fn(WordId) -> &'a str) -> Option<Self> {
        let mut content = u64::from(entry.boost.to_bits());
        for (name, value) in entry.card.iter().flat_map(|card| &card.fields) {
            content = content.wrapping_add(xxh3_64_with_seed(value.as_bytes(), xxh3_64(name.as_bytes())));
        }
        for passage in &entry.passages {
            let field = xxh3_64(fields.get(passage.field as usize).map_or(&[], |name| name.as_bytes()));
            for (at, &word) in passage.words.iter().enumerate() {
                // Forms and tags have no weight, and stand in the order of their numbers.
                let place = if passage.weight > 0 { field.wrapping_add(at as u64) } else { 0 };
                content = content.wrapping_add(xxh3_64_with_seed(text(word).as_bytes(), place));
            }
        }
        (!entry.passages.is_empty()).then(|| Self { id: xxh3_64(entry.id.as_bytes()), content })
    }
}
