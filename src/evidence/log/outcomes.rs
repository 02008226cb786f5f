//! How each whole search went: for how many users it worked on each day, and for how many it had no hits.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::searches::field;
use crate::tables::counts::entry::Entry;
use crate::tables::layout::image::mappable;
use crate::tables::layout::pages::Pages;
use crate::tables::layout::rows::{CountedRows, Rows};

/// Days count from 1970. A search with no time is older than any other.
const NO_DAY: u32 = 0;
/// Stands in place of the day of a search that had no hits.
pub const NO_HITS: u32 = u32::MAX;

/// Days in order, each with its users.
pub type Days = Vec<(u32, u32)>;

/// The outcomes of a build, as they are stored.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct OutcomeTable {
    /// Sorted.
    pub searches: Rows,
    pub days: CountedRows,
}

mappable!(OutcomeTable { searches, days });

impl OutcomeTable {
    /// Sorted searches, each with its number of users, whose days are not known.
    pub fn undated(searches: &Rows, users: &[u32]) -> Self {
        let mut days = CountedRows::default();
        for &users in users {
            days.push(NO_DAY, users);
            days.rows.end_row();
        }
        Self { searches: searches.clone(), days }
    }

    /// The first `skipped` numbers of each search are no words.
    pub fn is_sound(&self, words: usize, skipped: usize) -> bool {
        (0..self.searches.len())
            .flat_map(|at| self.searches.row(at).iter().skip(skipped))
            .all(|&word| (word as usize) < words)
            && self.days.counts.len() == self.days.rows.items.len()
    }

    fn days(&self, search: &[u32]) -> Days {
        let (mut low, mut high) = (0, self.searches.len());
        while low < high {
            let middle = low.midpoint(high);
            if self.searches.row(middle) < search { low = middle + 1 } else { high = middle }
        }
        if self.searches.row(low) == search { self.days.row(low).collect() } else { Days::new() }
    }
}

#[derive(Clone, Default)]
pub struct Outcomes {
    built: Arc<OutcomeTable>,
    /// The searches that have changed since, by their first word.
    changed: Pages<BTreeMap<Box<[u32]>, Days>>,
}

mappable!(Outcomes { built, changed });

impl Outcomes {
    pub fn new(built: OutcomeTable) -> Self {
        Self { built: Arc::new(built), changed: Pages::default() }
    }

    pub fn built(&self) -> &OutcomeTable {
        &self.built
    }

    fn changed(&self, search: &[u32]) -> Option<&Days> {
        self.changed.get(*search.first()? as usize)?.get(search)
    }

    pub fn days(&self, search: &[u32]) -> Days {
        self.changed(search).cloned().unwrap_or_else(|| self.built.days(search))
    }

    /// Visits every search with its days.
    pub fn each(&self, mut visit: impl FnMut(&[u32], &[(u32, u32)])) {
        let mut days = Days::new();
        for at in (0..self.built.searches.len()).filter(|&at| self.changed(self.built.searches.row(at)).is_none()) {
            days.clear();
            days.extend(self.built.days.row(at));
            visit(self.built.searches.row(at), &days);
        }
        for (search, days) in self.changed.values().flatten() {
            visit(search, days);
        }
    }

    /// Counts a user's searches, each with its day and its users, in (`by` 1) or out (`by` -1).
    pub fn count(&mut self, searches: Vec<(Box<[u32]>, u32, u32)>, by: i64) {
        for (search, day, users) in searches {
            let searches = self.changed.edit(search[0] as usize, BTreeMap::new);
            let days = searches.entry(search).or_insert_with_key(|search| self.built.days(search));
            let at = days.binary_search_by_key(&day, |&(day, _)| day).unwrap_or_else(|at| {
                days.insert(at, (day, 0));
                at
            });
            days[at].1 = (i64::from(days[at].1) + by * i64::from(users)).clamp(0, u32::MAX.into()) as u32;
            days.retain(|&(_, users)| users > 0);
        }
    }

    /// Each search of an entry that worked or had no hits, with its latest day and its users.
    pub fn in_entry(entry: &Entry) -> Vec<(Box<[u32]>, u32, u32)> {
        let (mut found, mut noted) = (Vec::new(), None);
        for passage in &entry.passages {
            let search = || passage.words.iter().map(|word| word.0).collect::<Box<[u32]>>();
            let note = noted.take();
            match passage.field {
                field::DAY | field::USERS => noted = Some(passage.weight),
                _ if passage.words.is_empty() => {}
                field::SEARCHED | field::OWNED if passage.is_whole => {
                    found.push((search(), note.unwrap_or(NO_DAY), passage.weight))
                }
                field::NO_HITS => found.push((search(), NO_HITS, note.unwrap_or(1))),
                _ => {}
            }
        }
        found.sort_unstable_by(|a, b| b.cmp(a));
        found.dedup_by(|a, b| a.0 == b.0 && (a.1 == NO_HITS) == (b.1 == NO_HITS));
        found
    }

    pub fn bytes(&self) -> usize {
        self.built.searches.bytes() + self.built.days.bytes()
    }
}
