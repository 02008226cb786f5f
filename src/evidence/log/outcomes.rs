//! How each whole search went: for how many users it worked on each day, and for how many it ended in each way.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::searches::field;
use crate::tables::counts::entry::Entry;
use crate::tables::layout::image::mappable;
use crate::tables::layout::pages::Pages;
use crate::tables::layout::rows::{CountedRows, Rows};
use crate::tables::words::vocabulary::WordId;

/// Days count from 1970. A search with no time is older than any other.
const NO_DAY: u32 = 0;
/// Stands in place of the day of a search that had no hits.
pub const NO_HITS: u32 = u32::MAX;
/// These stand there for the users who clicked, for those who are known not to have, and for those who only ever
/// left the search for another spelling. A user is in one of the three at most.
pub const CLICKED: u32 = u32::MAX - 1;
pub const UNCLICKED: u32 = u32::MAX - 2;
pub const LEFT: u32 = u32::MAX - 3;
/// All that is lower is a day.
pub const FIRST_ENDING: u32 = LEFT;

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

    /// Each search of an entry with its users: under the latest day on which it worked, and under how it ended.
    pub fn in_entry(entry: &Entry) -> Vec<(Box<[u32]>, u32, u32)> {
        #[derive(Default)]
        struct Seen {
            /// The day and the users.
            worked: Option<(u32, u32)>,
            without_hits: u32,
            unclicked: u32,
            is_opened: bool,
            is_left: bool,
        }
        let (mut searches, mut noted) = (BTreeMap::<&[WordId], Seen>::new(), None);
        for passage in &entry.passages {
            let (words, note) = (&passage.words[..], noted.take());
            match passage.field {
                field::DAY | field::USERS => noted = Some(passage.weight),
                _ if words.is_empty() => {}
                field::SEARCHED | field::OWNED if passage.is_whole => {
                    let worked = &mut searches.entry(words).or_default().worked;
                    *worked = (*worked).max(Some((note.unwrap_or(NO_DAY), passage.weight)));
                }
                field::UNCLICKED if passage.is_whole => searches.entry(words).or_default().unclicked = passage.weight,
                field::NO_HITS => searches.entry(words).or_default().without_hits = note.unwrap_or(1),
                field::OPENED => searches.entry(words).or_default().is_opened = true,
                field::LEFT => searches.entry(words).or_default().is_left = true,
                _ => {}
            }
        }
        let mut found = Vec::new();
        for (words, seen) in searches {
            let ending = match seen.worked {
                Some((_, users)) => seen.is_opened.then_some((CLICKED, users)),
                None if seen.unclicked > 0 => Some((UNCLICKED, seen.unclicked)),
                None => (seen.is_left && seen.without_hits == 0).then_some((LEFT, 1)),
            };
            let failure = (seen.without_hits > 0).then_some((NO_HITS, seen.without_hits));
            for (day, users) in [seen.worked, ending, failure].into_iter().flatten() {
                found.push((words.iter().map(|word| word.0).collect(), day, users));
            }
        }
        found
    }
}
