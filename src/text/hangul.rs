//! Korean as it is keyed: letter by letter, on the keys of the English layout.

use unicode_normalization::UnicodeNormalization;

/// The keys of the usual layout. Any other capital gives what its small letter does.
const KEYS: &str = "qwertyuiopasdfghjklzxcvbnmQWERTOP";
/// The letter that each of [`KEYS`] gives.
const LETTERS: &str = "ㅂㅈㄷㄱㅅㅛㅕㅑㅐㅔㅁㄴㅇㄹㅎㅗㅓㅏㅣㅋㅌㅊㅍㅠㅜㅡㅃㅉㄸㄲㅆㅒㅖ";
/// The vowels of a syllable, in Unicode's order and as they are keyed.
const VOWELS: &str = "ㅏ ㅐ ㅑ ㅒ ㅓ ㅔ ㅕ ㅖ ㅗ ㅗㅏ ㅗㅐ ㅗㅣ ㅛ ㅜ ㅜㅓ ㅜㅔ ㅜㅣ ㅠ ㅡ ㅡㅣ ㅣ";
/// Its last consonants, in the same way.
const FINALS: &str =
    " ㄱ ㄲ ㄱㅅ ㄴ ㄴㅈ ㄴㅎ ㄷ ㄹ ㄹㄱ ㄹㅁ ㄹㅂ ㄹㅅ ㄹㅌ ㄹㅍ ㄹㅎ ㅁ ㅂ ㅂㅅ ㅅ ㅆ ㅇ ㅈ ㅊ ㅋ ㅌ ㅍ ㅎ";
const FIRST_SYLLABLE: u32 = 0xAC00;
const INITIALS: std::ops::RangeInclusive<char> = '\u{1100}'..='\u{1112}';

/// The place and the length of the longest of `table` that a text starts with, and that leaves what `may_follow`.
fn longest(table: &str, text: &str, may_follow: impl Fn(&str) -> bool) -> Option<(u32, usize)> {
    let fitting = (0..).zip(table.split(' ')).filter(|(_, keyed)| text.strip_prefix(keyed).is_some_and(&may_follow));
    fitting.map(|(place, keyed)| (place, keyed.len())).max_by_key(|found| found.1)
}

/// What some Latin keys give in the Korean layout. Only the last letter may be left outside a syllable.
pub fn of_keys(keys: &str) -> Option<String> {
    let letter = |key: char| LETTERS.chars().nth(KEYS.find(key).or_else(|| KEYS.find(key.to_ascii_lowercase()))?);
    let letters: String = keys.chars().map(letter).collect::<Option<_>>()?;
    let (mut rest, mut text) = (&letters[..], String::new());
    while let Some(first) = rest.chars().next() {
        let initial = first.nfkc().next().filter(|initial| INITIALS.contains(initial))?;
        rest = &rest[first.len_utf8()..];
        if rest.is_empty() {
            text.push(initial);
            break;
        }
        let (vowel, length) = longest(VOWELS, rest, |_| true)?;
        rest = &rest[length..];
        // A consonant before a vowel opens the next syllable.
        let (last, length) = longest(FINALS, rest, |after| longest(VOWELS, after, |_| true).is_none())?;
        rest = &rest[length..];
        let initial = u32::from(initial) - u32::from(*INITIALS.start());
        text.push(char::from_u32(FIRST_SYLLABLE + (initial * 21 + vowel) * 28 + last)?);
    }
    Some(text)
}

/// The Latin keys that give a Korean text.
pub fn to_keys(text: &str) -> Option<String> {
    let mut letters = String::new();
    for c in text.chars() {
        match u32::from(c).checked_sub(FIRST_SYLLABLE) {
            Some(number) => {
                letters.push(
                    initial(c).filter(|_| c <= '힣').and_then(|own| LETTERS.chars().find(|c| c.nfkc().eq([own])))?,
                );
                letters.push_str(VOWELS.split(' ').nth(number as usize / 28 % 21)?);
                letters.push_str(FINALS.split(' ').nth(number as usize % 28)?);
            }
            None => letters.push(c),
        }
    }
    let key = |letter: char| KEYS.chars().nth(LETTERS.chars().position(|other| other == letter)?);
    letters.chars().map(|letter| key(letter).map(|key| key.to_ascii_lowercase())).collect()
}

/// The consonant that a syllable starts with, or a lone one, as it stands in a key.
pub fn initial(syllable: char) -> Option<char> {
    syllable.nfkd().next().filter(|first| INITIALS.contains(first))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_make_syllables_and_come_back() {
        for (keys, text) in [("gksrmf", "한글"), ("rhkdlf", "과일"), ("ekfrrkfql", "닭갈비"), ("dmlwk", "의자")]
        {
            assert_eq!((of_keys(keys).as_deref(), to_keys(text).as_deref()), (Some(text), Some(keys)));
        }
        assert_eq!(of_keys("hose"), None);
    }
}
