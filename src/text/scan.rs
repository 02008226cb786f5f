//! The keys of a document's text: its words, its addresses and its forms.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::joint::{Gap, Joint};
use super::segments::segments;
use super::terms::{FORM, forms, is_term};
use super::words::{LONGEST_WORD, address, chunks, fold_into, is_unspaced, words};

/// Whether a chunk is base64 or the like: long, and switching between cases as no language does.
fn is_encoded(chunk: &str) -> bool {
    const SHORTEST: usize = 32;
    if chunk.len() < SHORTEST || !chunk.is_ascii() {
        return false;
    }
    let kind = |b: u8| (b.is_ascii_lowercase(), b.is_ascii_digit());
    let pairs = chunk.as_bytes().windows(2).filter(|pair| pair.iter().all(u8::is_ascii_alphanumeric));
    let switches = pairs.filter(|pair| kind(pair[0]) != kind(pair[1])).count();
    switches * 3 > chunk.len() || (chunk.len() >= 60 && !chunk.contains(|c: char| "aeiou.,-_".contains(c)))
}

const TRADE_MARKS: [char; 3] = ['®', '™', '©'];

/// What [`scan`] finds in a text.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Found {
    /// The next word of the running text.
    Word,
    /// An address as a whole. Its parts come as words too.
    Address,
    /// A term or a word with capitals, as it is written. Its words come too.
    Form,
}

/// Visits the keys in a document's text, leaving out encoded data and the paths of URLs.
pub fn scan(text: &str, mut visit: impl FnMut(Found, &str)) {
    scan_with_joints(text, |found, key, _| visit(found, key));
}

/// The same, with how each word is joined to the one before it.
pub fn scan_with_joints(text: &str, mut visit: impl FnMut(Found, &str, Joint)) {
    let mut key = String::new();
    let (mut after_encoded, mut after_stop, mut gap, mut end) = (false, false, Gap::Space, 0);
    for bytes in chunks(text) {
        let mut chunk = &text[bytes.clone()];
        let starts_sentence = std::mem::replace(&mut after_stop, chunk.ends_with(['.', '!', '?', ':']));
        let before = &text[std::mem::replace(&mut end, bytes.end)..bytes.start];
        if chunk.len() <= LONGEST_WORD && !after_encoded && chunk.bytes().all(|b| b.is_ascii_lowercase()) {
            visit(Found::Word, chunk, Joint::new(std::mem::replace(&mut gap, Gap::Space), false));
            continue;
        }
        // Mail is wrapped in the middle of sentences, so only a line that opens otherwise is a new one.
        if before.contains(['\n', '\t']) || (!before.is_empty() && chunk.starts_with(is_unspaced)) {
            gap = Gap::Break;
        }
        if let Some((_, rest)) = chunk.split_once("://").filter(|_| chunk.is_ascii()) {
            (chunk, gap) = (rest.split(['/', '?']).next().unwrap_or(rest), Gap::Break);
        }
        // The last line of a base64 block is short, so it is known by what came before it.
        let mixed = || chunk.chars().skip(1).any(|c| c.is_ascii_uppercase() || c == '=');
        let is_tail = after_encoded && chunk.len().is_multiple_of(4) && mixed();
        after_encoded = is_encoded(chunk);
        if after_encoded || is_tail {
            gap = Gap::Break;
            continue;
        }
        gap = scan_words(chunk, gap, &mut key, &mut visit);
        if let Some(address) = address(chunk).filter(|address| fold_if_short(&chunk[address.clone()], &mut key)) {
            visit(Found::Address, &key, Joint::new(Gap::Break, chunk[address].starts_with(char::is_uppercase)));
        }
        forms(chunk, |form| {
            // A sentence's first capital says nothing about how its word is written.
            if !starts_sentence || is_term(form) || !form.contains(char::is_lowercase) {
                key.clear();
                key.push(FORM);
                if form.is_ascii() {
                    key.push_str(form)
                } else {
                    key.extend(form.nfc())
                }
                visit(Found::Form, &key, Joint::default());
            }
        });
    }
}

/// Makes `key` that of a word, and tells whether it is one to count.
fn fold_if_short(word: &str, key: &mut String) -> bool {
    fold_into(word, key);
    !key.is_empty() && key.chars().count() <= LONGEST_WORD
}

