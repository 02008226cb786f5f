//! Cuts a chunk into tokens, and tells words from what is no word: paths, addresses, numbers,
//! units and part numbers.

use std::ops::Range;

use super::token::{Kind, Token};
use crate::snapshot::Mixture;
use crate::text::words::{self, is_unspaced};

/// The most letters that are taken for part of a code when they touch a number or follow a dot.
const LONGEST_CODE: usize = 4;
/// The fewest letters beside digits that are a word of their own.
const SHORTEST_WORD: usize = 3;
/// In a word of this length, one digit among the letters is a slip.
const SHORTEST_WITH_SLIP: usize = 5;

pub fn cut_chunk(evidence: &Mixture, text: &str, range: Range<usize>, tokens: &mut Vec<Token>) {
    let chunk = &text[range.clone()];
    let bare = chunk.trim_start_matches(['"', '(', '\'', '“', '-', '+']);
    let at = |inner: Range<usize>| range.start + inner.start..range.start + inner.end;
    if !chunk.bytes().all(|b| b.is_ascii_alphabetic()) {
        let is_wildcard = chunk.contains('*') || chunk.trim_end_matches(|c: char| !c.is_alphanumeric()).contains('?');
        let is_location = chunk.contains("://")
            || chunk.contains('\\')
            || ["/", "~/", "./"].iter().any(|start| bare.starts_with(start) && bare.len() > 2);
        if is_wildcard || is_location {
            return;
        }
        if let Some(address) = mistyped_address(chunk).or_else(|| words::address(chunk)) {
            return tokens.push(Token::new(text, at(address), Kind::Address));
        }
    }
    let is_code = bare.starts_with(['#', '@', '$']) || chunk.contains('_');
    let first = tokens.len();
    for word in words::words(chunk) {
        let typed = &chunk[word.clone()];
        if typed.starts_with(is_unspaced) {
            tokens.push(Token::new(text, at(word), Kind::Unspaced));
        } else if is_code || typed.ends_with(['\'', '’']) || typed.contains(['+', '#', '&']) {
            tokens.push(Token::new(text, at(word), Kind::Fixed));
        } else if typed.contains(char::is_numeric) {
            cut_digits(evidence, text, at(word), tokens);
        } else {
            tokens.push(Token::new(text, at(word), Kind::Word));
        }
    }
    for at in first..tokens.len() {
        if tokens[at].kind == Kind::Word && is_part_of_code(evidence, text, tokens, at) {
            tokens[at].kind = Kind::Fixed;
        }
    }
}

/// A mistyped address may have lost its dot, so an `@` after a letter is enough.
fn mistyped_address(chunk: &str) -> Option<Range<usize>> {
    let mut parts = chunk.split(|c| !words::in_address(c)).map(|part| part.trim_matches(['.', '-', '+']));
    let part =
        parts.find(|part| part.contains('@') && part.len() > 3 && (part.contains('.') || !part.starts_with('@')))?;
    chunk.find(part).map(|start| start..start + part.len())
}

/// Whether a word is a unit, a file's extension, or the letters of a part number.
fn is_part_of_code(evidence: &Mixture, text: &str, tokens: &[Token], at: usize) -> bool {
    let token = &tokens[at];
    let (typed, letters) = (&text[token.bytes.clone()], token.key.chars().count());
    let before = at.checked_sub(1).map(|at| (&tokens[at], &text[tokens[at].bytes.end..token.bytes.start]));
    let after = tokens.get(at + 1).map(|next| (next, &text[token.bytes.end..next.bytes.start]));
    let tied = [before, after]
        .into_iter()
        .flatten()
        .any(|(other, gap)| matches!(gap, "" | "-" | "." | "/") && other.key.contains(char::is_numeric));
    let is_unit = |(other, gap): (&Token, &str)| {
        gap.trim().is_empty()
            && other.key.chars().all(char::is_numeric)
            && (letters <= 2 || evidence.is_unit(&token.key))
    };
    (tied && (letters <= LONGEST_CODE || !typed.contains(char::is_lowercase)))
        || before.is_some_and(|before| is_unit(before) || (before.1 == "." && letters <= LONGEST_CODE))
}

/// Cuts a word that holds digits. `18v` and `x200b` stay whole, `3000series` comes apart, and
/// `po0wer` is a word with a slip in it.
fn cut_digits(evidence: &Mixture, text: &str, range: Range<usize>, tokens: &mut Vec<Token>) {
    let (typed, whole) = (&text[range.clone()], Token::new(text, range.clone(), Kind::Fixed));
    let chars: Vec<(usize, char)> = typed.char_indices().collect();
    let starts: Vec<usize> =
        chars.chunk_by(|a, b| a.1.is_numeric() == b.1.is_numeric()).map(|run| run[0].0).chain([typed.len()]).collect();
    let runs = || starts.windows(2).map(|ends| range.start + ends[0]..range.start + ends[1]);
    let is_word = |run: &Range<usize>| text[run.clone()].chars().filter(|c| !c.is_numeric()).count() >= SHORTEST_WORD;
    if evidence.probability(evidence.vocabulary().find(&whole.key)) > 0.0 || starts.len() > 4 {
        return tokens.push(whole);
    }
    let digits = chars.iter().filter(|(_, c)| c.is_numeric()).count();
    // A number between two words is no slip, and must not be lost: `white5gal`.
    let is_known = |run: Range<usize>| {
        is_word(&run) && !evidence.is_only_built_in(evidence.vocabulary().find(&words::fold(&text[run])))
    };
    let is_between = starts.len() == 4 && runs().step_by(2).all(is_known);
    if starts.len() == 4
        && !is_between
        && digits == 1
        && chars.len() >= SHORTEST_WITH_SLIP
        && !chars[1..].iter().any(|(_, c)| c.is_uppercase())
    {
        return tokens.push(Token { kind: Kind::Word, ..whole });
    }
    if !is_between && (starts.len() != 3 || !runs().any(|run| is_word(&run))) {
        return tokens.push(whole);
    }
    tokens
        .extend(runs().map(|run| Token::new(text, run.clone(), if is_word(&run) { Kind::Word } else { Kind::Fixed })));
}
