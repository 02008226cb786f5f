//! What each user's searches show in their order. Nothing comes out that fewer than `min-users` people did.

use foldhash::HashMap;

use super::lists::{Insight, Insights};
use super::synonyms::are_spelled_alike;
use crate::evidence::log::searches::field;
use crate::order::Order;
use crate::snapshot::Text;
use crate::speller::Speller;
use crate::tables::counts::entry::{Entry, Passage};
use crate::tables::words::vocabulary::WordId;
use crate::text::words::join;

/// The most words on either side of a swap.
const LONGEST_SWAP: usize = 3;

pub struct Visits<'a> {
    speller: &'a Speller,
    /// How many users put some words in the place of others, when a search had failed.
    swaps: HashMap<[Vec<WordId>; 2], u32>,
}

impl<'a> Visits<'a> {
    pub fn new(speller: &'a Speller) -> Self {
        Self { speller, swaps: HashMap::default() }
    }

    fn text(&self, words: &[WordId]) -> String {
        join(words.iter().map(|&word| self.speller.snapshot().stored().spell(Text::Log, word)))
    }

    fn has_failed(&self, search: &Passage) -> bool {
        let snapshot = self.speller.snapshot();
        let is_lacked = |&word: &WordId| {
            let word = snapshot.vocabulary().find(snapshot.stored().spell(Text::Log, word));
            snapshot.documents().exist() && snapshot.documents().count(snapshot.documents().passing(), word) == 0
        };
        search.field != field::SEARCHED || search.words.iter().any(is_lacked)
    }

    /// Adds one user's searches.
    pub fn add(&mut self, entry: &Entry) {
        let is_search = |passage: &&Passage| field::is_search(passage.field);
        let (searches, mut swaps): (Vec<&Passage>, _) = (entry.passages.iter().filter(is_search).collect(), Vec::new());
        for pair in searches.windows(2).filter(|pair| self.has_failed(pair[0]) && !self.has_failed(pair[1])) {
            let (mut old, mut new) = (&pair[0].words[..], &pair[1].words[..]);
            while old.first().is_some_and(|first| new.first() == Some(first)) {
                (old, new) = (&old[1..], &new[1..]);
            }
            while old.last().is_some_and(|last| new.last() == Some(last)) {
                (old, new) = (&old[..old.len() - 1], &new[..new.len() - 1]);
            }
            if [old, new].iter().all(|words| (1..=LONGEST_SWAP).contains(&words.len())) {
                swaps.push([old.to_vec(), new.to_vec()]);
            }
        }
        swaps.sort_unstable();
        swaps.dedup();
        for swap in swaps {
            *self.swaps.entry(swap).or_default() += 1;
        }
    }

    /// The speller's insights, with these.
    pub fn insights(self, limit: usize, days: u32) -> Insights {
        let (snapshot, mut insights, mut swapped) =
            (self.speller.snapshot(), self.speller.insights(limit, days), Vec::new());
        for ([old, new], &users) in self.swaps.iter().filter(|(_, users)| **users >= snapshot.settings().min_users) {
            let (old, new) = (self.text(old), self.text(new));
            if !are_spelled_alike(&old, &new) && snapshot.rules().synonyms_of(&old).next().is_none() {
                let [old, new] = [old, new].map(|text| self.speller.as_written(&text));
                swapped.push(Insight { fix: Some(new), ..Insight::new(old, users) });
            }
        }
        swapped.order_by(|a, b| (b.users, &a.query, &a.fix).cmp(&(a.users, &b.query, &b.fix)));
        insights.synonyms.retain(|alike| swapped.iter().all(|swap| swap.query != alike.query));
        insights.synonyms.splice(..0, swapped);
        insights.synonyms.truncate(limit);
        insights
    }
}
