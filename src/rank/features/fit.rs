//! The features of the typed words, and again of the meant ones.
//!
//! Stored models hold these names, so two words of our own stay. A word's *twin* is its singular or
//! plural. Its *habit* is how many times it occurs for each distinct neighbour.

use crate::evidence::english::FAMILIAR;
use crate::trees::named::{MISSING, named_numbers};

named_numbers! {
    /// How well some words stand between their neighbours. Of several words, the rarest speaks.
    Fit, MISSING, {
        frequency,
        commonest,
        shortest,
        corpus_count,
        log_count,
        counts_share,
        /// SCOWL's size class, or 100 for a word that is not English.
        english,
        /// The ninths of its senses that are things. A name such as `ipad` has no senses.
        thing,
        listed,
        doubt,
        /// Character model: the cost of an average letter, and of the worst.
        letters,
        worst_letter,
        /// The share of its searches that were abandoned, and that led to no click.
        abandoned,
        unclicked,
        /// How often other spellings were corrected to it, for each search of it.
        corrected_to,
        /// The log probability of its singular or plural, which vouches for a word that is rare.
        twin,
        /// The count of that twin's pairs with the neighbours.
        twin_beside,
        /// Its log probability in the language at large.
        background,
        /// Known words that differ from it by a regular ending: the best one's share of having such
        /// a form, the sum of those shares, their frequency, and their pairs with the neighbours.
        regular,
        kin,
        kin_frequency,
        kin_beside,
        /// The log probability of the rarer of two words that it is made of.
        compound,
        /// Its log probability as a known word and then a common suffix.
        stem_and_ending,
        /// For characters: the words that they and their neighbours make, and the length of their own.
        segments,
        segment_length,
        /// The share of its uses that are in wholes. Stored models know it by this name.
        in_phrases,
        /// Distinct neighbours for each occurrence.
        variety,
        /// The lift and the count of the pair on the left, on the right and inside.
        left,
        right,
        inner,
        left_count,
        right_count,
        inner_count,
        /// How many of its triples are attested, and what they add to the pairs' log probability.
        triples,
        triple_lift,
        /// The log probability of the words between their neighbours.
        in_context,
        /// The count of its pairs with its neighbours in the other order, as searches often have them.
        reversed,
        /// How surely each neighbour is followed or preceded by the words that it is known with.
        left_habit,
        right_habit,
        /// Pointwise mutual information with the other words, over documents (MaxPaths §2.2.4).
        least_correlation,
        most_correlation,
        /// Documents that hold all the words; titles, names and searches that are all of them.
        together,
        titles,
        searches,
    }
}

impl Fit {
    pub fn is_familiar(&self) -> bool {
        self.english != MISSING && self.english <= FAMILIAR.into()
    }
}
