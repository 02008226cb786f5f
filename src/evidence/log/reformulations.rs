//! Reformulation pairs (Yi, Feild and Allan 2009), each with the number of users who made it.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use super::searches::field;
use crate::order::Order;
use crate::tables::counts::entry::Entry;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::layout::pages::Pages;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// One word, followed by an unknown one, or two words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, Pod, Zeroable)]
#[repr(transparent)]
pub struct Gram([WordId; 2]);

impl Gram {
    pub fn new(words: &[WordId]) -> Option<Self> {
        match *words {
            _ if !words.iter().all(|word| word.is_own()) => None,
            [only] => Some(Self([only, WordId::UNKNOWN])),
            [first, second] => Some(Self([first, second])),
            _ => None,
        }
    }

    pub fn words(&self) -> &[WordId] {
        &self.0[..1 + usize::from(self.0[1] != WordId::UNKNOWN)]
    }

    /// The word, if there is only one.
    pub fn word(&self) -> Option<WordId> {
        (self.0[1] == WordId::UNKNOWN).then_some(self.0[0])
    }

    pub fn text(&self, vocabulary: &Vocabulary) -> String {
        self.words().iter().map(|&word| vocabulary.text(word)).collect::<Vec<_>>().join(" ")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, Pod, Zeroable)]
#[repr(C)]
pub struct Pair {
    pub from: Gram,
    pub to: Gram,
    pub users: u32,
}

/// All mined pairs, by their first word.
#[derive(Clone, Default)]
pub struct Reformulations {
    built: Arc<Array<Pair>>,
    /// All the pairs of each word that has had a change.
    changed: Pages<Vec<Pair>>,
}

mappable!(Reformulations { built, changed });

/// Those of some sorted pairs that start with a word.
fn starting_with(pairs: &[Pair], word: WordId) -> &[Pair] {
    let from = &pairs[pairs.partition_point(|pair| pair.from.0[0] < word)..];
    &from[..from.iter().take_while(|pair| pair.from.0[0] == word).count()]
}

impl Reformulations {
    pub fn new(mut pairs: Vec<Pair>) -> Self {
        pairs.order_by_key(|pair| (pair.from, pair.to));
        Self { built: Arc::new(pairs.into()), changed: Pages::default() }
    }

    /// Adds `by` users to a pair, or takes them away.
    pub fn count(&mut self, from: Gram, to: Gram, by: i64) {
        let pairs = self.changed.edit(from.0[0].index(), || starting_with(&self.built, from.0[0]).to_vec());
        let at = pairs.binary_search_by_key(&(from, to), |pair| (pair.from, pair.to)).unwrap_or_else(|at| {
            pairs.insert(at, Pair { from, to, users: 0 });
            at
        });
        pairs[at].users = (i64::from(pairs[at].users) + by).try_into().unwrap_or(0);
        if pairs[at].users == 0 {
            pairs.remove(at);
        }
    }

    /// Counts a user's pairs in (`by` 1) or out (`by` -1).
    pub fn count_entry(&mut self, entry: &Entry, by: i64) {
        for (from, to) in Self::in_entry(entry) {
            self.count(from, to, by);
        }
    }

    /// A user's distinct pairs.
    pub fn in_entry(entry: &Entry) -> Vec<(Gram, Gram)> {
        let halves =
            entry.passages.windows(2).filter(|halves| halves[0].field == field::FROM && halves[1].field == field::TO);
        let mut pairs: Vec<_> =
            halves.filter_map(|halves| Gram::new(&halves[0].words).zip(Gram::new(&halves[1].words))).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    /// The pairs that start from these words.
    pub fn of(&self, from: &[WordId]) -> impl Iterator<Item = &Pair> + use<'_> {
        Gram::new(from).into_iter().flat_map(|from| self.from(from))
    }

    /// How many users changed `from` to `to`.
    pub fn users(&self, from: &[WordId], to: &[WordId]) -> u32 {
        self.of(from).find(|pair| pair.to.words() == to).map_or(0, |pair| pair.users)
    }

    pub fn all(&self) -> impl Iterator<Item = &Pair> {
        let unchanged = self.built.iter().filter(|pair| self.changed.get(pair.from.0[0].index()).is_none());
        unchanged.chain(self.changed.values().flatten())
    }

    pub(super) fn from(&self, from: Gram) -> impl Iterator<Item = &Pair> {
        let pairs =
            self.changed.get(from.0[0].index()).map_or_else(|| starting_with(&self.built, from.0[0]), Vec::as_slice);
        pairs[pairs.partition_point(|pair| pair.from < from)..].iter().take_while(move |pair| pair.from == from)
    }
}
