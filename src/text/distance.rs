//! Edit distance by bit-parallel columns (Myers 1999, with Hyyrö's transpositions).
//!
//! The distance is optimal string alignment: an insertion, a deletion, a substitution and a swap
//! of neighbours each count one.

use super::symbols::{head, letter_set};
use super::words::LONGEST_WORD;

/// A typed word, prepared for comparison with many others.
pub struct Pattern<'a> {
    symbols: &'a [u8],
    /// For each low and each high half of a byte, the places whose symbols have it.
    places: [[u64; 16]; 2],
    letters: u32,
    head: u64,
}

/// One column of the distance table: the pattern against the text read so far.
#[derive(Clone, Copy)]
pub struct Column {
    up: u64,
    down: u64,
    diagonal: u64,
    matched: u64,
    /// The distance between the whole pattern and the text read so far.
    pub distance: u32,
}

impl<'a> Pattern<'a> {
    /// Gives `None` for a word that is empty or longer than [`LONGEST_WORD`].
    pub fn new(symbols: &'a [u8]) -> Option<Self> {
        if symbols.is_empty() || symbols.len() > LONGEST_WORD {
            return None;
        }
        let mut places = [[0; 16]; 2];
        for (at, &symbol) in symbols.iter().enumerate() {
            places[0][usize::from(symbol % 16)] |= 1 << at;
            places[1][usize::from(symbol / 16)] |= 1 << at;
        }
        Some(Self { symbols, places, letters: letter_set(symbols), head: head(symbols) })
    }

    pub fn symbols(&self) -> &'a [u8] {
        self.symbols
    }

    /// Whether a word of this length and [`letter_set`] can be within `edits`.
    #[inline]
    pub fn may_match(&self, length: usize, letters: u32, edits: u32) -> bool {
        // None of these can be foreseen, so it is quicker to ask all three than to branch on each.
        (length.abs_diff(self.symbols.len()) <= edits as usize)
            & at_most(self.letters & !letters, edits)
            & at_most(letters & !self.letters, edits)
    }

    /// Whether a word with this [`letter_set`] has every letter of the pattern.
    #[inline]
    pub fn is_among(&self, letters: u32) -> bool {
        self.letters & !letters == 0
    }

    /// Whether a word with this [`head`] can start within `edits` of the pattern, for up to three.
    /// Each typed symbol that no edit touches must stand within `edits` places of its own.
    #[inline]
    pub fn may_start(&self, head: u64, edits: u32) -> bool {
        const LOW: u64 = 0x7F7F_7F7F_7F7F_7F7F;
        // The top bit of each byte in which the heads differ.
        let differing = |other: u64| ((((self.head ^ other) & LOW) + LOW) | (self.head ^ other)) & !LOW;
        let shifted = |places: u32| differing(head << (8 * places)) & differing(head >> (8 * places));
        let unmatched = (1..=edits).fold(differing(head), |all, places| all & shifted(places));
        let compared = (self.symbols.len() as u32).min(8 - edits);
        at_most(unmatched >> (64 - 8 * compared), edits)
    }

    fn start(&self) -> Column {
        Column { up: !0, down: 0, diagonal: 0, matched: 0, distance: self.symbols.len() as u32 }
    }

    #[inline]
    fn step(&self, column: Column, symbol: u8) -> Column {
        let Column { up, down, .. } = column;
        let matched = self.places[0][usize::from(symbol % 16)] & self.places[1][usize::from(symbol / 16)];
        let swapped = ((!column.diagonal & matched) << 1) & column.matched;
        let diagonal = ((matched & up).wrapping_add(up) ^ up) | matched | down | swapped;
        let (more, less) = (down | !(diagonal | up), diagonal & up);
        let last = self.symbols.len() - 1;
        let distance = column.distance + (more >> last & 1) as u32 - (less >> last & 1) as u32;
        let (more, less) = (more << 1 | 1, less << 1);
        Column { up: less | !(diagonal | more), down: more & diagonal, diagonal, matched, distance }
    }

    #[inline]
    pub fn distance(&self, word: &[u8]) -> u32 {
        word.iter().fold(self.start(), |column, &symbol| self.step(column, symbol)).distance
    }

    /// The least distance to any prefix of `word`, and the length of the longest such prefix.
    pub fn prefix_distance(&self, word: &[u8]) -> (u32, usize) {
        let mut column = self.start();
        let mut best = (column.distance, 0);
        for (at, &symbol) in word.iter().take(self.symbols.len() + 2).enumerate() {
            column = self.step(column, symbol);
            if column.distance <= best.0 {
                best = (column.distance, at + 1);
            }
        }
        best
    }
}

