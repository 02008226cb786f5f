//! A word's number.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

/// A word's number. Within a build, commoner words have lower numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, Pod, Zeroable)]
#[repr(transparent)]
pub struct WordId(pub u32);

impl WordId {
    /// Any word that the vocabulary lacks.
    pub const UNKNOWN: Self = Self(u32::MAX);
    /// Where the words start that only the built-in lexicon has.
    pub const FIRST_BUILT_IN: u32 = 1 << 31;

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether the word is the index's own, as against only built in or unknown.
    #[inline]
    pub fn is_own(self) -> bool {
        self.0 < Self::FIRST_BUILT_IN
    }
}
