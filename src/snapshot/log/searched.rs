//! The whole searches of the public log, with how each went. No count that is shown is of fewer than `min-users` people.

use std::collections::BTreeMap;

use super::ledger::Ledger;
use crate::evidence::log::outcomes::{CLICKED, LEFT, NO_HITS, UNCLICKED};
use crate::tables::counts::counted::Counted;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// Each is a number of people, or 0 if they are too few.
#[derive(Clone, Copy, Default)]
pub struct Searchers {
    /// Those who had hits, or of whom that is not known.
    pub all: u32,
    pub without_hits: u32,
    /// Those who are known not to have clicked.
    pub unclicked: u32,
    /// Those of `all` whose click would have been recorded: they searched since the first click that named a document.
    pub watched: u32,
    /// Those of `all` who clicked. This alone may be of fewer people, so it is not for showing.
    pub clicked: u32,
    /// Those for whom it last worked in the log's latest days, and in as many days before those.
    pub lately: u32,
    pub before: u32,
}

pub fn public_searches(
    ledger: &Ledger,
    public: &Counted,
    vocabulary: &Vocabulary,
    (today, days): (u32, u32),
    min_users: u32,
) -> BTreeMap<Vec<WordId>, Searchers> {
    let mut searches = BTreeMap::<Vec<WordId>, Searchers>::new();
    for first in 0..vocabulary.len() as u32 {
        for (words, users) in public.wholes_starting(&[first], usize::MAX) {
            searches.entry(words.iter().copied().map(WordId).collect()).or_default().all = users;
        }
    }
    let mut first_click = None;
    ledger
        .clicks()
        .each(|_, days| first_click = days.first().map(|&(day, _)| day).into_iter().chain(first_click).min());
    ledger.outcomes().each(|words, by_day| {
        let users = |is_wanted: &dyn Fn(u32) -> bool| {
            let sum = by_day.iter().filter(|(day, _)| is_wanted(*day)).fold(0u32, |sum, day| sum.saturating_add(day.1));
            if sum >= min_users { sum } else { 0 }
        };
        // A search with no time has the day 0.
        let period = |day: u32| today.checked_sub(day).filter(|_| day > 0).map(|age| age / days);
        let without_hits = users(&|day| day == NO_HITS);
        let [lately, before] = [0, 1].map(|wanted| users(&|day| period(day) == Some(wanted)));
        let words: Vec<WordId> = words.iter().map(|&word| ledger.public(WordId(word), vocabulary)).collect();
        let unclicked = users(&|day| day == UNCLICKED);
        let watched = users(&|day| (first_click.unwrap_or(0)..=UNCLICKED).contains(&day) && day != LEFT);
        let clicked = by_day.iter().find(|(day, _)| *day == CLICKED).map_or(0, |&(_, users)| users);
        if (without_hits > 0 || searches.contains_key(&words)) && words.iter().all(|word| word.is_own()) {
            let searchers = searches.entry(words).or_default();
            *searchers = Searchers { all: searchers.all, without_hits, unclicked, watched, clicked, lately, before };
        }
    });
    searches
}
