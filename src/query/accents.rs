//! Finds a token's word. One typed without its accents or apostrophe stands for the spelling
//! that the index prefers, and gets that spelling's accents.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::token::{Kind, Rewrite, Token};
use crate::snapshot::Mixture;
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::alphabet;
use crate::text::words::{SIGNS_FOR_LETTERS, fold};

/// A spelling that the index holds gives way only to one this many times commoner.
const PREFERRED: f32 = 10.0;

pub fn identify(evidence: &Mixture, token: &mut Token, typed: &str, symbols: &[u8]) {
    token.word = evidence.vocabulary().find_with(&token.key, symbols);
    if evidence.probability(token.word) == 0.0 && token.kind == Kind::Word && token.rewritten.is_none() {
        read_capitals(evidence, token, typed, symbols);
    }
    token.probability = evidence.probability(token.word);
    if token.kind == Kind::Word {
        prefer_usual_spelling(evidence, token, symbols);
    }
    if !token.is_known() {
        find_stand_in(evidence, token);
    }
}

/// Capitals hide some letters: Greek ones have no stress marks, and a Turkish `I` is not that of `i`. So a word
/// that is written as typed once it has those capitals is the typed word.
fn read_capitals(evidence: &Mixture, token: &mut Token, typed: &str, symbols: &[u8]) {
    if typed.is_ascii() || !typed.contains(char::is_uppercase) {
        return;
    }
    let vocabulary = evidence.vocabulary();
    let is_typed = |&word: &WordId| vocabulary.language().case().follow(typed, vocabulary.text(word)) == typed;
    if let Some(word) = evidence.spellings(symbols).filter(is_typed).min() {
        (token.word, token.key) = (word, vocabulary.text(word).into());
    }
}

fn prefer_usual_spelling(evidence: &Mixture, token: &mut Token, symbols: &[u8]) {
    let (vocabulary, language) = (evidence.vocabulary(), evidence.vocabulary().language());
    if read_variants(evidence, token, symbols) {
        return;
    }
    let is_attested = evidence.is_held(token.word);
    if is_attested && has_accents(&token.key) {
        return;
    }
    // `wild` is a word in its own right, whatever `W!ld` is.
    let may_stand_in = |word| {
        vocabulary.alphabet(word) == alphabet(&token.key)
            && !(vocabulary.text(word).contains(SIGNS_FOR_LETTERS) && evidence.is_listed(token.word))
    };
    let (mut best, mut probability) = (token.word, if is_attested { PREFERRED * token.probability } else { 0.0 });
    for word in evidence.spellings(symbols).filter(|&word| word != token.word) {
        if evidence.probability(word) > probability && may_stand_in(word) {
            (best, probability) = (word, evidence.probability(word));
        }
    }
    if best == token.word {
        return;
    }
    let key = vocabulary.text(best);
    // Accents that were typed are meant. If the index has others, the search weighs them by their context.
    if has_accents(&token.key) && language.accents_matter() {
        if !has_accents(key) && evidence.spellings(symbols).nth(1).is_none() {
            (token.word, token.probability) = (best, probability);
        }
        return;
    }
    if language.hamza_is_optional() && key.nfd().any(|mark| matches!(mark, '\u{654}' | '\u{655}')) {
        (token.word, token.probability) = (best, probability);
        return;
    }
    let written: String = key.chars().filter(|&c| !is_optional_mark(c)).collect();
    // A Turkish `ı` has no accent to lose, and is typed for `i` all the same.
    let has_other_letter = !token.key.is_ascii() && !has_accents(&token.key) && token.key.chars().count() == key.len();
    let letters = |key: &str| key.trim_end_matches('׳').replace(['\'', '\u{200C}'], "").replace('ى', "ي");
    if (!key.is_ascii() || has_other_letter || key.contains(SIGNS_FOR_LETTERS))
        && letters(&written) != letters(&token.key)
    {
        (token.key, token.rewritten) = (written, token.rewritten.or(Some(Rewrite::Accents)));
    }
    (token.word, token.probability) = (best, probability);
}

/// The vowel signs of Hebrew and Arabic, and the stroke that stretches a word. Unlike a hamza, few texts have them.
fn is_optional_mark(c: char) -> bool {
    matches!(c, '\u{591}'..='\u{5C7}' | '\u{640}' | '\u{64B}'..='\u{652}')
}

/// Takes the commonest spelling that differs only in variants of letters, and tells whether there was another. What
/// was typed is only ever rewritten toward the language's own letters.
fn read_variants(evidence: &Mixture, token: &mut Token, symbols: &[u8]) -> bool {
    let (vocabulary, language) = (evidence.vocabulary(), evidence.vocabulary().language());
    if token.key.is_ascii() {
        return false;
    }
    let own = language.in_own_letters(&token.key).into_owned();
    let same = evidence.spellings(symbols).filter(|&word| language.in_own_letters(vocabulary.text(word)) == own);
    let best = same.max_by(|&a, &b| evidence.probability(a).total_cmp(&evidence.probability(b)));
    let Some(best) = best.filter(|&best| best != token.word) else { return false };
    if vocabulary.text(best) == own {
        (token.key, token.rewritten) = (own, token.rewritten.or(Some(Rewrite::Accents)));
    }
    (token.word, token.probability) = (best, evidence.probability(best));
    true
}

fn has_accents(key: &str) -> bool {
    !key.is_ascii() && key.nfd().any(is_combining_mark)
}

/// A possessive's stem, or the last word of a term or a replacement, stands in for the whole.
fn find_stand_in(evidence: &Mixture, token: &mut Token) {
    if let Some(&word) = token.parts.last() {
        (token.word, token.probability) = (word, evidence.probability(word));
        return;
    }
    let last_word = || token.key.rsplit_once(' ').filter(|_| token.kind == Kind::Fixed).map(|parts| parts.1);
    let Some(key) = token.key.strip_suffix("'s").or_else(last_word) else { return };
    let word = evidence.vocabulary().find(&fold(key));
    if evidence.probability(word) > 0.0 {
        (token.word, token.probability) = (word, evidence.probability(word));
    }
}
