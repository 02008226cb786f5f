//! A group of synonyms, in both numbers. It is kept once, however many texts it has.

use std::collections::BTreeSet;

use super::filed::Rule;
use crate::plain::Rules;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::words::{join, keys};

/// A text's keys, written as a text again.
pub fn plain(text: &str) -> String {
    join(keys(text).iter().map(String::as_str))
}

/// A text's keys with its head in the plural: the one that is a known word, if any is.
pub fn plural(text: &str, vocabulary: &Vocabulary) -> Option<String> {
    let (mut words, language) = (keys(text), vocabulary.language());
    let head = if language.is_head_first() { words.first_mut() } else { words.last_mut() }?;
    let forms = language.plurals_of(head);
    *head = forms.iter().find(|form| vocabulary.find(form) != WordId::UNKNOWN).or(forms.first())?.clone();
    Some(join(words.iter().map(String::as_str)))
}

struct Synonym {
    written: Box<str>,
    plain: Box<str>,
    plural: Option<Box<str>>,
}

/// A group as the owner wrote it. If it goes one way, it has the text that it starts from.
pub type Written<'a> = (Option<&'a String>, &'a BTreeSet<String>);

pub fn written(rules: &Rules) -> BTreeSet<Written<'_>> {
    let one_way = rules.expand.iter().map(|(from, to)| (Some(from), to));
    rules.synonyms.iter().map(|group| (None, group)).chain(one_way).collect()
}

pub fn texts<'a>(&(from, others): &Written<'a>) -> impl Iterator<Item = &'a String> + use<'a> {
    from.into_iter().chain(others)
}

/// Each synonym has two slots, of which the second is for its plural.
pub struct Group {
    synonyms: Vec<Synonym>,
    /// How many of the first synonyms stand for the others.
    starts: u32,
    pub words: Vec<WordId>,
}

impl Group {
    pub fn new(group: &Written, vocabulary: &Vocabulary) -> Self {
        let synonym = |text: &String| Synonym {
            written: text.as_str().into(),
            plain: plain(text).into(),
            plural: plural(text, vocabulary).map(Into::into),
        };
        let words = texts(group).flat_map(|text| keys(text)).map(|key| vocabulary.find(&key)).collect();
        let starts = if group.0.is_some() { 1 } else { group.1.len() as u32 };
        Self { synonyms: texts(group).map(synonym).collect(), starts, words }
    }

    pub fn text(&self, slot: u32) -> &str {
        let synonym = &self.synonyms[slot as usize / 2];
        synonym.plural.as_deref().filter(|_| slot % 2 == 1).unwrap_or(&synonym.plain)
    }

    /// The other synonyms in a slot's number, and then in the other number.
    pub fn others(&self, slot: u32) -> impl Iterator<Item = &str> {
        let own = slot as usize / 2;
        let others = move || self.synonyms[..own].iter().chain(&self.synonyms[own + 1..]);
        let in_number = move |is_plural: bool| {
            others().filter_map(move |other| if is_plural { other.plural.as_deref() } else { Some(&*other.written) })
        };
        in_number(slot % 2 == 1).chain(in_number(slot.is_multiple_of(2)))
    }
}

impl Rule for Group {
    fn slots(&self) -> impl Iterator<Item = u32> {
        let all = 0..2 * self.starts;
        all.filter(|&slot| slot.is_multiple_of(2) || self.synonyms[slot as usize / 2].plural.is_some())
    }

    fn key(&self, slot: u32) -> &[u8] {
        self.text(slot).as_bytes()
    }
}
