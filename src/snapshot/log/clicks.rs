//! The documents that `min-users` people have opened, after one search or after any, weighted by users and by age.

use std::collections::BTreeMap;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::ledger::Ledger;
use crate::evidence::log::clicks;
use crate::order::Order;
use crate::snapshot::documents::Documents;
use crate::snapshot::settings::Settings;
use crate::tables::counts::entry::Entry;
use crate::tables::documents::id_key::IdKey;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::layout::ranked::Ranked;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// The share of a click's weight that never fades.
const LASTING: f32 = 0.02;
/// Once this many counts have changed, all are put in order again.
const MOST_CHANGED: usize = 512;

/// A visible document that enough people have opened after one search.
#[derive(Clone, Copy, Debug)]
pub struct Clicked<'a> {
    /// The keys of the search's words, with a space after each.
    pub search: &'a str,
    pub document: u32,
    /// How many they are, and the same with older ones faded.
    pub users: u32,
    pub weight: f32,
}

impl Clicked<'_> {
    /// Each document of some with its share of their weight, the greatest first.
    pub fn shares(clicked: &[Self]) -> Vec<(u32, f32)> {
        let (all, mut shares) = (clicked.iter().map(|one| one.weight).sum::<f32>(), Vec::<(u32, f32)>::new());
        for one in clicked {
            match shares.iter_mut().find(|known| known.0 == one.document) {
                Some(known) => known.1 += one.weight / all,
                None => shares.push((one.document, one.weight / all)),
            }
        }
        shares.best_first(|known| known.1);
        shares
    }
}

#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
struct Count {
    users: u32,
    weight: f32,
}

/// A search as [`Clicked`] has it, and a document. The empty search stands for all.
type Name = (Box<[u8]>, IdKey);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Row {
    /// Where its search lies among the texts.
    span: [u32; 2],
    document: IdKey,
    count: Count,
}

#[derive(Default)]
struct SortedClicks {
    texts: Array<u8>,
    rows: Array<Row>,
    ranked: Ranked,
}

mappable!(SortedClicks { texts, rows, ranked });

impl SortedClicks {
    fn new(counts: BTreeMap<Name, Count>) -> Self {
        let mut built = Self::default();
        for ((search, document), count) in counts {
            let span = [built.texts.len(), built.texts.len() + search.len()].map(|end| end as u32);
            built.texts.to_mut().extend(search);
            built.rows.push(Row { span, document, count });
        }
        let mut order: Vec<u32> = (0..built.rows.len() as u32).collect();
        order.best_first(|&place| built.rows[place as usize].count.weight);
        Self { ranked: Ranked::new(&order), ..built }
    }

    fn search(&self, row: &Row) -> &[u8] {
        &self.texts[row.span[0] as usize..row.span[1] as usize]
    }

    fn find(&self, search: &[u8], document: IdKey) -> Option<Count> {
        let place = self.rows.binary_search_by(|row| (self.search(row), row.document).cmp(&(search, document)));
        place.ok().map(|place| self.rows[place].count)
    }
}

#[derive(Clone, Default)]
pub struct PublicClicks {
    built: Arc<SortedClicks>,
    /// What has changed since, or gone.
    changed: Arc<BTreeMap<Name, Option<Count>>>,
    /// The latest day of any of them. Ages count from here, so an old log does not fade as a whole.
    today: u32,
}

mappable!(PublicClicks {} flat { built } packed { today } unstored { changed });

fn spaced<'a>(keys: impl IntoIterator<Item = &'a str>) -> String {
    keys.into_iter().flat_map(|key| [key, " "]).collect()
}

fn name(counted: &[u32], ledger: &Ledger) -> Option<Name> {
    let (document, words) = clicks::parts(counted)?;
    Some((spaced(words.iter().map(|&word| ledger.text(word))).into_bytes().into(), document))
}

/// The latest day since which `min-users` people have clicked, if so many have. No click counts as newer than that, or
/// one visitor's would outweigh dozens of old ones.
fn public_day(days: &[(u32, u32)], settings: &Settings) -> Option<u32> {
    let mut users = 0u32;
    for &(day, more) in days.iter().rev() {
        users = users.saturating_add(more);
        if users >= settings.min_users {
            return Some(day);
        }
    }
    None
}

fn weigh(days: &[(u32, u32)], today: u32, settings: &Settings) -> Option<Count> {
    let (latest, mut count) = (public_day(days, settings)?, Count::zeroed());
    for &(day, users) in days {
        let half_lives = today.saturating_sub(day.min(latest)) as f32 / settings.half_life;
        count.users = count.users.saturating_add(users);
        count.weight += users as f32 * (LASTING + (1.0 - LASTING) * (-half_lives).exp2());
    }
    Some(count)
}

