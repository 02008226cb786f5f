//! Makes a stored document or user what reading it today would, as far as its words allow.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use crate::builder::entries::withhold;
use crate::snapshot::filter::{part_tag, tag, value_of};
use crate::snapshot::{Snapshot, Text};
use crate::source::Sources;
use crate::tables::counts::entry::{Entry, Live};
use crate::tables::words::vocabulary::WordId;
use crate::text::terms::is_word;
use crate::text::words;

pub fn mend(entry: &mut Entry, text: Text, snapshot: &mut Snapshot, sources: &Sources) {
    for passage in entry.passages.iter_mut().filter(|passage| passage.joints.is_empty()) {
        let keys: Vec<&str> = passage.words.iter().map(|&word| snapshot.stored().spell(text, word)).collect();
        if let Some(keys) = with_elisions_apart(&keys).or_else(|| with_parts_marked(&keys, sources)) {
            passage.words = keys.iter().map(|key| learn(snapshot, text, key)).collect();
        }
    }
    let names = entry.card.iter().flat_map(|card| card.names()).filter(|name| !name.bytes().all(is_plain_byte));
    let parted: Vec<(Vec<String>, String)> = names.flat_map(words::keys).filter_map(with_old_parts).collect();
    for passage in &mut entry.passages {
        for word in &mut passage.words {
            if let Some(key) = with_characters_whole(snapshot.stored().spell(text, *word)) {
                *word = learn(snapshot, text, &key);
            }
        }
        for (parts, key) in &parted {
            let parts: Vec<WordId> = parts.iter().map(|part| snapshot.vocabulary().find(part)).collect();
            while let Some(at) = passage.words.windows(parts.len()).position(|run| run == parts) {
                passage.words.splice(at..at + parts.len(), [learn(snapshot, text, key)]);
                if !passage.joints.is_empty() {
                    passage.joints.drain(at + 1..at + parts.len());
                }
            }
        }
    }
    if text == Text::Corpus {
        withhold(entry, snapshot, sources);
    }
}

fn learn(snapshot: &mut Snapshot, text: Text, key: &str) -> WordId {
    if text == Text::Log {
        return snapshot.edit().learn_searched(key);
    }
    snapshot.edit().learn([key]);
    snapshot.vocabulary().find(key)
}

/// Format 1 kept `l'hôtel` as one word. This gives nothing if there is no such word.
fn with_elisions_apart(keys: &[&str]) -> Option<Vec<String>> {
    let parts = |key: &str| {
        Some(key).filter(|key| is_word(key) && key.contains('\'')).map(words::keys).filter(|parts| parts.len() > 1)
    };
    let has_any = keys.iter().any(|key| parts(key).is_some());
    has_any.then(|| keys.iter().flat_map(|&key| parts(key).unwrap_or_else(|| vec![key.into()])).collect())
}

fn is_plain_byte(byte: u8) -> bool {
    byte.is_ascii() && !words::SIGNS_FOR_LETTERS.contains(&byte.into())
}

/// `ca$h`, a Hebrew word with a geresh and a Thai number were each several words. This gives nothing for any other key.
fn with_old_parts(key: String) -> Option<(Vec<String>, String)> {
    let is_thai_or_like = |c: char| c >= '๐' && words::ascii_digit(c).is_some();
    let parts: Vec<String> = if key.chars().all(is_thai_or_like) {
        key.chars().map(String::from).collect()
    } else {
        key.split(['$', '!', '׳', '״', '"']).map(String::from).collect()
    };
    (parts.len() > 1).then_some((parts, key))
}

/// `½` was kept as `1⁄2`. This gives nothing for a key with no such character.
fn with_characters_whole(key: &str) -> Option<String> {
    if !is_word(key) || !key.contains(['⁄', '\u{E4D}', '\u{ECD}', 'ຫ']) {
        return None;
    }
    let restore = |key: String, whole: char| key.replace(&whole.nfkc().collect::<String>(), &whole.to_string());
    Some(words::KEPT_WHOLE.concat().chars().fold(key.to_owned(), restore))
}

/// The parts of `auth0|alice` had the tags of whole values. This gives nothing if there are no such tags.
fn with_parts_marked(keys: &[&str], sources: &Sources) -> Option<Vec<String>> {
    let mut marked: Option<Vec<String>> = None;
    for field in sources.filtered_by() {
        let of_field = tag(field, "");
        for value in keys.iter().filter(|key| key.contains('|')).filter_map(|key| value_of(key, &of_field)) {
            let parts = value.split('|').filter(|part| !part.trim().is_empty());
            let places: Option<Vec<usize>> =
                parts.clone().map(|part| keys.iter().position(|key| *key == tag(field, part))).collect();
            // A string of a list was not parted.
            for (at, part) in places.into_iter().flatten().zip(parts) {
                marked.get_or_insert_with(|| keys.iter().map(|&key| key.into()).collect())[at] = part_tag(field, part);
            }
        }
    }
    marked
}

/// The users who are network addresses, by today's names. Each address of one visitor's IPv6 network was a user.
#[derive(Default)]
pub struct Visitors(pub BTreeMap<String, Entry>);

impl Visitors {
    pub fn add(&mut self, name: String, mut entry: Entry) {
        let all = self.0.entry(name.clone()).or_insert(Entry { id: name, ..Entry::default() });
        let from_files = |entry: &Entry| {
            entry.live.map_or(entry.passages.len(), |live| entry.passages.len().min(live.from_files as usize))
        };
        let (theirs, own) = (from_files(all), from_files(&entry));
        if all.live.is_some() || entry.live.is_some() {
            let replaces = [all.live, entry.live].into_iter().flatten().any(|live| live.replaces);
            all.live = Some(Live { from_files: (theirs + own) as u32, replaces });
        }
        // What came from files stands first.
        all.passages.splice(theirs..theirs, entry.passages.drain(..own));
        all.passages.append(&mut entry.passages);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::counts::entry::Passage;

    #[test]
    fn one_visitors_addresses_become_one_user_with_the_files_searches_first() {
        let entry = |words: &[u32], live| {
            let passages = words.iter().map(|&word| Passage::new(0, 1, true, vec![WordId(word)])).collect();
            Entry { passages, live, ..Entry::default() }
        };
        let mut visitors = Visitors::default();
        visitors.add("ann".into(), entry(&[1, 2], Some(Live { from_files: 1, replaces: false })));
        visitors.add("ann".into(), entry(&[3], None));
        let merged = entry(&[1, 3, 2], Some(Live { from_files: 2, replaces: false }));
        assert_eq!(visitors.0["ann"], Entry { id: "ann".into(), ..merged });
    }

    #[test]
    fn what_was_stored_in_parts_gets_todays_key() {
        let parts = |key: &str| with_old_parts(key.into()).map(|(parts, _)| parts.join(" "));
        assert_eq!(["ca$h", "ג׳ל", "๑๒"].map(|key| parts(key).unwrap()), ["ca h", "ג ל", "๑ ๒"]);
        assert_eq!([parts("12"), parts("١٢")], [None, None]);
        assert_eq!(["11⁄2", "\u{E4D}า"].map(|key| with_characters_whole(key).unwrap()), ["1½", "ำ"]);
    }

    #[test]
    fn an_elided_word_is_parted_from_the_next_and_a_possessive_is_not() {
        assert_eq!(with_elisions_apart(&["de", "l'hôtel"]).unwrap(), ["de", "l'", "hôtel"]);
        assert_eq!(with_elisions_apart(&["men's", "shoes"]), None);
    }
}
