//! The ways to write a number: `2`, `two` and `II`; `8000` and `8,000`; `1/2` and `½`; an ISBN and its hyphens.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::finder::{Finder, MOST_WAYS, Source};
use super::holders::titles_holding;
use super::restatement::Restatement;
use crate::query::token::Token;
use crate::text::words::{FRACTIONS, chunks};

/// Among this many digits, hyphens only help the eye.
const LONG_CODE: usize = 7;

pub struct Numerals;

impl Source for Numerals {
    fn add(&self, finder: &mut Finder) {
        let (text, language) = (finder.query.text(), finder.snapshot.language());
        for token in finder.tokens() {
            for other in language.same_number(token.key()) {
                let ([before, after], bytes) = (finder.beside(&token.bytes), token.bytes());
                let is_number = |token: &Token| token.key.starts_with(char::is_numeric);
                let around = before.unwrap_or(token).bytes.start..after.unwrap_or(token).bytes.end;
                // A part of `1/2` or `2.5` is no number of its own.
                let is_part = before
                    .is_some_and(|before| is_number(before) && !text[around.start..bytes.start].contains(' '))
                    || after.is_some_and(|after| is_number(after) && !text[bytes.end..around.end].contains(' '));
                // A lone letter is a numeral after a name, as in `part v`, and not in `can i` or `4 x 8`.
                let letter = [token.key(), &other].into_iter().find(|key| matches!(*key, "i" | "v" | "x"));
                let follows_name =
                    before.is_some_and(|before| !is_number(before) && !language.is_function_word(&before.key));
                if is_part || (letter.is_some() && !follows_name) {
                    continue;
                }
                if letter.is_some_and(|letter| language.is_function_word(letter)) {
                    finder.weigh(Restatement::spelling(bytes, other), around);
                } else {
                    finder.weigh_beside(Restatement::spelling(bytes, other));
                }
            }
        }
    }
}

/// The marks inside a number.
pub struct Notations;

impl Source for Notations {
    fn add(&self, finder: &mut Finder) {
        let text = finder.query.text();
        for chunk in chunks(text).filter(|chunk| text[chunk.clone()].starts_with(char::is_numeric)) {
            let rest = text[chunk.clone()].trim_start_matches(|c: char| c.is_numeric() || ",./-".contains(c));
            let number = text[chunk.start..chunk.end - rest.len()].trim_end_matches(|c: char| !c.is_numeric());
            let bytes = chunk.start..chunk.start + number.len();
            add_thousands(finder, bytes.clone(), rest);
            add_fractions(finder, bytes);
            add_code(finder, chunk);
        }
    }
}

/// `unit` is what the number runs into, as in `8000btu`.
fn add_thousands(finder: &mut Finder, bytes: Range<usize>, unit: &str) {
    let (typed, is_open) = (&finder.query.text()[bytes.clone()], finder.is_open(bytes.end));
    // In English a dot is a decimal point.
    let marks: &[char] = if finder.snapshot.language().has_built_in_words() { &[','] } else { &[',', '.'] };
    let digits = typed.replace(marks, "");
    if digits.len() < 3 || !digits.bytes().all(|b| b.is_ascii_digit()) {
        return;
    }
    if digits != typed {
        if typed.split(marks).skip(1).all(|group| group.len() == 3 || (is_open && typed.ends_with(group))) {
            finder.weigh_alone_and_beside(finder.open(bytes, digits));
        }
        return;
    }
    // While it is typed, `800` may be the start of `8,000` or of `80,000`.
    for first in (1..=3).filter(|&first| first < digits.len() && (is_open || (digits.len() - first) % 3 == 0)) {
        let groups = (first..digits.len()).step_by(3).map(|at| &digits[at..digits.len().min(at + 3)]);
        let with =
            |mark: char| groups.clone().fold(digits[..first].to_owned(), |text, group| format!("{text}{mark}{group}"));
        let whole = bytes.start..bytes.end + unit.len();
        let is_used = |unit: &String| finder.uses(&(with(',') + unit), finder.is_open(whole.end)) > 0;
        let Some(unit) = [unit.to_owned(), format!(" {unit}")].into_iter().find(is_used) else { continue };
        // `1 200` has the words of `1,200`, so a title must show the mark. Nothing else starts with a zero.
        let titles = titles_holding(finder.snapshot, &with(',')[..if is_open { first } else { with(',').len() }]);
        let written =
            marks.iter().map(|&mark| with(mark)).find(|other| titles.iter().any(|title| title.contains(other)));
        if let Some(other) = written.or_else(|| digits[first..].starts_with("00").then(|| with(marks[marks.len() - 1])))
        {
            finder.weigh_alone_and_beside(finder.open(whole, other + &unit));
        }
    }
}

fn add_fractions(finder: &mut Finder, mut bytes: Range<usize>) {
    let text = finder.query.text();
    let typed = &text[bytes.clone()];
    for sign in FRACTIONS.chars().filter(|_| typed.contains('/') || !typed.is_ascii()) {
        let slashed = sign.nfkc().collect::<String>().replace('⁄', "/");
        if let Some(whole) = typed.strip_suffix(sign) {
            let other = if whole.is_empty() { slashed } else { format!("{whole}-{slashed}") };
            return finder.weigh_alone_and_beside(Restatement::spelling(bytes, other));
        }
        let Some(whole) = typed.strip_suffix(&slashed).filter(|whole| whole.is_empty() || whole.ends_with('-')) else {
            continue;
        };
        finder.weigh_alone_and_beside(Restatement::spelling(bytes.end - slashed.len()..bytes.end, sign));
        // `1 1/2` and `1-1/2` are also `1½`.
        let before = finder.beside(&bytes)[0].filter(|before| whole.is_empty() && before.key.parse::<u32>().is_ok());
        bytes.start = before.map_or(bytes.start, |before| before.bytes.start);
        let whole = before.map_or(whole.trim_end_matches('-'), Token::key);
        return finder.weigh_alone_and_beside(Restatement::spelling(bytes, format!("{whole}{sign}")));
    }
}

fn add_code(finder: &mut Finder, chunk: Range<usize>) {
    let (text, terms) = (finder.query.text(), finder.snapshot.terms());
    let (digits, is_open) = (text[chunk.clone()].replace('-', ""), chunk.end == text.len());
    if digits.len() < LONG_CODE || !digits.bytes().all(|b| b.is_ascii_digit()) {
        return;
    }
    let forms = terms.starting(digits.as_bytes()).filter(|form| is_open || form.text.replace('-', "") == digits);
    for form in forms.take(MOST_WAYS) {
        finder.weigh_alone(Restatement::spelling(chunk.clone(), form.text));
    }
    finder.weigh_alone(finder.open(chunk, digits));
}
