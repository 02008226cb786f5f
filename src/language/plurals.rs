//! The one idea of a plural: a singular with another ending.

use arrayvec::ArrayVec;

use crate::text::symbols::symbols;
use crate::text::words::LONGEST_WORD;

/// No singular has fewer symbols.
const SHORTEST: usize = 3;

/// The symbols of one word.
pub type Spelled = ArrayVec<u8, LONGEST_WORD>;

/// Pairs of a plural's ending and its singular's, as symbols.
pub struct Plurals(Vec<(Vec<u8>, Vec<u8>)>);

/// Endings are so short, and mostly so wrong, that this beats a call to compare them.
#[inline]
fn ends_with(word: &[u8], ending: &[u8]) -> bool {
    word.len() >= ending.len() && word.iter().rev().zip(ending.iter().rev()).all(|(a, b)| a == b)
}

/// A word with one ending in the place of another, if it has that one.
fn swap(word: &[u8], old: &[u8], new: &[u8]) -> Option<Spelled> {
    let mut swapped = Spelled::try_from(ends_with(word, old).then(|| &word[..word.len() - old.len()])?).ok()?;
    swapped.try_extend_from_slice(new).ok()?;
    Some(swapped)
}

/// Whether a word can be the singular that a rule adds `plural` to. `glass` is not the plural of `glas`.
fn is_singular(word: &[u8], plural: &[u8], singular: &[u8]) -> bool {
    word.len() >= SHORTEST && !(singular.is_empty() && ends_with(word, plural))
}

impl Plurals {
    pub(super) fn new(rules: &str) -> Self {
        let pairs = rules.split_whitespace().filter_map(|rule| rule.split_once('|'));
        Self(pairs.map(|(plural, singular)| (symbols(plural), symbols(singular))).collect())
    }

    /// Whether a word has the ending of some plural.
    pub fn may_be_plural(&self, word: &[u8]) -> bool {
        self.0.iter().any(|(plural, _)| ends_with(word, plural))
    }

    /// What the word may be the plural of, likeliest first. Most of these are no words.
    pub fn singulars<'a>(&'a self, word: &'a [u8]) -> impl Iterator<Item = Spelled> + 'a {
        self.0.iter().filter_map(|(plural, singular)| {
            swap(word, plural, singular).filter(|word| is_singular(word, plural, singular))
        })
    }

    /// What it may be in the other number.
    pub fn other_numbers<'a>(&'a self, word: &'a [u8]) -> impl Iterator<Item = Spelled> + 'a {
        let rules = self.0.iter().filter(|(plural, singular)| is_singular(word, plural, singular));
        self.singulars(word).chain(rules.filter_map(|(plural, singular)| swap(word, singular, plural)))
    }

    pub fn is_plural_of(&self, plural: &[u8], singular: &[u8]) -> bool {
        plural.first() == singular.first() && self.singulars(plural).any(|word| *word == *singular)
    }

    /// Whether two words are the same but for their number.
    pub fn same_lemma(&self, a: &[u8], b: &[u8]) -> bool {
        a == b || self.is_plural_of(a, b) || self.is_plural_of(b, a)
    }
}
