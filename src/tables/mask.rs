//! Hides part of the tables from one request.
//!
//! A masked vocabulary finds no hidden word by any search, and a masked text has no count for one.
//! What reads them therefore cannot tell a hidden word from one that was never there, and a list
//! that is cut short has lost nothing to hidden words.

use std::sync::Arc;

use super::image::{Mappable, Reader, Writer};
use super::word_id::WordId;

/// What a request may see.
pub trait Visible: Send + Sync {
    /// Whether some visible document holds the word.
    fn word(&self, word: WordId) -> bool;
    /// Whether one visible document holds all of the words.
    fn together(&self, words: &[WordId]) -> bool;
    /// Whether the words are a whole title or name of a visible document.
    fn title(&self, words: &[WordId]) -> bool;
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

    #[inline]
    pub fn shows(&self, word: WordId) -> bool {
        self.0.as_ref().is_none_or(|visible| visible.word(word))
    }

    #[inline]
    pub fn shows_together(&self, words: &[WordId]) -> bool {
        self.0.as_ref().is_none_or(|visible| visible.together(words))
    }

    #[inline]
    pub fn shows_title(&self, words: &[WordId]) -> bool {
        self.0.as_ref().is_none_or(|visible| visible.title(words))
    }
}

/// A mask belongs to a request, and an image is of a build.
impl Mappable for Mask {
    fn write(&self, _: &mut Writer) -> std::io::Result<()> {
        Ok(())
    }

    fn read(_: &mut Reader) -> Option<Self> {
        Some(Self::default())
    }
}
