//! The regular endings of English words.

/// No shorter word has a singular.
const SHORTEST_PLURAL: usize = 4;

/// A word, its singular if it looks like a plural, and what regular endings make of that.
pub fn inflections(key: &str) -> Vec<String> {
    let mut forms = vec![key.to_owned(), format!("{key}'s")];
    if !key.bytes().all(|b| b.is_ascii_lowercase()) {
        return forms;
    }
    let (stem, ending) = singular(key.as_bytes());
    let word = format!("{}{ending}", &key[..stem.len()]);
    let is_vowel = |letter: u8| b"aeiou".contains(&letter);
    let (plural, stems) = match *word.as_bytes() {
        [.., before, b'y'] if !is_vowel(before) => {
            let stem = &word[..word.len() - 1];
            forms.extend([format!("{stem}ied"), format!("{word}ing")]);
            (format!("{stem}ies"), Vec::new())
        }
        [.., b'e'] => (format!("{word}s"), vec![word[..word.len() - 1].to_owned()]),
        [.., b's' | b'x' | b'z' | b'o'] | [.., b'c' | b's', b'h'] => (format!("{word}es"), vec![word.clone()]),
        // After one vowel the last letter may double. In a short word it must, since `tined` is not of `tin`.
        [.., before, vowel, last] if !is_vowel(before) && is_vowel(vowel) && !b"aeiouwy".contains(&last) => {
            let is_short = word.bytes().filter(|&letter| is_vowel(letter)).count() == 1;
            let doubled = format!("{word}{}", char::from(last));
            (format!("{word}s"), [doubled].into_iter().chain((!is_short).then(|| word.clone())).collect())
        }
        _ => (format!("{word}s"), vec![word.clone()]),
    };
    forms.extend(stems.iter().flat_map(|stem| [format!("{stem}ed"), format!("{stem}ing")]));
    forms.extend([plural, format!("{word}s"), format!("{word}'s"), word]);
    forms
}

/// What is left of a word without a plural's ending, and what the singular has in its place.
pub fn singular(word: &[u8]) -> (&[u8], &'static str) {
    match word {
        _ if word.len() < SHORTEST_PLURAL => (word, ""),
        [stem @ .., b'i', b'e', b's'] if stem.len() > 1 => (stem, "y"),
        [.., b's', b's', b'e', b's'] | [.., b'x', b'e', b's'] | [.., b'c' | b's', b'h', b'e', b's'] => {
            (&word[..word.len() - 2], "")
        }
        [.., b's' | b'u' | b'i', b's'] => (word, ""),
        [stem @ .., b's'] => (stem, ""),
        _ => (word, ""),
    }
}

#[cfg(test)]
mod tests {
    use super::inflections;

    #[test]
    fn regular_endings_are_found_from_the_singular_or_the_plural() {
        for (word, has, lacks) in [
            ("gun", "guns gunned gunning gun's", "guned gunk"),
            ("batteries", "battery batteries", "batter"),
            ("vape", "vapes vaped vaping", "vapor"),
            ("boxes", "box boxed boxing", "boxer"),
        ] {
            let forms = inflections(word);
            assert!(has.split(' ').all(|form| forms.iter().any(|found| found == form)), "{forms:?}");
            assert!(lacks.split(' ').all(|form| forms.iter().all(|found| found != form)), "{forms:?}");
        }
    }
}
