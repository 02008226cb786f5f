//! Terms drawn from an index's own documents, typed in the ways that people type them.

use fastrand::Rng;

use super::material::Material;
use crate::source::word_lists::labelled::Labelled;
use crate::text::terms::{FORM, is_mark, is_term, is_word};
use crate::text::words::keys;

/// The share of terms that come after another word of their document.
const AFTER_A_WORD: f32 = 0.3;

/// Up to `count` queries that end on a term.
pub fn draw(material: &Material, count: usize, random: &mut Rng) -> Vec<Labelled> {
    let (vocabulary, mut queries) = (material.snapshot.vocabulary(), Vec::new());
    for _ in 0..20 * count {
        let Some((_, document)) = random.choice(&material.documents).filter(|_| queries.len() < count) else { break };
        let all = document.passages.iter().flat_map(|passage| &passage.words).map(|&word| vocabulary.text(word));
        let (words, forms): (Vec<&str>, Vec<&str>) = all.partition(|key| is_word(key));
        let terms: Vec<&str> =
            forms.iter().filter_map(|form| form.strip_prefix(FORM)).filter(|form| is_term(form)).collect();
        let Some(term) = random.choice(terms) else { continue };
        let is_keyword = |word: &&str| {
            word.chars().all(char::is_alphabetic)
                && !vocabulary.language().is_function_word(word)
                && !keys(term).iter().any(|key| key == word)
        };
        let word = random.choice(words).filter(is_keyword).filter(|_| random.f32() < AFTER_A_WORD);
        let before = word.map_or(String::new(), |word| format!("{word} "));
        queries
            .push(Labelled { typed: format!("{before}{}", typed(term, random)), intended: format!("{before}{term}") });
    }
    queries
}

/// A term as it is written, in lower case, without its marks, with two letters swapped, or from a later part.
fn typed(term: &str, random: &mut Rng) -> String {
    let mut letters: Vec<char> = term.chars().collect();
    match random.usize(..20) {
        0..7 => term.into(),
        7..13 => term.to_lowercase(),
        13..18 => term.to_lowercase().replace(is_mark, ""),
        18 if letters.len() > 3 => {
            let at = random.usize(1..letters.len() - 1);
            letters.swap(at, at + 1);
            letters.into_iter().collect()
        }
        _ => term.split_once(is_mark).map_or(term, |(_, rest)| rest).into(),
    }
}
