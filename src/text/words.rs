//! The one tokeniser, shared by documents, logs and queries.
//!
//! `Write to Ann@example.org re C++` has the words `write to ann example org re c++`, and the
//! address `ann@example.org` beside them.

use std::ops::{Range, RangeInclusive};

use unicode_normalization::char::{decompose_canonical, is_combining_mark};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfkc_quick};

/// The longest word that is counted or corrected, in symbols: the width of the distance kernel.
pub const LONGEST_WORD: usize = 64;

/// Endings that make `name.ending` a domain name, where `cu.ft` and `st.louis` are not.
const DOMAIN_ENDINGS: [&str; 24] = [
    "com", "org", "net", "edu", "gov", "mil", "info", "biz", "io", "dev", "app", "ai", "uk", "de", "fr", "ru", "jp",
    "cn", "au", "nl", "eu", "ch", "br", "kr",
];

/// The zero of each script that has digits of its own, from Arabic to Mongolian. The other nine follow it.
const ZEROS: [char; 17] = ['٠', '۰', '०', '০', '੦', '૦', '୦', '௦', '౦', '೦', '൦', '๐', '໐', '༠', '၀', '០', '᠐'];
pub const FRACTIONS: &str = "¼½¾⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞";
/// Characters that stay in a key, though Unicode's compatibility form takes them apart: nobody writes the parts.
pub const KEPT_WHOLE: [&str; 2] = [FRACTIONS, "ำຳໜໝ"];
/// Signs that a name may have for letters, as `Ca$h` and `W!ld` do.
pub const SIGNS_FOR_LETTERS: [char; 2] = ['$', '!'];

/// The ASCII digit for another script's.
pub fn ascii_digit(c: char) -> Option<u8> {
    let zero = ZEROS[..ZEROS.partition_point(|&zero| zero <= c)].last()?;
    let value = u32::from(c) - u32::from(*zero);
    (value < 10).then(|| b'0' + value as u8)
}

/// Whether the script is written without spaces, so that each character stands as a word.
pub fn is_unspaced(c: char) -> bool {
    takes_marks(c)
        || matches!(c, '\u{3005}'..='\u{3007}' | '\u{3040}'..='\u{30FF}' | '\u{3400}'..='\u{9FFF}'
            | '\u{F900}'..='\u{FAFF}' | '\u{FF66}'..='\u{FF9D}' | '\u{20000}'..='\u{323AF}')
}

/// Whether it is of Thai, Lao, Burmese or Khmer. Their vowels and tones are keyed after a letter, and join its word.
pub fn takes_marks(c: char) -> bool {
    matches!(c, '\u{0E00}'..='\u{0EFF}' | '\u{1000}'..='\u{109F}' | '\u{1780}'..='\u{17FF}') && ascii_digit(c).is_none()
}

/// Whether it is in one of the blocks that have only letters, and that most text is in. Unicode's own tables are slower.
#[inline]
fn is_common_letter(c: char) -> bool {
    matches!(c, 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ɏ' | 'Ѐ'..='ҁ' | 'Ḁ'..='ỿ' | '가'..='힣') || is_han(c)
}

fn is_mark(c: char) -> bool {
    // Variation selectors and the keycap belong to emoji. Half-width voicing signs act as marks.
    let emoji = matches!(c, '\u{FE00}'..='\u{FE0F}' | '\u{20E3}');
    !c.is_ascii() && !is_common_letter(c) && !emoji && (is_combining_mark(c) || matches!(c, '\u{FF9E}' | '\u{FF9F}'))
}

fn is_spaced_letter(c: char) -> bool {
    c.is_ascii_alphanumeric() || (!c.is_ascii() && !is_unspaced(c) && (is_common_letter(c) || c.is_alphanumeric()))
}

/// The byte ranges of the words of `text`.
pub fn words(text: &str) -> impl Iterator<Item = Range<usize>> + '_ {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + text[at..].find(|c: char| is_common_letter(c) || (c.is_alphanumeric() && !is_mark(c)))?;
        at = start + word_length(&text[start..]);
        Some(start..at)
    })
}

