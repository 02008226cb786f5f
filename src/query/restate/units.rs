//! Units and sizes as the corpus writes them: `20v` as `20 volt`, and `2x4` as `2 in x 4` or `2×4`.

use std::ops::Range;

use super::finder::{Finder, Source};
use super::holders::titles_holding;
use super::restatement::Restatement;
use crate::query::token::Purpose;
use crate::snapshot::Snapshot;
use crate::tables::counts::counted::Side;
use crate::text::words::find_run;

/// How many of a number's commonest followers may be its unit.
const FOLLOWERS: usize = 100;
/// The most tokens in one size, as in `16 x 25 x 1`.
const LONGEST_SIZE: usize = 5;
/// The prior of a completion's guess at how a size is written, beside the searches that write it as typed.
const GUESS: f32 = 0.5;

/// A number and its unit may stand apart or together, and the unit may be shortened or written out.
pub struct Units;

impl Source for Units {
    fn add(&self, finder: &mut Finder) {
        let (language, text) = (finder.snapshot.language(), finder.query.text());
        for token in finder.tokens().filter(|token| token.key.starts_with(char::is_numeric)) {
            let (number, joined) = number_and_unit(&token.key);
            let (unit, bytes) = match finder.beside(&token.bytes)[1] {
                _ if !joined.is_empty() => (joined, token.bytes()),
                Some(next) if matches!(&text[token.bytes.end..next.bytes.start], " " | "-" | "") => {
                    (next.key(), token.bytes.start..next.bytes.end)
                }
                _ => continue,
            };
            if !unit.starts_with(char::is_alphabetic) {
                continue;
            }
            let is_open = finder.is_open(bytes.end);
            let is_meant = |whole: &&str| *whole == unit || (is_open && unit.len() > 1 && whole.starts_with(unit));
            for whole in language.units().filter(is_meant) {
                for other in language.same_unit(whole).into_iter().chain([whole]) {
                    for space in [" ", ""] {
                        finder.weigh_alone(Restatement::spelling(bytes.clone(), format!("{number}{space}{other}")));
                    }
                }
            }
            if joined.is_empty() {
                finder.weigh_alone(finder.open(bytes, format!("{number}{unit}")));
            } else if unit.chars().all(char::is_alphabetic)
                && let Some(other) = unit_after(finder.snapshot, number, unit)
            {
                // An engine is asked only for what is sure: the `e` of `cat 5e` is no unit's start.
                if other == unit || finder.query.purpose() == Purpose::Completion {
                    finder.weigh_alone(guess(finder, bytes, format!("{number} {other}")));
                }
            }
        }
    }
}

/// Numbers with `x` or `×` between them.
pub struct Sizes;

impl Source for Sizes {
    fn add(&self, finder: &mut Finder) {
        let (text, tokens) = (finder.query.text(), finder.query.tokens());
        for (at, first) in tokens.iter().enumerate().filter(|(_, first)| first.key.starts_with(char::is_numeric)) {
            for last in tokens[at..].iter().take(LONGEST_SIZE).rev() {
                let bytes = first.bytes.start..last.bytes.end;
                let typed = text[bytes.clone()].to_lowercase();
                let sides: Vec<&str> = typed.split(['x', '×']).map(str::trim).collect();
                let is_side = |side: &&str| side.starts_with(char::is_numeric) && !side.contains(' ');
                let is_begun = finder.is_open(bytes.end) && typed.ends_with('x');
                if sides.len() > 1 && sides[..sides.len() - usize::from(is_begun)].iter().all(is_side) {
                    add_size(finder, bytes, &sides);
                    break;
                }
            }
        }
    }
}

fn add_size(finder: &mut Finder, bytes: Range<usize>, sides: &[&str]) {
    let (snapshot, bare) = (finder.snapshot, sides.join(" "));
    let titles = if finder.uses(&bare, false) > 0 { titles_holding(snapshot, &bare) } else { Vec::new() };
    let mut written = titles.iter().filter_map(|title| Some(&title[find_run(title, &bare)?]));
    if let Some(with_sign) = written.find(|size| size.contains('×')) {
        finder.weigh_alone_and_beside(Restatement::spelling(bytes.clone(), with_sign));
    }
    finder.weigh_alone(guess(finder, bytes.clone(), sides.join("x")));
    if finder.query.text()[bytes.clone()].contains(" x") {
        return;
    }
    let (mut apart, mut with_units) = (Vec::new(), Vec::new());
    for (at, side) in sides.iter().enumerate() {
        let (number, typed) = number_and_unit(side);
        let last = number.rsplit(|c: char| !c.is_numeric()).next().unwrap_or(number);
        let unit = match typed {
            "" if at + 1 < sides.len() => unit_before_x(snapshot, last),
            "" => None,
            _ => unit_after(snapshot, last, typed),
        };
        apart.push(format!("{number} {typed}").trim_end().to_owned());
        with_units.push(format!("{number} {}", unit.unwrap_or(typed)).trim_end().to_owned());
    }
    let found = finder.found.len();
    finder.weigh_alone(guess(finder, bytes, with_units.join(" x ").trim_end().into()));
    // An engine needs only the spaces, and a guessed unit would keep other sizes out.
    if let Some(size) = finder.found.get_mut(found).filter(|_| finder.query.purpose() == Purpose::Correction) {
        size.text = apart.join(" x ");
    }
}

/// A guess is shown only while it is being typed, as what the size may become.
fn guess(finder: &Finder, bytes: Range<usize>, text: String) -> Restatement {
    let other = finder.open(bytes, text);
    let prior = if finder.query.purpose() == Purpose::Completion { GUESS } else { 1.0 };
    let finishes = (other.is_open && !other.text.ends_with('x')).then(|| other.text.clone());
    Restatement { prior, is_shown: other.is_open, finishes, ..other }
}

fn number_and_unit(text: &str) -> (&str, &str) {
    text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()))
}

/// The unit that most often stands between a number and `x`, unless they mostly stand together.
fn unit_before_x<'a>(snapshot: &'a Snapshot, number: &str) -> Option<&'a str> {
    let (corpus, vocabulary) = (snapshot.kinds().corpus(), snapshot.vocabulary());
    let (number, by) = (vocabulary.find(number), vocabulary.find("x"));
    let uses = |unit: &&str| corpus.count(&[number, vocabulary.find(unit), by]);
    snapshot.language().units().max_by_key(uses).filter(|unit| uses(unit) > corpus.pair(number, by))
}

/// The commonest word after a number that is the typed one, or a unit that it is short for: `pack` for `pk`.
fn unit_after<'a>(snapshot: &'a Snapshot, number: &str, typed: &str) -> Option<&'a str> {
    let (vocabulary, same) = (snapshot.vocabulary(), snapshot.language().same_unit(typed));
    let is_cut_from = |key: &str| {
        key.starts_with(typed)
            || matches!((typed.as_bytes(), key.as_bytes()), ([a, b], [first, .., last]) if (a, b) == (first, last))
    };
    let followers = snapshot.kinds().corpus().neighbours(vocabulary.find(number), Side::After).take(FOLLOWERS);
    let mut keys = followers.map(|word| vocabulary.text(word));
    keys.find(|&key| key == typed || same.contains(&key) || (is_cut_from(key) && snapshot.evidence().is_unit(key)))
}
