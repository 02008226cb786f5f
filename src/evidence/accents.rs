//! Which accents a word that no text has would take, by analogy with the index's words: `kardeşimizin` for
//! `kardesimizin`. It is a model of letters in a row, which sees far enough back for the harmony of vowels.

use crate::language::symbol_of;
use crate::order::Order;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::words::dictionary::{Dictionary, is_correction};

/// The most letters in a row that are counted.
const ORDER: usize = 6;
/// So many of the commonest words are counted, which bounds the table.
const WORDS_COUNTED: usize = 120_000;
/// The model is made if this share of the words have accents on Latin letters.
const ACCENTED: f32 = 0.1;
/// A letter with an accent is guessed at if this share of the words have it, which leaves out those of foreign names.
const COMMON: f32 = 0.002;
/// The room that each word adds to the hashed counts, where runs that collide are counted as one.
const SLOTS_FOR_A_WORD: usize = 32;
/// The weight, in letters seen, that each order gives to the one below it.
const BACKOFF: f32 = 4.0;
/// The probability of a letter before any count speaks for it.
const UNSEEN_LETTER: f32 = 0.01;
/// What it costs to take a typed accent away, in nats. People leave accents out more often than they add them.
const TYPED_ACCENT: f32 = 3.0;
/// How many ways to accent the letters so far are followed.
const BEAM: usize = 6;
/// Stands before and after each word.
const EDGE: char = ' ';

#[derive(Default)]
pub struct Accents {
    /// By the hash of some letters. It is empty if the index has too few accents to go by.
    counts: Array<u16>,
    /// The letters with accents that are guessed at, each with the plain one.
    letters: Vec<(char, char)>,
}

mappable!(Accents { counts } packed { letters });

/// The slot of some letters, among a power of two.
fn slot(letters: &[char], slots: usize) -> usize {
    let hash = letters
        .iter()
        .fold(0u64, |hash, &letter| (hash ^ u64::from(letter)).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29));
    (hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize & (slots - 1)
}

fn is_accented(letter: char) -> bool {
    !letter.is_ascii() && symbol_of(letter).is_some_and(|symbol| symbol.is_ascii_lowercase())
}

impl Accents {
    pub fn new(dictionary: &Dictionary) -> Self {
        let keys: Vec<&str> = dictionary.list().keys().filter(|key| is_correction(key)).take(WORDS_COUNTED).collect();
        let mut letters: Vec<char> =
            keys.iter().flat_map(|key| key.chars()).filter(|&letter| is_accented(letter)).collect();
        if letters.is_empty() || (letters.len() as f32) < ACCENTED * keys.len() as f32 {
            return Self::default();
        }
        letters.sort_unstable();
        let common = letters.chunk_by(|a, b| a == b).filter(|same| same.len() as f32 >= COMMON * keys.len() as f32);
        let mut counts = vec![0u16; (SLOTS_FOR_A_WORD * keys.len()).next_power_of_two()];
        for key in &keys {
            let word: Vec<char> = [EDGE].into_iter().chain(key.chars()).chain([EDGE]).collect();
            for end in 1..=word.len() {
                for start in end.saturating_sub(ORDER)..end {
                    let slot = slot(&word[start..end], counts.len());
                    counts[slot] = counts[slot].saturating_add(1);
                }
            }
        }
        Self {
            counts: counts.into(),
            letters: common.filter_map(|same| Some((same[0], symbol_of(same[0])?.into()))).collect(),
        }
    }

    /// The log probability of the last of some letters, after those before it.
    fn last(&self, letters: &[char]) -> f32 {
        let count = |letters: &[char]| f32::from(self.counts[slot(letters, self.counts.len())]);
        let mut probability = UNSEEN_LETTER;
        for length in 2..=letters.len().min(ORDER) {
            let run = &letters[letters.len() - length..];
            let before = count(&run[..length - 1]);
            probability = (count(run).min(before) + BACKOFF * probability) / (before + BACKOFF);
        }
        probability.ln()
    }

    /// The likeliest accents for a key, if they are not its own, and the log of how much likelier they are.
    pub fn restore(&self, key: &str) -> Option<(String, f32)> {
        if self.counts.is_empty() {
            return None;
        }
        let (mut typed, mut as_typed, mut beam) = (vec![EDGE], 0.0, vec![(0.0, vec![EDGE])]);
        for letter in key.chars().chain([EDGE]) {
            typed.push(letter);
            as_typed += self.last(&typed);
            let plain = symbol_of(letter).filter(u8::is_ascii).map(char::from);
            let accented = self.letters.iter().filter(|other| Some(other.1) == plain).map(|other| other.0);
            let mut choices: Vec<char> = accented.chain(plain).chain([letter]).collect();
            choices.sort_unstable();
            choices.dedup();
            let mut longer = Vec::new();
            for ((score, word), &choice) in
                beam.iter().flat_map(|path| choices.iter().map(move |choice| (path, choice)))
            {
                let word = [&word[..], &[choice]].concat();
                let cost = if choice != letter && !letter.is_ascii() { TYPED_ACCENT } else { 0.0 };
                longer.push((score + self.last(&word) - cost, word));
            }
            longer.best_first(|path| path.0);
            longer.truncate(BEAM);
            beam = longer;
        }
        let (score, word) = beam.into_iter().next().filter(|(score, word)| *word != typed && *score > as_typed)?;
        Some((word[1..word.len() - 1].iter().collect(), score - as_typed))
    }
}
