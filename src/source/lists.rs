//! How a field's text holds the values that it is filtered by.
//!
//! Documents have only text, in the journal and in the protocol alike. So values that must arrive
//! exactly as they are travel as a JSON list of strings, which any source can write.

use std::fmt;

use serde::de::{Deserializer, SeqAccess, Visitor};

use super::vendors::VENDORS;

/// What stands between the levels of a category.
const LEVEL: &str = " > ";
/// No shop nests its categories deeper, and each level repeats those above it.
const MOST_LEVELS: usize = 10;

/// The text of a field that has this one value. It is a list only if it would otherwise be cut or changed.
pub fn of_one(value: &str) -> String {
    let is_plain = !value.contains(['|', '\n', '<', '&', '[', '{', ',', ';', '>']);
    if is_plain { value.into() } else { serde_json::json!([value]).to_string() }
}

pub fn is_list(text: &str) -> bool {
    let opens = text.trim_start().strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('"'));
    opens && each_string(text, &mut |_| {})
}

/// Visits the strings of a JSON list one by one, since there may be millions. Gives whether the text was such a list.
pub fn each_string(text: &str, visit: &mut dyn FnMut(&str)) -> bool {
    struct Strings<'a>(&'a mut dyn FnMut(&str));
    impl<'de> Visitor<'de> for Strings<'_> {
        type Value = ();

        fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
            formatter.write_str("a list of strings")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut strings: A) -> Result<(), A::Error> {
            while let Some(string) = strings.next_element::<String>()? {
                (self.0)(&string);
            }
            Ok(())
        }
    }
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.deserialize_seq(Strings(visit)).and_then(|()| parser.end()).is_ok()
}

/// Visits each value in a field's text: the strings of a list, or else the lines. It hears which of the two.
pub fn each_value(text: &str, visit: &mut dyn FnMut(&str, bool)) {
    if is_list(text) {
        each_string(text, &mut |value| visit(value, true));
    } else if let Some(values) = postgres_array(text.trim()).or_else(|| python_list(text.trim())) {
        values.iter().for_each(|value| visit(value, true));
    } else {
        text.lines().for_each(|line| visit(line, false));
    }
}

/// The elements of `{staff,"night shift"}`, if it is just as PostgreSQL would write an array.
fn postgres_array(text: &str) -> Option<Vec<String>> {
    const GUID: &str = "00000000-0000-0000-0000-000000000000";
    let inside = text.strip_prefix('{')?.strip_suffix('}')?;
    // Windows writes braces round its ids.
    if inside.len() == GUID.len() && inside.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-') {
        return None;
    }
    let (mut elements, mut letters) = (Vec::new(), inside.chars().peekable());
    while letters.peek().is_some() {
        let mut element = String::new();
        if letters.next_if_eq(&'"').is_some() {
            while letters.next_if_eq(&'"').is_none() {
                letters.next_if_eq(&'\\');
                element.push(letters.next()?);
            }
            elements.push(element);
        } else {
            while let Some(letter) = letters.next_if(|&letter| !letter.is_whitespace() && !",\"\\{}".contains(letter)) {
                element.push(letter);
            }
            elements.extend((element != "NULL").then_some(element));
        }
        if letters.next().is_some_and(|letter| letter != ',') {
            return None;
        }
    }
    Some(elements)
}

/// The strings of `['staff', 'board']`, as pandas saves a list, unless one has a quote or an escape.
fn python_list(text: &str) -> Option<Vec<String>> {
    let strings = text.strip_prefix("['")?.strip_suffix("']")?.split("', '");
    strings.map(|string| (!string.contains(['\'', '"', '\\'])).then(|| string.to_owned())).collect()
}

/// What else a value of the field `name` may stand for, outside a list. `Garden > Hoses, Sale` gives `Garden > Hoses`,
/// `Garden`, `Hoses` and `Sale`. These are guesses, so no permission may go by them.
pub fn parts(name: &str, value: &str) -> Vec<String> {
    if !value.contains(['|', ',', ';', '>']) {
        return Vec::new();
    }
    let (has_commas, mut parts) = (VENDORS.holds_lists(name), Vec::new());
    for piece in value.split('|') {
        parts.push(piece.to_owned());
        for item in if has_commas { between_commas(piece) } else { vec![piece.to_owned()] } {
            parts.extend(item.match_indices(LEVEL).take(MOST_LEVELS).map(|(at, _)| item[..at].to_owned()));
            parts.extend(item.split(LEVEL).map(String::from));
            parts.push(item);
        }
    }
    let mut parts: Vec<&str> = parts.iter().map(|part| part.trim()).collect();
    parts.retain(|&part| !part.is_empty() && part != value.trim());
    parts.sort_unstable();
    parts.dedup();
    parts.into_iter().map(String::from).collect()
}

/// The items between commas or semicolons. WooCommerce writes `\,` for a comma in a name, and `&amp;` is no item's end.
fn between_commas(list: &str) -> Vec<String> {
    let (mut items, mut item) = (Vec::new(), String::new());
    for letter in list.chars() {
        if letter == ',' && item.ends_with('\\') {
            item.pop();
            item.push(letter);
        } else if letter == ',' || (letter == ';' && !item.ends_with("&amp")) {
            items.push(std::mem::take(&mut item));
        } else {
            item.push(letter);
        }
    }
    items.push(item);
    items
}
