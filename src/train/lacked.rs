//! Right words that an index lacks, beside near ones that it has. Real queries hold too few to learn from.

use fastrand::Rng;

use crate::evidence::english::{FAMILIAR, english};
use crate::language::Language;
use crate::text::distance::{Pattern, distance};

/// A shorter word is near another by chance.
const SHORTEST: usize = 4;
/// From this length, a word two edits away is as often another word as a typo.
const LONG: usize = 8;
/// The share of opposites that need not be in the word list. Most that people make up, such as `unsanded`, are not.
const COINED: f32 = 0.3;

/// The built-in words that are just so many edits from a word, and no form of it.
fn near(word: &str, edits: u32) -> Vec<&'static str> {
    let (dictionary, mut found) = (english().words.dictionary(), Vec::new());
    let Some(pattern) = Pattern::new(word.as_bytes()).filter(|_| word.len() >= SHORTEST) else { return found };
    dictionary
        .near(&pattern, edits, |other, distance| found.extend((distance == edits).then(|| dictionary.key(other))));
    let language = Language::built_in();
    found.retain(|other| other.len() >= SHORTEST && !language.plurals().same_lemma(word.as_bytes(), other.as_bytes()));
    found.sort_unstable();
    found
}

/// A familiar word that one slip would turn into this one: `swatch` for `switch`.
pub fn one_slip_from(word: &str, random: &mut Rng) -> Option<&'static str> {
    let mut found = near(word, 1);
    found.retain(|other| english().words.class(other) <= FAMILIAR);
    random.choice(found)
}

/// A word that stands where this one does and is no typo for it: its opposite, or a long word two edits away.
pub fn in_place_of(word: &str, random: &mut Rng) -> Option<String> {
    if word.len() >= LONG && random.usize(..4) == 0 {
        return random.choice(near(word, 2)).map(String::from);
    }
    let opposites = Language::built_in().polarity().opposites(word.as_bytes());
    let may_be_coined = random.f32() < COINED && english().words.class(word) > 0;
    let is_word = |other: &String| {
        let is_coined = may_be_coined && word.ends_with("ed") && distance(other.as_bytes(), word.as_bytes()) == 2;
        is_coined || english().words.class(other) > 0
    };
    let opposites = opposites.into_iter().filter_map(|other| String::from_utf8(other).ok());
    random.choice(opposites.filter(is_word).collect::<Vec<_>>())
}

/// A right query that is made from some words of an index, and holds a word that passes `is_lacked`.
pub fn query(words: &[&str], other: &str, is_lacked: impl Fn(&str) -> bool, random: &mut Rng) -> Option<String> {
    let (mut words, at) = (words.to_vec(), random.choice(0..words.len())?);
    let lacked;
    if random.usize(..4) > 0 {
        lacked = in_place_of(words[at], random)?;
        words[at] = &lacked;
    } else {
        // One slip is believed only where the near word does not belong, so it comes from `other` text.
        lacked = one_slip_from(other, random)?.into();
        words.insert(if random.bool() { words.len() } else { 0 }, &lacked);
    }
    is_lacked(&lacked).then(|| words.join(" "))
}
