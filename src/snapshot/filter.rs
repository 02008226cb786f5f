//! Filters. Each value of a filterable field is a *tag*, such as `#aisle=12`, which documents hold
//! as they hold a word. So is each part of a value such as `garden|tools`.

use std::collections::BTreeMap;
use std::fmt::Write;

use xxhash_rust::xxh3::Xxh3Default;

use crate::tables::documents::doc_set::{DocSet, Postings};
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::terms::TAG;

/// A document passes if, for each field that is named here, it has one of the values.
#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    pub conditions: Vec<(String, String)>,
    /// Whether a token carries it. Its values then match only whole, and what it hides is a secret.
    pub is_granted: bool,
}

impl Filter {
    pub fn names(&self, field: &str) -> bool {
        self.conditions.iter().any(|(name, _)| name.to_lowercase() == field)
    }
}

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

/// The key of a part of a field's value.
pub fn part_tag(field: &str, part: &str) -> String {
    tag(field, part).replacen('=', "==", 1)
}

/// If a key is the tag of a value or of a part, the tag of its field with no value.
pub fn field_of(key: &str) -> Option<&str> {
    let end = key.strip_prefix(TAG)?.find('=').filter(|&end| end > 0)?;
    Some(&key[..TAG.len_utf8() + end + 1])
}

/// The tags that stand for a value: its own, and unless it must be whole, that of a part.
pub fn tags_of(vocabulary: &Vocabulary, field: &str, value: &str, is_whole: bool) -> Vec<WordId> {
    let keys = [Some(tag(field, value)), (!is_whole).then(|| part_tag(field, value))];
    keys.iter().flatten().map(|key| vocabulary.find(key)).filter(|tag| tag.is_own()).collect()
}

/// The documents that pass every one of the filters.
pub(super) fn passing(postings: Postings, vocabulary: &Vocabulary, filters: &[Filter]) -> DocSet {
    let mut passing = DocSet::All;
    for filter in filters {
        let mut fields: BTreeMap<String, Vec<WordId>> = BTreeMap::new();
        for (field, value) in &filter.conditions {
            let field = field.to_lowercase();
            let tags = tags_of(vocabulary, &field, value, filter.is_granted);
            fields.entry(field).or_default().extend(tags);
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

/// The value or the part that a tag stands for, given the tag of its field with no value.
pub fn value_of(tag: &str, field: &str) -> Option<String> {
    percent_encoding::percent_decode_str(tag.strip_prefix(field)?.trim_start_matches('='))
        .decode_utf8()
        .ok()
        .map(String::from)
}
