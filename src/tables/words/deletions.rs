//! Finds words that may be near a typed one, by what is left of both after deleting letters.
//!
//! `lamp` and `lmap` both leave `lap`. Only a word's first seven symbols are used, which fit one
//! integer, so words that differ by more than two edits after those are found too.

use arrayvec::ArrayVec;

use crate::tables::layout::array::prefetch;
use crate::tables::layout::image::mappable;
use crate::tables::layout::rows::Rows;

const PREFIX: usize = 7;
/// An entry's lowest bits are a word's number. Then come a flag, and a fingerprint of its key.
const WORD_BITS: u32 = 22;
/// The flag for "two letters deleted".
const TWICE: u32 = 1 << WORD_BITS;
/// Buckets list common words first, so a crowded one is cut short where it matters least.
const SCANNED: usize = 160;

/// What is left of a word, and whether that took two deletions.
type Remains = ArrayVec<(u64, bool), { 1 + PREFIX + PREFIX * (PREFIX - 1) / 2 }>;

pub type Found = ArrayVec<u32, 1024>;

pub struct Deletions {
    buckets: Rows,
}

mappable!(Deletions { buckets });

fn remains(symbols: &[u8], deletions: u32) -> Remains {
    let length = symbols.len().min(PREFIX);
    let whole = symbols[..length].iter().rev().fold(0u64, |packed, &symbol| packed << 8 | u64::from(symbol));
    let without = |packed: u64, at: usize| {
        let below = (1u64 << (8 * at)) - 1;
        packed & below | packed >> 8 & !below
    };
    let mut remains = Remains::new();
    remains.push((whole, false));
    for first in (0..length).filter(|&at| at == 0 || symbols[at] != symbols[at - 1]) {
        let once = without(whole, first);
        remains.push((once, false));
        if deletions > 1 {
            remains.extend((first..length - 1).map(|second| (without(once, second), true)));
        }
    }
    remains
}

/// A key's bucket and fingerprint.
#[inline]
fn place(key: u64, buckets: usize) -> (usize, u32) {
    let hash = (key ^ key >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((((hash >> 32) * buckets as u64) >> 32) as usize, (hash as u32) & !(2 * TWICE - 1))
}

/// Whether a table that had a word with so many `deletions` would find it for these symbols.
pub fn would_find(symbols: &[u8], word: &[u8], deletions: u32, word_deletions: u32) -> bool {
    let theirs = remains(word, deletions.min(word_deletions));
    word_deletions > 0 && remains(symbols, deletions).iter().any(|ours| theirs.iter().any(|theirs| ours.0 == theirs.0))
}

impl Deletions {
    /// `words` gives, in order, each word's number, its symbols, and how many may be deleted: 0
    /// leaves it out.
    pub fn new<'a, I: Iterator<Item = (u32, &'a [u8], u32)>>(words: impl Fn() -> I) -> Self {
        let words = || words().filter(|&(n, _, deletions)| n < TWICE && deletions > 0);
        let buckets = 1 + words().map(|(_, _, deletions)| if deletions > 1 { 6 } else { 2 }).sum::<usize>();
        let buckets = Rows::grouped(buckets, |add| {
            for (n, symbols, deletions) in words() {
                for (key, twice) in remains(symbols, deletions) {
                    let (bucket, fingerprint) = place(key, buckets);
                    add(bucket, fingerprint | if twice { TWICE } else { 0 } | n);
                }
            }
        });
        Self { buckets }
    }

    /// Adds to `found` the words numbered below `end` that share a key with `symbols`, nearly always once each.
    pub fn find(&self, symbols: &[u8], deletions: u32, end: u32, found: &mut Found) {
        // Locating every bucket before reading any lets their cache misses overlap.
        let mut buckets = ArrayVec::<_, 32>::new();
        for &(key, _) in &remains(symbols, deletions) {
            let (bucket, fingerprint) = place(key, self.buckets.len());
            let entries = self.buckets.row(bucket);
            prefetch(entries, 0);
            buckets.push((&entries[..entries.len().min(SCANNED)], fingerprint));
        }
        let checked = if deletions > 1 { !(2 * TWICE - 1) } else { !(TWICE - 1) };
        let mut seen = [u32::MAX; 256];
        for &(entries, fingerprint) in &buckets {
            for entry in entries.iter().take_while(|&entry| entry & (TWICE - 1) < end) {
                let word = entry & (TWICE - 1);
                if entry & checked == fingerprint && std::mem::replace(&mut seen[word as usize % 256], word) != word {
                    found.try_push(word).ok();
                }
            }
        }
    }
}
