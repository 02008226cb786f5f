//! Other text for a stretch of the query.

use std::ops::Range;

/// Why a stretch can be written in another way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// People write it in both ways.
    Spelling,
    /// It was typed without an accent or an apostrophe.
    Accents,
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
    /// The probability that it is what was meant.
    pub prior: f32,
    /// About how often the corpus has it.
    pub uses: u32,
    /// Whether a suggestion shows it, or only finds its documents by it: `2x4` reads better than `2 in x 4`.
    pub is_shown: bool,
    /// What the typed letters may become, as a line of its own: the owner's word that they start, or a size.
    pub finishes: Option<String>,
}

impl Restatement {
    pub fn spelling(bytes: Range<usize>, text: impl Into<String>) -> Self {
        Self::new(bytes, text.into(), Reason::Spelling)
    }

    pub fn new(bytes: Range<usize>, text: String, reason: Reason) -> Self {
        Self { bytes, text, reason, is_open: false, prior: 1.0, uses: 0, is_shown: true, finishes: None }
    }
}
