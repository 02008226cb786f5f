//! How a word sounds in English: `fotografy` and `photography` share a key.

use rphonetic::{DoubleMetaphone, Encoder};

/// The hash of a word's Double Metaphone code, or 0 for a word that has none.
pub fn sound(symbols: &[u8]) -> u32 {
    const LENGTHS: std::ops::RangeInclusive<usize> = 3..=24;
    if !LENGTHS.contains(&symbols.len()) || !symbols.iter().all(u8::is_ascii_lowercase) {
        return 0;
    }
    let code = DoubleMetaphone::new(Some(*LENGTHS.end())).encode(&String::from_utf8_lossy(symbols));
    crc32fast::hash(code.as_bytes())
}
