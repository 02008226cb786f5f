//! Texts that are the same to their reader: they differ only in plurals, possessives, spaces or order.

use crate::language::inflection::singular;
use crate::tables::vocabulary::{Vocabulary, WordId};

/// Hashes of a text's stems: run together, and as a set.
#[derive(Clone, Copy)]
pub struct Likeness {
    joined: u64,
    unordered: u64,
}

/// Goes on with an FNV-1a hash.
fn hash(so_far: u64, bytes: &[u8]) -> u64 {
    bytes.iter().fold(so_far, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3))
}

impl Likeness {
    pub fn of(words: &[WordId], vocabulary: &Vocabulary) -> Self {
        const START: u64 = 0xCBF2_9CE4_8422_2325;
        let (mut joined, mut stems) = (START, Vec::with_capacity(words.len() + 2));
        let kind = |symbol: &u8| (symbol.is_ascii_digit(), matches!(symbol, b'.' | b'@' | b'-' | b'_'));
        for &word in words {
            let symbols = if word == WordId::UNKNOWN { b"?" } else { vocabulary.symbols(word) };
            if symbols.first().is_some_and(|symbol| !symbol.is_ascii()) && words.len() > 1 {
                // Outside ASCII two characters may share a symbol.
                joined = hash(joined, vocabulary.text(word).as_bytes());
                stems.push(hash(START, vocabulary.text(word).as_bytes()));
                continue;
            }
            let is_numbers_plural = matches!(symbols, [.., digit, b's'] if digit.is_ascii_digit());
            let symbols = if is_numbers_plural { &symbols[..symbols.len() - 1] } else { symbols };
            for piece in symbols.chunk_by(|a, b| kind(a) == kind(b)).filter(|piece| !kind(&piece[0]).1) {
                let (stem, ending) = if vocabulary.language().has_plurals() { singular(piece) } else { (piece, "") };
                // A singular's own `s` goes too, so that `menus` meets `menu`.
                let is_kept = !vocabulary.language().has_plurals() || stem.len() < 4 || !ending.is_empty();
                let stem = if is_kept { stem } else { stem.strip_suffix(b"s").unwrap_or(stem) };
                joined = hash(hash(joined, stem), ending.as_bytes());
                stems.push(hash(hash(START, stem), ending.as_bytes()));
            }
        }
        stems.sort_unstable();
        stems.dedup();
        Self { joined, unordered: stems.into_iter().fold(START, |all, stem| hash(all, &stem.to_le_bytes())) }
    }

    pub fn is_twin(self, other: Self) -> bool {
        self.joined == other.joined || self.unordered == other.unordered
    }
}
