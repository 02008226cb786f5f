//! Pairs or triples, four bytes each: the last word's number in the high bits, and its count in the low.
//!
//! A count that does not fit lies in a second array. Its low bits then say which of its block's large
//! counts it is, so no count takes a search.

use std::ops::Range;

use serde::{Serialize, Serializer};

use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::layout::narrow::Narrow;
use crate::tables::layout::rows::{CountedRows, Sequence, stored};
use crate::tables::layout::sorted::count_before;

const MOST_COUNT_BITS: u32 = 16;
/// A block has at most two to the power of this many places.
const MOST_BLOCK_BITS: u32 = 6;

/// Sorted rows of words with counts. A row past the last is empty.
#[derive(Default)]
pub struct Grams {
    starts: Narrow,
    cells: Array<u32>,
    large: Array<u32>,
    /// For each block of places, how many large counts come before it.
    first_large: Array<u32>,
    count_bits: u32,
    block_bits: u32,
    /// Low bits from this value on stand for large counts.
    least_large: u32,
}

mappable!(Grams { starts, cells, large, first_large } packed { count_bits, block_bits, least_large });

impl Grams {
    /// Packs rows whose items are all below `words`, which is at most two to the power of 31.
    pub fn new(table: CountedRows, words: usize) -> Self {
        let count_bits = (words.saturating_sub(1) as u32).leading_zeros().clamp(1, MOST_COUNT_BITS);
        let block_bits = (count_bits - 1).min(MOST_BLOCK_BITS);
        let least_large = (1 << count_bits) - (1 << block_bits);
        let (starts, items) = table.rows.into_parts();
        let (mut large, mut first_large) = (Vec::new(), Vec::new());
        let cells = Array::filled(items.len(), |cells| {
            for (at, (&word, &count)) in items.iter().zip(table.counts.iter()).enumerate() {
                if at >> block_bits == first_large.len() {
                    first_large.push(large.len() as u32);
                }
                cells[at] = word << count_bits;
                if count < least_large {
                    cells[at] |= count;
                } else {
                    cells[at] |= least_large + large.len() as u32 - first_large[at >> block_bits];
                    large.push(count);
                }
            }
        });
        Self {
            starts: Narrow::new(&starts),
            cells,
            large: large.into(),
            first_large: first_large.into(),
            count_bits,
            block_bits,
            least_large,
        }
    }

    /// How many grams there are in all.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub fn range(&self, row: usize) -> Range<usize> {
        let starts = self.starts.all();
        if row + 1 < starts.len() { starts.at(row) as usize..starts.at(row + 1) as usize } else { 0..0 }
    }

    /// Where among all grams a row has this word.
    #[inline]
    pub fn find(&self, row: usize, word: u32) -> Option<usize> {
        let range = self.range(row);
        // A row has no word twice, so a common one lies near its start.
        let cells =
            &self.cells[range.start..range.end.min(range.start.saturating_add(word as usize).saturating_add(1))];
        let at = count_before(cells, |cell| cell >> self.count_bits < word);
        (cells.get(at)? >> self.count_bits == word).then_some(range.start + at)
    }

    #[inline]
    fn count_in(&self, cell: u32, at: usize) -> u32 {
        let code = cell & ((1 << self.count_bits) - 1);
        match code.checked_sub(self.least_large) {
            None => code,
            Some(nth) => self.large[(self.first_large[at >> self.block_bits] + nth) as usize],
        }
    }

    #[inline]
    pub fn count_at(&self, at: usize) -> u32 {
        self.count_in(self.cells[at], at)
    }

    #[inline]
    pub fn count(&self, row: usize, word: u32) -> u32 {
        self.find(row, word).map_or(0, |at| self.count_at(at))
    }

    /// A row's words.
    #[inline]
    pub fn words(&self, row: usize) -> impl Iterator<Item = u32> + '_ {
        self.cells[self.range(row)].iter().map(|cell| cell >> self.count_bits)
    }

    /// A row's words with their counts.
    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (u32, u32)> + '_ {
        let range = self.range(row);
        let cells = self.cells[range.clone()].iter().zip(range);
        cells.map(|(&cell, at)| (cell >> self.count_bits, self.count_in(cell, at)))
    }

    /// Visits those of a row's first `most` words whose counts are at least what `visit` last gave.
    #[inline]
    pub fn rising(&self, row: usize, most: usize, mut visit: impl FnMut(u32, u32) -> u32) {
        /// So many cells are ruled out at once.
        const BATCH: usize = 8;
        let (range, mask, mut least) = (self.range(row), (1 << self.count_bits) - 1, 0);
        let cells = &self.cells[range.start..range.start + range.len().min(most)];
        for (nth, batch) in cells.chunks(BATCH).enumerate() {
            let least_code = self.least_large.min(least);
            let whole = batch.first_chunk::<BATCH>();
            if whole.is_some_and(|cells| cells.iter().fold(true, |all, cell| all & (cell & mask < least_code))) {
                continue;
            }
            for (&cell, at) in batch.iter().zip(range.start + nth * BATCH..) {
                let count = self.count_in(cell, at);
                if count >= least {
                    least = visit(cell >> self.count_bits, count);
                }
            }
        }
    }
}

/// They are stored as the rows that they were made from.
impl Serialize for Grams {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let counts = Sequence(self.len(), || (0..self.len()).map(|at| self.count_at(at)));
        (stored(self.starts.all(), |at| self.cells[at] >> self.count_bits), counts).serialize(serializer)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(128))]

        #[test]
        fn packing_loses_nothing(word_bits in 0..=31u32, seed: u64) {
            let (mut random, mut table, words) = (fastrand::Rng::with_seed(seed), CountedRows::default(), 1u32 << word_bits);
            for _ in 0..20 {
                let row: std::collections::BTreeSet<u32> = (0..random.usize(..40)).map(|_| random.u32(..words)).collect();
                for word in row {
                    table.push(word, random.u32(..) >> random.u32(..32));
                }
                table.rows.end_row();
            }
            let grams = Grams::new(table.clone(), words as usize);
            prop_assert_eq!(postcard::to_stdvec(&grams), postcard::to_stdvec(&table));
            for row in 0..22 {
                prop_assert!(grams.row(row).eq(table.row(row)));
                let (mut records, mut expected) = (Vec::new(), Vec::<(u32, u32)>::new());
                grams.rising(row, 30, |word, count| {
                    records.push((word, count));
                    count
                });
                for gram in table.row(row).take(30) {
                    if expected.last().is_none_or(|last| gram.1 >= last.1) {
                        expected.push(gram);
                    }
                }
                prop_assert_eq!(records, expected);
                for word in table.row(row).map(|(word, _)| word).chain([0, words - 1, words, u32::MAX]) {
                    prop_assert_eq!(grams.count(row, word), table.count(row, word));
                }
            }
        }
    }
}