/// The byte ranges of what stands before each word of `text`, and after the last.
pub fn gaps(text: &str) -> Vec<Range<usize>> {
    let (mut gaps, mut end) = (Vec::new(), 0);
    for word in words(text) {
        gaps.push(std::mem::replace(&mut end, word.end)..word.start);
    }
    gaps.push(end..text.len());
    gaps
}

fn word_length(text: &str) -> usize {
    let plain = text.bytes().position(|b| !b.is_ascii_alphanumeric()).unwrap_or(text.len());
    if plain > 0 && matches!(text.as_bytes().get(plain), None | Some(b' ' | b'-' | b'.' | b',' | b'_' | b'/')) {
        return plain;
    }
    let unspaced = text.starts_with(is_unspaced);
    for (at, c) in text.char_indices().skip(1) {
        if is_mark(c) || (!unspaced && is_spaced_letter(c)) {
            continue;
        }
        let rest = &text[at + c.len_utf8()..];
        let letter_follows = rest.starts_with(|c: char| is_spaced_letter(c) && c.is_alphabetic());
        match c {
            _ if unspaced => return at,
            '\'' | '’' if letter_follows && is_elided(&text[..at], rest) => return at + c.len_utf8(),
            '\'' | '’' | '\u{200C}' | '\u{AD}' if letter_follows => {}
            // Hebrew marks a foreign sound with a geresh, and an abbreviation with gershayim or a quote.
            '׳' => {}
            '״' | '"' if [&text[..at], rest].iter().all(|side| side.starts_with(|c| matches!(c, 'א'..='ת'))) => {}
            '$' | '!' if is_sign_for_letter(&text[..at], c, rest) => {}
            '&' if letter_follows && at <= 2 => {}
            '+' if at <= 3 && rest.starts_with('+') && !rest[1..].starts_with(is_spaced_letter) => return at + 2,
            '#' if at == 1 && text.starts_with(char::is_alphabetic) && !rest.starts_with(is_spaced_letter) => {
                return at + 1;
            }
            _ => return at,
        }
    }
    text.len()
}

/// Whether a sign stands inside a name, and is not the end of a sentence that lacks its space.
fn is_sign_for_letter(before: &str, sign: char, rest: &str) -> bool {
    /// A `!` with more letters than this on both sides stands between two words.
    const SHORT_SIDE: usize = 3;
    let after = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
    let opens_sentence = before.ends_with(char::is_lowercase) && rest.starts_with(char::is_uppercase);
    after > 0
        && before.ends_with(|c: char| c.is_ascii_alphabetic())
        && (sign == '$' || (before.len().min(after) <= SHORT_SIDE && !opens_sentence))
}

/// Whether a short word has lost its vowel before the `rest`, as in `l'eau`. The two are then two words.
fn is_elided(word: &str, rest: &str) -> bool {
    const ELIDED: [&str; 19] = [
        "l", "d", "j", "m", "n", "s", "t", "c", "qu", "jusqu", "lorsqu", "puisqu", "un", "all", "dall", "dell", "nell",
        "sull", "quest",
    ];
    let is_vowel = |c: char| c.nfd().next().is_some_and(|c| "aeiouyhœ".contains(c.to_ascii_lowercase()));
    ELIDED.iter().any(|elided| elided.eq_ignore_ascii_case(word)) && rest.starts_with(is_vowel)
}

/// Whether a word is plainly its own key, as most are.
fn is_folded(word: &str) -> bool {
    let is_small = |c: char| c.is_ascii_lowercase() || (!c.is_ascii() && c.is_lowercase());
    word.chars().all(|c| is_han(c) || matches!(c, '가'..='힣'))
        || (word.chars().all(is_small) && is_nfkc_quick(word.chars()) == IsNormalized::Yes)
}

/// The unified Han characters, which have no case and no other form.
pub const HAN: RangeInclusive<char> = '\u{4E00}'..='\u{9FFF}';

#[inline]
fn is_han(c: char) -> bool {
    HAN.contains(&c)
}

/// Gives a key's letters and accents one by one, as its normal form D has them.
#[inline]
pub fn decompose(key: &str, mut visit: impl FnMut(char)) {
    // Only marks that stand by themselves may have to change places.
    if key.chars().any(is_mark) {
        return key.nfd().for_each(visit);
    }
    for c in key.chars() {
        if is_han(c) { visit(c) } else { decompose_canonical(c, &mut visit) }
    }
}

