//! What a snapshot holds for storing and changing it. Nothing in an answer to a query may come from here.

use std::collections::BTreeMap;

use super::log::ledger::Ledger;
use super::log::searched::{self, Searchers};
use super::{Snapshot, Text};
use crate::evidence::log::nameless::Owned;
use crate::tables::counts::counted::Counted;
use crate::tables::words::vocabulary::WordId;

#[derive(Clone, Copy)]
pub struct Stored<'a>(&'a Snapshot);

impl Snapshot {
    pub fn stored(&self) -> Stored<'_> {
        Stored(self)
    }
}

impl<'a> Stored<'a> {
    /// Everyone's searches, for storing and changing them.
    pub fn ledger(self) -> &'a Ledger {
        &self.0.ledger
    }

    /// The counts of all of a text's entries.
    pub fn entries(self, text: Text) -> &'a Counted {
        if text == Text::Corpus { self.0.kinds.corpus() } else { self.0.ledger.counted() }
    }

    /// The key of a word of one of a text's entries.
    pub fn spell(self, text: Text, word: WordId) -> &'a str {
        if text == Text::Corpus { self.0.vocabulary().text(word) } else { self.0.ledger.text(word) }
    }

    /// How many words a text's stored entries may use.
    pub fn words(self, text: Text) -> usize {
        if text == Text::Corpus { self.0.vocabulary().built().len() } else { self.0.ledger.stored_words() }
    }

    /// The sorted hashes of the popular searches that have found documents here, and find none in the `next` generation.
    pub fn orphans(self, next: &Snapshot) -> Vec<u64> {
        /// No rarer search can lead a list for long.
        const MOST: usize = 20_000;
        let (old, mut hashes) = (self.0, Vec::new());
        for search in old.popular().under(&[], &[], MOST, old.vocabulary()).best {
            let there: Vec<WordId> =
                search.words.iter().map(|&word| next.vocabulary().find(old.vocabulary().text(word))).collect();
            let has_found = || old.documents().have_held(search.words) || old.documents().any_holds(search.words);
            if next.popular().find(&there, next.vocabulary()).is_some()
                && !next.documents().any_holds(&there)
                && has_found()
            {
                hashes.push(old.documents().hash(search.words));
            }
        }
        hashes.sort_unstable();
        hashes
    }

    /// Every search that enough people made. `days` is the length of the periods that are compared.
    pub fn public_searches(self, days: u32) -> BTreeMap<Vec<WordId>, Searchers> {
        let (periods, min_users) = ((self.0.popular.today(), days), self.0.settings().min_users);
        searched::public_searches(&self.0.ledger, self.0.kinds.log(), self.0.vocabulary(), periods, min_users)
    }
}

/// The words are the ledger's.
impl Owned for Stored<'_> {
    /// Counts do not go past three words in a row. A fold reads the documents themselves.
    fn is_in_document(&self, words: &[WordId]) -> bool {
        let words: Vec<WordId> = words.iter().map(|&word| self.0.ledger.public(word, self.0.vocabulary())).collect();
        let is_counted = |some: &[WordId]| self.0.kinds.corpus().count(some) > 0;
        words.iter().all(|word| word.is_own())
            && self.0.documents().any_holds(&words)
            && (words.len() == 1 || words.windows(words.len().min(3)).all(is_counted))
    }

    fn is_listed(&self, word: WordId) -> bool {
        let word = self.0.ledger.public(word, self.0.vocabulary());
        self.0.kinds.lexicon().contains(word) || self.0.kinds.counts().totals(word).count > 0
    }
}