impl PublicClicks {
    pub(in crate::snapshot) fn new(ledger: &Ledger, settings: &Settings) -> Self {
        let (mut today, mut counts) = (0, BTreeMap::new());
        ledger.clicks().each(|_, days| today = today.max(public_day(days, settings).unwrap_or(0)));
        ledger.clicks().each(|counted, days| {
            counts.extend(weigh(days, today, settings).and_then(|count| Some((name(counted, ledger)?, count))));
        });
        Self { built: Arc::new(SortedClicks::new(counts)), changed: Arc::default(), today }
    }

    /// Follows a change that the ledger has had, to these users' entries.
    pub(in crate::snapshot) fn follow<'e>(
        &mut self,
        ledger: &Ledger,
        settings: &Settings,
        entries: impl Iterator<Item = &'e Entry>,
    ) {
        for (counted, ..) in entries.flat_map(clicks::in_entry) {
            let days = ledger.clicks().days(&counted);
            if public_day(&days, settings).is_some_and(|day| day > self.today) || self.changed.len() == MOST_CHANGED {
                *self = Self::new(ledger, settings);
                return;
            }
            let (Some(name), new) = (name(&counted, ledger), weigh(&days, self.today, settings)) else { continue };
            if new != self.find(&name) {
                Arc::make_mut(&mut self.changed).insert(name, new);
            }
        }
    }

    fn find(&self, name: &Name) -> Option<Count> {
        self.changed.get(name).copied().unwrap_or_else(|| self.built.find(&name.0, name.1))
    }
}

/// The public clicks that one request may see.
#[derive(Clone, Copy)]
pub struct Clicks<'a> {
    all: &'a PublicClicks,
    documents: Documents<'a>,
    vocabulary: &'a Vocabulary,
}

impl<'a> Clicks<'a> {
    pub(in crate::snapshot) fn new(
        all: &'a PublicClicks,
        documents: Documents<'a>,
        vocabulary: &'a Vocabulary,
    ) -> Self {
        Self { all, documents, vocabulary }
    }

    /// Whether the index has any.
    pub fn exist(self) -> bool {
        !self.all.built.rows.is_empty() || !self.all.changed.is_empty()
    }

    /// The `most` heaviest documents of the search whose words have just these keys.
    pub fn of<'k>(self, keys: impl IntoIterator<Item = &'k str>, most: usize) -> Vec<Clicked<'a>> {
        let search = spaced(keys);
        self.heaviest(&search, |other| !other.is_empty() && other == search.as_bytes(), most)
    }

    /// The same of all searches that start so. `start` is written as [`Clicked::search`] is.
    pub fn under(self, start: &str, most: usize) -> Vec<Clicked<'a>> {
        // No key starts with a zero byte, and only the empty search comes before one.
        self.heaviest(start.max("\0"), |other| other.starts_with(start.as_bytes()), most)
    }

    /// The weight of all who have opened a document, after whatever search.
    pub fn popularity(self, document: u32) -> f32 {
        let count = self.documents.cards().id_key(document).and_then(|key| self.all.find(&(Box::default(), key)));
        count.map_or(0.0, |count| count.weight)
    }

    /// The searches that are wanted must be the first from `start` on.
    fn heaviest(self, start: &str, is_wanted: impl Fn(&[u8]) -> bool, most: usize) -> Vec<Clicked<'a>> {
        let (built, changed) = (&*self.all.built, &*self.all.changed);
        let first = built.rows.partition_point(|row| built.search(row) < start.as_bytes());
        let end = first + built.rows[first..].partition_point(|row| is_wanted(built.search(row)));
        let rows = built.ranked.best(first..end).map(|place| &built.rows[place]);
        let unchanged =
            rows.filter(|row| changed.is_empty() || !changed.contains_key(&(built.search(row).into(), row.document)));
        let mut best: Vec<Clicked> =
            unchanged.filter_map(|row| self.shown(built.search(row), row.document, row.count)).take(most).collect();
        let from_start = changed.range((start.as_bytes().into(), IdKey::zeroed())..);
        for ((search, document), count) in from_start.take_while(|((search, _), _)| is_wanted(search)) {
            best.extend(count.and_then(|count| self.shown(search, *document, count)));
        }
        best.best_first(|clicked| clicked.weight);
        best.truncate(most);
        best
    }

    /// Under a private mask, a search that may have been after a hidden document must not show by what it leads to.
    fn shown(self, search: &'a [u8], key: IdKey, Count { users, weight }: Count) -> Option<Clicked<'a>> {
        let search = str::from_utf8(search).ok()?;
        let document = self.documents.cards().with_id(key).find(|&document| self.documents.is_visible(document))?;
        let mask = self.vocabulary.mask();
        let is_shown = mask.private().is_none() || {
            let words: Vec<WordId> = search.split_terminator(' ').map(|key| self.vocabulary.find(key)).collect();
            words.iter().all(|word| word.is_own()) && mask.shows_search(&words)
        };
        is_shown.then_some(Clicked { search, document, users, weight })
    }
}
