//! A character trigram model: how much an unknown word looks like a word.

use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::words::dictionary::{Dictionary, is_correction};

const CLASSES: usize = 32;
/// Costs are kept in tenths of a nat.
const UNIT: f32 = 0.1;
/// The weight, in letters seen, that each order gives to the one below it.
const BACKOFF: f32 = 8.0;

pub struct Letters {
    costs: Array<u8>,
}

mappable!(Letters { costs });

/// The table cell of each letter after the two before it, and of the word's end.
fn cells(symbols: &[u8]) -> impl Iterator<Item = usize> {
    let class = |&symbol: &u8| match symbol {
        b'a'..=b'z' => usize::from(symbol - b'a') + 1,
        128.. => usize::from(symbol) % (CLASSES - 1) + 1,
        _ => CLASSES - 1,
    };
    symbols.iter().map(class).chain([0]).scan(0, |cell, class| {
        *cell = (*cell * CLASSES + class) % CLASSES.pow(3);
        Some(*cell)
    })
}

impl Letters {
    /// Learns from each word once, since new words resemble rare ones more than common ones.
    pub fn new(dictionary: &Dictionary) -> Self {
        let mut counts = [1, 2, 3].map(|order| vec![0f32; CLASSES.pow(order)]);
        for n in (0..dictionary.len() as u32).filter(|&n| is_correction(dictionary.key(n))) {
            for cell in cells(dictionary.symbols(n)) {
                for counts in &mut counts {
                    let size = counts.len();
                    counts[cell % size] += 1.0;
                }
            }
        }
        let totals =
            counts.each_ref().map(|counts| counts.chunks(CLASSES).map(|row| row.iter().sum()).collect::<Vec<f32>>());
        let cost = |cell: usize| {
            let probability = counts.iter().zip(&totals).fold(1.0 / CLASSES as f32, |lower, (counts, totals)| {
                let cell = cell % counts.len();
                (counts[cell] + BACKOFF * lower) / (totals[cell / CLASSES] + BACKOFF)
            });
            (-probability.ln() / UNIT) as u8
        };
        Self { costs: (0..CLASSES.pow(3)).map(cost).collect() }
    }

    /// Minus the log probability of a word.
    pub fn cost(&self, symbols: &[u8]) -> f32 {
        cells(symbols).map(|cell| f32::from(self.costs[cell])).sum::<f32>() * UNIT
    }

    /// The cost of the word's least likely letter.
    pub fn worst(&self, symbols: &[u8]) -> f32 {
        f32::from(cells(symbols).map(|cell| self.costs[cell]).max().unwrap_or(0)) * UNIT
    }
}
