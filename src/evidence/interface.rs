//! The questions that every kind of evidence answers.

use super::neighbours::Neighbours;
use super::wholes::Phrases;
use super::word::Word;
use crate::tables::counts::counted::Side;

/// A source of knowledge about words. The corpus, the query log, n-gram counts and lexicons all
/// answer through it, and a program can add its own with
/// [`Speller::with_evidence`](crate::Speller::with_evidence).
///
/// Only [`name`](Self::name) and [`probability`](Self::probability) are required. Evidence that
/// knows word order adds [`neighbours`](Self::neighbours), from which the defaults work out
/// [`context`](Self::context) and [`count`](Self::count).
///
/// Words come and go in lower case. All methods but [`words`](Self::words) run many times for
/// each query, so they should be quick.
pub trait Evidence: Send + Sync {
    /// What explanations call this evidence.
    fn name(&self) -> &str;

    /// The words that this evidence adds to the index, commonest first. Asked once.
    fn words(&self) -> Vec<String> {
        Vec::new()
    }

    /// The word's share of running text, from 0 to 1.
    fn probability(&self, word: Word<'_>) -> f32;

    /// The words seen on one side of `word`. They are proposed for a typed word that stands
    /// there, even one that is far from them, and as the next word of a completion.
    fn neighbours(&self, word: Word<'_>, side: Side) -> Neighbours<'_> {
        let _ = (word, side);
        Neighbours::default()
    }

    /// How often `word` follows the one or two words `before` it, or `None` if this evidence
    /// knows nothing of what follows them.
    fn context(&self, before: &[Word<'_>], word: Word<'_>) -> Option<Context> {
        let [before] = before else { return None };
        let followers = self.neighbours(*before, Side::After);
        if followers.distinct() == 0 {
            return None;
        }
        Some(Context::new(followers.count(word.id()) as f32, followers.total() as f32, followers.distinct() as f32))
    }

    /// How often one, two or three words were seen in a row.
    fn count(&self, words: &[Word<'_>]) -> u32 {
        match words {
            [] => 0,
            [only] => self.neighbours(*only, Side::After).total(),
            [before @ .., last] => self.context(before, *last).map_or(0, |context| context.count.ceil() as u32),
        }
    }

    /// The words that running text goes on with after the one or two words `before`. One of them
    /// may replace a right word that does not fit, and a completion runs on with one that nearly
    /// always comes next.
    fn predictions(&self, before: &[Word<'_>]) -> Neighbours<'_> {
        let _ = before;
        Neighbours::default()
    }

    /// Whole titles, names or searches that start with these words. They are offered as completions.
    fn phrases(&self, start: &[Word<'_>]) -> Phrases<'_> {
        let _ = start;
        Phrases::default()
    }

    /// How often these words are a whole title, name or search.
    fn phrase_count(&self, words: &[Word<'_>]) -> u32 {
        self.phrases(words).iter().find(|(rest, _)| rest.is_empty()).map_or(0, |(_, count)| count)
    }

    /// About how many documents hold all of these words, or `None` if this evidence has no
    /// documents. With no words, it is the number of documents.
    fn documents(&self, words: &[Word<'_>]) -> Option<f32> {
        let _ = words;
        None
    }

    /// The share of the words in new text that this evidence can expect not to know.
    fn unseen(&self) -> f32 {
        1.0
    }

    /// Proposes what one or two `typed` words may stand for, each with the number of times that
    /// was seen. A proposal is made of known words, with spaces between them.
    fn rewrites(&self, typed: &[Word<'_>], propose: &mut dyn FnMut(&str, f32)) {
        let _ = (typed, propose);
    }

    /// A feature of a whole suggestion, as log odds to add to its score.
    fn score(&self, words: &[Word<'_>]) -> f32 {
        let _ = words;
        0.0
    }
}

/// The counts behind the probability of a word in its context. Smoothing is left to respell.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub(crate) count: f32,
    pub(crate) total: f32,
    pub(crate) distinct: f32,
    /// The part of `total` after which no word was recorded: ends of text, and pruned counts.
    pub(crate) unlisted: f32,
    /// The word's share of all distinct pairs, which Kneser-Ney backs off to.
    pub(crate) novelty: Option<f32>,
}

impl Context {
    /// The word followed `count` times, out of a `total` in which `distinct` words followed.
    pub fn new(count: f32, total: f32, distinct: f32) -> Self {
        Self { count, total: total.max(count).max(1.0), distinct: distinct.max(1.0), unlisted: 0.0, novelty: None }
    }
}