/// Replaces `key` with the key of a typed word.
pub fn fold_into(word: &str, key: &mut String) {
    key.clear();
    if word.is_ascii() {
        key.push_str(word);
        key.make_ascii_lowercase();
    } else if is_folded(word) {
        key.push_str(word);
    } else {
        let is_kept = word.contains(|c| KEPT_WHOLE.iter().any(|kept| kept.contains(c)));
        let normal: String = if is_kept { word.into() } else { word.nfkc().collect() };
        // Unicode gives the Turkish capital a second dot in lower case.
        let lower = normal.replace('İ', "i").to_lowercase();
        let kept = lower.nfc().filter(|&c| c != '\u{AD}' && !c.is_whitespace());
        key.extend(kept.map(|c| if c == '’' { '\'' } else { c }));
    }
}

/// The key of a typed word.
pub fn fold(word: &str) -> String {
    let mut key = String::new();
    fold_into(word, &mut key);
    key
}

/// The keys of the words of `text`.
pub fn keys(text: &str) -> Vec<String> {
    words(text).map(|range| fold(&text[range])).collect()
}

/// The bytes of `text` in which the words of `run` first stand in a row.
pub fn find_run(text: &str, run: &str) -> Option<Range<usize>> {
    let (run, places) = (keys(run), Vec::from_iter(words(text)));
    let last = run.len().checked_sub(1)?;
    let first = keys(text).windows(run.len()).position(|other| other == run)?;
    Some(places[first].start..places[first + last].end)
}

/// Whether a space is written between two words.
pub fn needs_space(before: &str, after: &str) -> bool {
    !(before.ends_with('\'') || (before.starts_with(is_unspaced) && after.starts_with(is_unspaced)))
}

/// Writes words one after another, with spaces where their script has them.
pub fn join<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let (mut text, mut last) = (String::new(), None);
    for word in words {
        if last.is_some_and(|last| needs_space(last, word)) {
            text.push(' ');
        }
        text.push_str(word);
        last = Some(word);
    }
    text
}

/// The stretches of `text` between white space.
pub fn chunks(text: &str) -> impl Iterator<Item = Range<usize>> + '_ {
    text.split_whitespace().map(move |chunk| {
        let start = chunk.as_ptr() as usize - text.as_ptr() as usize;
        start..start + chunk.len()
    })
}

/// Whether `c` can stand in a mail address or a domain name.
pub fn in_address(c: char) -> bool {
    is_spaced_letter(c) || matches!(c, '.' | '@' | '-' | '_' | '+')
}

/// Whether a key is a mail address or a domain name, as against a word.
pub fn is_address(key: &str) -> bool {
    key.bytes().any(|b| b == b'.' || b == b'@')
}

/// The first mail address or domain name in a chunk.
pub fn address(chunk: &str) -> Option<Range<usize>> {
    if !is_address(chunk) {
        return None;
    }
    chunk.split(|c| !in_address(c)).find_map(|part| {
        let part = part.trim_matches(|c: char| !c.is_alphanumeric());
        let (name, ending) = part.rsplit_once('.')?;
        let is_domain = name.len() > 1 && DOMAIN_ENDINGS.iter().any(|known| known.eq_ignore_ascii_case(ending));
        let start = part.as_ptr() as usize - chunk.as_ptr() as usize;
        (is_domain || name.contains('@')).then_some(start..start + part.len())
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_common_letters_are_letters_to_unicode_too() {
        let mut common = ('\0'..=char::MAX).filter(|&c| is_common_letter(c));
        assert_eq!(common.find(|&c| !c.is_alphabetic() || is_combining_mark(c)), None);
    }

    proptest! {
        #![proptest_config(crate::seeded(512))]

        #[test]
        fn the_shortcuts_agree_with_unicode(word in "[aeéÉſǆạệёйςΣ水가각ᄀ\u{1161}\u{301}\u{323}\u{345}]{1,4}") {
            if is_folded(&word) {
                prop_assert_eq!(&word.nfkc().collect::<String>().to_lowercase(), &word);
            }
            let mut decomposed = String::new();
            decompose(&word, |c| decomposed.push(c));
            prop_assert_eq!(decomposed, word.nfd().collect::<String>());
        }
    }
}
