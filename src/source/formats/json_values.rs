//! Takes JSON apart one level at a time. Each value stays as it was written, so a number keeps its digits.

use std::borrow::Cow;
use std::{fmt, io};

use serde::de::{self, Deserializer as _, MapAccess, SeqAccess, Visitor};
use serde_json::Deserializer;
use serde_json::de::IoRead;
use serde_json::value::RawValue;

use crate::error::{Error, Result};

/// Hears of a value, with its key if it is in an object.
type Visit<'a, V> = &'a mut dyn FnMut(Option<&str>, V) -> Result<()>;

/// Visits the members of an object or an array. The outer error is `visit`'s, and the inner is the parser's.
pub fn each_member<'a>(json: &'a RawValue, visit: Visit<&'a RawValue>) -> Result<serde_json::Result<()>> {
    let mut members = Members { visit, failure: None };
    let parsed = Deserializer::from_str(json.get()).deserialize_any(&mut members);
    members.failure.map_or(Ok(parsed), Err)
}

/// The same for the next array of a stream.
pub fn each_streamed(
    parser: &mut Deserializer<IoRead<impl io::Read>>,
    visit: &mut dyn FnMut(&RawValue) -> Result<()>,
) -> Result<serde_json::Result<()>> {
    let mut members = Members { visit: &mut |_, element: Box<RawValue>| visit(&element), failure: None };
    let parsed = parser.deserialize_seq(&mut members);
    members.failure.map_or(Ok(parsed), Err)
}

struct Members<'a, V> {
    visit: Visit<'a, V>,
    /// Why the parser was stopped, since its own errors cannot carry ours.
    failure: Option<Error>,
}

impl<V> Members<'_, V> {
    fn add<E: de::Error>(&mut self, key: Option<&str>, value: V) -> Result<(), E> {
        self.failure = (self.visit)(key, value).err();
        if self.failure.is_some() { Err(E::custom("stopped")) } else { Ok(()) }
    }
}

impl<'de, V: de::Deserialize<'de>> Visitor<'de> for &mut Members<'_, V> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an array of objects")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        while let Some(element) = elements.next_element()? {
            self.add(None, element)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while let Some((key, value)) = entries.next_entry::<String, V>()? {
            self.add(Some(&key), value)?;
        }
        Ok(())
    }
}

/// Rewrites the `NaN` and `Infinity` that Python writes, in place, as JSON that has no words. serde_json reads neither.
#[derive(Default)]
pub struct OddNumbers {
    in_text: bool,
    is_escaped: bool,
    /// What is left of such a number, and of what takes its place.
    rest: (&'static [u8], &'static [u8]),
}

impl OddNumbers {
    pub fn mended(json: &str) -> Cow<'_, str> {
        if !json.contains("NaN") && !json.contains("Infinity") {
            return json.into();
        }
        let mut bytes = json.as_bytes().to_vec();
        Self::default().mend(&mut bytes);
        String::from_utf8(bytes).map_or(json.into(), Cow::from)
    }

    pub fn mend(&mut self, bytes: &mut [u8]) {
        for byte in bytes {
            if self.in_text {
                self.in_text = self.is_escaped || *byte != b'"';
                self.is_escaped = !self.is_escaped && *byte == b'\\';
                continue;
            }
            match (self.rest.0, *byte) {
                ([], b'"') => self.in_text = true,
                ([], b'N') => self.rest = (b"NaN", b"\"\" "),
                ([], b'I') => self.rest = (b"Infinity", b"0       "),
                _ => {}
            }
            if let ([expected, written @ ..], [new, mended @ ..]) = self.rest {
                // A control character is valid nowhere, so anything else is still refused.
                (*byte, self.rest) = if byte == expected { (*new, (written, mended)) } else { (0, Default::default()) };
            }
        }
    }
}
