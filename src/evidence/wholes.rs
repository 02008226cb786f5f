//! Whole titles, names and searches that evidence has under a prefix of words.

use std::borrow::Cow;

use super::word::Word;
use crate::tables::counts::counted::Counted;
use crate::tables::words::vocabulary::WordId;
use crate::text::words::keys;

/// How many of a counted text's wholes are given.
const MOST: usize = 48;

/// Whole titles, names or searches that start with some words, each with how often it was seen. The default has none.
#[derive(Default)]
pub struct Phrases<'a> {
    /// The numbers of each whole's words after the start.
    rests: Vec<(Cow<'a, [u32]>, u32)>,
}

impl<'a> Phrases<'a> {
    /// Those of `wholes` that begin with the words of `start`, so a short list can be passed
    /// whole. Those with a word that neither the index nor
    /// [`Evidence::words`](crate::Evidence::words) has are left out.
    pub fn new(start: &[Word<'_>], wholes: impl IntoIterator<Item = (impl AsRef<str>, u32)>) -> Self {
        let mut found = Self::default();
        let Some(vocabulary) = start.first().map(Word::vocabulary) else { return found };
        for (text, count) in wholes {
            let keys = keys(text.as_ref());
            if count == 0 || !keys.iter().take(start.len()).eq(start.iter().map(Word::text)) {
                continue;
            }
            let rest: Vec<u32> = keys[start.len()..].iter().map(|key| vocabulary.find(key).0).collect();
            if !rest.contains(&WordId::UNKNOWN.0) {
                found.rests.push((rest.into(), count));
            }
        }
        found
    }

    pub(crate) fn counted(text: &'a Counted, start: &[Word<'_>]) -> Self {
        let numbers: Vec<u32> = start.iter().map(|word| word.id().0).collect();
        let rests = text.wholes_starting(&numbers, MOST).map(|(whole, count)| (whole[start.len()..].into(), count));
        Self { rests: rests.collect() }
    }

    /// The words that each whole has after the start, and its count.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&[u32], u32)> {
        self.rests.iter().map(|(rest, count)| (&**rest, *count))
    }
}
