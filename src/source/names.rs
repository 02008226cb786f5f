//! Columns and keys are known by their names, however those are written.

/// A column's name without letter case or punctuation.
pub fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether a column's name is one of `known`, letter case and punctuation aside.
pub fn is_named(name: &str, known: &[&str]) -> bool {
    let letters = || name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase);
    known.iter().any(|known| letters().eq(known.chars()))
}

/// The cell whose column has the earliest of the `known` names.
pub fn cell<'a>(row: &'a [(String, String)], known: &[&str]) -> Option<&'a str> {
    let last_part = |name: &'a str| name.rsplit('.').next().unwrap_or(name);
    let named = |known| row.iter().find(|(name, _)| is_named(name, &[known]) || is_named(last_part(name), &[known]));
    known.iter().find_map(|&known| named(known)).map(|(_, value)| value.as_str())
}
