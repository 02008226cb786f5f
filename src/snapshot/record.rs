//! What a build produces and a store keeps: everything that a [`Snapshot`](super::Snapshot) is
//! made from. The field order of these types is the stored format.

use serde::{Deserialize, Serialize};

use crate::evidence::log::outcomes::OutcomeTable;
use crate::evidence::log::reformulations::Pair;
use crate::tables::counts::tally::Tally;
use crate::tables::documents::cards::CardRecord;
use crate::tables::documents::phrases::PhraseRecord;
use crate::tables::layout::array::Array;
use crate::tables::words::dictionary::WordList;
use crate::tables::words::vocabulary::WordId;

#[derive(Default)]
pub struct Record {
    pub words: Words,
    pub corpus: Tally,
    pub log: Tally,
    pub outcomes: OutcomeTable,
    /// Each of these searches starts with the key of the document that it led to.
    pub clicks: OutcomeTable,
    /// These have marks in place of days.
    pub marks: OutcomeTable,
    pub counts: Tally,
    pub phrases: PhraseRecord,
    pub cards: CardRecord,
    /// For each item of the corpus's postings, how often that document has the word.
    pub uses: Array<u8>,
}

/// The vocabulary, and the small tables that go with it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Words {
    pub list: WordList,
    pub doubts: Vec<u8>,
    pub lexicon: Vec<WordId>,
    /// The words of the lexicon that are right, but are not to be suggested. Sorted.
    pub unsuggested: Vec<WordId>,
    /// Each word's rarity in the background.
    pub background: Vec<u8>,
    pub pairs: Vec<Pair>,
    pub fields: Vec<String>,
}

impl Record {
    /// How many of the words come before those that only a few people's searches hold.
    pub fn public_words(&self, min_users: u32) -> usize {
        let is_public = |&word: &usize| {
            self.corpus.has_at_least(word, 1)
                || self.counts.has_at_least(word, 1)
                || self.log.has_at_least(word, min_users)
                || self.words.background.get(word).is_some_and(|&rarity| rarity > 0)
                || self.words.lexicon.binary_search(&WordId(word as u32)).is_ok()
        };
        (0..self.words.list.keys().count()).rev().find(is_public).map_or(0, |last| last + 1)
    }

    /// Whether every word number in the record names a word, and a public one wherever queries can meet it.
    pub fn is_sound(&self, min_users: u32) -> bool {
        let public = self.public_words(min_users);
        let words = self.words.list.keys().count();
        let paired = self.words.pairs.iter().flat_map(|pair| [pair.from.words(), pair.to.words()]).flatten();
        paired.chain(&self.words.lexicon).chain(&self.words.unsuggested).all(|word| word.index() < words)
            && self.words.background.len() <= words
            && self.words.list.is_sound()
            && self.phrases.is_sound(public, self.corpus.entry_count as usize)
            && self.cards.is_sound(self.corpus.entry_count as usize)
            && self.outcomes.is_sound(words, 0)
            && self.marks.is_sound(words, 0)
            && self.clicks.is_sound(words, 2)
            && [&self.corpus, &self.log, &self.counts].iter().all(|tally| tally.is_sound(words))
            && [(&self.corpus, 1), (&self.log, min_users), (&self.counts, 1)]
                .iter()
                .all(|(tally, least)| tally.keeps_to(public, *least))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_entries_than_its_words_can_account_for_are_not_sound() {
        for (entry_count, is_sound) in [(1_000, true), (u32::MAX, false)] {
            let record = Record { corpus: Tally { entry_count, ..Tally::default() }, ..Record::default() };
            assert_eq!(record.is_sound(3), is_sound);
        }
    }

    #[test]
    fn a_list_of_words_that_is_cut_off_is_not_sound() {
        for (keys, is_sound) in [("hose\n", true), ("hose", false)] {
            let list = postcard::from_bytes(&postcard::to_stdvec(&(keys, Vec::<u32>::new())).unwrap()).unwrap();
            let (words, [corpus, log, counts]) = (Words { list, ..Words::default() }, Default::default());
            assert_eq!(Record { words, corpus, log, counts, ..Record::default() }.is_sound(3), is_sound);
        }
    }
}
