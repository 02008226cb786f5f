//! What is asked of a word again and again, worked out once and kept in eight bytes.

use bytemuck::{Pod, Zeroable};

use super::dictionary::is_correction;
use crate::language::Language;
use crate::text::symbols::alphabet;
use crate::text::words::is_address;

const STOP_WORD: u8 = 1;
const FUNCTION_WORD: u8 = 1 << 1;
const NUMBER: u8 = 1 << 2;
const LATIN: u8 = 1 << 3;
const CORRECTION: u8 = 1 << 4;
const ADDRESS: u8 = 1 << 5;
const OBSCENE: u8 = 1 << 6;

/// How common a built-in word is. Both are 0 for a word that is not listed.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Grade {
    pub class: u8,
    /// Minus its log probability in tenths of a nat, if that is known.
    pub rarity: u8,
    /// The ninths of its senses that are nouns, verbs, adjectives and things. All are 0 if that is not known.
    pub senses: [u8; 4],
}

/// An unknown word has the default.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Traits {
    pub grade: Grade,
    digits: u8,
    flags: u8,
}

impl Traits {
    pub fn new(key: &str, symbols: &[u8], language: &Language, grade: Grade) -> Self {
        let digits = symbols.iter().filter(|symbol| symbol.is_ascii_digit()).count();
        let all = [
            (STOP_WORD, language.is_stop_word(key)),
            (FUNCTION_WORD, language.is_function_word(key)),
            (OBSCENE, language.is_obscene(key)),
            (NUMBER, digits == symbols.len()),
            (LATIN, alphabet(key) == 0),
            (CORRECTION, is_correction(key)),
            (ADDRESS, is_address(key)),
        ];
        let flags = all.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag).sum();
        Self { grade, digits: digits.try_into().unwrap_or(u8::MAX), flags }
    }

    pub fn digits(self) -> usize {
        self.digits.into()
    }

    pub fn is_stop_word(self) -> bool {
        self.flags & STOP_WORD != 0
    }

    pub fn is_function_word(self) -> bool {
        self.flags & FUNCTION_WORD != 0
    }

    pub fn is_number(self) -> bool {
        self.flags & NUMBER != 0
    }

    pub fn is_latin(self) -> bool {
        self.flags & LATIN != 0
    }

    /// As [`is_correction`].
    pub fn is_correction(self) -> bool {
        self.flags & CORRECTION != 0
    }

    pub fn is_obscene(self) -> bool {
        self.flags & OBSCENE != 0
    }

    pub fn is_address(self) -> bool {
        self.flags & ADDRESS != 0
    }
}