/// Visits the words of a chunk, which comes after `gap`, and gives the gap after it.
fn scan_words(chunk: &str, mut gap: Gap, key: &mut String, visit: &mut impl FnMut(Found, &str, Joint)) -> Gap {
    /// A dot after a word of at most so many letters ends an abbreviation, and a slash beside one is inside a term.
    const ABBREVIATION: usize = 2;
    let segments = if !chunk.is_ascii() && chunk.contains(is_unspaced) { segments(chunk) } else { Vec::new() };
    let mut last: Option<Range<usize>> = None;
    for word in words(chunk) {
        let marks = chunk[last.as_ref().map_or(0, |last| last.end)..word.start].trim_matches(TRADE_MARKS);
        gap = match &last {
            None if marks.trim_matches('_').is_empty() => gap,
            None => Gap::Break,
            Some(last) if marks == "/" && last.len().max(word.len()) <= ABBREVIATION => Gap::Bound,
            Some(_) if marks.is_empty() && chunk[word.clone()].starts_with(is_unspaced) => {
                if segments.binary_search_by_key(&word.start, |segment| segment.start).is_ok() {
                    Gap::Space
                } else {
                    Gap::Bound
                }
            }
            Some(_) => Gap::of_marks(marks),
        };
        if fold_if_short(&chunk[word.clone()], key) {
            visit(Found::Word, key, Joint::new(gap, chunk[word.clone()].starts_with(char::is_uppercase)));
        }
        last = Some(word);
    }
    let Some(last) = last else { return if chunk == "&" && gap == Gap::Space { Gap::Ampersand } else { Gap::Break } };
    match chunk[last.end..].trim_matches(TRADE_MARKS) {
        "" | "+" | "++" | "'" | "’" | "%" => Gap::Space,
        "." if last.len() <= ABBREVIATION => Gap::Space,
        "\"" if chunk[last].ends_with(char::is_numeric) => Gap::Space,
        _ => Gap::Break,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::words::join;

    fn check(text: &str, expected: &str) {
        let mut found = Vec::new();
        scan(text, |kind, key| found.extend((kind != Found::Form).then(|| key.to_owned())));
        assert_eq!(found.join(" "), expected);
    }

    #[test]
    fn punctuation_parts_words_unless_it_belongs_to_them() {
        check("Half-price, 3/4 in.", "half price 3 4 in");
        check("C++ and C# at AT&T; men’s 'shoes'", "c++ and c# at at&t men's shoes");
        check("Brightex™ salt&pepper", "brightex salt pepper");
    }

    #[test]
    fn signs_inside_a_name_and_hebrew_marks_belong_to_their_words() {
        check("Ca$h W!LD US$5 thanks!peter wow!It", "ca$h w!ld us 5 thanks peter wow it");
        check("ג׳ל מנכ״ל מנכ\"ל \"עץ\"", "ג׳ל מנכ״ל מנכ\"ל עץ");
    }

    #[test]
    fn a_fraction_sign_and_a_thai_vowel_stay_as_they_are_written() {
        check("1½ น้ำ๒๐", "1½ น้ ำ ๒๐");
    }

    #[test]
    fn composed_and_decomposed_text_have_one_key() {
        check("CAFE\u{301} Caf\u{e9} ｃａｆé", "café café café");
    }

    #[test]
    fn scripts_without_spaces_give_a_word_for_each_character() {
        check("東京タワーusb", "東 京 タ ワ ー usb");
        assert_eq!(join(["東", "京", "usb", "hub"]), "東京 usb hub");
    }

    #[test]
    fn addresses_come_whole_and_in_parts() {
        check("<Ann.Lee@example.org>,", "ann lee example org ann.lee@example.org");
        check("https://docs.example.com/a/b?c=d 2 cu.ft", "docs example com docs.example.com 2 cu ft");
    }

    #[test]
    fn base64_gives_no_words() {
        check("see JVBERi0xLjQKJcOkw7zDtsOfCjIgMCBvYmoKPDwvTGVuZ3RoIDMgMCBS dGVy/Qo= above", "see above");
    }
}
