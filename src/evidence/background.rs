//! How common words are in the language at large. It is weaker than the owner's evidence, and mostly
//! tells a right word that the documents lack from a typo.

use std::sync::LazyLock;

use super::interface::Evidence;
use super::word::Word;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::words::vocabulary::WordId;

/// Rarity is minus a log probability, in tenths of a nat.
const UNIT: f32 = 0.1;

pub fn rarity(probability: f32) -> u8 {
    (-probability.ln() / UNIT).round().clamp(1.0, 255.0) as u8
}

#[inline]
pub fn probability(rarity: u8) -> f32 {
    static ALL: LazyLock<[f32; 256]> = LazyLock::new(|| std::array::from_fn(|rarity| (-UNIT * rarity as f32).exp()));
    ALL[usize::from(rarity)]
}

pub struct Background {
    /// Each word's rarity by its number, or 0 if it has none.
    rarities: Array<u8>,
}

mappable!(Background { rarities });

impl Background {
    pub fn new(rarities: Vec<u8>) -> Self {
        Self { rarities: rarities.into() }
    }

    pub fn rarities(&self) -> &[u8] {
        &self.rarities
    }

    #[inline]
    pub fn of(&self, word: WordId) -> f32 {
        self.rarities.get(word.index()).filter(|&&rarity| rarity > 0).map_or(0.0, |&rarity| probability(rarity))
    }
}

impl Evidence for Background {
    fn name(&self) -> &str {
        "background"
    }

    fn probability(&self, word: Word<'_>) -> f32 {
        self.of(word.id())
    }
}
