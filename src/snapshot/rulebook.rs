//! The owner's [`Rules`], arranged for matching against a query's words.

use foldhash::HashMap;

use crate::language::Language;
use crate::source::Rules;
use crate::text::words::keys;

/// Phrases by their first word, longest first.
pub struct Phrases<T>(HashMap<String, Vec<(Vec<String>, T)>>);

impl<T> Default for Phrases<T> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<T> Phrases<T> {
    fn new(phrases: impl IntoIterator<Item = (impl AsRef<str>, T)>) -> Self {
        let mut all = Self::default();
        for (words, value) in
            phrases.into_iter().map(|(text, value)| (keys(text.as_ref()), value)).filter(|(words, _)| !words.is_empty())
        {
            let same_start = all.0.entry(words[0].clone()).or_default();
            same_start.insert(same_start.partition_point(|(other, _)| other.len() >= words.len()), (words, value));
        }
        all
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The length and value of the longest phrase that `words` starts with.
    pub fn at_start<'a>(&self, words: impl Iterator<Item = &'a str> + Clone) -> Option<(usize, &T)> {
        let phrases = self.0.get(words.clone().next()?)?;
        phrases
            .iter()
            .find(|(phrase, _)| words.clone().take(phrase.len()).eq(phrase))
            .map(|(phrase, value)| (phrase.len(), value))
    }
}

#[derive(Default)]
pub struct RuleBook {
    pub protected: Phrases<()>,
    pub blocked: Phrases<()>,
    pub replaced: Phrases<String>,
}

/// A phrase with each inflection of its last few words.
fn inflected(text: &str, language: &Language) -> Vec<String> {
    const INFLECTED_WORDS: usize = 3;
    let (words, mut phrases) = (keys(text), vec![String::new()]);
    for (at, word) in words.iter().enumerate() {
        let mut forms =
            if at + INFLECTED_WORDS >= words.len() { language.inflections(word) } else { vec![word.clone()] };
        forms.sort_unstable();
        forms.dedup();
        phrases = phrases.iter().flat_map(|start| forms.iter().map(move |form| format!("{start} {form}"))).collect();
    }
    phrases
}

impl RuleBook {
    pub fn new(rules: &Rules, language: &Language) -> Self {
        Self {
            protected: Phrases::new(rules.protect.iter().map(|text| (text, ()))),
            blocked: Phrases::new(rules.block.iter().flat_map(|text| inflected(text, language)).map(|text| (text, ()))),
            replaced: Phrases::new(rules.replace.iter().map(|(from, to)| (from, to.clone()))),
        }
    }

    /// How many blocked words and phrases `text` holds.
    pub fn blocked_in(&self, text: &str) -> usize {
        if self.blocked.is_empty() {
            return 0;
        }
        let words = keys(text);
        (0..words.len())
            .filter(|&at| self.blocked.at_start(words[at..].iter().map(|key| key.trim_end_matches("'s"))).is_some())
            .count()
    }
}
