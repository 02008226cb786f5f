//! The words of other alphabets, by how people type them in the Latin one: `holodilnik` for `холодильник`. And the
//! Latin words among them, by how they sound: `панасоник` for `panasonic`.

use super::dictionary::{Dictionary, is_correction};
use super::vocabulary::WordId;
use crate::tables::layout::array::{Array, Text};
use crate::tables::layout::image::mappable;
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

/// How Latin letters are heard, and so written in another alphabet.
const SOUNDS: [(&str, &str); 20] = [
    ("sch", "sh"),
    ("dzh", "g"),
    ("ch", "sh"),
    ("kh", "h"),
    ("ph", "f"),
    ("th", "t"),
    ("ce", "se"),
    ("ci", "si"),
    ("c", "k"),
    ("q", "k"),
    ("x", "ks"),
    ("z", "s"),
    ("w", "v"),
    ("j", "g"),
    ("y", "i"),
    ("ee", "i"),
    ("oo", "u"),
    ("ai", "i"),
    ("ei", "a"),
    ("ou", "o"),
];
/// What the skeleton of a Latin word starts with, which sets those apart from the others.
const LATIN: char = '~';
/// So many Latin words are kept, for brands that people type in their own alphabet.
const LATIN_WORDS: usize = 20_000;
/// They are kept only if this share of the commonest words are in other alphabets.
const IN_OTHER_ALPHABETS: f32 = 0.1;
/// Fewer symbols sound like too many words.
const SHORTEST_HEARD: usize = 3;
/// A word may differ from what was heard by one vowel in this many letters.
const LETTERS_FOR_A_VOWEL: usize = 5;

pub struct Romanised {
    /// The words' skeletons, end to end.
    skeletons: Text,
    /// Where each skeleton starts and ends, and its word, in the order of the skeletons.
    entries: Array<[u32; 3]>,
}

mappable!(Romanised { skeletons, entries });

fn skeleton(text: &str) -> String {
    respelled(text, &VARIANTS)
}

fn heard(text: &str) -> String {
    let mut sounds = respelled(text, &SOUNDS);
    sounds.truncate(sounds.trim_end_matches('e').len());
    sounds
}

fn consonants(heard: &str) -> String {
    [LATIN].into_iter().chain(heard.chars().filter(|&c| !"aeiou".contains(c))).collect()
}

/// A text in small Latin letters, with each of `variants` replaced and no letter doubled.
fn respelled(text: &str, variants: &[(&str, &str)]) -> String {
    let mut latin = any_ascii::any_ascii(text).to_ascii_lowercase();
    latin.retain(|c| c.is_ascii_alphabetic());
    for (variant, usual) in variants {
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
        if all.len() as f32 >= IN_OTHER_ALPHABETS * dictionary.len().min(WORDS) as f32 {
            let is_latin = |&n: &u32| dictionary.key(n).bytes().all(|b| b.is_ascii_lowercase());
            let latin = (0..dictionary.len() as u32).filter(is_latin).take(LATIN_WORDS);
            all.extend(latin.map(|n| (consonants(&heard(dictionary.key(n))), n)));
        }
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

    /// The Latin words that sound as a word of another alphabet does, commonest first. `text` spells a word.
    pub fn sounding<'a>(&self, typed: &str, text: impl Fn(WordId) -> &'a str) -> Vec<WordId> {
        let typed = heard(typed);
        let wanted = consonants(&typed);
        let alike = self.from(&wanted).take_while(|entry| entry.0 == wanted).map(|entry| entry.1);
        let is_near =
            |&word: &WordId| strsim::levenshtein(&typed, &heard(text(word))) <= typed.len() / LETTERS_FOR_A_VOWEL;
        alike.filter(|_| typed.len() >= SHORTEST_HEARD).filter(is_near).collect()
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
