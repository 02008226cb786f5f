//! The language model on the graph's edges, so that context decides which paths exist.

use foldhash::HashMap;

use crate::snapshot::{Mixture, UNSEEN};
use crate::tables::words::vocabulary::WordId;

/// One word after another.
#[derive(Clone, Copy)]
pub struct Edge {
    /// The log of how much likelier the word is there than by itself.
    pub lift: f32,
    /// Whether some evidence has seen the pair.
    pub seen: bool,
}

/// The edges that were worked out so far. They hold for one snapshot.
#[derive(Default)]
pub struct EdgeCache(HashMap<(WordId, WordId), Edge>);

impl EdgeCache {
    pub(super) fn reserve(&mut self, more: usize) {
        self.0.reserve(more);
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(super) fn edge(&mut self, evidence: &Mixture, before: WordId, word: WordId) -> Edge {
        if before == WordId::UNKNOWN {
            return Edge { lift: 0.0, seen: false };
        }
        *self.0.entry((before, word)).or_insert_with(|| {
            let alone = evidence.probability(word).max(UNSEEN);
            let (probability, seen) = evidence.follow(&[before], word, alone);
            Edge { lift: (probability / alone).ln(), seen }
        })
    }
}
