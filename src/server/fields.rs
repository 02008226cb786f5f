//! Gathers a message's fields from a JSON body and from a URL, and reads the message from them.

use std::fmt;

use serde::de::{Deserialize, DeserializeOwned, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};

use super::schema::SCHEMAS;

/// A value takes a hundred bytes or more of memory, however short its JSON is.
const MOST_VALUES: usize = 2_000_000;

/// The fields that were given, by their names in JSON.
#[derive(Default)]
pub struct Fields(Map<String, Value>);

impl Fields {
    /// Reads a JSON object as the message of this name. `null` stands for a field that is left out.
    pub fn from_json(message: &str, json: &[u8]) -> Result<Self, String> {
        if memchr::memchr3_iter(b',', b'[', b'{', json).count() > MOST_VALUES {
            return Err(format!("it is over the limit of {MOST_VALUES} commas and brackets, so send it in parts"));
        }
        let Members(members) = serde_json::from_slice(json).map_err(|error| error.to_string())?;
        let mut fields = Self::default();
        for (given, json) in members {
            let (name, _) = field(message, &given)?;
            let value = if name == "ids" { ids(json) } else { serde_json::from_str(json.get()) };
            fields.insert(name, value.map_err(|error| format!("`{given}`: {error}"))?)?;
        }
        Ok(fields)
    }

    /// Reads a URL's parameters as the message of this name. A list's name is repeated.
    pub fn from_parameters(message: &str, parameters: Vec<(String, String)>) -> Result<Self, String> {
        let mut fields = Self::default();
        for (given, text) in parameters {
            let (name, schema) = field(message, &given)?;
            match (schema["type"].as_str(), text.as_str()) {
                (Some("array"), _) => match fields.0.get_mut(name) {
                    Some(Value::Array(items)) => items.push(text.into()),
                    _ => fields.insert(name, json!([text]))?,
                },
                (Some("boolean"), "" | "1" | "true") => fields.insert(name, true.into())?,
                (Some("boolean"), "0" | "false") => fields.insert(name, false.into())?,
                (Some("integer" | "number"), _) => {
                    fields.insert(name, text.parse().map_or(text.into(), Value::Number))?
                }
                _ => fields.insert(name, text.into())?,
            }
        }
        Ok(fields)
    }

    fn insert(&mut self, name: &str, mut value: Value) -> Result<(), String> {
        simplify(name, &mut value);
        if !value.is_null() && self.0.insert(name.into(), value).is_some() {
            return Err(format!("`{name}` is given twice"));
        }
        Ok(())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Takes a list out of a URL's fields.
    pub fn take_list(&mut self, name: &str) -> Vec<String> {
        self.0.remove(name).map(|list| serde_json::from_value(list).expect("a URL has only texts")).unwrap_or_default()
    }

    /// Adds the fields of `other`. It fails with the name of one that they disagree on.
    pub fn merge(&mut self, other: Self) -> Result<(), String> {
        for (name, value) in other.0 {
            if self.0.get(&name).is_some_and(|own| *own != value) {
                return Err(name);
            }
            self.0.insert(name, value);
        }
        Ok(())
    }

    /// The message, or what is wrong with which field, such as `searches[0].hits`.
    pub fn read<T: DeserializeOwned>(self) -> Result<T, String> {
        serde_path_to_error::deserialize(&Value::Object(self.0)).map_err(|error| {
            let why = error.inner().to_string();
            // Of a bad number, the generated readers name only a type of their own.
            let why = if why.contains("untagged enum") { "not a number that this field can hold" } else { &why };
            format!("`{}`: {why}", error.path())
        })
    }
}

/// The name in JSON and the schema of a field, which may be called `onlyMatching` or `only_matching`.
fn field(message: &str, given: &str) -> Result<(&'static str, &'static Value), String> {
    let known = SCHEMAS[message]["properties"].as_object().expect("a message has properties");
    let in_proto = given.replace('_', "");
    let is_meant = |name: &str| name == given || (given.contains('_') && name.to_ascii_lowercase() == in_proto);
    match known.iter().find(|(name, _)| is_meant(name)) {
        Some((name, schema)) => Ok((name, schema)),
        None => {
            let names: Vec<&str> = known.keys().map(String::as_str).collect();
            Err(format!("`{given}` is unknown; this call takes: {}", names.join(", ")))
        }
    }
}

/// An id may be a number, as it may in a document, and keeps all of its digits.
fn ids(list: &RawValue) -> serde_json::Result<Value> {
    let ids: Option<Vec<&RawValue>> = serde_json::from_str(list.get())?;
    let id = |json: &str| if json.parse::<f64>().is_ok() { Ok(Value::from(json)) } else { serde_json::from_str(json) };
    ids.map_or(Ok(Value::Null), |ids| ids.iter().map(|json| id(json.get())).collect())
}

/// Rewrites the value of the field `name` in the one form that the generated readers take.
fn simplify(name: &str, value: &mut Value) {
    match value {
        Value::Object(members) => {
            members.retain(|_, member| !member.is_null());
            for list in members.values_mut().filter(|member| name == "expand" && member.is_array()) {
                *list = json!({ "words": list.take() });
            }
            members.iter_mut().for_each(|(name, member)| simplify(name, member));
        }
        Value::Array(items) => {
            for item in items {
                // Synonyms may be written as in a file of rules.
                if name == "synonyms" && item.is_array() {
                    *item = json!({ "words": item.take() });
                }
                simplify(name, item);
            }
        }
        Value::Number(number) if number.is_f64() => {
            let number = number.as_f64().unwrap_or_default();
            // Clocks give fractions of a second, which a search's time does not keep.
            if (number.fract() == 0.0 || name == "time") && number.abs() < i64::MAX as f64 {
                *value = (number.floor() as i64).into();
            }
        }
        _ => {}
    }
}

/// The members of a JSON object. A map would keep only the last of two that have one name.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a JSON object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<Self, A::Error> {
        while let Some(member) = object.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
