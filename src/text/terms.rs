//! Terms: what an owner writes as one thing, such as `pg_dump`, `WD-40` or `createReadStream`.
//!
//! A *form* is a term, or a word with capitals, exactly as it was written. It is counted beside its
//! words under a key such as `=WD-40`, and is looked up by its letters and digits alone.

use std::ops::Range;

use super::words::{LONGEST_WORD, is_unspaced, words};

/// What the key of a form starts with, and no word does.
pub const FORM: char = '=';
/// What the key of a filter's value starts with, and no word does.
pub const TAG: char = '#';
/// What may join the parts of a term.
const MARKS: [&str; 6] = ["-", "_", "__", ".", "::", "@"];
/// A slash joins only parts this short (`a/c`, `3/4`). Between longer ones it means "or".
const LONGEST_BESIDE_SLASH: usize = 3;

/// Whether a key is that of a word, as against a form or a tag.
#[inline]
pub fn is_word(key: &str) -> bool {
    !key.starts_with([FORM, TAG])
}

pub fn is_mark(c: char) -> bool {
    matches!(c, '-' | '_' | '.' | ':' | '@' | '/')
}

/// Whether a word has a capital after its first letter, and is not all capitals. That of `O'Neill` does not count.
pub fn has_inner_capital(word: &str) -> bool {
    let is_inner = |(before, c): (char, char)| c.is_uppercase() && !matches!(before, '\'' | '’');
    word.chars().zip(word.chars().skip(1)).any(is_inner) && word.contains(char::is_lowercase)
}

/// Whether a form is a term, as against a plain word with capitals.
pub fn is_term(form: &str) -> bool {
    form.contains(is_mark) || has_inner_capital(form)
}

/// Whether a text is shaped like a name in a program.
pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && (text.contains(['_', '.', ':']) || (!text.contains(is_mark) && has_inner_capital(text)))
}

/// Whether a text is two words with a hyphen between them.
pub fn is_name(text: &str) -> bool {
    text.split_once('-')
        .is_some_and(|(first, second)| [first, second].iter().all(|word| word.chars().all(char::is_alphabetic)))
}

pub fn is_part_number(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.contains(char::is_numeric) && !text.contains(['_', ':', '@'])
}

/// The stretches of a chunk that are words with marks between them, or single words.
pub fn runs(chunk: &str) -> Vec<Range<usize>> {
    let (mut runs, mut last) = (Vec::<Range<usize>>::new(), 0..0);
    for word in words(chunk).filter(|word| !chunk[word.clone()].starts_with(is_unspaced)) {
        let gap = &chunk[last.end..word.start];
        let is_joined = MARKS.contains(&gap) || (gap == "/" && last.len().max(word.len()) <= LONGEST_BESIDE_SLASH);
        match runs.last_mut() {
            Some(run) if is_joined => run.end = word.end,
            _ => runs.push(word.clone()),
        }
        last = word;
    }
    let mut taken = 0;
    for run in &mut runs {
        run.start = chunk[..run.start].trim_end_matches('_').len().max(taken);
        run.end = chunk.len() - chunk[run.end..].trim_start_matches('_').len();
        taken = run.end;
    }
    runs
}

/// Visits the forms in a chunk. A name such as `catalog.pg_class` also gives `pg_class`.
pub fn forms(chunk: &str, mut visit: impl FnMut(&str)) {
    for run in runs(chunk) {
        let run = &chunk[run];
        let run = run.strip_suffix("'s").or_else(|| run.strip_suffix("’s")).unwrap_or(run);
        if run.len() > LONGEST_WORD {
            continue;
        }
        if run.contains(is_mark) || run.contains(char::is_uppercase) {
            visit(run);
        }
        if run.contains(['.', ':']) && !run.contains('@') {
            run.split(['.', ':']).filter(|part| is_identifier(part)).for_each(&mut visit);
        }
    }
}

/// The runs of digits in a text.
pub fn numbers(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_numeric()).filter(|run| !run.is_empty())
}

/// Writes a term in the user's letter case, but with the corpus's capitals where it has some inside.
pub fn follow(typed: &str, term: &str) -> String {
    let is_name = words(term).any(|word| has_inner_capital(&term[word]));
    if is_name || (is_identifier(term) && term.contains(char::is_uppercase) && term.contains('_')) {
        return term.to_owned();
    }
    let mut capitals = typed.chars().filter(|c| c.is_alphanumeric()).map(char::is_uppercase);
    let is_shouted = !typed.contains(char::is_lowercase) && typed.chars().filter(|c| c.is_uppercase()).count() > 1;
    let mut text = String::with_capacity(term.len());
    for c in term.chars() {
        let is_capital = c.is_alphanumeric() && capitals.next().unwrap_or(false);
        if is_shouted || is_capital { text.extend(c.to_uppercase()) } else { text.extend(c.to_lowercase()) }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forms_are_terms_and_words_with_capitals() {
        for (chunk, expected) in [
            ("(WD-40).", "WD-40"),
            ("lib.read_all()", "lib.read_all read_all"),
            ("__init__,", "__init__"),
            ("black/grey", ""),
            ("3/4", "3/4"),
            ("NASA's", "NASA"),
            ("wait--what", ""),
        ] {
            let mut found = Vec::new();
            forms(chunk, |form| found.push(form.to_owned()));
            assert_eq!(found.join(" "), expected, "{chunk}");
        }
    }
}
