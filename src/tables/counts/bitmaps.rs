//! The built posting lists of a text's commonest words, as bitmaps.

use super::tally::Packed;
use crate::tables::layout::array::Array;
use crate::tables::layout::bits::set_bits;
use crate::tables::layout::image::mappable;
use crate::tables::words::vocabulary::WordId;

/// No posting list of up to this length has a bitmap.
const SHORT: usize = 256;
/// A word that one entry in this many holds has a bitmap, which is then no larger than its list.
const DENSE: usize = 32;

#[derive(Default)]
pub struct Bitmaps {
    /// In order. Their bitmaps lie end to end.
    words: Array<u32>,
    blocks: Array<u64>,
}

mappable!(Bitmaps { words, blocks });

impl Bitmaps {
    pub fn new(tally: &Packed) -> Self {
        let (postings, entries) = (&tally.entries, tally.entry_count as usize);
        let mut bitmaps = Self::default();
        for word in (0..postings.len()).filter(|&word| is_dense(postings.row(word).len(), entries)) {
            let mut bits = vec![0; entries.div_ceil(64)];
            set_bits(&mut bits, postings.row(word));
            bitmaps.words.push(word as u32);
            bitmaps.blocks.to_mut().append(&mut bits);
        }
        bitmaps
    }

    pub fn of(&self, word: WordId) -> Option<&[u64]> {
        let (at, length) = (self.words.binary_search(&word.0).ok()?, self.blocks.len() / self.words.len());
        Some(&self.blocks[at * length..][..length])
    }
}

pub fn is_dense(postings: usize, entries: usize) -> bool {
    postings > SHORT.max(entries / DENSE)
}
