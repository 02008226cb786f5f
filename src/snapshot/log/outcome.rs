//! How one search ended for those who made it, if `min-users` people did.

use super::ledger::Ledger;
use crate::evidence::log::outcomes::{CLICKED, LEFT, NO_HITS, UNCLICKED};
use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// Each is a number of people. For the rest of them, nothing is known but that they searched.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Outcome {
    pub people: u32,
    pub clicked: u32,
    pub unclicked: u32,
    /// Those who retyped it, or took a fix.
    pub left: u32,
    pub without_hits: u32,
}

impl Outcome {
    /// Whether most of its people clicked, just as they had typed it.
    pub fn has_worked(self) -> bool {
        self.clicked > self.people / 2
    }

    pub(in crate::snapshot) fn of(words: &[WordId], ledger: &Ledger, vocabulary: &Vocabulary, min_users: u32) -> Self {
        if words.is_empty() || !words.iter().all(|word| word.is_own()) || !vocabulary.mask().shows_search(words) {
            return Self::default();
        }
        let search: Vec<u32> = words.iter().map(|&word| ledger.find(vocabulary.text(word)).0).collect();
        if search.contains(&WordId::UNKNOWN.0) {
            return Self::default();
        }
        let days = ledger.outcomes().days(&search);
        let users = |ending| days.iter().find(|(day, _)| *day == ending).map_or(0, |&(_, users)| users);
        let [clicked, unclicked, left, without_hits] = [CLICKED, UNCLICKED, LEFT, NO_HITS].map(users);
        // One person may have had hits on one day, and none on another.
        let people = ledger.counted().whole(&search).max(without_hits).saturating_add(left);
        if people < min_users { Self::default() } else { Self { people, clicked, unclicked, left, without_hits } }
    }
}
