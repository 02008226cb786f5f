//! What stands between some words as people write them. No mark is known that fewer than `min-users` people wrote there.

use super::{Match, Snapshot};
use crate::evidence::log::marks::{Mark, are_numbers, plain};
use crate::evidence::log::outcomes::NO_HITS;
use crate::tables::words::vocabulary::WordId;
use crate::text::words::{gaps, keys};

/// How many documents' names are read for the mark between two numbers.
const READ: usize = 4;

/// The marks of one text, by its keys.
pub struct Marks<'a> {
    snapshot: &'a Snapshot,
    keys: &'a [&'a str],
    /// Each public mark of the whole search, with its users.
    votes: Vec<(Mark, u32)>,
}

impl Snapshot {
    pub fn marks<'a>(&'a self, keys: &'a [&'a str]) -> Marks<'a> {
        Marks { snapshot: self, keys, votes: self.votes(keys) }
    }

    /// A search as people write it.
    pub fn as_written(&self, keys: &[&str]) -> String {
        let (marks, mut text) = (self.marks(keys), String::new());
        for place in 0..=keys.len() {
            let mark = marks.searched(place).or_else(|| marks.in_number(place));
            text.push_str(mark.as_deref().unwrap_or(plain(keys, place)));
            text.extend(keys.get(place).copied());
        }
        text
    }

    fn in_ledger(&self, keys: &[&str]) -> Vec<u32> {
        keys.iter().map(|key| self.ledger.find(key).0).collect()
    }

    /// Under a private filter there are none, since others may have been after a hidden term.
    fn votes(&self, keys: &[&str]) -> Vec<(Mark, u32)> {
        if self.ledger.counted().numbered() == 0 || self.evidence.is_private() {
            return Vec::new();
        }
        let all = self.ledger.marks().days(&self.in_ledger(keys)).into_iter();
        all.filter(|&(_, users)| users >= self.settings().min_users).map(|(mark, users)| (Mark(mark), users)).collect()
    }
}

/// The commonest mark in a place, unless more of the `people` wrote none.
fn winner(votes: &[(Mark, u32)], place: usize, people: impl FnOnce() -> u32) -> Option<String> {
    let here = || votes.iter().filter(|(mark, _)| mark.place() == place);
    let &(mark, users) = here().max_by_key(|(_, users)| users)?;
    (users >= here().fold(people(), |rest, (_, users)| rest.saturating_sub(*users))).then(|| mark.text())
}

impl Marks<'_> {
    /// What most of those who made just this search wrote after `place` words, if it is not the usual space.
    pub fn searched(&self, place: usize) -> Option<String> {
        winner(&self.votes, place, || {
            let (ledger, words) = (&self.snapshot.ledger, self.snapshot.in_ledger(self.keys));
            let without_hits = ledger.outcomes().days(&words).into_iter().find(|&(day, _)| day == NO_HITS);
            ledger.counted().whole(&words).saturating_add(without_hits.map_or(0, |(_, users)| users))
        })
    }

    /// If that place is between two numbers, what is written there in its documents, or else in other searches.
    pub fn in_number(&self, place: usize) -> Option<String> {
        let pair = self.keys.get(place.checked_sub(1)?..=place).filter(|pair| are_numbers(pair[0], pair[1]))?;
        let people = || self.snapshot.ledger.counted().count(bytemuck::cast_slice(&self.snapshot.in_ledger(pair)));
        self.in_names(pair).or_else(|| winner(&self.snapshot.votes(pair), 1, people))
    }

    fn in_names(&self, pair: &[&str]) -> Option<String> {
        let documents = self.snapshot.documents();
        let words: Vec<WordId> = self.keys.iter().map(|key| self.snapshot.vocabulary().find(key)).collect();
        for document in documents.holding(&words, Match::AnyNumber).sample(READ) {
            let Some((_, card)) = documents.cards().get(document) else { continue };
            for name in card.names() {
                let Some(at) = keys(name).windows(2).position(|other| other == pair) else { continue };
                let mark = &name[gaps(name).swap_remove(at + 1)];
                if !mark.contains(char::is_whitespace) {
                    return Some(mark.into());
                }
            }
        }
        None
    }
}
