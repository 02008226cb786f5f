//! Columns and keys are known by their names, however those are written.

fn each_letter(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// A column's name without letter case or punctuation.
pub fn letters(name: &str) -> String {
    each_letter(name).collect()
}

/// Whether a column's name is one of `known`, letter case and punctuation aside.
pub fn is_named(name: &str, known: &[&str]) -> bool {
    known.iter().any(|known| each_letter(name).eq(known.chars()))
}

/// The cell whose column has the earliest of the `known` names.
pub fn cell<'a>(row: &'a [(String, String)], known: &[&str]) -> Option<&'a str> {
    let named = |known| row.iter().find(|(name, _)| is_named(name, &[known]) || is_named(last_part(name), &[known]));
    known.iter().find_map(|&known| named(known)).map(|(_, value)| value.as_str())
}

/// What a nested name such as `author.name` is called where it stands.
pub fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// The same, but `title.rendered` and `title.en` are only ways to write a `title`.
pub fn own_name(field: &str) -> &str {
    let Some((outer, last)) = field.rsplit_once('.') else { return field };
    let is_language = last != "id" && last.split(['-', '_']).all(|part| part.len() == 2);
    if is_language || matches!(last, "rendered" | "raw" | "plain_text") { last_part(outer) } else { last }
}
