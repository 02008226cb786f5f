//! Bloom filters of pairs of words. Most pairs that a query asks about do not exist, and these show it in one read.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::tables::layout::array::{Array, prefetch};
use crate::tables::layout::image::mappable;
use crate::tables::words::vocabulary::WordId;

const PAIRS_IN_A_BLOCK: usize = 8;
/// The filter of recent pairs has room for one in so many of the built ones. A fold comes by then.
const ONE_RECENT_IN: usize = 4;
/// Its room in an index that starts empty.
const FEWEST_BLOCKS: usize = 256;

/// Where in a filter of `size` blocks a pair's bits lie, and the bits.
#[inline]
fn place(WordId(first): WordId, WordId(second): WordId, size: usize) -> (usize, u64) {
    let hash = (u64::from(first) << 32 | u64::from(second)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let hash = (hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (
        (((hash >> 32) * size as u64) >> 32) as usize,
        1 << (hash >> 26 & 63) | 1 << (hash >> 20 & 63) | 1 << (hash >> 14 & 63),
    )
}

#[derive(Default)]
pub struct PairFilter {
    blocks: Array<u64>,
}

mappable!(PairFilter { blocks });

impl PairFilter {
    /// An empty filter with room for so many pairs.
    pub fn new(pairs: usize) -> Self {
        Self { blocks: vec![0; pairs.div_ceil(PAIRS_IN_A_BLOCK)].into() }
    }

    pub fn add(&mut self, first: WordId, second: WordId) {
        let (block, bits) = place(first, second, self.blocks.len());
        self.blocks.to_mut()[block] |= bits;
    }

    #[inline]
    pub fn may_hold(&self, first: WordId, second: WordId) -> bool {
        let (block, bits) = place(first, second, self.blocks.len());
        self.blocks.get(block).is_some_and(|block| block & bits == bits)
    }

    #[inline]
    pub fn prefetch(&self, first: WordId, second: WordId) {
        prefetch(&self.blocks, place(first, second, self.blocks.len()).0);
    }
}

/// The pairs that have changed since a build. Copies share one filter: bits are only ever set, so an
/// older copy at worst looks up a pair that it does not have.
#[derive(Clone, Default)]
pub struct RecentFilter(Option<Arc<[AtomicU64]>>);

impl RecentFilter {
    /// Adds a pair to those of a text that was built with `built` of them.
    pub fn add(&mut self, first: WordId, second: WordId, built: usize) {
        let size = FEWEST_BLOCKS + built / (ONE_RECENT_IN * PAIRS_IN_A_BLOCK);
        let blocks = self.0.get_or_insert_with(|| (0..size).map(|_| AtomicU64::new(0)).collect());
        let (block, bits) = place(first, second, blocks.len());
        blocks[block].fetch_or(bits, Relaxed);
    }

    #[inline]
    pub fn may_hold(&self, first: WordId, second: WordId) -> bool {
        let Some(blocks) = &self.0 else { return false };
        let (block, bits) = place(first, second, blocks.len());
        blocks[block].load(Relaxed) & bits == bits
    }
}
