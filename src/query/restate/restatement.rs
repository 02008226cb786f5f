//! Other text for a stretch of the query.

use std::ops::Range;

/// Why a stretch can be written in another way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// People write it in both ways.
    Spelling,
    /// It is how a keyboard, an input method or a clipboard gives it.
    Keyed,
    /// The owner says so.
    Rule,
}

/// Text to put in the place of some bytes.
#[derive(Clone, Debug)]
pub struct Restatement {
    pub bytes: Range<usize>,
    pub text: String,
    pub reason: Reason,
    /// Whether its last word may go on, as the box's did.
    pub is_open: bool,
    /// How much of the corpus's use of both ways is this one's.
    pub share: f32,
    /// The owner's word that the typed letters are the start of.
    pub finishes: Option<String>,
}

impl Restatement {
    pub fn new(bytes: Range<usize>, text: String, reason: Reason) -> Self {
        Self { bytes, text, reason, is_open: false, share: 1.0, finishes: None }
    }
}
