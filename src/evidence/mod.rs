//! What is known about words, and the one trait through which the search asks for it.
//!
//! All evidence shares one [`Vocabulary`]. A corpus, a log and a file of counts are each a
//! [`Counted`](counted::Counted): flat tables, with recent changes laid over them.

pub mod channel;
pub mod counted;
pub mod counting;
mod deletions;
pub mod dictionary;
pub mod english;
pub mod entry;
pub mod letters;
pub mod lexicon;
pub mod pages;
pub mod reformulations;
pub mod rows;
pub mod searches;
pub mod similarity;
pub mod tally;
pub mod trie;
pub mod vocabulary;

use vocabulary::{Vocabulary, WordId};

/// A source of knowledge about words. The corpus, the query log, n-gram counts and lexicons all
/// answer through it, and a program can add its own with
/// [`Speller::with_evidence`](crate::Speller::with_evidence).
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

    /// How often `word` follows the one or two words `before` it, or `None` if this evidence
    /// knows nothing of what follows them.
    fn context(&self, before: &[Word<'_>], word: Word<'_>) -> Option<Context> {
        let _ = (before, word);
        None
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

/// A word that [`Evidence`] is asked about.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub(crate) id: WordId,
    pub(crate) vocabulary: &'a Vocabulary,
    /// The text of a word that the vocabulary lacks.
    pub(crate) typed: &'a str,
}

impl<'a> Word<'a> {
    /// The word, normalised and in lower case.
    pub fn text(&self) -> &'a str {
        if self.id == WordId::UNKNOWN { self.typed } else { self.vocabulary.text(self.id) }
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
