//! A slipped key that is no letter: `fau;cet`, `0pipe`. The chunk is then read as one word, and the
//! search takes the key for a typo like any other.

use super::token::{Kind, Token, replace, within};
use crate::snapshot::Snapshot;
use crate::text::distance::Pattern;
use crate::text::symbols::symbols;
use crate::text::words::{chunks, fold};

/// The marks that lie beside letters on a keyboard.
const MARKS: &str = ";,./[]=-`";
/// The letters that each digit lies beside.
const BESIDE_DIGITS: [&str; 10] = ["op", "q", "qw", "we", "er", "rt", "ty", "yu", "ui", "io"];
/// A text of no more characters is too short to tell a slip from a code.
const LONGEST_LEFT_ALONE: usize = 4;
/// A piece this short is no word of its own unless it is seen beside the other.
const FRAGMENT: usize = 2;

pub fn join(snapshot: &Snapshot, text: &str, tokens: &mut Vec<Token>) {
    for chunk in chunks(text) {
        let typed = &text[chunk.clone()];
        let mut others = typed.char_indices().filter(|(_, c)| !c.is_alphabetic());
        let (Some((at, key)), None) = (others.next(), others.next()) else { continue };
        let (left, right, places) = (&typed[..at], &typed[at + key.len_utf8()..], within(tokens, &chunk));
        let is_free = |token: &Token| {
            token.rewritten.is_none()
                && token.kind != Kind::Address
                && token.kind != Kind::Unspaced
                && snapshot.rules().protected.at_start([token.key()].into_iter()).is_none()
        };
        if typed.chars().count() <= LONGEST_LEFT_ALONE
            || places.is_empty()
            || !tokens[places.clone()].iter().all(is_free)
        {
            continue;
        }
        let is_slip = match key.to_digit(10) {
            Some(digit) => is_slipped_digit(snapshot, left, digit, right),
            None => MARKS.contains(key) && is_slipped_mark(snapshot, left, key, right),
        };
        if is_slip && !is_attested(snapshot, typed) && !snapshot.terms().is_written(typed) {
            replace(tokens, places, chunk, fold(typed), Kind::Word, None);
        }
    }
}

fn is_attested(snapshot: &Snapshot, typed: &str) -> bool {
    snapshot.evidence().is_seen([snapshot.vocabulary().find(&fold(typed))])
}

/// Whether a digit at one end of a word lies beside that end's letter, and the word is never seen
/// with a number there. `3way` is no slip in a shop that has `2-way`.
fn is_slipped_digit(snapshot: &Snapshot, left: &str, digit: u32, right: &str) -> bool {
    let (typed, letter) = match (left, right) {
        ("", word) => (word, word.chars().next()),
        (word, "") => (word, word.chars().next_back()),
        _ => return false,
    };
    let (vocabulary, is_first) = (snapshot.vocabulary(), left.is_empty());
    let word = vocabulary.find(&fold(typed));
    let is_counted = |number: u32| {
        let number = vocabulary.find(&number.to_string());
        snapshot.evidence().is_seen(if is_first { [number, word] } else { [word, number] })
    };
    let with = |letter: char| if is_first { format!("{letter}{typed}") } else { format!("{typed}{letter}") };
    // A zero may stand for the letter whose key it is next to.
    if digit == 0
        && !snapshot.evidence().is_seen([word])
        && BESIDE_DIGITS[0].chars().any(|letter| is_attested(snapshot, &with(letter)))
    {
        return true;
    }
    // Nothing is counted from zero, and a name may well end in any other digit.
    let mut numbers = if digit == 0 { 0..1 } else { 1..10 };
    letter.is_some_and(|letter| BESIDE_DIGITS[digit as usize].contains(letter))
        && (is_first || digit == 0)
        && is_attested(snapshot, typed)
        && !numbers.any(is_counted)
}

/// Whether the two sides of a mark are not both words, and make one without it or with a letter in its place.
fn is_slipped_mark(snapshot: &Snapshot, left: &str, mark: char, right: &str) -> bool {
    let evidence = snapshot.evidence();
    let pieces = [left, right].map(|piece| evidence.vocabulary().find(&fold(piece)));
    let is_word =
        |piece: &str, word| piece.chars().count() > FRAGMENT && (evidence.is_listed(word) || evidence.is_seen([word]));
    if left.is_empty()
        || right.is_empty()
        || evidence.is_seen(pieces)
        || (is_word(left, pieces[0]) && is_word(right, pieces[1]))
    {
        return false;
    }
    // These have a meaning between words, so only a piece that is no word at all gives them away.
    if "-/.".contains(mark) {
        return is_attested(snapshot, &format!("{left}{right}"))
            && pieces.iter().any(|&word| !evidence.is_seen([word]));
    }
    let (symbols, mut is_near) = (symbols(&fold(&format!("{left}{mark}{right}"))), false);
    let Some(pattern) = Pattern::new(&symbols) else { return false };
    evidence.vocabulary().near(&pattern, 1, |word, _| is_near |= evidence.is_seen([word]));
    is_near
}
