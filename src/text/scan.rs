//! The keys of a document's text: its words, its addresses and its forms.

use unicode_normalization::UnicodeNormalization;

use super::terms::{FORM, forms, is_term};
use super::words::{LONGEST_WORD, address, fold_into, words};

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
    let mut key = String::new();
    let (mut after_encoded, mut after_stop) = (false, false);
    for mut chunk in text.split_whitespace() {
        let starts_sentence = std::mem::replace(&mut after_stop, chunk.ends_with(['.', '!', '?', ':']));
        if chunk.len() <= LONGEST_WORD && !after_encoded && chunk.bytes().all(|b| b.is_ascii_lowercase()) {
            visit(Found::Word, chunk);
            continue;
        }
        if let Some((_, rest)) = chunk.split_once("://").filter(|_| chunk.is_ascii()) {
            chunk = rest.split(['/', '?']).next().unwrap_or(rest);
        }
        // The last line of a base64 block is short, so it is known by what came before it.
        let mixed = || chunk.chars().skip(1).any(|c| c.is_ascii_uppercase() || c == '=');
        let is_tail = after_encoded && chunk.len() % 4 == 0 && mixed();
        after_encoded = is_encoded(chunk);
        if after_encoded || is_tail {
            continue;
        }
        let parts = words(chunk).map(|range| (Found::Word, range));
        for (found, range) in parts.chain(address(chunk).map(|range| (Found::Address, range))) {
            fold_into(&chunk[range], &mut key);
            if !key.is_empty() && key.chars().count() <= LONGEST_WORD {
                visit(found, &key);
            }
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
                visit(Found::Form, &key);
            }
        });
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
