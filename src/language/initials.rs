//! The initials that a title goes by: `lotr` for `The Lord of the Rings: The Two Towers`.

use std::ops::RangeInclusive;

use super::numerals::of_roman;
use crate::text::words::{fold, is_unspaced, words};

/// Two letters are too many titles' initials, and nobody remembers more than eight.
const LETTERS: RangeInclusive<usize> = 3..=8;

/// The start of a title that has initials: what stands before a subtitle, without its number in a series.
pub fn name(title: &str) -> &str {
    let name = title.split([':', '(', '[', ',', '|', '–']).next().unwrap_or(title);
    let name = name.split(" - ").next().unwrap_or(name).trim_end();
    match name.rsplit_once(' ') {
        Some((rest, last)) if last.parse::<u32>().is_ok() || of_roman(&fold(last)).is_some() => rest,
        _ => name,
    }
}

/// Those of all its words, of all but an opening article, and of all but the stop words.
pub fn of(title: &str, is_stop_word: impl Fn(&str) -> bool) -> Vec<String> {
    let name = name(title);
    if name.contains(|c: char| c.is_numeric() || is_unspaced(c)) || words(name).nth(*LETTERS.end()).is_some() {
        return Vec::new();
    }
    let keys: Vec<String> = words(name).map(|word| fold(&name[word])).collect();
    let initial = |key: &String| key.chars().next();
    let mut all: Vec<String> = vec![
        keys.iter().filter_map(initial).collect(),
        keys.iter().skip_while(|key| is_stop_word(key)).filter_map(initial).collect(),
        keys.iter().filter(|key| !is_stop_word(key)).filter_map(initial).collect(),
    ];
    all.dedup();
    all.retain(|initials| LETTERS.contains(&initials.chars().count()));
    all
}