/// Whether at most `limit` bits are set. With a limit over four it always says so. This beats counting without `popcnt`.
#[inline]
fn at_most(bits: impl Into<u64>, limit: u32) -> bool {
    const MOST: u32 = 4;
    let mut bits = bits.into();
    for nth in 0..MOST {
        bits &= bits.wrapping_sub(u64::from(nth < limit));
    }
    (bits == 0) | (limit > MOST)
}

/// The lengths of the start and the end that two sequences share, without overlap.
pub fn shared_ends<T: PartialEq>(a: &[T], b: &[T]) -> (usize, usize) {
    let start = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let end = a[start..].iter().rev().zip(b[start..].iter().rev()).take_while(|(x, y)| x == y).count();
    (start, end)
}

/// The distance between two strings of symbols.
pub fn distance(a: &[u8], b: &[u8]) -> u32 {
    let (start, end) = shared_ends(a, b);
    let (a, b) = (&a[start..a.len() - end], &b[start..b.len() - end]);
    let longer = a.len().max(b.len()) as u32;
    if longer <= 1 {
        return longer;
    }
    Pattern::new(a).map_or(longer, |pattern| pattern.distance(b))
}

/// How many typos are looked for in a text of this length that may well be right.
pub fn likely_edits(length: usize) -> u32 {
    /// A shorter text is two edits from too many others.
    const TWO_EDITS_FROM: usize = 7;
    1 + u32::from(length >= TWO_EDITS_FROM)
}

/// Whether one word is the other with a single letter moved two or more places.
pub fn is_move(a: &[u8], b: &[u8]) -> bool {
    let (start, end) = shared_ends(a, b);
    let (a, b) = (&a[start..a.len() - end], &b[start..b.len() - end]);
    let moved = |a: &[u8], b: &[u8]| a.split_first() == b.split_last();
    a.len() > 2 && (moved(a, b) || moved(b, a))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn agrees_with_strsim(a in "[a-d]{1,64}", b in "[a-d]{0,70}") {
            let pattern = Pattern::new(a.as_bytes()).unwrap();
            let expected = strsim::osa_distance(&a, &b) as u32;
            prop_assert_eq!(pattern.distance(b.as_bytes()), expected);
            prop_assert_eq!(distance(a.as_bytes(), b.as_bytes()), expected);
            prop_assert!(pattern.may_match(b.len(), letter_set(b.as_bytes()), expected));
        }

        #[test]
        fn tells_apart_symbols_that_share_half_a_byte(a in "[abqr12]{1,12}", b in "[abqr12]{0,12}") {
            prop_assert_eq!(distance(a.as_bytes(), b.as_bytes()) as usize, strsim::osa_distance(&a, &b));
        }

        #[test]
        fn no_near_prefix_is_ruled_out(typed in "[a-d]{1,10}", word in "[a-d]{0,12}") {
            let pattern = Pattern::new(typed.as_bytes()).unwrap();
            let (edits, _) = pattern.prefix_distance(word.as_bytes());
            prop_assert!(edits > 3 || pattern.may_start(head(word.as_bytes()), edits));
            prop_assert!(!pattern.may_start(head(b"wxyz"), typed.len().min(4) as u32 - 1));
        }
    }

    #[test]
    fn a_moved_letter_is_told_from_a_swap() {
        assert!(is_move(b"platnumi", b"platinum"));
        assert!(!is_move(b"paltinum", b"platinum"));
        assert!(!is_move(b"plotinam", b"platinum"));
    }
}
