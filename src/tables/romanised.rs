//! The words of other alphabets, by how people type them in the Latin one: `holodilnik` for `холодильник`.

use super::array::{Array, Text};
use super::dictionary::{Dictionary, is_correction};
use super::image::mappable;
use super::vocabulary::WordId;
use crate::text::symbols::alphabet;

/// How many of the commonest words can be found so.
const WORDS: usize = 50_000;
/// How many words under a prefix are looked at.
const LOOKED_AT: usize = 200;
/// No two people transliterate alike, so the usual variants are made one.
const VARIANTS: [(&str, &str); 14] = [
    ("shch", "sh"),
    ("sch", "sh"),
    ("kh", "h"),
    ("x", "h"),
    ("ph", "f"),
    ("ts", "c"),
    ("tz", "c"),
    ("w", "v"),
    ("q", "k"),
    ("j", "i"),
    ("y", "i"),
    ("ie", "e"),
    ("io", "e"),
    ("ou", "u"),
];

pub struct Romanised {
    /// The words' skeletons, end to end.
    skeletons: Text,
    /// Where each skeleton starts and ends, and its word, in the order of the skeletons.
    entries: Array<[u32; 3]>,
}

mappable!(Romanised { skeletons, entries });

fn skeleton(text: &str) -> String {
    let mut latin = any_ascii::any_ascii(text).to_ascii_lowercase();
    latin.retain(|c| c.is_ascii_alphabetic());
    for (variant, usual) in VARIANTS {
        if latin.contains(variant) {
            latin = latin.replace(variant, usual);
        }
    }
    let mut last = None;
    latin.retain(|c| last.replace(c) != Some(c));
    latin
}

impl Romanised {
    pub fn new(dictionary: &Dictionary) -> Self {
        let words = (0..dictionary.len() as u32)
            .filter(|&n| alphabet(dictionary.key(n)) != 0 && is_correction(dictionary.key(n)));
        let mut all: Vec<_> = words.take(WORDS).map(|n| (skeleton(dictionary.key(n)), n)).collect();
        all.sort_unstable();
        let (mut skeletons, mut entries) = (String::new(), Array::default());
        for (skeleton, word) in all {
            entries.push([skeletons.len() as u32, (skeletons.len() + skeleton.len()) as u32, word]);
            skeletons.push_str(&skeleton);
        }
        Self { skeletons: skeletons.into(), entries }
    }

    /// The words that are typed so, commonest first.
    pub fn words(&self, typed: &str) -> impl Iterator<Item = WordId> {
        let wanted = skeleton(typed);
        self.from(&wanted).take_while(move |entry| entry.0 == wanted).map(|entry| entry.1)
    }

    /// Some words that start as typed, commonest first.
    pub fn starting(&self, typed: &str) -> Vec<WordId> {
        let wanted = skeleton(typed);
        let under = self.from(&wanted).take(LOOKED_AT).take_while(|entry| entry.0.starts_with(&wanted));
        let mut words: Vec<WordId> = under.map(|entry| entry.1).collect();
        words.sort_unstable();
        words
    }

    /// The skeletons from this one on, with their words.
    fn from(&self, skeleton: &str) -> impl Iterator<Item = (&str, WordId)> + use<'_> {
        let entry = |&[start, end, word]: &[u32; 3]| (&self.skeletons[start as usize..end as usize], WordId(word));
        self.entries[self.entries.partition_point(|other| entry(other).0 < skeleton)..].iter().map(entry)
    }
}
