//! How a field's text holds the values that it is filtered by.
//!
//! Documents have only text, in the journal and in the protocol alike. So values that must arrive
//! exactly as they are travel as a JSON list of strings, which any source can write.

use std::fmt;

use serde::de::{Deserializer, SeqAccess, Visitor};

/// The text of a field that has this one value. It is a list only if it would otherwise be cut or changed.
pub fn of_one(value: &str) -> String {
    if value.contains(['|', '\n', '<', '&', '[']) { serde_json::json!([value]).to_string() } else { value.into() }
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
    } else {
        text.lines().for_each(|line| visit(line, false));
    }
}
