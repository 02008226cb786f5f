//! A hash table of numbers in one flat array. Its keys lie elsewhere, and may repeat.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::array::Array;
use super::image::mappable;

const EMPTY: u32 = u32::MAX;

pub struct Slots {
    /// Each holds a number in the bits of `number_mask`, and some of its key's hash in the others.
    slots: Array<u32>,
    number_mask: u32,
    /// Random, so that no document can be written to fill one run of slots.
    seed: u64,
}

mappable!(Slots { slots } packed { number_mask, seed });

impl Slots {
    /// A table of the numbers below `count`. Those of one key are found in order.
    pub fn new<'a>(count: u32, key: impl Fn(u32) -> &'a [u8]) -> Self {
        let mut table =
            Self { slots: Array::default(), number_mask: (count + 1).next_power_of_two() - 1, seed: fastrand::u64(..) };
        let mut slots = vec![EMPTY; 2 * count as usize + 1];
        for n in 0..count {
            let (mut at, tag) = table.place(key(n), slots.len());
            while slots[at] != EMPTY {
                at = (at + 1) % slots.len();
            }
            slots[at] = tag | n;
        }
        table.slots = slots.into();
        table
    }

    #[inline]
    fn place(&self, key: &[u8], size: usize) -> (usize, u32) {
        let hash = xxh3_64_with_seed(key, self.seed);
        (((u64::from(hash as u32) * size as u64) >> 32) as usize, (hash >> 32) as u32 & !self.number_mask)
    }

    /// The numbers of a key, and now and then another.
    #[inline]
    pub fn find(&self, key: &[u8]) -> impl Iterator<Item = u32> + use<'_> {
        let (slots, mask) = (&*self.slots, self.number_mask);
        let (mut at, tag) = self.place(key, slots.len());
        std::iter::from_fn(move || {
            loop {
                let slot = Some(slots[at]).filter(|&slot| slot != EMPTY)?;
                at = if at + 1 == slots.len() { 0 } else { at + 1 };
                if slot & !mask == tag {
                    return Some(slot & mask);
                }
            }
        })
    }
}
