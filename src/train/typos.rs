//! Generated typos: the seven kinds of the MaxPaths paper (§3.1), and the error model's own.

use fastrand::Rng;
use unicode_normalization::UnicodeNormalization;

use crate::evidence::error_model::EditCounts;
use crate::language::{self, Language};

/// A letter whose key is next to that of `letter`, or that sounds like it. If there is none, any other of the word will do.
fn near_key(letter: char, word: &[char], random: &mut Rng) -> char {
    let alike =
        if letter.is_ascii() { Language::built_in().likened_to(letter) } else { language::likened_in_any(letter) };
    random.choice(alike).unwrap_or_else(|| word[random.usize(..word.len())])
}

/// Hangul with one letter of a syllable typed for another, or with a syllable's last letter left out.
fn slip_in_syllable(word: &str, random: &mut Rng) -> String {
    let mut letters: Vec<char> = word.nfd().collect();
    let at = random.usize(..letters.len());
    match letters[at] {
        '\u{11A8}'..='\u{11C2}' if random.bool() => _ = letters.remove(at),
        '\u{11A8}'..='\u{11C2}' => letters[at] = random.char('\u{11A8}'..='\u{11C2}'),
        letter => {
            let alike = language::likened_in_any(letter).into_iter().flat_map(|other| other.nfkc());
            let is_vowel = |letter: char| letter >= '\u{1161}';
            let alike: Vec<char> = alike.filter(|&other| is_vowel(other) == is_vowel(letter)).collect();
            letters[at] = random.choice(alike).unwrap_or(letter);
        }
    }
    letters.into_iter().nfc().collect()
}

/// A word with a letter skipped, doubled, swapped, missed or inserted, or with a stray space.
pub fn slip(word: &str, may_split: bool, random: &mut Rng) -> String {
    let mut letters: Vec<char> = word.chars().collect();
    if letters.len() < 2 {
        return word.into();
    }
    if word.starts_with(|c| ('가'..='힣').contains(&c)) && !(may_split && random.usize(..6) == 0) {
        return slip_in_syllable(word, random);
    }
    let (at, inner) = (random.usize(..letters.len()), random.usize(1..letters.len()));
    let key = near_key(letters[at], &letters, random);
    match random.usize(..5 + usize::from(may_split)) {
        0 => _ = letters.remove(at),
        1 => letters.insert(at, letters[at]),
        2 => letters.swap(inner - 1, inner),
        3 => letters[at] = key,
        4 => letters.insert(at + random.usize(..2), key),
        _ => letters.insert(inner, ' '),
    }
    letters.into_iter().collect()
}

fn can_err(word: &str) -> bool {
    word.chars().filter(|c| c.is_alphabetic()).count() >= 3
}

/// The paper's generator: each word gets one of the seven kinds with this `probability`.
pub fn slip_words(query: &str, probability: f32, random: &mut Rng) -> String {
    let words: Vec<&str> = query.split(' ').collect();
    let mut typed = String::new();
    for (at, word) in words.iter().enumerate() {
        let errs = random.f32() < probability;
        let is_last = at + 1 == words.len();
        // A word too short to misspell can still lose the space after it.
        if errs && !is_last && random.usize(..7) == 0 {
            typed += word;
            continue;
        }
        typed += &if errs && can_err(word) { slip(word, true, random) } else { (*word).to_owned() };
        typed += if is_last { "" } else { " " };
    }
    typed
}

/// The query with one word misspelled by `edits` rules of the error model.
pub fn misspell_one(query: &str, edits: usize, model: &EditCounts, random: &mut Rng) -> String {
    let mut words: Vec<String> = query.split(' ').map(str::to_owned).collect();
    // Longer words have more places to go wrong.
    let places: Vec<usize> = words
        .iter()
        .enumerate()
        .filter(|(_, word)| can_err(word))
        .flat_map(|(at, word)| vec![at; word.len()])
        .collect();
    if let Some(at) = random.choice(places) {
        for _ in 0..edits.min(words[at].len().div_ceil(4)) {
            let learned = words[at]
                .bytes()
                .all(|b| b.is_ascii_lowercase())
                .then(|| model.misspell(words[at].as_bytes(), random))
                .flatten();
            words[at] = learned
                .and_then(|word| String::from_utf8(word).ok())
                .unwrap_or_else(|| slip(&words[at], false, random));
        }
    }
    words.join(" ")
}

/// The query with a typo that leaves only words that pass `is_word`, if so many tries find one.
pub fn real_word_error(
    query: &str,
    tries: usize,
    is_word: impl Fn(&str) -> bool,
    model: &EditCounts,
    random: &mut Rng,
) -> Option<String> {
    (0..tries)
        .map(|_| misspell_one(query, 1, model, random))
        .find(|typo| typo != query && typo.split(' ').all(&is_word))
}

/// The query with errors of any sort.
pub fn mistype(query: &str, model: &EditCounts, random: &mut Rng) -> String {
    match random.usize(..12) {
        0..4 => slip_words(query, 0.5, random),
        4 => slip_words(query, 0.2, random),
        // A model that has learned nothing falls back on slips, here two in one word.
        10 => misspell_one(query, 2, &EditCounts::default(), random),
        // A second round may misspell what has lost its space, as in `excellatach ment`.
        11 => slip_words(&slip_words(query, 0.6, random), 0.5, random),
        5..8 => misspell_one(query, 1, model, random),
        _ => misspell_one(query, 2, model, random),
    }
}
