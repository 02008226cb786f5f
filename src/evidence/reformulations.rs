//! Reformulation pairs (Yi, Feild and Allan 2009), and the log as evidence.
//!
//! Every mined pair is kept with the number of users who made it. The paper's three rules are
//! applied when a pair is read, so they follow the corpus as it changes.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::counted::Counted;
use super::entry::Entry;
use super::lexicon::Lexicon;
use super::pages::Pages;
use super::searches::field;
use super::vocabulary::{Vocabulary, WordId};
use super::{Context, Evidence, Word};

/// The paper's t1 and t2: a pair loses to its reverse if it is this rare, or this much rarer.
const NOISE: u32 = 1;
const RARER: f32 = 1.0 / 8.0;

/// One word, followed by an unknown one, or two words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pair {
    pub from: Gram,
    pub to: Gram,
    pub users: u32,
}

/// All mined pairs, by their first word.
#[derive(Clone, Default)]
pub struct Reformulations(Pages<Vec<Pair>>);

impl Reformulations {
    /// Adds `by` users to a pair, or takes them away.
    pub fn count(&mut self, from: Gram, to: Gram, by: i64) {
        let pairs = self.0.edit(from.0[0].index(), Vec::new);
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
        let halves =
            entry.passages.windows(2).filter(|halves| halves[0].field == field::FROM && halves[1].field == field::TO);
        let mut pairs: Vec<_> =
            halves.filter_map(|halves| Gram::new(&halves[0].words).zip(Gram::new(&halves[1].words))).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs.into_iter().for_each(|(from, to)| self.count(from, to, by));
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
        self.0.values().flatten()
    }

    fn from(&self, from: Gram) -> impl Iterator<Item = &Pair> {
        let pairs = self.0.get(from.0[0].index()).map_or(&[][..], Vec::as_slice);
        pairs[pairs.partition_point(|pair| pair.from < from)..].iter().take_while(move |pair| pair.from == from)
    }
}

/// A query log: its counts, its pairs, and the lexicons that the pairs are filtered by.
#[derive(Clone)]
pub struct Log {
    pub counted: Arc<Counted>,
    pub pairs: Arc<Reformulations>,
    pub corpus: Arc<Counted>,
    pub lexicon: Arc<Lexicon>,
}

impl Log {
    /// Whether the word is in the paper's L1: a lexicon, or the corpus's trusted words.
    fn is_trusted(&self, word: WordId, vocabulary: &Vocabulary) -> bool {
        let totals = self.corpus.totals(word);
        vocabulary.english_class(word) > 0 || self.lexicon.contains(word) || totals.count >= 3 || totals.in_phrases > 0
    }

    /// Whether a pair passes the paper's three rules.
    pub fn accepts(&self, pair: &Pair, vocabulary: &Vocabulary) -> bool {
        // With no corpus and no lexicon for the language, users who agree have to stand in.
        let is_agreed = |word| self.counted.totals(word).count >= 3 + 4 * self.counted.in_field(word, field::ABANDONED);
        let reverse = self.pairs.users(pair.to.words(), pair.from.words());
        !pair.from.word().is_some_and(|word| self.is_trusted(word, vocabulary))
            && pair.to.words().iter().all(|&word| self.is_trusted(word, vocabulary) || is_agreed(word))
            && !(pair.users < reverse && (pair.users <= NOISE || (pair.users as f32) < RARER * reverse as f32))
    }
}

impl Evidence for Log {
    fn name(&self) -> &str {
        self.counted.name()
    }

    fn probability(&self, word: Word<'_>) -> f32 {
        self.counted.probability(word)
    }

    fn context(&self, before: &[Word<'_>], word: Word<'_>) -> Option<Context> {
        self.counted.context(before, word)
    }

    /// Follows pairs one and two steps. A chain is as strong as its weaker link.
    fn rewrites(&self, typed: &[Word<'_>], propose: &mut dyn FnMut(&str, f32)) {
        let from = match typed {
            [only] => Gram::new(&[only.id]),
            [first, second] => Gram::new(&[first.id, second.id]),
            _ => None,
        };
        let Some(from) = from else { return };
        let vocabulary = typed[0].vocabulary;
        let accepted = |from| self.pairs.from(from).filter(|pair| self.accepts(pair, vocabulary));
        for first in accepted(from) {
            propose(&first.to.text(vocabulary), first.users as f32);
            for second in accepted(first.to).filter(|second| second.to != from) {
                propose(&second.to.text(vocabulary), first.users.min(second.users) as f32);
            }
        }
    }
}
