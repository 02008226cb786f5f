//! What people write in several ways: numbers, units, `&`, names with dots, codes with hyphens, and articles.

use super::finder::{Finder, MOST_WAYS};
use super::restatement::{Reason, Restatement};
use crate::query::token::{Kind, Token};
use crate::text::terms::is_mark;
use crate::text::words::chunks;

/// Among this many digits, hyphens only help the eye.
const LONG_CODE: usize = 7;
/// The longest word that is joined to another by `&` with no space.
const LONGEST_INITIALS: usize = 2;
/// The fewest letters that may be written with dots, as `U.S.` is.
const SHORTEST_DOTTED: usize = 2;
/// The shortest word that is tried with an article and without.
const SHORTEST_WITH_ARTICLE: usize = 2;

pub fn add(finder: &mut Finder) {
    let (query, language) = (finder.query, finder.snapshot.language());
    for (at, token) in query.tokens().iter().enumerate().filter(|(_, token)| token.rewritten().is_none()) {
        if token.kind() == Kind::Unspaced {
            continue;
        }
        let (before, after) = (at.checked_sub(1).map(|at| &query.tokens()[at]), query.tokens().get(at + 1));
        add_numbers(finder, token, before, after);
        add_units(finder, token, after);
        add_dotted(finder, token);
        if let (Some(before), Some(after), true) = (before, after, language.is_and(token.key())) {
            add_ampersand(finder, before, token, after);
        }
        if let Some(other) = language.with_other_article(token.key())
            && other.chars().count().min(token.key().chars().count()) >= SHORTEST_WITH_ARTICLE
        {
            let context = before.map_or(token.bytes().start, |before| before.bytes().start)..token.bytes().end;
            let other = open(finder, token.bytes(), other);
            finder.weigh(other.clone(), context);
            finder.weigh_alone(other);
        }
    }
    add_codes(finder);
}

/// A restatement whose last word is as unfinished as the typed one.
fn open(finder: &Finder, bytes: std::ops::Range<usize>, text: String) -> Restatement {
    Restatement { is_open: finder.is_open(bytes.end), ..Restatement::new(bytes, text, Reason::Spelling) }
}

/// A number means nothing by itself, so the corpus must have the other way beside one of its neighbours.
fn add_numbers(finder: &mut Finder, token: &Token, before: Option<&Token>, after: Option<&Token>) {
    let (bytes, text, others) =
        (token.bytes(), finder.query.text(), finder.snapshot.language().same_number(token.key()));
    if others.is_empty() {
        return;
    }
    let is_apart = |gap: &str| gap == "-" || gap.starts_with(char::is_whitespace);
    let (before, after) = (before.map(Token::bytes), after.map(Token::bytes));
    // A part of `1/2` or `2.5` is no number of its own.
    let is_part = |other: &std::ops::Range<usize>, gap: &str| {
        text[other.clone()].starts_with(char::is_numeric) && !gap.contains(' ')
    };
    if before.as_ref().is_some_and(|before| is_part(before, &text[before.end..bytes.start]))
        || after.as_ref().is_some_and(|after| is_part(after, &text[bytes.end..after.start]))
    {
        return;
    }
    let before = before.filter(|before| is_apart(&text[before.end..bytes.start])).map(|before| before.start..bytes.end);
    let after = after.filter(|after| is_apart(&text[bytes.end..after.start])).map(|after| bytes.start..after.end);
    let contexts: Vec<_> = before.into_iter().chain(after).collect();
    // A number that is seen with what follows it belongs to that, whatever comes before.
    let is_bound = contexts.len() == 2 && finder.uses(&text[contexts[1].clone()], finder.is_open(contexts[1].end)) > 0;
    for context in &contexts[usize::from(is_bound)..] {
        for other in &others {
            finder.weigh(Restatement::new(bytes.clone(), other.clone(), Reason::Spelling), context.clone());
        }
    }
}

/// A number and its unit may stand apart or together, and the unit may be shortened or written out.
fn add_units(finder: &mut Finder, token: &Token, after: Option<&Token>) {
    let (language, text) = (finder.snapshot.language(), finder.query.text());
    let (number, joined) =
        token.key().split_at(token.key().find(|c: char| !c.is_numeric()).unwrap_or(token.key().len()));
    let (unit, bytes) = match after {
        _ if number.is_empty() => return,
        _ if !joined.is_empty() => (joined, token.bytes()),
        Some(unit)
            if matches!(&text[token.bytes().end..unit.bytes().start], " " | "-" | "")
                && unit.key().starts_with(char::is_alphabetic) =>
        {
            (unit.key(), token.bytes().start..unit.bytes().end)
        }
        _ => return,
    };
    if joined.is_empty() {
        finder.weigh_alone(open(finder, bytes.clone(), format!("{number}{unit}")));
    }
    let is_open = finder.is_open(bytes.end);
    let is_meant = |whole: &&str| *whole == unit || (is_open && unit.len() > 1 && whole.starts_with(unit));
    for whole in language.units().filter(is_meant) {
        for other in language.same_unit(whole).into_iter().chain([whole]) {
            for space in [" ", ""] {
                finder.weigh_alone(Restatement::new(
                    bytes.clone(),
                    format!("{number}{space}{other}"),
                    Reason::Spelling,
                ));
            }
        }
    }
}

fn add_ampersand(finder: &mut Finder, before: &Token, and: &Token, after: &Token) {
    let context = before.bytes().start..after.bytes().end;
    finder.weigh(Restatement::new(and.bytes(), "&".into(), Reason::Spelling), context.clone());
    if before.key().len() <= LONGEST_INITIALS {
        finder.weigh(Restatement::new(before.bytes().end..after.bytes().start, "&".into(), Reason::Spelling), context);
    }
}

/// A word may be the letters of a name that has a dot after each, as `fear` is of `F.E.A.R.`
fn add_dotted(finder: &mut Finder, token: &Token) {
    let symbols = finder.query.symbols_of(token);
    if token.kind() != Kind::Word || symbols.len() < SHORTEST_DOTTED || finder.is_open(token.bytes().end) {
        return;
    }
    let is_dotted = |form: &str| form.split(is_mark).all(|part| part.chars().count() == 1);
    if let Some(form) = finder.snapshot.terms().usual(symbols, is_dotted) {
        let other = Restatement::new(token.bytes(), form.text.to_lowercase(), Reason::Spelling);
        let next = finder.query.tokens().iter().find(|next| next.bytes().start >= token.bytes().end);
        finder.weigh(other.clone(), token.bytes().start..next.unwrap_or(token).bytes().end);
        finder.weigh_alone(other);
    }
}

/// A long number, such as an ISBN, may be written with no hyphens, or with others.
fn add_codes(finder: &mut Finder) {
    let text = finder.query.text();
    for chunk in chunks(text).filter(|chunk| text[chunk.clone()].bytes().all(|b| b.is_ascii_digit() || b == b'-')) {
        let digits = text[chunk.clone()].replace('-', "");
        if digits.len() < LONG_CODE {
            continue;
        }
        let (terms, is_open) = (finder.snapshot.terms(), chunk.end == text.len());
        let forms = terms.starting(digits.as_bytes()).filter(|form| is_open || form.text.replace('-', "") == digits);
        for form in forms.take(MOST_WAYS) {
            finder.weigh_alone(Restatement::new(chunk.clone(), form.text.into(), Reason::Spelling));
        }
        finder.weigh_alone(open(finder, chunk, digits));
    }
}
