//! Sizes and units as the corpus writes them: `20v` as `20 volt`, and `2x4` as `2 in x 4 in`.
//!
//! The typed text stays in a correction. The corpus's words say which documents it finds, and a
//! completion may write them in its place.

use super::token::{Kind, Token};
use crate::snapshot::Mixture;
use crate::tables::counts::counted::Side;
use crate::tables::words::vocabulary::WordId;

/// How many of a number's commonest followers may be its unit.
const FOLLOWERS: usize = 400;
/// How many may be a unit that was left out before an `x`, as in `2x4`.
const FOLLOWERS_BEFORE_X: usize = 40;
/// The most runs of digits and of letters in one size, as in `16x25x1in`.
const MOST_RUNS: usize = 6;
/// A word of more symbols is not taken for a unit.
const LONGEST_UNIT: usize = 7;

pub fn expand(evidence: &Mixture, tokens: &mut [Token]) {
    for at in 0..tokens.len() {
        let token = &tokens[at];
        if token.rewritten.is_some() || !token.key.is_ascii() || !token.key.contains(char::is_alphabetic) {
            continue;
        }
        let number = tokens[..at].last().filter(|last| last.is_known() && last.key.bytes().all(|b| b.is_ascii_digit()));
        let parts = if token.kind == Kind::Fixed && token.key.starts_with(char::is_numeric) {
            size(evidence, &token.key)
        } else {
            number
                .and_then(|number| unit(evidence, number.word, &token.key))
                .filter(|&unit| unit != token.word)
                .map(|unit| vec![unit])
        };
        tokens[at].parts = parts.unwrap_or_default();
    }
}

/// The corpus's words for a size that is written as one word.
fn size(evidence: &Mixture, key: &str) -> Option<Vec<WordId>> {
    let runs: Vec<&[u8]> = key.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).collect();
    if runs.len() > MOST_RUNS {
        return None;
    }
    let mut words: Vec<WordId> = Vec::new();
    for run in runs {
        let run = str::from_utf8(run).ok()?;
        let (word, last) = (evidence.vocabulary().find(run), words.last().copied());
        match last {
            Some(number) if run == "x" => words.extend(unit_before(evidence, number, word).into_iter().chain([word])),
            Some(number) if run.starts_with(char::is_alphabetic) => words.push(unit(evidence, number, run)?),
            _ => words.push(word),
        }
    }
    words.windows(2).all(|pair| evidence.is_seen([pair[0], pair[1]])).then_some(words)
}

/// The unit that most often stands between a number and `x`, unless they mostly stand together.
fn unit_before(evidence: &Mixture, number: WordId, by: WordId) -> Option<WordId> {
    let text = evidence.texts().next()?;
    let mut best = (text.count([number, by]), None);
    let is_short = |word| evidence.vocabulary().symbols(word).len() <= LONGEST_UNIT;
    text.neighbours(number, Side::After).each(FOLLOWERS_BEFORE_X, is_short, |word, _| {
        if text.count([number, word, by]) > best.0 {
            best = (text.count([number, word, by]), Some(word));
        }
    });
    best.1
}

/// The commonest word after a number that is the typed unit, shortened or written out.
fn unit(evidence: &Mixture, number: WordId, typed: &str) -> Option<WordId> {
    let (text, vocabulary) = (evidence.texts().next()?, evidence.vocabulary());
    let typed = typed.as_bytes();
    if typed.len() > LONGEST_UNIT {
        return None;
    }
    let is_same = |word| {
        if typed.first() != vocabulary.head(word).to_be_bytes().first() {
            return false;
        }
        let other = vocabulary.symbols(word);
        other.len() <= LONGEST_UNIT && (is_short_for(typed, other) || (other.len() > 1 && is_short_for(other, typed)))
    };
    let mut best = None;
    text.neighbours(number, Side::After)
        .each(FOLLOWERS, is_same, |word, count| best = best.max(Some((count, vocabulary.text(word), word))));
    best.map(|(_, _, word)| word)
}

/// Whether `short` is the start of `long`, or its first and last letters: `in` and `ft`.
fn is_short_for(short: &[u8], long: &[u8]) -> bool {
    long.starts_with(short) || matches!((short, long), ([a, b], [first, .., last]) if (a, b) == (first, last))
}
