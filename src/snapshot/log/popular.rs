//! The whole searches of the public log, in alphabetical order and weighted by users and by age.

use std::collections::BTreeMap;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::ledger::Ledger;
use crate::evidence::log::outcomes::{FIRST_ENDING, NO_HITS, Outcomes};
use crate::order::Order;
use crate::snapshot::settings::Settings;
use crate::tables::counts::entry::Entry;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::layout::ranked::Ranked;
use crate::tables::layout::rows::Rows;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// The share of a search's weight that never fades.
const LASTING: f64 = 0.02;
/// Once this many searches have changed, all are put in order again.
const MOST_CHANGED: usize = 512;

/// A search that enough people have made.
#[derive(Clone, Copy)]
pub struct Searched<'a> {
    /// The symbols of its words, with a space after each.
    key: &'a [u8],
    pub words: &'a [WordId],
    /// For how many users it worked, and the same with older ones faded. Both are 0 for one that
    /// mostly had no hits.
    pub users: u32,
    pub weight: f32,
}

impl<'a> Searched<'a> {
    fn new((key, words): &'a Name, Popularity { users, weight }: Popularity) -> Self {
        Self { key, words, users, weight }
    }
}

/// The users and the weight of a [`Searched`].
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
struct Popularity {
    users: u32,
    weight: f32,
}

/// The searches under one prefix.
#[derive(Default)]
pub struct Under<'a> {
    /// The heaviest few, in order.
    pub best: Vec<Searched<'a>>,
    pub users: f32,
    pub weight: f32,
}

#[derive(Default)]
struct SortedSearches {
    /// The keys end to end, and where each lies.
    keys: Array<u8>,
    key_spans: Array<[u32; 2]>,
    words: Rows,
    popularities: Array<Popularity>,
    ranked: Ranked,
    /// The users and the weight of all the searches before each.
    before: Array<[f64; 2]>,
}

mappable!(SortedSearches { keys, key_spans, words, popularities, ranked, before });

impl SortedSearches {
    fn new(mut searches: Vec<(Name, Popularity)>) -> Self {
        searches.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut order: Vec<u32> = (0..searches.len() as u32).collect();
        order.order_by(|&a, &b| searches[b as usize].1.weight.total_cmp(&searches[a as usize].1.weight));
        let mut built = Self { ranked: Ranked::new(&order), before: vec![[0.0; 2]].into(), ..Self::default() };
        for ((key, words), popularity) in searches {
            built.key_spans.push([built.keys.len(), built.keys.len() + key.len()].map(|end| end as u32));
            built.keys.to_mut().extend(key);
            built.words.push_row(words.iter().map(|word| word.0));
            built.popularities.push(popularity);
            let [users, weight] = built.before[built.before.len() - 1];
            built.before.push([users + f64::from(popularity.users), weight + f64::from(popularity.weight)]);
        }
        built
    }

    fn key(&self, [start, end]: [u32; 2]) -> &[u8] {
        &self.keys[start as usize..end as usize]
    }

    fn search(&self, place: usize) -> Searched<'_> {
        let (words, Popularity { users, weight }) =
            (bytemuck::cast_slice(self.words.row(place)), self.popularities[place]);
        Searched { key: self.key(self.key_spans[place]), words, users, weight }
    }

    fn first_from(&self, key: &[u8]) -> usize {
        self.key_spans.partition_point(|&span| self.key(span) < key)
    }

    fn places(&self, prefix: &[u8]) -> std::ops::Range<usize> {
        let start = self.first_from(prefix);
        start..start + self.key_spans[start..].partition_point(|&span| self.key(span).starts_with(prefix))
    }

    fn find(&self, key: &[u8], words: &[WordId]) -> Option<Searched<'_>> {
        let from = (self.first_from(key)..self.key_spans.len()).map(|place| self.search(place));
        from.take_while(|search| search.key == key).find(|search| search.words == words)
    }
}

/// A search's key, and its words.
type Name = (Box<[u8]>, Box<[WordId]>);

#[derive(Clone, Default)]
pub struct Popular {
    built: Arc<SortedSearches>,
    /// What has changed since, or gone.
    changed: Arc<BTreeMap<Name, Option<Popularity>>>,
    /// The latest day of any of them. Ages count from here, so an old log does not fade as a whole.
    today: u32,
    /// The sum of each search's users, and that of their squares.
    moments: [f64; 2],
}

mappable!(Popular {} flat { built } packed { today, moments } unstored { changed });

