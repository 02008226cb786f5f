//! One text that the box may become.

use super::features::OfferFeatures;
use crate::tables::words::vocabulary::WordId;

/// Where a completion came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SuggestionSource {
    /// Enough people searched for it.
    Search,
    /// Its words stand in one document.
    Document,
    /// It is a title or a name.
    Title,
    /// It ends in an identifier, a part number or another term.
    Term,
    /// Other evidence has its last word: a lexicon, counts, parts of searches, or a program's own.
    Words,
    /// The owner has pinned it.
    Pin,
    /// It is one of this searcher's earlier searches, or has words of one.
    History,
}

/// Text that takes the place of the box from one of its bytes on.
#[derive(Clone)]
pub struct Tail {
    pub start: usize,
    pub text: String,
    /// Whether a typed letter was wrong.
    pub is_respelled: bool,
}

#[derive(Clone)]
pub struct Offer {
    /// The place of its reading.
    pub reading: usize,
    /// The reading's words, and then those that it adds. A title has its own order.
    pub words: Vec<WordId>,
    /// How it is written, unless it just finishes the reading's prefix and adds words.
    pub tail: Option<Tail>,
    pub source: SuggestionSource,
    /// About how many documents it finds.
    pub documents: u32,
    pub features: OfferFeatures,
    pub probability: f32,
    /// The probability that it reads as a whole search.
    pub sense: f32,
}
