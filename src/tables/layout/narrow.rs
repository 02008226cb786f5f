//! Numbers in as few bits each as the largest needs: 17 for one of 100,000 documents.
//!
//! Any of them can be read by itself, so a sorted row is searched in place. Crates that pack by blocks cannot do that.

use std::ops::Range;

use super::array::{Array, prefetch};
use super::image::mappable;

const CELL: usize = u32::BITS as usize;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Narrow {
    /// The numbers end to end, lowest bits first.
    cells: Array<u32>,
    len: usize,
    bits: u32,
}

mappable!(Narrow { cells } packed { len, bits });

impl Narrow {
    pub fn new(numbers: &[u32]) -> Self {
        let bits = u32::BITS - numbers.iter().fold(1, |all, number| all | number).leading_zeros();
        let cells = Array::filled((numbers.len() * bits as usize).div_ceil(CELL) + 1, |cells| {
            for (at, &number) in numbers.iter().enumerate() {
                let bit = at * bits as usize;
                let both = u64::from(number) << (bit % CELL);
                cells[bit / CELL] |= both as u32;
                cells[bit / CELL + 1] = (both >> CELL) as u32;
            }
        });
        Self { cells, len: numbers.len(), bits }
    }

    #[inline(always)]
    pub fn all(&self) -> List<'_> {
        List { cells: &self.cells, first_bit: 0, len: self.len, bits: self.bits }
    }
}

/// Some numbers in a row, of a [`Narrow`] or of a plain slice.
#[derive(Clone, Copy, Default)]
pub struct List<'a> {
    cells: &'a [u32],
    first_bit: usize,
    len: usize,
    bits: u32,
}

impl<'a> From<&'a [u32]> for List<'a> {
    #[inline]
    fn from(cells: &'a [u32]) -> Self {
        Self { cells, first_bit: 0, len: cells.len(), bits: u32::BITS }
    }
}

impl<'a> List<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    fn bit(self, at: usize) -> usize {
        self.first_bit + at * self.bits as usize
    }

    #[inline(always)]
    pub fn at(self, at: usize) -> u32 {
        debug_assert!(at < self.len);
        let (cell, shift) = (self.bit(at) / CELL, self.bit(at) % CELL);
        let both = match self.cells.get(cell..cell + 2) {
            Some(&[low, high]) => u64::from(low) | u64::from(high) << CELL,
            _ => u64::from(self.cells[cell]),
        };
        (both >> shift & ((1 << self.bits) - 1)) as u32
    }

    #[inline(always)]
    pub fn part(self, places: Range<usize>) -> Self {
        debug_assert!(places.end <= self.len);
        Self { first_bit: self.bit(places.start), len: places.end - places.start, ..self }
    }

    #[inline(always)]
    pub fn iter(self) -> impl ExactSizeIterator<Item = u32> + Clone + use<'a> {
        (0..self.len).map(move |at| self.at(at))
    }

    /// The place need not be there.
    #[inline(always)]
    pub fn prefetch(self, at: usize) {
        prefetch(self.cells, self.bit(at) / CELL);
    }

    /// How many of a sorted list are lower than `number`. Each step asks for both places that the next may read.
    #[inline]
    pub fn count_below(self, number: u32) -> usize {
        let (mut place, mut size) = (0, self.len);
        while size > 1 {
            let half = size / 2;
            self.prefetch(place + half / 2);
            self.prefetch(place + half + half / 2);
            place += std::hint::select_unpredictable(self.at(place + half) < number, half, 0);
            size -= half;
        }
        place + usize::from(size == 1 && self.at(place) < number)
    }

    /// Where a sorted list has a number.
    #[inline]
    pub fn find(self, number: u32) -> Option<usize> {
        Some(self.count_below(number)).filter(|&at| at < self.len && self.at(at) == number)
    }

    #[inline]
    pub fn has(self, number: u32) -> bool {
        self.find(number).is_some()
    }

    /// Those of a sorted list that are in a range.
    #[inline]
    pub fn within(self, numbers: Range<u32>) -> impl Iterator<Item = u32> + use<'a> {
        self.part(self.count_below(numbers.start)..self.len).iter().take_while(move |&number| number < numbers.end)
    }

    /// Drops a sorted list's numbers below `wanted`, and tells whether that is then its first.
    #[inline]
    pub fn skip_to(&mut self, wanted: u32) -> bool {
        let mut end = 1;
        while end < self.len && self.at(end - 1) < wanted {
            end *= 4;
        }
        *self = self.part(self.part(0..end.min(self.len)).count_below(wanted)..self.len);
        !self.is_empty() && self.at(0) == wanted
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn numbers_of_any_width_are_read_and_found(any in prop::collection::vec(any::<u32>(), 0..90), shift in 0..32, start in 0..9usize) {
            let mut numbers: Vec<u32> = any.iter().map(|number| number >> shift).collect();
            prop_assert!(Narrow::new(&numbers).all().iter().eq(numbers.iter().copied()));
            numbers.sort_unstable();
            numbers.dedup();
            let (narrow, places) = (Narrow::new(&numbers), start.min(numbers.len())..numbers.len());
            let plain = &numbers[places.clone()];
            for list in [narrow.all().part(places), plain.into()] {
                let mut rest = list;
                for &number in &numbers {
                    prop_assert_eq!(list.find(number), plain.binary_search(&number).ok());
                    prop_assert_eq!(list.find(number ^ 1), plain.binary_search(&(number ^ 1)).ok());
                    prop_assert_eq!(rest.skip_to(number), plain.contains(&number));
                }
            }
        }
    }
}
