//! The whole searches of the public log, in alphabetical order and weighted by users and by age.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::ledger::Ledger;
use super::settings::Settings;
use crate::evidence::log::outcomes::{NO_HITS, Outcomes};
use crate::tables::entry::Entry;
use crate::tables::ranked::Ranked;
use crate::tables::vocabulary::{Vocabulary, WordId};

/// The share of a search's weight that never fades.
const LASTING: f64 = 0.02;
/// Once this many searches have changed, all are put in order again.
const MOST_CHANGED: usize = 512;

/// A search that enough people have made.
#[derive(Clone)]
pub struct Searched {
    /// The symbols of its words, with a space after each.
    key: Box<[u8]>,
    pub words: Box<[WordId]>,
    /// For how many users it worked, and the same with older ones faded. Both are 0 for one that
    /// mostly had no hits.
    pub users: u32,
    pub weight: f32,
}

/// The searches under one prefix.
#[derive(Default)]
pub struct Under<'a> {
    /// The heaviest few, in order.
    pub best: Vec<&'a Searched>,
    pub users: f32,
    pub weight: f32,
}

#[derive(Default)]
struct Built {
    searches: Vec<Searched>,
    ranked: Ranked,
    /// The users and the weight of all the searches before each.
    before: Vec<[f64; 2]>,
}

/// A search's key, and its words.
type Name = (Box<[u8]>, Box<[WordId]>);

#[derive(Clone, Default)]
pub struct Popular {
    built: Arc<Built>,
    /// What has changed since, or gone.
    changed: Arc<BTreeMap<Name, Option<Searched>>>,
    /// The latest day of any of them. Ages count from here, so an old log does not fade as a whole.
    today: u32,
    /// The sum of each search's users, and that of their squares.
    moments: [f64; 2],
}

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
    let (worked, failed) = days.split_at(days.partition_point(|&(day, _)| day != NO_HITS));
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
    fn words(&self, search: &[u32]) -> Option<Box<[WordId]>> {
        let public = |&word: &u32| Some(self.ledger.public(WordId(word), self.vocabulary)).filter(|word| word.is_own());
        search.iter().map(public).collect()
    }

    fn weigh(&self, search: &[u32], days: &[(u32, u32)]) -> Option<Searched> {
        let (days, mut weight) = (public_days(days, self.settings.min_users)?, 0.0);
        for &(day, users) in days {
            let half_lives = f64::from(self.today - day) / f64::from(self.settings.half_life);
            weight += f64::from(users) * (LASTING + (1.0 - LASTING) * (-half_lives).exp2());
        }
        let words = self.words(search).filter(|words| !words.is_empty())?;
        Some(Searched { key: key(&words, self.vocabulary).into(), words, users: users(days), weight: weight as f32 })
    }
}

fn latest_day(days: &[(u32, u32)], settings: &Settings) -> u32 {
    public_days(days, settings.min_users).and_then(<[_]>::last).map_or(0, |&(day, _)| day)
}

fn heaviest_first(a: &Searched, b: &Searched) -> std::cmp::Ordering {
    b.weight.total_cmp(&a.weight).then_with(|| a.key.cmp(&b.key))
}

impl Popular {
    pub(super) fn new(ledger: &Ledger, vocabulary: &Vocabulary, settings: &Settings) -> Self {
        let (mut today, mut searches) = (0, Vec::new());
        ledger.outcomes().each(|_, days| today = today.max(latest_day(days, settings)));
        let weigher = Weigher { ledger, vocabulary, settings, today };
        ledger.outcomes().each(|search, days| searches.extend(weigher.weigh(search, days)));
        searches.sort_unstable_by(|a, b| a.key.cmp(&b.key));
        let mut order: Vec<u32> = (0..searches.len() as u32).collect();
        order.sort_by(|&a, &b| searches[b as usize].weight.total_cmp(&searches[a as usize].weight));
        let moments = [1, 2].map(|power| searches.iter().map(|search| f64::from(search.users).powi(power)).sum());
        let mut before = vec![[0.0; 2]];
        for search in &searches {
            let [users, weight] = before[before.len() - 1];
            before.push([users + f64::from(search.users), weight + f64::from(search.weight)]);
        }
        Self {
            built: Arc::new(Built { searches, ranked: Ranked::new(&order), before }),
            changed: Arc::default(),
            today,
            moments,
        }
    }

