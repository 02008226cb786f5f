//! Texts that are the same to their reader: they differ only in plurals, possessives, spaces or order.

use super::suggestion::Suggestion;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::words::{is_unspaced, keys};

/// What two lines share if they are the same but for capitals, marks and spaces. This is the test for lines that are
/// written already, and whose words the index may lack.
pub fn bare(text: &str) -> String {
    keys(text).concat()
}

/// Keeps the first of the lines that are the same.
pub fn drop_repeats(lines: &mut Vec<Suggestion>) {
    let mut seen = foldhash::HashSet::default();
    lines.retain(|line| seen.insert(bare(&line.text)));
}

/// Hashes of a text's lemmas: run together, and as a set.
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
        let (mut joined, mut lemmas) = (START, Vec::with_capacity(words.len() + 2));
        let mut add = |lemma: &[u8]| {
            joined = hash(joined, lemma);
            lemmas.push(hash(START, lemma));
        };
        let kind = |symbol: &u8| (symbol.is_ascii_digit(), matches!(symbol, b'.' | b'@' | b'-' | b'_'));
        for &word in words {
            let symbols = if word == WordId::UNKNOWN { b"?" } else { vocabulary.symbols(word) };
            if !symbols.is_ascii() && vocabulary.text(word).starts_with(is_unspaced) {
                // Two such characters may share a symbol.
                add(vocabulary.text(word).as_bytes());
                continue;
            }
            for piece in vocabulary.lemma(symbols).chunk_by(|a, b| kind(a) == kind(b)) {
                if !kind(&piece[0]).1 {
                    add(piece);
                }
            }
        }
        lemmas.sort_unstable();
        lemmas.dedup();
        Self { joined, unordered: lemmas.into_iter().fold(START, |all, lemma| hash(all, &lemma.to_le_bytes())) }
    }

    pub fn is_twin(self, other: Self) -> bool {
        self.joined == other.joined || self.unordered == other.unordered
    }
}
