//! Hides part of the tables from one request.
//!
//! A masked vocabulary finds no hidden word by any search, and a masked text has no count for one.
//! What reads them therefore cannot tell a hidden word from one that was never there, and a list
//! that is cut short has lost nothing to hidden words.
//!
//! A category only narrows, so what it leaves keeps its counts. A permission keeps secrets, so its mask is *private*:
//! the order of a list must not tell of hidden documents either, and what it leaves is counted anew.

use std::sync::Arc;

use super::word_id::WordId;

/// What a request may see. A count may be an estimate, but is 0 only if there is none.
pub trait Visible: Send + Sync {
    fn is_private(&self) -> bool;
    /// How many documents are visible.
    fn documents(&self) -> u32;
    /// How many words they have, on average.
    fn mean_length(&self) -> f32;
    /// Those that hold the word, in order, if so few are visible that it has listed them.
    fn listed(&self, word: WordId) -> Option<&[u32]>;
    /// Whether one of them holds the word.
    fn shows(&self, word: WordId) -> bool;
    /// Just how many do.
    fn word(&self, word: WordId) -> u32;
    /// About how many have it in a title or a heading.
    fn in_names(&self, word: WordId) -> u32;
    /// Whether one of them holds all of the words.
    fn together(&self, words: &[WordId]) -> bool;
    /// How many do.
    fn holding(&self, words: &[WordId]) -> u32;
    /// How many have several words in a row, if those are a phrase. Of no others is that known. What only hidden documents
    /// have made a phrase is none.
    fn with_phrase(&self, words: &[WordId]) -> Option<u32>;
    /// How many of them may have the words in a row.
    fn in_a_row(&self, words: &[WordId]) -> u32;
    /// Whether one of them is known to.
    fn is_written(&self, words: &[WordId]) -> bool;
    /// How many of them have the words as a whole title or name.
    fn title(&self, words: &[WordId]) -> u32;
}

/// The default hides nothing.
#[derive(Clone, Default)]
pub struct Mask(Option<Arc<dyn Visible>>);

impl Mask {
    pub fn new(visible: Arc<dyn Visible>) -> Self {
        Self(Some(visible))
    }

    #[inline]
    pub fn hides_any(&self) -> bool {
        self.0.is_some()
    }

    /// What is visible, if the mask is private.
    #[inline]
    pub fn private(&self) -> Option<&dyn Visible> {
        self.0.as_deref().filter(|visible| visible.is_private())
    }

    #[inline]
    pub fn shows(&self, word: WordId) -> bool {
        self.0.as_ref().is_none_or(|visible| visible.shows(word))
    }

    #[inline]
    pub fn listed(&self, word: WordId) -> Option<&[u32]> {
        self.0.as_ref()?.listed(word)
    }

    /// Whether a visible document is known to have the words in a row. Counts do not tell which documents do.
    pub fn shows_order(&self, words: &[WordId]) -> bool {
        self.0.as_ref().is_none_or(|visible| visible.is_written(words))
    }

    #[inline]
    pub fn shows_together(&self, words: &[WordId]) -> bool {
        self.0.as_ref().is_none_or(|visible| visible.together(words))
    }

    /// Whether what others have searched for may be seen. They may have been after a hidden title, such as
    /// `March layoffs`, so under a private mask it is not enough that a visible document has both words.
    #[inline]
    pub fn shows_search(&self, words: &[WordId]) -> bool {
        self.shows_together(words) && self.private().is_none_or(|visible| visible.is_written(words))
    }

    #[inline]
    pub fn shows_title(&self, words: &[WordId]) -> bool {
        self.0.as_ref().is_none_or(|visible| visible.title(words) > 0)
    }
}
