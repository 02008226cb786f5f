//! A query log, as evidence: what people searched for, and what they retyped.
//!
//! [`searches`] reads each user's history, and [`reformulations`] keeps the pairs in it. The three
//! rules of Yi, Feild and Allan are applied when a pair is read, so they follow the corpus as it changes.

pub mod clicks;
pub mod field;
pub mod junk;
pub mod marks;
pub mod nameless;
pub mod outcomes;
pub mod reformulations;
pub mod searches;
pub mod typed;

use std::sync::Arc;

use self::reformulations::{Gram, Pair, Reformulations};
use super::english::UNLISTED;
use super::lexicon::Lexicon;
use super::ngrams::CountedKind;
use super::word::Word;
use crate::tables::counts::counted::Counted;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// The paper's t1: a pair that no more users made loses to a commoner reverse.
const NOISE: u32 = 1;
/// The paper's t2: so does a pair that has less than this share of its reverse's users.
const RARER: f32 = 1.0 / 8.0;
/// A word that the corpus has this often is trusted.
const TRUSTED_COUNT: u32 = 3;
/// With no corpus and no lexicon for the language, this many users who agree make a word trusted.
const AGREEING: u32 = 3;
/// So many more are needed for each who abandoned the word.
const AGREEING_FOR_EACH_ABANDONED: u32 = 4;

/// A query log: its counts, its pairs, and the words that the pairs are filtered by.
pub struct Log {
    counted: Arc<Counted>,
    pairs: Arc<Reformulations>,
    corpus: Arc<Counted>,
    lexicon: Arc<Lexicon>,
}

impl Log {
    pub fn new(counted: Arc<Counted>, pairs: Arc<Reformulations>, corpus: Arc<Counted>, lexicon: Arc<Lexicon>) -> Self {
        Self { counted, pairs, corpus, lexicon }
    }

    /// Whether the word is in the paper's L1: a lexicon, or the corpus's trusted words.
    fn is_trusted(&self, word: WordId, vocabulary: &Vocabulary) -> bool {
        let totals = self.corpus.totals(word);
        (1..UNLISTED).contains(&vocabulary.built_in_class(word))
            || self.lexicon.contains(word)
            || totals.count >= TRUSTED_COUNT
            || totals.in_wholes > 0
    }

    fn is_agreed(&self, word: WordId) -> bool {
        let abandoned = self.counted.in_field(word, field::ABANDONED);
        self.counted.totals(word).count >= AGREEING + AGREEING_FOR_EACH_ABANDONED * abandoned
    }

    /// Whether a pair passes the paper's three rules.
    pub fn accepts(&self, pair: &Pair, vocabulary: &Vocabulary) -> bool {
        let reverse = self.pairs.users(pair.to.words(), pair.from.words());
        !pair.from.word().is_some_and(|word| self.is_trusted(word, vocabulary))
            && pair.to.words().iter().all(|&word| self.is_trusted(word, vocabulary) || self.is_agreed(word))
            && !(pair.users < reverse && (pair.users <= NOISE || (pair.users as f32) < RARER * reverse as f32))
    }
}

impl CountedKind for Log {
    const NAME: &str = "log";

    fn text(&self) -> &Counted {
        &self.counted
    }

    /// Follows pairs one and two steps. A chain is as strong as its weaker link.
    fn rewrite(&self, typed: &[Word<'_>], propose: &mut dyn FnMut(&str, f32)) {
        let from = match typed {
            [only] => Gram::new(&[only.id()]),
            [first, second] => Gram::new(&[first.id(), second.id()]),
            _ => None,
        };
        let Some(from) = from else { return };
        let vocabulary = typed[0].vocabulary();
        let accepted = |from| self.pairs.from(from).filter(|pair| self.accepts(pair, vocabulary));
        for first in accepted(from) {
            propose(&first.to.text(vocabulary), first.users as f32);
            for second in accepted(first.to).filter(|second| second.to != from) {
                propose(&second.to.text(vocabulary), first.users.min(second.users) as f32);
            }
        }
    }
}
