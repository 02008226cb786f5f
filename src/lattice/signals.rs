//! What a step or a path is scored by.

use super::edges::Edge;
use crate::trees::named::{flag, named_numbers, sum};

named_numbers! {
    /// What a step or a whole path is scored by, and also the learned weights of those things.
    /// They take in Table 1 of MaxPaths, with its merge and split costs.
    Signals, 0.0, {
        /// The log probability of the known words.
        frequency,
        /// The log of how much likelier each word is after the one before it.
        lift,
        /// Pairs of neighbours that some evidence has seen.
        seen,
        words,
        /// Words that no evidence has, and their cost under the character model.
        unknown,
        letters,
        /// The error model's cost, and the plain edit distance.
        channel,
        edits,
        /// Words whose letters changed, and those of them that were words as typed.
        respelled,
        was_listed,
        was_known,
        /// Words that became their opposites.
        opposed,
        splits,
        merges,
        sounds_alike,
        /// For characters: a like shape, and the log of how often the two were confused in training.
        looks_alike,
        confused,
        /// Accents that were added, dropped or changed.
        accents,
        /// Words in a lexicon, only in the English one, in a title or a name, and not in the
        /// field that was asked for.
        listed,
        only_english,
        in_phrase,
        off_field,
        /// How much the words look like typos that the index has picked up.
        doubt,
        /// Words of one or two letters that a split made.
        fragments,
        expressions,
        /// Regular forms of known words, which no evidence holds.
        coined,
        /// How much likelier such a word is than the typed one, by the accents of the index's words.
        analogy,
        /// The log of the number of users who made this change.
        reformulated,
        /// The same, for a misspelling near the one that was typed.
        near_typo,
        /// How much confusion probability lowers the error model's cost.
        confusion,
        /// Logged misspellings that iterative correction passed through on the way.
        hops,
        /// Letters added to an unfinished word, whether none were, and edits inside it.
        added,
        finished,
        prefix_edits,
    }
}

impl Signals {
    #[inline]
    pub fn dot(&self, weights: &Self) -> f32 {
        let (signals, weights) = (self.to_array(), weights.to_array());
        sum(&std::array::from_fn::<_, { Self::NAMES.len() }, _>(|at| signals[at] * weights[at]))
    }

    pub fn add(&mut self, other: &Self) {
        let (ours, theirs) = (self.to_array(), other.to_array());
        *self = std::array::from_fn(|at| ours[at] + theirs[at]).into();
    }

    pub fn add_edge(&mut self, edge: Edge) {
        self.lift += edge.lift;
        self.seen += flag(edge.seen);
    }
}
