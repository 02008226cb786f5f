//! The ways to write one number.

use foldhash::HashMap;

/// Larger Roman numerals are more often words or sizes: `xl`, `mix`.
const LARGEST_ROMAN: usize = 39;
/// What follows the tens.
const ROMAN_ONES: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];

fn roman(number: usize) -> Option<String> {
    (1..=LARGEST_ROMAN).contains(&number).then(|| "x".repeat(number / 10) + ROMAN_ONES[number % 10])
}

pub fn of_roman(key: &str) -> Option<usize> {
    let ones = key.starts_with(['i', 'v', 'x']).then(|| key.trim_start_matches('x'))?;
    let number = 10 * (key.len() - ones.len()) + ROMAN_ONES.iter().position(|other| *other == ones)?;
    (1..=LARGEST_ROMAN).contains(&number).then_some(number)
}

/// Each spelling of a number that a language has a word for, with its group: `2|two`.
pub struct Numerals(HashMap<&'static str, &'static str>);

impl Numerals {
    pub fn new(groups: &'static str) -> Self {
        let groups = groups.split_whitespace().rev();
        Self(groups.flat_map(|group| group.split('|').map(move |spelling| (spelling, group))).collect())
    }

    /// The other spellings of a key.
    pub fn others(&self, key: &str) -> Vec<String> {
        let of_roman = of_roman(key).map(|number| number.to_string());
        let digits = of_roman.as_deref().unwrap_or(key);
        let Some(group) = self.0.get(digits).copied().or(digits.starts_with(char::is_numeric).then_some(digits)) else {
            return Vec::new();
        };
        let mut all: Vec<String> = group.split('|').map(String::from).collect();
        all.extend(all[0].parse().ok().and_then(roman));
        all.retain(|other| other != key);
        all
    }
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
            assert_eq!(Numerals::new("2|two 5th|fifth").others(key).join(" "), expected, "{key}");
        }
    }
}
