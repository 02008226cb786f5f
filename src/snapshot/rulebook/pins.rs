//! Pinned suggestions, found by their words.

use std::collections::BTreeSet;

use super::filed::{Filed, Rule};
use crate::tables::layout::ranked::Ranked;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::symbols::symbols;
use crate::text::words::keys;

/// From this many letters on, the box fits a pin whose later words it has.
const SHORTEST_INSIDE: usize = 3;
/// Opens the key of a pin's first word.
const AT_START: u8 = 0;
/// Opens the key of each of its words.
const ANYWHERE: u8 = 1;

pub struct Pin {
    pub text: Box<str>,
    pub words: Box<[WordId]>,
    /// That of its start, and then that of each word.
    keys: Box<[Box<[u8]>]>,
}

fn key(place: u8, word: &str) -> Box<[u8]> {
    [&[place], &symbols(word)[..]].concat().into()
}

impl Pin {
    fn new(text: &str, vocabulary: &Vocabulary) -> Self {
        let words = keys(text);
        let start = words.first().map(|word| key(AT_START, word));
        Self {
            text: text.into(),
            words: words.iter().map(|word| vocabulary.find(word)).collect(),
            keys: start.into_iter().chain(words.iter().map(|word| key(ANYWHERE, word))).collect(),
        }
    }
}

impl Rule for Pin {
    fn slots(&self) -> impl Iterator<Item = u32> {
        0..self.keys.len() as u32
    }

    fn key(&self, slot: u32) -> &[u8] {
        &self.keys[slot as usize]
    }
}

#[derive(Default)]
pub struct Pins {
    filed: Filed<Pin>,
    /// Gives any range of places in the order of their pins.
    ranked: Ranked,
}

impl Pins {
    pub(super) fn updated(&self, old: &BTreeSet<String>, new: &BTreeSet<String>, vocabulary: &Vocabulary) -> Self {
        let filed = self.filed.updated(old, new, |text| Pin::new(text, vocabulary));
        let mut order: Vec<u32> = (0..filed.places.len() as u32).collect();
        order.sort_unstable_by_key(|&at| filed.places[at as usize]);
        Self { filed, ranked: Ranked::new(&order) }
    }

    pub fn is_empty(&self) -> bool {
        self.filed.rules.is_empty()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Pin> {
        self.filed.rules.iter().map(|pin| &**pin)
    }

    /// In their order, the pins that have all the `typed` words. If the box `is_open`, its last word is unfinished.
    pub fn fitting(&self, typed: &[String], is_open: bool) -> Box<dyn Iterator<Item = &Pin> + '_> {
        let Some(first) = typed.first() else { return Box::new(self.all()) };
        let wanted: Vec<(Box<[u8]>, bool)> =
            (1..).zip(typed).map(|(nth, word)| (key(ANYWHERE, word), is_open && nth == typed.len())).collect();
        let may_be_inside = typed.concat().chars().count() >= SHORTEST_INSIDE;
        let places = if may_be_inside {
            let ranges = wanted.iter().map(|(key, is_start)| self.filed.find(key, *is_start));
            ranges.min_by_key(ExactSizeIterator::len).unwrap_or_default()
        } else {
            self.filed.find(&key(AT_START, first), wanted[0].1)
        };
        let fits = move |pin: &&Pin| {
            wanted.iter().zip(1..).all(|((key, is_start), slot)| {
                let words = if may_be_inside { pin.keys.get(1..) } else { pin.keys.get(slot..=slot) };
                words.unwrap_or_default().iter().any(|word| if *is_start { word.starts_with(key) } else { word == key })
            })
        };
        let mut last = None;
        let places = self.ranked.best(places).map(|at| self.filed.places[at]);
        let distinct = places.filter(move |place| last.replace(place.rule) != Some(place.rule));
        Box::new(distinct.map(|place| self.filed.rule(place)).filter(fits))
    }
}
