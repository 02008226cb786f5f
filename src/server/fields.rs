//! Reads a message's fields from a JSON body or from a URL, by the message's schema.
//!
//! The generated readers take less than protobuf's JSON form allows, and their errors name no field.
//! So each value is checked here first, and written again in the one form that they do take.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::schema::SCHEMAS;

/// The fields that were given, each as JSON, by their names in JSON.
#[derive(Default)]
pub struct Fields(BTreeMap<&'static str, String>);

impl Fields {
    /// Reads a JSON object as the message of this name. `null` stands for a field that is left out.
    pub fn from_json(message: &str, json: &[u8]) -> Result<Self, String> {
        let Members(members) = serde_json::from_slice(json).map_err(|error| error.to_string())?;
        let mut fields = Self::default();
        for (given, value) in members {
            let (name, schema) = field(message, &given).map_err(|problem| format!("`{given}` {problem}"))?;
            if value.get() != "null" && fields.0.insert(name, checked(name, schema, value)?).is_some() {
                return Err(format!("`{given}` is given twice"));
            }
        }
        Ok(fields)
    }

    /// Reads a URL's parameters as the message of this name. A list's name is repeated.
    pub fn from_parameters(message: &str, parameters: Vec<(String, String)>) -> Result<Self, String> {
        let mut members = Map::new();
        for (given, text) in parameters {
            let (name, schema) = field(message, &given).map_err(|problem| format!("`{given}` {problem}"))?;
            let value = match (schema["type"].as_str(), text.as_str()) {
                (Some("array"), _) => {
                    if let Value::Array(items) = members.entry(name).or_insert(Value::Array(Vec::new())) {
                        items.push(text.into());
                    }
                    continue;
                }
                (Some("boolean"), "" | "1" | "true") => true.into(),
                (Some("boolean"), "0" | "false") => false.into(),
                _ => text.into(),
            };
            if members.insert(name.into(), value).is_some() {
                return Err(format!("`{given}` is given twice"));
            }
        }
        Self::from_json(message, Value::Object(members).to_string().as_bytes())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Takes out a field that is a list of texts.
    pub fn take_list(&mut self, name: &str) -> Vec<String> {
        self.0.remove(name).map(|json| serde_json::from_str(&json).expect("it was checked")).unwrap_or_default()
    }

    /// Adds the fields of `other`. It fails with the name of one that they disagree on.
    pub fn merge(&mut self, other: Self) -> Result<(), &'static str> {
        for (name, json) in other.0 {
            if *self.0.entry(name).or_insert_with(|| json.clone()) != json {
                return Err(name);
            }
        }
        Ok(())
    }

    pub fn to_json(&self) -> String {
        let members: Vec<String> = self.0.iter().map(|(name, json)| format!("\"{name}\":{json}")).collect();
        format!("{{{}}}", members.join(","))
    }
}

/// The name in JSON and the schema of a field, which may be called `onlyMatching` or `only_matching`.
fn field(message: &str, given: &str) -> Result<(&'static str, &'static Value), String> {
    let known = SCHEMAS[message]["properties"].as_object().expect("a message has properties");
    let mut words = given.split('_');
    let mut name = words.next().unwrap_or_default().to_owned();
    for word in words {
        let mut letters = word.chars();
        name.push(letters.next().map_or('_', |first| first.to_ascii_uppercase()));
        name.extend(letters);
    }
    match known.get_key_value(&name) {
        Some((name, schema)) => Ok((name, schema)),
        None => {
            let names: Vec<&str> = known.keys().map(String::as_str).collect();
            Err(format!("is unknown; this call takes: {}", names.join(", ")))
        }
    }
}

/// A value of the field `name`, in the form that the generated readers take.
fn checked(name: &str, schema: &Value, value: &RawValue) -> Result<String, String> {
    let (json, must_be) = (value.get(), |what: &str| format!("`{name}` must be {what}"));
    if let Some(message) = schema["$ref"].as_str().and_then(|path| path.rsplit('/').next()) {
        return match SCHEMAS[message].get("enum") {
            Some(_) => Ok(json.into()),
            None if json.starts_with('{') => Ok(Fields::from_json(message, json.as_bytes())?.to_json()),
            // Synonyms may be written as in a file of rules.
            None if message == "Synonyms" => {
                Ok(Fields::from_json(message, format!(r#"{{"words":{json}}}"#).as_bytes())?.to_json())
            }
            None => Err(format!("`{name}` takes JSON objects")),
        };
    }
    let text = serde_json::from_str::<String>(json).ok();
    // A number may be written as a text.
    let number = text.as_deref().unwrap_or(json);
    match schema["type"].as_str() {
        Some("array") => {
            let items: Vec<&RawValue> = serde_json::from_str(json).map_err(|_| must_be("a list"))?;
            let mut all = String::new();
            for item in items {
                all += &checked(name, &schema["items"], item)?;
                all.push(',');
            }
            Ok(format!("[{}]", all.trim_end_matches(',')))
        }
        Some("object") => {
            let Members(members) = serde_json::from_str(json).map_err(|_| must_be("an object"))?;
            let mut all = Vec::new();
            for (key, value) in members {
                all.push(format!("{}:{}", Value::from(key), checked(name, &schema["additionalProperties"], value)?));
            }
            Ok(format!("{{{}}}", all.join(",")))
        }
        Some("string") => match text {
            Some(text) => Ok(Value::from(text).to_string()),
            // An id may be a number, as it may in a document, and keeps all of its digits.
            None if name == "ids" && json.parse::<f64>().is_ok() => Ok(Value::from(json).to_string()),
            None => Err(must_be("text in quotes")),
        },
        Some("boolean") if matches!(json, "true" | "false") => Ok(json.into()),
        Some("boolean") => Err(must_be("`true` or `false`")),
        Some("number") => match number.parse::<f32>() {
            Ok(number) if number.is_finite() => Ok(number.to_string()),
            _ => Err(must_be("a number")),
        },
        _ => {
            let range = whole_numbers(schema);
            // Clocks give fractions of a second, which a search's time does not keep.
            match whole_number(number, name == "time") {
                Some(number) if range.contains(&number) => Ok(number.to_string()),
                _ if name == "time" => Err(must_be("a number of seconds since 1970")),
                _ => Err(must_be(&format!("a whole number from {} to {}", range.start(), range.end()))),
            }
        }
    }
}

/// What a field of this schema can hold. Those of 64 bits have a list of types.
fn whole_numbers(schema: &Value) -> RangeInclusive<i128> {
    match (schema["type"].is_array(), schema.get("minimum").is_some()) {
        (true, _) => i64::MIN.into()..=i64::MAX.into(),
        (false, true) => 0..=u32::MAX.into(),
        (false, false) => i32::MIN.into()..=i32::MAX.into(),
    }
}

/// Reads `3`, `3.0` or `3e0`.
fn whole_number(text: &str, drops_fraction: bool) -> Option<i128> {
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    let number: f64 = text.parse().ok()?;
    (number.is_finite() && (drops_fraction || number.fract() == 0.0)).then(|| number.floor() as i128)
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
