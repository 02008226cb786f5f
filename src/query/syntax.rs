//! Search syntax: operators, negation, quotes, brackets and `field:` names.

use super::codes::cut_chunk;
use super::token::{Fields, Token};
use crate::snapshot::Snapshot;
use crate::text::words;

/// The words that are an engine's syntax, when they are in capitals.
pub const OPERATORS: [&str; 5] = ["AND", "OR", "NOT", "TO", "NEAR"];
/// The marks that open and close a group of words.
const GROUPS: [(char, char); 3] = [('"', '"'), ('(', ')'), ('“', '”')];

/// The numbers of a field with and without `x-`, so that `from:` also means `X-From`.
pub fn field_numbers(snapshot: &Snapshot, name: &str) -> Fields {
    let name = name.to_lowercase();
    let is_named = |field: &String| *field == name || field.strip_prefix("x-") == Some(&name);
    let named = snapshot.fields().iter().zip(0..).filter(|(field, _)| is_named(field));
    named.map(|(_, number)| number).take(Fields::new().capacity()).collect()
}

/// Follows the search syntax, and cuts what it leaves into tokens.
pub fn tokens(snapshot: &Snapshot, text: &str, field: Option<&str>) -> Vec<Token> {
    let everywhere = field.map(|name| field_numbers(snapshot, name)).unwrap_or_default();
    let mut tokens: Vec<Token> = Vec::with_capacity(8);
    let (mut fields, mut is_negated, mut closer, mut has_or) = (everywhere.clone(), false, None, false);
    let mut is_in_parameters = false;
    for mut range in words::chunks(text) {
        let chunk = &text[range.clone()];
        // Solr's local parameters, such as `{!edismax qf=title}`, name no words.
        if chunk.contains("{!") || is_in_parameters {
            is_in_parameters = !chunk.contains('}');
            match chunk.split_once('}') {
                Some((_, rest)) if !rest.is_empty() => range.start = range.end - rest.len(),
                _ => continue,
            }
        }
        let chunk = &text[range.clone()];
        if is_parameter(chunk) {
            continue;
        }
        let operator = chunk.trim_matches(['(', ')']);
        if OPERATORS.contains(&operator) {
            is_negated |= operator == "NOT";
            has_or |= operator == "OR";
            continue;
        }
        if closer.is_none() {
            is_negated |= chunk.starts_with(['-', '!']) && chunk.len() > 1;
            let mut value = chunk.trim_start_matches(['-', '+', '!', '(']);
            if let Some((named, rest)) = named_field(snapshot, value) {
                (fields, value, range.start) = (named, rest, range.end - rest.len());
                if value.is_empty() {
                    continue;
                }
            }
            closer = unclosed(value);
        } else if closer.is_some_and(|close| chunk.contains(close)) {
            closer = None;
        }
        let first = tokens.len();
        cut_chunk(snapshot.evidence(), text, range, &mut tokens);
        for token in &mut tokens[first..] {
            (token.fields, token.is_optional) = (fields.clone(), is_negated);
        }
        if closer.is_none() {
            (fields, is_negated) = (everywhere.clone(), false);
        }
    }
    for token in &mut tokens {
        token.is_optional |= has_or;
    }
    tokens
}

/// Whether a chunk sets something for an engine, as `defType=edismax` and `_exists_:title` do.
fn is_parameter(chunk: &str) -> bool {
    let is_name = |name: &str| name.len() > 1 && name.chars().all(|c| c.is_ascii_alphabetic() || "._&".contains(c));
    chunk.starts_with("_exists_:")
        || chunk.split_once('=').is_some_and(|(name, value)| is_name(name) && !value.is_empty())
}

/// The fields and the value of a chunk such as `from:ann`.
fn named_field<'a>(snapshot: &Snapshot, chunk: &'a str) -> Option<(Fields, &'a str)> {
    let (name, value) = chunk.split_once(':')?;
    let is_name =
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    if !is_name || value.starts_with(['/', '\\', ':']) {
        return None;
    }
    let fields = field_numbers(snapshot, name);
    (!value.is_empty() || !fields.is_empty()).then_some((fields, value))
}

/// The mark that will close a quote or a bracket which the chunk starts and does not end.
fn unclosed(chunk: &str) -> Option<char> {
    let (rest, close) = GROUPS.into_iter().find_map(|(open, close)| Some((chunk.strip_prefix(open)?, close)))?;
    (!rest.contains(close)).then_some(close)
}
