//! Rules of one kind, each filed under several keys that can be searched by their starts.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use crate::order::Order;

pub trait Rule {
    /// The numbers of the keys that it has.
    fn slots(&self) -> impl Iterator<Item = u32>;
    fn key(&self, slot: u32) -> &[u8];
}

/// One key of one rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub rule: u32,
    pub slot: u32,
}

pub struct Filed<R> {
    /// In the order of what the owner wrote.
    pub rules: Vec<Arc<R>>,
    /// In the order of their keys.
    pub places: Vec<Place>,
}

impl<R> Default for Filed<R> {
    fn default() -> Self {
        Self { rules: Vec::new(), places: Vec::new() }
    }
}

impl<R: Rule> Filed<R> {
    /// The rules that are written as `new`, where these were written as `old`. Only the difference is `read`.
    pub fn updated<T: Ord>(&self, old: &BTreeSet<T>, new: &BTreeSet<T>, read: impl Fn(&T) -> R) -> Self {
        let (mut rules, mut added, mut renumbered) = (Vec::new(), Vec::new(), vec![None; self.rules.len()]);
        let mut old = old.iter().enumerate().peekable();
        for (number, written) in (0..).zip(new) {
            while old.next_if(|(_, gone)| *gone < written).is_some() {}
            if let Some((at, _)) = old.next_if(|(_, kept)| *kept == written) {
                renumbered[at] = Some(number);
                rules.push(self.rules[at].clone());
            } else {
                let rule = read(written);
                added.extend(rule.slots().map(|slot| Place { rule: number, slot }));
                rules.push(Arc::new(rule));
            }
        }
        let kept = |place: &Place| Some(Place { rule: renumbered[place.rule as usize]?, ..*place });
        let mut places: Vec<Place> = self.places.iter().filter_map(kept).chain(added).collect();
        let key = |place: &Place| (rules[place.rule as usize].key(place.slot), *place);
        places.order_by(|a, b| key(a).cmp(&key(b)));
        Self { rules, places }
    }

    pub fn rule(&self, place: Place) -> &R {
        &self.rules[place.rule as usize]
    }

    /// How many places have keys that pass a test, which no key may pass after one that fails it.
    pub fn count_first(&self, passes: impl Fn(&[u8]) -> bool) -> usize {
        self.places.partition_point(|&place| passes(self.rule(place).key(place.slot)))
    }

    /// The places that have this key, or with `is_start` any key that starts so.
    pub fn find(&self, wanted: &[u8], is_start: bool) -> Range<usize> {
        self.count_first(|key| key < wanted)
            ..self.count_first(|key| key <= wanted || (is_start && key.starts_with(wanted)))
    }
}
