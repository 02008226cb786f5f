//! Which letters a language's writers take for one another: neighbours on its keyboard, and those that sound alike.

use unicode_normalization::UnicodeNormalization;

use super::entry::Entry;
use crate::text::symbols::symbols;

/// How far each row of keys is set in, in quarters of a key.
const INDENTS: [u8; 3] = [2, 3, 5];
/// In the same quarters.
const KEY_WIDTH: u8 = 4;

/// By symbol: the row of its key and its distance from the left, and the first symbol that sounds like it.
pub struct Keys {
    places: [Option<(u8, u8)>; 256],
    sounds: [u8; 256],
}

/// The symbol of a letter, if it has just one.
pub fn symbol_of(letter: char) -> Option<u8> {
    if letter.is_ascii() {
        return Some(letter as u8);
    }
    // Keyboards show Hangul's letters in forms of their own.
    let letter = if ('\u{3130}'..='\u{318F}').contains(&letter) { letter.nfkc().next()? } else { letter };
    match symbols(letter.encode_utf8(&mut [0; 4]))[..] {
        [only] => Some(only),
        _ => None,
    }
}

impl Keys {
    pub(super) fn new(entry: &Entry) -> Self {
        let mut all = Self { places: [None; 256], sounds: std::array::from_fn(|symbol| symbol as u8) };
        let mut place = |keys: &str, row: u8, indent: u8| {
            for (letter, n) in keys.chars().zip(0..).filter(|(letter, _)| letter.is_alphanumeric()) {
                // A letter with an accent has the symbol of the plain one, whose key comes first.
                if let Some(symbol) = symbol_of(letter).filter(|_| letter.nfd().count() == 1) {
                    all.places[usize::from(symbol)].get_or_insert((row, indent + KEY_WIDTH * n));
                }
            }
        };
        place("1234567890", 0, 0);
        for keyboard in [entry.keyboard, super::entry::UNLISTED.keyboard] {
            for ((keys, row), indent) in keyboard.split(' ').zip(1..).zip(INDENTS) {
                place(keys, row, indent);
            }
        }
        for group in entry.sound_alikes.split_whitespace() {
            let group: Vec<u8> = group.split('|').filter_map(|letter| symbol_of(letter.chars().next()?)).collect();
            for &symbol in &group {
                all.sounds[usize::from(symbol)] = group[0];
            }
        }
        all
    }

    /// Whether the keys of two different symbols touch.
    #[inline]
    pub fn are_neighbours(&self, a: u8, b: u8) -> bool {
        let places = self.places[usize::from(a)].zip(self.places[usize::from(b)]);
        a != b
            && a.is_ascii() == b.is_ascii()
            && places.is_some_and(|(a, b)| a.0.abs_diff(b.0) <= 1 && a.1.abs_diff(b.1) <= KEY_WIDTH)
    }

    /// Whether two words differ only in letters that sound alike.
    pub fn sound_alike(&self, a: &[u8], b: &[u8]) -> bool {
        let sound = |&symbol: &u8| self.sounds[usize::from(symbol)];
        a.iter().map(sound).eq(b.iter().map(sound))
    }
}
