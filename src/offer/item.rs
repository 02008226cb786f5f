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

/// How an offer comes by its probability.
#[derive(Clone)]
pub enum Worth {
    /// The ranker scores it.
    Ranked(Box<OfferFeatures>),
    /// It is as likely as a typed word that this many documents hold.
    Documents(f32),
    /// Its source has set it.
    Given,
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
    /// Bit `n` says that `&` is written before word `n`.
    pub ampersands: u32,
    /// About how many documents it finds.
    pub documents: u32,
    pub worth: Worth,
    /// The share of its reading that it has by popularity alone, whatever the ranker says.
    pub popularity: f32,
    pub probability: f32,
    /// The probability that it reads as a whole search.
    pub sense: f32,
}

impl Offer {
    pub(super) fn new(reading: usize, words: Vec<WordId>, source: SuggestionSource, worth: Worth) -> Self {
        Self {
            reading,
            words,
            tail: None,
            source,
            ampersands: 0,
            documents: 0,
            worth,
            popularity: 0.0,
            probability: 0.0,
            sense: 1.0,
        }
    }

    pub fn has_ampersand_before(&self, word: usize) -> bool {
        self.ampersands.checked_shr(word as u32).is_some_and(|bits| bits & 1 == 1)
    }

    pub fn features_mut(&mut self) -> Option<&mut OfferFeatures> {
        if let Worth::Ranked(features) = &mut self.worth { Some(features) } else { None }
    }
}
