//! Filters. Each value of a filterable field is a *tag*, such as `#aisle=12`, which documents hold
//! as they hold a word.

use std::collections::BTreeMap;
use std::fmt::Write;

use xxhash_rust::xxh3::Xxh3Default;

use crate::tables::doc_set::{DocSet, Postings};
use crate::tables::vocabulary::{Vocabulary, WordId};
use crate::text::terms::TAG;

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

/// The documents that pass every one of the filters. One passes a filter if, for each field that is named
/// there, it has one of the values.
pub(super) fn passing(postings: Postings, vocabulary: &Vocabulary, filters: &[&[(String, String)]]) -> DocSet {
    let mut passing = DocSet::All;
    for filter in filters {
        let mut fields: BTreeMap<String, Vec<WordId>> = BTreeMap::new();
        for (field, value) in *filter {
            let field = field.to_lowercase();
            let tag = vocabulary.find(&tag(&field, value));
            fields.entry(field).or_default().extend(tag.is_own().then_some(tag));
        }
        for any in fields.values() {
            passing = postings.narrow(&passing, any);
        }
    }
    passing
}

/// The tag by which a document says that these words are one of its titles, in this order. Under a
/// filter, a title is seen only through a passing document that holds its tag.
pub fn title_tag<'a>(keys: impl Iterator<Item = &'a str>) -> String {
    let mut hash = Xxh3Default::new();
    for key in keys {
        hash.update(key.as_bytes());
        hash.update(b" ");
    }
    format!("{TAG}={:016x}", hash.digest())
}

/// The value that a tag stands for, given the tag of its field with no value.
pub fn value_of(tag: &str, field: &str) -> Option<String> {
    percent_encoding::percent_decode_str(tag.strip_prefix(field)?).decode_utf8().ok().map(String::from)
}