    /// Follows a change that the ledger has had, to these users' entries.
    pub(super) fn follow<'e>(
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
            let (Some(words), new) = (weigher.words(&search), weigher.weigh(&search, &days)) else { continue };
            let state = |search: &Searched| (search.users, search.weight);
            let (old, now) = (self.find(&words, vocabulary).map(state), new.as_ref().map(state));
            if now != old {
                let [old, now] = [old, now].map(|state| state.map_or(0.0, |(users, _)| f64::from(users)));
                self.moments = [self.moments[0] + now - old, self.moments[1] + now * now - old * old];
                Arc::make_mut(&mut self.changed).insert((key(&words, vocabulary).into(), words), new);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.built.searches.is_empty() && self.changed.is_empty()
    }

    /// How many users share the search of a typical user.
    pub fn company(&self) -> f32 {
        (self.moments[1] / self.moments[0].max(1.0)) as f32
    }

    fn places(&self, prefix: &[u8]) -> std::ops::Range<usize> {
        let searches = &self.built.searches;
        let start = searches.partition_point(|search| *search.key < *prefix);
        start..start + searches[start..].partition_point(|search| search.key.starts_with(prefix))
    }

    fn find_built(&self, key: &[u8], words: &[WordId]) -> Option<&Searched> {
        let from = &self.built.searches[self.built.searches.partition_point(|search| *search.key < *key)..];
        from.iter().take_while(|search| *search.key == *key).find(|search| *search.words == *words)
    }

    fn change(&self, key: &[u8], words: &[WordId]) -> Option<&Option<Searched>> {
        if self.changed.is_empty() { None } else { self.changed.get(&(key.into(), words.into())) }
    }

    /// The search that has just these words.
    pub fn find(&self, words: &[WordId], vocabulary: &Vocabulary) -> Option<&Searched> {
        if self.is_empty() || words.contains(&WordId::UNKNOWN) {
            return None;
        }
        let key = key(words, vocabulary);
        self.change(&key, words).map_or_else(|| self.find_built(&key, words), Option::as_ref)
    }

    /// The `most` heaviest searches that start with `words` and go on with a word under `prefix`.
    pub fn under(&self, words: &[WordId], prefix: &[u8], most: usize, vocabulary: &Vocabulary) -> Under<'_> {
        if self.is_empty() || words.contains(&WordId::UNKNOWN) {
            return Under::default();
        }
        let mut start = key(words, vocabulary);
        start.extend(prefix);
        let (places, Built { searches, ranked, before }) = (self.places(&start), &*self.built);
        let [mut users, mut weight] = [0, 1].map(|sum| before[places.end][sum] - before[places.start][sum]);
        let built = ranked.best(places).map(|place| &searches[place]);
        let mut best: Vec<_> = built.filter(|old| self.change(&old.key, &old.words).is_none()).take(most).collect();
        let changed = self.changed.range((start[..].into(), Box::default())..);
        for ((key, words), new) in changed.take_while(|((key, _), _)| key.starts_with(&start)) {
            for (search, sign) in [(self.find_built(key, words), -1.0), (new.as_ref(), 1.0)] {
                users += sign * search.map_or(0.0, |search| search.users.into());
                weight += sign * search.map_or(0.0, |search| search.weight.into());
            }
            best.extend(new);
        }
        best.retain(|search| search.users > 0 && search.words.len() > words.len());
        best.sort_by(|a, b| heaviest_first(a, b));
        best.truncate(most);
        Under { best, users: users as f32, weight: weight as f32 }
    }

    pub(super) fn bytes(&self) -> usize {
        /// Roughly what a search takes, with its key and its words.
        const EACH: usize = 110;
        EACH * self.built.searches.len()
    }
}
