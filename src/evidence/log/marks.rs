//! What people write between the words of a search, which keys leave out: the `/` and the `.` of `1/2 in. pipe`.
//!
//! Each mark is counted by itself, so people who differ in one still agree in the others.

use std::collections::BTreeMap;

use super::searches::field;
use crate::tables::counts::entry::{Entry, LONGEST_WHOLE, Passage};
use crate::text::words::{gaps, keys, needs_space};

/// What stands in one gap of a search, as one number: three flags, the gap's place, and up to three bytes of UTF-8.
#[derive(Clone, Copy)]
pub struct Mark(pub u32);

const BETWEEN_NUMBERS: u32 = 1 << 31;
const SPACE_BEFORE: u32 = 1 << 30;
const SPACE_AFTER: u32 = 1 << 29;
const PLACE_SHIFT: u32 = 24;
const PLACE: u32 = 31 << PLACE_SHIFT;
/// These come in pairs, and a completion may start between the two.
const PAIRED: [char; 14] = ['(', ')', '[', ']', '{', '}', '<', '>', '“', '„', '«', '»', '「', '」'];
const QUOTES: [char; 4] = ['"', '\'', '”', '’'];

impl Mark {
    fn new(place: usize, gap: &str) -> Option<Self> {
        let (marks, mut bytes) = (gap.trim(), [0; 4]);
        bytes[..3].get_mut(..marks.len())?.copy_from_slice(marks.as_bytes());
        let before = if gap.starts_with(char::is_whitespace) { SPACE_BEFORE } else { 0 };
        let after = if gap.ends_with(char::is_whitespace) && !marks.is_empty() { SPACE_AFTER } else { 0 };
        Some(Self(before | after | u32::from_le_bytes(bytes)).at(place))
    }

    fn at(self, place: usize) -> Self {
        Self(self.0 & !PLACE | (place as u32) << PLACE_SHIFT)
    }

    /// How many words stand before it.
    pub fn place(self) -> usize {
        ((self.0 & PLACE) >> PLACE_SHIFT) as usize
    }

    pub fn text(self) -> String {
        let [before, after] = [SPACE_BEFORE, SPACE_AFTER].map(|flag| if self.0 & flag != 0 { " " } else { "" });
        let bytes = self.0.to_le_bytes();
        format!("{before}{}{after}", String::from_utf8_lossy(&bytes[..3]).trim_end_matches('\0'))
    }
}

/// Whether two words are the halves of `5,000`, `1/2` or `2.5ah`, if a mark stands between them.
pub fn are_numbers(before: &str, after: &str) -> bool {
    before.ends_with(char::is_numeric) && after.starts_with(char::is_numeric)
}

/// What stands in each gap of some words that have no marks.
pub fn plain(words: &[&str], place: usize) -> &'static str {
    if place > 0 && place < words.len() && needs_space(words[place - 1], words[place]) { " " } else { "" }
}

/// The notes that keep the marks of a search, which was counted as so many words.
pub fn notes(search: &str, counted: usize) -> Vec<Passage> {
    let (search, keys, mut marks) = (search.trim(), keys(search), Vec::new());
    if keys.len() != counted || counted > LONGEST_WHOLE {
        return marks;
    }
    let words: Vec<&str> = keys.iter().map(String::as_str).collect();
    let has_quotation = search.split_whitespace().any(|chunk| chunk.starts_with(QUOTES) || chunk.starts_with('“'));
    for (place, gap) in gaps(search).into_iter().map(|gap| &search[gap]).enumerate() {
        let is_paired = gap.contains(PAIRED) || (has_quotation && gap.contains(QUOTES));
        // A search that opens with a dash would be a flag in a command.
        let is_unsafe = gap.trim().contains(char::is_control) || (place == 0 && gap.starts_with('-'));
        let Some(mark) = Mark::new(place, gap).filter(|_| !is_paired && !is_unsafe) else { continue };
        if mark.text() != plain(&words, place) {
            let is_in_number = (1..counted).contains(&place) && are_numbers(words[place - 1], words[place]);
            let weight = mark.0 | if is_in_number { BETWEEN_NUMBERS } else { 0 };
            marks.push(Passage::new(field::MARK, weight, false, Vec::new()));
        }
    }
    marks
}

/// Each search of an entry with each of its marks and its users. Two numbers with a mark between them count as a search
/// too, since they are written so in any other.
pub fn in_entry(entry: &Entry) -> Vec<(Box<[u32]>, u32, u32)> {
    let (mut found, mut marks, mut users) = (BTreeMap::new(), Vec::new(), 1);
    for passage in &entry.passages {
        match passage.field {
            field::MARK => marks.push(Mark(passage.weight)),
            field::USERS => users = passage.weight,
            field if field::is_note(field) => {}
            _ => {
                let users = std::mem::replace(&mut users, 1).max(passage.weight);
                let words: &[u32] = bytemuck::cast_slice(&passage.words);
                for mark in marks.drain(..).filter(|_| field::is_search(passage.field)) {
                    found.insert((words, mark.place()), (mark, users));
                    let pair = words.get(mark.place().saturating_sub(1)..=mark.place());
                    if let Some(pair) = pair.filter(|_| mark.0 & BETWEEN_NUMBERS != 0) {
                        found.insert((pair, 1), (mark.at(1), users));
                    }
                }
            }
        }
    }
    found.into_iter().map(|((words, _), (mark, users))| (words.into(), mark.0, users)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_are_kept_but_for_those_that_come_in_pairs() {
        for (search, expected) in [
            ("1/2 in.  pipe", "1:/|3:. "),
            (" #8  screw 3\" ", "0:#|3:\""),
            ("salt & pepper 90° elbow", "1: & |3:° "),
            ("\"size 3\" (red)", ""),
            ("東京 タワーusb", "2: |5:"),
            ("l'eau......de vie", ""),
        ] {
            let marks = notes(search, keys(search).len()).into_iter().map(|note| Mark(note.weight));
            let marks: Vec<String> = marks.map(|mark| format!("{}:{}", mark.place(), mark.text())).collect();
            assert_eq!(marks.join("|"), expected, "{search}");
        }
    }
}
