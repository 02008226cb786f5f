//! The ways to write one number.

/// Larger Roman numerals are more often words or sizes: `xl`, `mix`.
const LARGEST_ROMAN: usize = 39;
const ROMAN_ONES: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];

fn roman(number: usize) -> Option<String> {
    (1..=LARGEST_ROMAN).contains(&number).then(|| "x".repeat(number / 10) + ROMAN_ONES[number % 10])
}

fn of_roman(key: &str) -> Option<usize> {
    let ones = key.trim_start_matches('x');
    let number = 10 * (key.len() - ones.len()) + ROMAN_ONES.iter().position(|other| *other == ones)?;
    (1..=LARGEST_ROMAN).contains(&number).then_some(number)
}

/// The group that has a word. Every word of every keystroke is looked for, so the groups are searched as one text.
fn group_of<'a>(groups: &'a str, word: &str) -> Option<&'a str> {
    let is_edge = |at: usize| groups.as_bytes().get(at).is_none_or(|byte| matches!(byte, b' ' | b'|'));
    let mut places = memchr::memmem::find_iter(groups.as_bytes(), word);
    let at = places.find(|&at| is_edge(at.wrapping_sub(1)) && is_edge(at + word.len()))?;
    groups[groups[..at].rfind(' ').map_or(0, |space| space + 1)..].split(' ').next()
}

/// The other spellings of a key, given a language's `groups` of digits and words.
pub fn others(groups: &str, key: &str) -> Vec<String> {
    let digits = of_roman(key).map_or_else(|| key.to_owned(), |number| number.to_string());
    let group = group_of(groups, &digits);
    let mut all: Vec<String> = group.unwrap_or(&digits).split('|').map(String::from).collect();
    all.extend(all[0].parse().ok().and_then(roman));
    all.retain(|other| other != key);
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_words_and_numerals_lead_to_one_another() {
        let cases = [
            ("2", "two ii"),
            ("two", "2 ii"),
            ("ii", "2 two"),
            ("xxiv", "24"),
            ("fifth", "5th"),
            ("six", ""),
            ("40", ""),
        ];
        for (key, expected) in cases {
            assert_eq!(others("2|two 5th|fifth", key).join(" "), expected, "{key}");
        }
    }
}
