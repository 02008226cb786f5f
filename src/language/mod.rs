//! What only a language knows. An index holds one [`Language`], and the stages ask it questions.

pub mod english;
pub mod inflection;
mod obscenities;

use serde::{Deserialize, Serialize};

/// After a number, these are units.
const UNITS: [&str; 24] = [
    "amp", "btu", "cfm", "dpi", "fps", "gal", "gbps", "ghz", "gpf", "gpm", "gsm", "kcal", "khz", "kwh", "lbs", "mah",
    "mbps", "mhz", "mil", "mph", "pcs", "psi", "rpm", "tsp",
];

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Language {
    English,
    Other,
}

impl Language {
    /// Whether the binary carries a list of its words, with all their forms and their sounds.
    pub fn has_built_in_words(&self) -> bool {
        *self == Self::English
    }

    /// Whether words that differ only in accents are different words, and not two ways to write one.
    pub fn accents_matter(&self) -> bool {
        *self != Self::English
    }

    /// Whether it writes compounds as one word, perhaps with a letter or two between their parts.
    pub fn joins_compounds(&self) -> bool {
        *self != Self::English
    }

    /// Whether Latin letters may be pinyin.
    pub fn is_typed_in_pinyin(&self) -> bool {
        *self != Self::English
    }

    pub fn has_plurals(&self) -> bool {
        *self == Self::English
    }

    pub fn is_stop_word(&self, key: &str) -> bool {
        *self == Self::English && english::is_stop_word(key)
    }

    pub fn is_function_word(&self, key: &str) -> bool {
        *self == Self::English && english::is_function_word(key)
    }

    pub fn is_unit(&self, key: &str) -> bool {
        UNITS.contains(&key)
    }

    pub fn is_obscene(&self, key: &str) -> bool {
        *self == Self::English && obscenities::is_obscene(key)
    }
}
