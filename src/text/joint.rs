//! How a word is written against the one before it. Keys leave that out, and phrases need it.

use serde::{Deserialize, Serialize};

/// What stands between two words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    Space,
    Hyphen,
    /// They are parts of one term, such as `pg_dump`, or of one word in a script with no spaces.
    Bound,
    Ampersand,
    /// Punctuation, or the start of the text.
    Break,
}

impl Gap {
    /// The gap that some marks make, between two words with no space between them.
    pub fn of_marks(marks: &str) -> Self {
        match marks {
            "" => Self::Space,
            "-" | "+" => Self::Hyphen,
            "_" | "__" | "." | "::" | "@" => Self::Bound,
            "&" => Self::Ampersand,
            _ => Self::Break,
        }
    }
}

/// The gap before a word, whether the word has a capital, and whether the text ends on a full stop after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Joint(u8);

const GAP: u8 = 7;
const CAPITAL: u8 = 8;
const FULL_STOP: u8 = 16;

impl Joint {
    pub fn new(gap: Gap, has_capital: bool) -> Self {
        Self(gap as u8 | if has_capital { CAPITAL } else { 0 })
    }

    #[inline]
    pub fn gap(self) -> Gap {
        [Gap::Space, Gap::Hyphen, Gap::Bound, Gap::Ampersand, Gap::Break]
            [usize::from(self.0 & GAP).min(Gap::Break as usize)]
    }

    pub fn has_capital(self) -> bool {
        self.0 & CAPITAL != 0
    }

    pub fn ends_sentence(self) -> bool {
        self.0 & FULL_STOP != 0
    }

    pub fn ending_sentence(self) -> Self {
        Self(self.0 | FULL_STOP)
    }

    /// As one letter or digit.
    pub fn to_char(self) -> char {
        char::from_digit(u32::from(self.0) % 32, 32).unwrap_or('0')
    }

    pub fn from_char(c: char) -> Self {
        Self(c.to_digit(32).unwrap_or(0) as u8)
    }
}
