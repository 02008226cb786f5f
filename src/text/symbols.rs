//! Words as they are compared: one byte a letter, with accents and apostrophes set aside.
//!
//! ASCII stands for itself, and for every script's digits. Any other letter becomes a byte of 128 or more that differs from
//! those of the rest of its alphabet. Hangul is spelled in the jamo that are keyed, so a
//! half-composed syllable is a prefix of the whole one.

use super::terms::FORM;
use super::words::{SIGNS_FOR_LETTERS, ascii_digit, decompose, fold_into, is_unspaced, words};

/// The leading consonants, counted from U+1100, that spell each trailing one from U+11A8.
const TRAILING_JAMO: [&[u8]; 27] = [
    &[0],
    &[1],
    &[0, 9],
    &[2],
    &[2, 12],
    &[2, 18],
    &[3],
    &[5],
    &[5, 0],
    &[5, 6],
    &[5, 7],
    &[5, 9],
    &[5, 16],
    &[5, 17],
    &[5, 18],
    &[6],
    &[7],
    &[7, 9],
    &[9],
    &[10],
    &[11],
    &[12],
    &[14],
    &[15],
    &[16],
    &[17],
    &[18],
];

/// Vowels that take two keys, and those keys, counted from U+1100.
const DOUBLE_VOWELS: [(char, [u8; 2]); 7] = [
    ('\u{116A}', [0x69, 0x61]),
    ('\u{116B}', [0x69, 0x62]),
    ('\u{116C}', [0x69, 0x75]),
    ('\u{116F}', [0x6E, 0x65]),
    ('\u{1170}', [0x6E, 0x66]),
    ('\u{1171}', [0x6E, 0x75]),
    ('\u{1174}', [0x73, 0x75]),
];

/// Whether a key's bytes are its symbols, as those of most English words are.
#[inline]
pub fn is_own_symbols(key: &str) -> bool {
    key.bytes().all(|b| b.is_ascii() && !matches!(b, b'\'' | b'$' | b'!' | b'='))
}

/// Appends the symbols of a key.
pub fn push_symbols(key: &str, symbols: &mut Vec<u8>) {
    if let Some(form) = key.strip_prefix(FORM) {
        return push_letters(form, symbols);
    }
    if is_own_symbols(key) {
        return symbols.extend(key.bytes());
    }
    let high = |code: u8| code | 0x80;
    decompose(key, |c| {
        match c {
            '\'' | '\u{300}'..='\u{36F}' | '\u{591}'..='\u{5C7}' | '\u{640}' | '\u{64B}'..='\u{65F}' | '\u{200C}' => {}
            // Hebrew's geresh and gershayim, and the nukta of India's scripts, are mostly left out too.
            '׳' | '״' | '"' | '\u{93C}' | '\u{9BC}' | '\u{A3C}' | '\u{ABC}' | '\u{B3C}' | '\u{CBC}' => {}
            'ß' => symbols.extend(b"ss"),
            'œ' => symbols.extend(b"oe"),
            'æ' => symbols.extend(b"ae"),
            '$' => symbols.push(b's'),
            '!' => symbols.push(b'i'),
            // Hindi's two signs for a nasal vowel are written for each other.
            '\u{901}' => symbols.push(high('\u{902}' as u32 as u8)),
            // Keyboards that lack a letter have one that stands for it: Turkish `ı`, and Persian `ک` and `ی`.
            'ı' => symbols.push(b'i'),
            'ک' => symbols.push(high(u32::from('ك') as u8)),
            'ی' | 'ى' => symbols.push(high(u32::from('ي') as u8)),
            'ς' => symbols.push(high(u32::from('σ') as u8)),
            '\u{11A8}'..='\u{11C2}' => symbols.extend(TRAILING_JAMO[c as usize - 0x11A8].iter().copied().map(high)),
            _ if c.is_ascii() => symbols.push(c as u8),
            _ => match DOUBLE_VOWELS.iter().find(|(vowel, _)| *vowel == c) {
                Some((_, keys)) => symbols.extend(keys.map(high)),
                None => symbols.push(ascii_digit(c).unwrap_or(high(c as u8))),
            },
        }
    });
}

/// Appends the symbols of a text's words, without the marks and spaces between them.
pub fn push_letters(text: &str, symbols: &mut Vec<u8>) {
    if text.is_ascii() && !text.contains(SIGNS_FOR_LETTERS) {
        let is_kept = |b: &u8| b.is_ascii_alphanumeric() || b"+#&".contains(b);
        return symbols.extend(text.bytes().filter(is_kept).map(|b| b.to_ascii_lowercase()));
    }
    let mut key = String::new();
    for word in words(text) {
        fold_into(&text[word], &mut key);
        push_symbols(&key, symbols);
    }
}

/// The symbols of a text's words, by which `wd40`, `wd 40` and `WD-40` meet.
pub fn letters(text: &str) -> Vec<u8> {
    let mut symbols = Vec::with_capacity(text.len());
    push_letters(text, &mut symbols);
    symbols
}

/// The symbols of a key.
pub fn symbols(key: &str) -> Vec<u8> {
    let mut symbols = Vec::with_capacity(key.len());
    push_symbols(key, &mut symbols);
    symbols
}

/// The alphabet of a key. Symbols of different alphabets can coincide, so words are only
/// compared within one.
pub fn alphabet(key: &str) -> u32 {
    match key.chars().find(|&c| c >= '\u{370}' && ascii_digit(c).is_none()) {
        None | Some('\u{1E00}'..='\u{1EFF}' | '\u{2000}'..='\u{206F}') => 0,
        Some('\u{1F00}'..='\u{1FFF}') => 'α' as u32 >> 8,
        Some('\u{AC00}'..='\u{D7A3}') => '\u{1100}' as u32 >> 8,
        // Each ideograph is an alphabet of its own: no two are near each other.
        Some(c) if is_unspaced(c) => c as u32,
        Some(c) => c as u32 >> 8,
    }
}

/// A set of the letters in a word. Two words that are `n` edits apart each have at most `n`
/// letters that the other lacks, which rejects most pairs without comparing them.
pub fn letter_set(symbols: &[u8]) -> u32 {
    symbols.iter().fold(0, |set, &symbol| set | 1 << (symbol & 31))
}

/// The first eight symbols in one number, the first highest, so that heads sort as words do.
pub fn head(symbols: &[u8]) -> u64 {
    u64::from_be_bytes(std::array::from_fn(|at| symbols.get(at).copied().unwrap_or(0)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::words::fold;

    #[test]
    fn accents_are_set_aside_but_other_letters_are_not() {
        assert_eq!(symbols("pâté's"), b"pates");
        assert_eq!(symbols("straße"), b"strasse");
        assert_ne!(symbols("sø"), b"so");
    }

    #[test]
    fn what_is_typed_for_a_letter_has_its_symbols() {
        for pair in
            ["œil oeil", "cæsar caesar", "ca$h cash", "w!ld wild", "ज़रा जरा", "ג׳ל ג'ל", "١٥ 15", "۴g 4g", "๒๐ 20"]
        {
            let (written, typed) = pair.split_once(' ').unwrap();
            assert_eq!((symbols(&fold(written)), alphabet(written)), (symbols(typed), alphabet(typed)), "{pair}");
        }
    }

    #[test]
    fn every_stage_of_keying_hangul_is_a_prefix() {
        for stage in ["ㅎ", "호", "화", "황", "화요", "화용", "화요이"] {
            assert!(symbols("화요일").starts_with(&symbols(&fold(stage))), "{stage}");
        }
    }
}