fn key(words: &[WordId], vocabulary: &Vocabulary) -> Vec<u8> {
    let mut key = Vec::with_capacity(32);
    for &word in words {
        key.extend(vocabulary.symbols(word));
        key.push(b' ');
    }
    key
}

/// The days on which a search worked, if it is public. They are none if it mostly had no hits.
fn public_days(days: &[(u32, u32)], min_users: u32) -> Option<&[(u32, u32)]> {
    let worked = &days[..days.partition_point(|&(day, _)| day < FIRST_ENDING)];
    let failed = &days[days.partition_point(|&(day, _)| day < NO_HITS)..];
    match [worked, failed].map(users) {
        [worked, failed] if failed >= min_users && failed >= worked => Some(&[]),
        [users, _] => (users >= min_users).then_some(worked),
    }
}

fn users(days: &[(u32, u32)]) -> u32 {
    days.iter().map(|&(_, users)| users).fold(0, u32::saturating_add)
}

/// Makes the ledger's searches into public ones.
struct Weigher<'a> {
    ledger: &'a Ledger,
    vocabulary: &'a Vocabulary,
    settings: &'a Settings,
    today: u32,
}

impl Weigher<'_> {
    fn name(&self, search: &[u32]) -> Option<Name> {
        let public = |&word: &u32| Some(self.ledger.public(WordId(word), self.vocabulary)).filter(|word| word.is_own());
        let words: Box<[WordId]> = search.iter().map(public).collect::<Option<_>>()?;
        (!words.is_empty()).then(|| (key(&words, self.vocabulary).into(), words))
    }

    fn weigh(&self, days: &[(u32, u32)]) -> Option<Popularity> {
        let (days, mut weight) = (public_days(days, self.settings.min_users)?, 0.0);
        for &(day, users) in days {
            let half_lives = f64::from(self.today - day) / f64::from(self.settings.half_life);
            weight += f64::from(users) * (LASTING + (1.0 - LASTING) * (-half_lives).exp2());
        }
        Some(Popularity { users: users(days), weight: weight as f32 })
    }
}

fn latest_day(days: &[(u32, u32)], settings: &Settings) -> u32 {
    public_days(days, settings.min_users).and_then(<[_]>::last).map_or(0, |&(day, _)| day)
}

fn heaviest_first(a: &Searched, b: &Searched) -> std::cmp::Ordering {
    b.weight.total_cmp(&a.weight).then_with(|| a.key.cmp(b.key))
}

impl Popular {
    pub(in crate::snapshot) fn new(ledger: &Ledger, vocabulary: &Vocabulary, settings: &Settings) -> Self {
        let (mut today, mut searches) = (0, Vec::new());
        ledger.outcomes().each(|_, days| today = today.max(latest_day(days, settings)));
        let weigher = Weigher { ledger, vocabulary, settings, today };
        ledger.outcomes().each(|search, days| {
            searches.extend(weigher.weigh(days).and_then(|popularity| Some((weigher.name(search)?, popularity))));
        });
        let built = Arc::new(SortedSearches::new(searches));
        let moments =
            [1, 2].map(|power| built.popularities.iter().map(|search| f64::from(search.users).powi(power)).sum());
        Self { built, changed: Arc::default(), today, moments }
    }

