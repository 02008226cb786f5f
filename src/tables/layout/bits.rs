//! Sets of entries as bitmaps.
//!
//! The plainest x86-64 has no instruction that counts bits, so whatever counts them is also compiled
//! for processors with AVX2, and chosen at run time.

use multiversion::multiversion;

use super::narrow::List;

/// A count is estimated from about this many postings or blocks.
const SAMPLE: usize = 96;
/// With fewer hits than this, the estimate would be too rough to use.
const ENOUGH_HITS: u32 = 6;
/// A search in a list takes as long as reading so many of its entries.
const SEARCH: usize = 12;

#[inline]
pub fn has_bit(bits: &[u64], entry: u32) -> bool {
    bits.get(entry as usize / 64).is_some_and(|block| block >> (entry % 64) & 1 == 1)
}

pub fn set_bits(bits: &mut [u64], entries: List) {
    for entry in entries.iter() {
        bits[entry as usize / 64] |= 1 << (entry % 64);
    }
}

/// The places of up to `most` of the `len` bits that are set, evenly spaced.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn spread(bits: &[u64], len: u32, most: usize) -> Vec<u32> {
    let (step, mut entries) = (len.div_ceil(most as u32).max(1), Vec::with_capacity(most.min(len as usize)));
    // How many set bits are still to be passed over.
    let mut skip = 0;
    for (at, mut block) in (0u32..).zip(bits.iter().copied()).filter(|(_, block)| *block != 0) {
        let mut left = block.count_ones();
        while skip < left {
            left -= skip + 1;
            for _ in 0..skip {
                block &= block - 1;
            }
            entries.push(64 * at + block.trailing_zeros());
            block &= block - 1;
            skip = step - 1;
        }
        skip -= left;
    }
    entries
}

/// How many bits are set.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn count(bits: &[u64]) -> u32 {
    bits.iter().map(|block| block.count_ones()).sum()
}

/// How many bits are set in both.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn count_shared(bits: &[u64], others: &[u64]) -> u32 {
    bits.iter().zip(others).map(|(ours, theirs)| (ours & theirs).count_ones()).sum()
}

/// About how many bits are set in both. `longer` has at least as many blocks as `bits`.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn shared(bits: &[u64], longer: &[u64]) -> u32 {
    let longer = &longer[..bits.len()];
    estimate(bits.len(), |at| (bits[at] & longer[at]).count_ones())
}

/// About how many of some sorted entries are among the `len` bits that are set.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn among(bits: &[u64], len: u32, entries: List) -> u32 {
    let hits = |at| u32::from(has_bit(bits, entries.at(at)));
    if entries.len() <= SEARCH * len as usize + bits.len() {
        return estimate(entries.len(), hits);
    }
    sampled(entries.len(), hits).unwrap_or_else(|| {
        let mut rest = entries;
        spread(bits, len, len as usize).into_iter().filter(|&entry| rest.skip_to(entry)).count() as u32
    })
}

/// The sum of `hits` over `0..length`, from a sample if that gives enough of them.
#[inline(always)]
pub fn estimate(length: usize, hits: impl Fn(usize) -> u32) -> u32 {
    sampled(length, &hits).unwrap_or_else(|| (0..length).map(hits).sum())
}

#[inline(always)]
fn sampled(length: usize, hits: impl Fn(usize) -> u32) -> Option<u32> {
    let step = length / SAMPLE;
    let found: u32 = if step > 1 { (0..SAMPLE).map(|at| hits(at * step)).sum() } else { 0 };
    (found >= ENOUGH_HITS).then(|| (found as usize * length / SAMPLE) as u32)
}
