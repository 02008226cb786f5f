//! The owner's [`Rules`], arranged for matching against a query's words.

use std::collections::BTreeMap;
use std::ops::Bound;

use foldhash::HashMap;
use foldhash::HashSet;

use crate::language::Language;
use crate::source::Rules;
use crate::tables::vocabulary::{Vocabulary, WordId};
use crate::text::words::join;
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
    /// By their keys, each synonym and each text that is replaced, with what the corpus may have in its place.
    synonyms: BTreeMap<String, Vec<String>>,
    pub pinned: Vec<Pin>,
    banned: HashSet<Vec<String>>,
}

pub struct Pin {
    pub text: String,
    pub keys: Vec<String>,
}

fn plain(text: &str) -> String {
    join(keys(text).iter().map(String::as_str))
}

/// A phrase with its head in the plural: the one that is a known word, if any is.
fn plural(text: &str, vocabulary: &Vocabulary) -> Option<String> {
    let (mut words, language) = (keys(text), vocabulary.language());
    let head = if language.is_head_first() { words.first_mut() } else { words.last_mut() }?;
    let forms = language.plurals_of(head);
    *head = forms.iter().find(|form| vocabulary.find(form) != WordId::UNKNOWN).or(forms.first())?.clone();
    Some(join(words.iter().map(String::as_str)))
}

/// The keys that the owner's rules vouch for.
pub fn words_of(rules: &Rules) -> Vec<String> {
    let texts = rules.synonyms.iter().flatten().chain(rules.replace.keys()).chain(&rules.pin);
    texts.flat_map(|text| keys(text)).collect()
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
    pub fn new(rules: &Rules, vocabulary: &Vocabulary) -> Self {
        let language = vocabulary.language();
        let mut replaced: BTreeMap<String, String> =
            rules.replace.iter().map(|(from, to)| (plain(from), to.clone())).collect();
        for (from, to) in &rules.replace {
            // A rule may itself put a word in the plural.
            if let Some((many, to)) =
                plural(from, vocabulary).filter(|many| *many != plain(to)).zip(plural(to, vocabulary))
            {
                replaced.entry(many).or_insert(to);
            }
        }
        let mut synonyms: BTreeMap<String, Vec<String>> =
            replaced.iter().map(|(from, to)| (from.clone(), vec![to.clone()])).collect();
        for group in &rules.synonyms {
            for text in group {
                let others = || group.iter().filter(|other| *other != text);
                let plurals = || others().filter_map(|other| plural(other, vocabulary));
                synonyms.entry(plain(text)).or_default().extend(others().cloned().chain(plurals()));
                if let Some(many) = plural(text, vocabulary) {
                    synonyms.entry(many).or_default().extend(plurals().chain(others().cloned()));
                }
            }
        }
        Self {
            protected: Phrases::new(rules.protect.iter().map(|text| (text, ()))),
            blocked: Phrases::new(rules.block.iter().flat_map(|text| inflected(text, language)).map(|text| (text, ()))),
            replaced: Phrases::new(replaced),
            synonyms,
            pinned: rules.pin.iter().map(|text| Pin { text: text.clone(), keys: keys(text) }).collect(),
            banned: rules.ban.iter().map(|text| keys(text)).collect(),
        }
    }

    pub fn has_synonyms(&self) -> bool {
        !self.synonyms.is_empty()
    }

    /// The synonyms whose keys start so, in order, each with the others that it stands for.
    pub fn synonyms_under<'a>(&'a self, start: &'a str) -> impl Iterator<Item = (&'a str, &'a [String])> {
        let from = self.synonyms.range::<str, _>((Bound::Included(start), Bound::Unbounded));
        from.take_while(move |(text, _)| text.starts_with(start)).map(|(text, others)| (text.as_str(), &others[..]))
    }

    /// Whether a text starts with what is always replaced.
    pub fn replaces(&self, text: &str) -> bool {
        self.replaced.at_start(keys(text).iter().map(String::as_str)).is_some()
    }

    /// Whether a text may not be offered for what was `typed`: it is banned, or brings in something that is blocked.
    pub fn forbids(&self, text: &str, typed: &str) -> bool {
        (!self.banned.is_empty() && self.banned.contains(&keys(text))) || self.blocked_in(text) > self.blocked_in(typed)
    }

    /// How many blocked words and phrases `text` holds.
    fn blocked_in(&self, text: &str) -> usize {
        if self.blocked.is_empty() {
            return 0;
        }
        let words = keys(text);
        (0..words.len())
            .filter(|&at| self.blocked.at_start(words[at..].iter().map(|key| key.trim_end_matches("'s"))).is_some())
            .count()
    }
}