    /// Follows a change that the ledger has had, to these users' entries.
    pub(in crate::snapshot) fn follow<'e>(
        &mut self,
        ledger: &Ledger,
        vocabulary: &Vocabulary,
        settings: &Settings,
        entries: impl Iterator<Item = &'e Entry>,
    ) {
        let weigher = Weigher { ledger, vocabulary, settings, today: self.today };
        for (search, ..) in entries.flat_map(Outcomes::in_entry) {
            let days = ledger.outcomes().days(&search);
            if latest_day(&days, settings) > self.today || self.changed.len() == MOST_CHANGED {
                *self = Self::new(ledger, vocabulary, settings);
                return;
            }
            let (Some(name), new) = (weigher.name(&search), weigher.weigh(&days)) else { continue };
            let old = self.popularity(&name.1, vocabulary);
            if new != old {
                let [old, now] =
                    [old, new].map(|popularity| popularity.map_or(0.0, |popularity| f64::from(popularity.users)));
                self.moments = [self.moments[0] + now - old, self.moments[1] + now * now - old * old];
                Arc::make_mut(&mut self.changed).insert(name, new);
            }
        }
    }

    fn popularity(&self, words: &[WordId], vocabulary: &Vocabulary) -> Option<Popularity> {
        self.find(words, vocabulary).map(|Searched { users, weight, .. }| Popularity { users, weight })
    }

    /// Takes a search away, and gives its users to its fix, if it has one.
    pub(in crate::snapshot) fn hand_over(
        &mut self,
        search: &[WordId],
        fix: Option<&[WordId]>,
        vocabulary: &Vocabulary,
    ) {
        let Some(own) = self.popularity(search, vocabulary).filter(|own| own.users > 0) else { return };
        let name = |words: &[WordId]| (key(words, vocabulary).into(), words.into());
        Arc::make_mut(&mut self.changed).insert(name(search), None);
        let Some(fix) = fix.filter(|fix| fix.iter().all(|word| word.is_own())) else { return };
        let both = match self.popularity(fix, vocabulary) {
            Some(failing) if failing.users == 0 => failing,
            Some(other) => {
                Popularity { users: other.users.saturating_add(own.users), weight: other.weight + own.weight }
            }
            None => own,
        };
        Arc::make_mut(&mut self.changed).insert(name(fix), Some(both));
    }

    pub fn is_empty(&self) -> bool {
        self.built.popularities.is_empty() && self.changed.is_empty()
    }

    pub(in crate::snapshot) fn today(&self) -> u32 {
        self.today
    }

    /// From 0 to 1, how far people repeat one another's searches, so that the next one is likely to be among these.
    pub fn repetition(&self) -> f32 {
        /// It is a half where this many users share the search of a typical user. That is 8 in the simulated log of the
        /// shop, whose popular searches only cost keys, and 600 in the real one of games, where they save most.
        const HALFWAY: f64 = 40.0;
        /// That number grows with a log, so one of fewer users is scaled up to this many.
        const YOUNG: f64 = 2_000.0;
        let users = self.moments[0].max(1.0);
        let company = self.moments[1] / users * (YOUNG / users).max(1.0);
        (company.powi(2) / (company.powi(2) + HALFWAY.powi(2))) as f32
    }

    fn change(&self, key: &[u8], words: &[WordId]) -> Option<(&Name, &Option<Popularity>)> {
        if self.changed.is_empty() { None } else { self.changed.get_key_value(&(key.into(), words.into())) }
    }

    /// The search that has just these words.
    pub fn find(&self, words: &[WordId], vocabulary: &Vocabulary) -> Option<Searched<'_>> {
        if self.is_empty() || words.contains(&WordId::UNKNOWN) {
            return None;
        }
        let key = key(words, vocabulary);
        match self.change(&key, words) {
            Some((name, popularity)) => popularity.map(|popularity| Searched::new(name, popularity)),
            None => self.built.find(&key, words),
        }
    }

    /// The `most` heaviest searches that start with `words` and go on with a word under `prefix`.
    pub fn under(&self, words: &[WordId], prefix: &[u8], most: usize, vocabulary: &Vocabulary) -> Under<'_> {
        if self.is_empty() || words.contains(&WordId::UNKNOWN) {
            return Under::default();
        }
        let mut start = key(words, vocabulary);
        start.extend(prefix);
        let (places, SortedSearches { ranked, before, .. }) = (self.built.places(&start), &*self.built);
        let [mut users, mut weight] = [0, 1].map(|sum| before[places.end][sum] - before[places.start][sum]);
        let built = ranked.best(places).map(|place| self.built.search(place));
        let is_shown = |search: &Searched| vocabulary.mask().shows_search(search.words);
        let unchanged = built.filter(|old| self.change(old.key, old.words).is_none());
        let mut best: Vec<_> = unchanged.filter(is_shown).take(most).collect();
        let changed = self.changed.range((start[..].into(), Box::default())..);
        for (name, new) in changed.take_while(|((key, _), _)| key.starts_with(&start)) {
            let new = new.map(|popularity| Searched::new(name, popularity));
            for (search, sign) in [(self.built.find(&name.0, &name.1), -1.0), (new, 1.0)] {
                users += sign * search.map_or(0.0, |search| search.users.into());
                weight += sign * search.map_or(0.0, |search| search.weight.into());
            }
            best.extend(new.filter(is_shown));
        }
        best.retain(|search| search.users > 0 && search.words.len() > words.len());
        best.order_by(heaviest_first);
        best.truncate(most);
        Under { best, users: users as f32, weight: weight as f32 }
    }
}
