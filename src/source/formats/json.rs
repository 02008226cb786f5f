//! Rows from JSON Lines, a JSON array, or an object that wraps an array.
//!
//! Nested values are named by their path, so `{"maker": {"name": "Dufort"}}` has the cell
//! `maker.name`. They go straight into the row, whose limits apply before memory is taken.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt;
use std::io::{self, Read};
use std::path::Path;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::elastic::Unwrapper;
use super::row::{Row, RowBuilder};
use crate::error::{Error, Result};
use crate::source::bytes::input::Text;
use crate::source::limits::{self, LARGEST_DOCUMENT};
use crate::source::lists;
use crate::source::numbers::{self, Literals};

/// How deep the parser follows arrays and objects.
const DEEPEST: usize = 127;

/// The names that a document's id has in a row. It is never filtered by, so it stays as it is written.
const IDS: [&str; 4] = ["id", "fields.id", "_source.id", "doc.id"];

/// Visits each row with its line number, or with its position in an array.
pub fn each_row(text: Text, mut visit: impl FnMut(u64, Row) -> Result<()>) -> Result<()> {
    read(text, false, &mut visit)
}

/// The same, with cells as filters need them: a string in a list stays one value, and a number has a
/// cell for each of its spellings.
pub fn each_document(text: Text, mut visit: impl FnMut(u64, Row) -> Result<()>) -> Result<()> {
    read(text, true, &mut visit)
}

fn read(text: Text, are_documents: bool, visit: &mut dyn FnMut(u64, Row) -> Result<()>) -> Result<()> {
    let (path, position) = (text.path.clone(), Position::default());
    let mut rows = Rows {
        builder: RowBuilder::new(&text.path, &text.meter),
        position: &position,
        visit,
        failure: None,
        elastic: Unwrapper::new(text.head()),
        are_documents,
    };
    let head = text.head().trim_start();
    if head.starts_with('[') {
        let mut parser = serde_json::Deserializer::from_reader(Bounded {
            text,
            position: &position,
            numbers: OddNumbers::default(),
        });
        let parsed = parser.deserialize_seq(Elements { rows: &mut rows, line: None }).and_then(|()| parser.end());
        if position.is_past_limit() {
            return Err(limits::too_large(&path, rows.builder.line));
        }
        return rows.outcome(parsed)?.map_err(|error| not_json(&path, error.line() as u64, &error));
    }
    // An object spread over lines cannot be read line by line.
    if head.lines().next().is_some_and(|line| line.trim() == "{" || line.trim_end().ends_with('[')) {
        let all = OddNumbers::mended(&text.read_all()?).into_owned();
        position.advance(all.len());
        for (value, number) in serde_json::Deserializer::from_str(&all).into_iter::<&RawValue>().zip(1..) {
            let value = value.map_err(|error| not_json(&path, error.line() as u64, &error))?;
            rows.read_value(value.get(), number)?.map_err(|error| not_json(&path, number, &error))?;
        }
        return Ok(());
    }
    text.each_line(|line, json| {
        position.advance(json.len());
        let Err(error) = rows.read_value(&OddNumbers::mended(json), line)? else { return Ok(()) };
        rows.elastic.lose_row();
        let column = error.column();
        let problem = too_deep(&error)
            .unwrap_or_else(|| format!("not valid JSON at column {column}; write one object on each line"));
        (rows.visit)(line, Err(problem))
    })
}

/// The cells of each of some objects, which may come to `most` bytes in all. `what` names them in a refusal.
#[cfg(feature = "cli")]
pub fn objects(values: &[&RawValue], what: &str, most: usize) -> Result<Vec<Vec<(String, String)>>> {
    let (path, position, mut all, mut size) = (Path::new(what), Position::default(), Vec::new(), 0);
    let mut visit = |_, row: Row| {
        let cells = row.map_err(|problem| Error::Invalid(format!("{what}: {problem}")))?;
        size +=
            cells.iter().map(|(name, value)| size_of::<(String, String)>() + name.len() + value.len()).sum::<usize>();
        all.push(cells);
        Error::check_limit(what, size, most, "bytes, where each value counts with its name")
    };
    let builder = RowBuilder::new(path, &Default::default());
    let mut rows = Rows {
        builder,
        position: &position,
        visit: &mut visit,
        failure: None,
        elastic: Unwrapper::new(""),
        are_documents: true,
    };
    for (value, number) in values.iter().zip(1..) {
        position.advance(value.get().len());
        rows.read_row(value.get(), number)?.map_err(|error| not_json(path, number, &error))?;
    }
    Ok(all)
}

/// Rewrites the `NaN` and `Infinity` that Python writes, in place, as JSON that has no words.
#[derive(Default)]
struct OddNumbers {
    in_text: bool,
    is_escaped: bool,
    /// What is left of such a number, and of what takes its place.
    rest: (&'static [u8], &'static [u8]),
}

impl OddNumbers {
    fn mended(json: &str) -> Cow<'_, str> {
        if !json.contains("NaN") && !json.contains("Infinity") {
            return json.into();
        }
        let mut bytes = json.as_bytes().to_vec();
        Self::default().mend(&mut bytes);
        String::from_utf8(bytes).map_or(json.into(), Cow::from)
    }

    fn mend(&mut self, bytes: &mut [u8]) {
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

fn not_json(path: &Path, line: u64, error: &serde_json::Error) -> Error {
    Error::input(path, Some(line), too_deep(error).unwrap_or_else(|| format!("not valid JSON: {error}")))
}

fn too_deep(error: &serde_json::Error) -> Option<String> {
    let is_too_deep = error.to_string().starts_with("recursion limit");
    is_too_deep.then(|| format!("over the recursion limit of {DEEPEST} levels of JSON; flatten it"))
}

/// How many bytes of the text have been read, and how many had been when the last row ended.
#[derive(Default)]
struct Position {
    read: Cell<u64>,
    row_start: Cell<u64>,
    /// The numbers that the parser has yet to meet.
    literals: RefCell<Literals>,
}

impl Position {
    fn advance(&self, bytes: usize) {
        self.read.set(self.read.get() + bytes as u64);
    }

    /// Notes the text that a new parser is about to read.
    fn start(&self, json: &str) {
        self.literals.take();
        self.literals.borrow_mut().scan(json.as_bytes());
    }

    fn next_number(&self) -> String {
        self.literals.borrow_mut().take()
    }

    fn is_past_limit(&self) -> bool {
        self.read.get() - self.row_start.get() > LARGEST_DOCUMENT as u64
    }
}

/// The text of an array, which fails once a single element has taken too much of it.
struct Bounded<'a> {
    text: Text,
    position: &'a Position,
    numbers: OddNumbers,
}

impl Read for Bounded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.text.read(buffer)?;
        self.numbers.mend(&mut buffer[..read]);
        self.position.literals.borrow_mut().scan(&buffer[..read]);
        self.position.advance(read);
        if self.position.is_past_limit() { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(read) }
    }
}

/// The rows of one file, on their way to `visit`.
struct Rows<'a> {
    builder: RowBuilder,
    position: &'a Position,
    visit: &'a mut dyn FnMut(u64, Row) -> Result<()>,
    /// Why the parser was stopped, since its own errors cannot carry ours.
    failure: Option<Error>,
    elastic: Unwrapper,
    are_documents: bool,
}

impl Rows<'_> {
    /// Reads one value as a row, or the rows that it wraps. The inner error is bad JSON.
    fn read_value(&mut self, json: &str, line: u64) -> Result<serde_json::Result<()>> {
        let wrapped = if self.elastic.awaits_document() { None } else { hits(json).or_else(|| wrapped_rows(json)) };
        if let Some(wrapped) = wrapped {
            self.position.start(wrapped);
            let mut parser = serde_json::Deserializer::from_str(wrapped);
            let parsed = parser.deserialize_seq(Elements { rows: self, line: Some(line) });
            return self.outcome(parsed);
        }
        self.read_row(json, line)
    }

    fn read_row(&mut self, json: &str, line: u64) -> Result<serde_json::Result<()>> {
        let mut parser = serde_json::Deserializer::from_str(json);
        self.position.start(json);
        self.builder.line = line;
        let parsed = Flatten { rows: self, name: &mut String::new(), in_list: false }.deserialize(&mut parser);
        match self.outcome(parsed.and_then(|shape| parser.end().map(|()| shape)))? {
            Ok(shape) => self.end_row(shape).map(Ok),
            Err(error) => self.builder.finish(self.position.read.get()).map(|_| Err(error)),
        }
    }

    fn end_row(&mut self, shape: Shape) -> Result<()> {
        self.position.row_start.set(self.position.read.get());
        let cells = self.builder.finish(self.position.read.get())?;
        let row = match shape {
            Shape::Object => self.elastic.document(cells).map(Ok),
            Shape::Text => Some(Ok(cells.into_iter().map(|(_, text)| ("text".into(), text)).collect())),
            Shape::Other => Some(Err("not a JSON object; write each row as {\"name\": \"text\"}".into())),
        };
        row.map_or(Ok(()), |row| (self.visit)(self.builder.line, row))
    }

    /// Stops the parser if `outcome` is an error.
    fn stop_on<E: de::Error>(&mut self, outcome: Result<()>) -> Result<(), E> {
        outcome.map_err(|failure| {
            self.failure = Some(failure);
            E::custom("stopped")
        })
    }

    /// What the parser gave, unless it was stopped.
    fn outcome<T>(&mut self, parsed: T) -> Result<T> {
        self.failure.take().map_or(Ok(parsed), Err)
    }
}

/// Streams the elements of an array, which may be larger than memory.
struct Elements<'a, 'b> {
    rows: &'a mut Rows<'b>,
    /// The line that the whole array is on, if its elements are not to go by their positions.
    line: Option<u64>,
}

impl<'de> Visitor<'de> for Elements<'_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an array of objects")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        let Self { rows, line } = self;
        for position in 1.. {
            rows.builder.line = line.unwrap_or(position);
            let Some(shape) = elements.next_element_seed(Flatten { rows, name: &mut String::new(), in_list: false })?
            else {
                break;
            };
            let counted = rows.builder.meter.add_row(&rows.builder.path, rows.builder.line);
            let visited = counted.and_then(|()| rows.end_row(shape));
            rows.stop_on(visited)?;
        }
        Ok(())
    }
}

enum Shape {
    Object,
    Text,
    Other,
}

/// Adds a value, and all that is nested in it, to the row under `name`.
struct Flatten<'a, 'b> {
    rows: &'a mut Rows<'b>,
    name: &'a mut String,
    in_list: bool,
}

impl Flatten<'_, '_> {
    fn may_be_filtered(&self) -> bool {
        self.rows.are_documents && !IDS.contains(&self.name.as_str())
    }

    fn push<E: de::Error>(self, value: String, shape: Shape) -> Result<Shape, E> {
        let pushed = self.rows.builder.push(self.name, value);
        self.rows.stop_on(pushed).map(|()| shape)
    }
}

impl<'de> DeserializeSeed<'de> for Flatten<'_, '_> {
    type Value = Shape;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Shape, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Flatten<'_, '_> {
    type Value = Shape;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("any value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Shape, E> {
        self.push(String::new(), Shape::Other)
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Shape, E> {
        self.push(value.to_string(), Shape::Other)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Shape, E> {
        self.rows.position.next_number();
        self.push(value.to_string(), Shape::Other)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Shape, E> {
        self.rows.position.next_number();
        self.push(value.to_string(), Shape::Other)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Shape, E> {
        let mut spellings = numbers::spellings(self.rows.position.next_number(), value);
        if !self.may_be_filtered() {
            spellings.truncate(1);
        }
        let pushed = spellings.into_iter().try_for_each(|spelling| self.rows.builder.push(self.name, spelling));
        self.rows.stop_on(pushed).map(|()| Shape::Other)
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<Shape, E> {
        let text = if self.in_list && self.may_be_filtered() { lists::of_one(value) } else { value.into() };
        self.push(text, Shape::Text)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut values: A) -> Result<Shape, A::Error> {
        while values.next_element_seed(Flatten { rows: self.rows, name: self.name, in_list: true })?.is_some() {}
        Ok(Shape::Other)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Shape, A::Error> {
        let parent = self.name.len();
        while let Some(key) = entries.next_key::<String>()? {
            if parent > 0 {
                self.name.push('.');
            }
            self.name.push_str(&key.to_lowercase());
            entries.next_value_seed(Flatten { rows: self.rows, name: self.name, in_list: self.in_list })?;
            self.name.truncate(parent);
        }
        Ok(Shape::Object)
    }
}

/// The documents in a response of Elasticsearch, Solr, Meilisearch or Algolia.
fn hits(json: &str) -> Option<&str> {
    /// A response has few keys, and an object with more is not looked through.
    struct Keys<'a>(HashMap<String, &'a RawValue>);
    impl<'de> Visitor<'de> for Keys<'de> {
        type Value = HashMap<String, &'de RawValue>;

        fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
            formatter.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self::Value, A::Error> {
            const MOST: usize = 64;
            while let Some((key, value)) = entries.next_entry()?.filter(|_| self.0.len() < MOST) {
                self.0.insert(key, value);
            }
            Ok(self.0)
        }
    }
    let keys = |json| serde_json::Deserializer::from_str(json).deserialize_map(Keys(HashMap::new())).ok();
    if !json.contains("\"hits\"") && !json.contains("\"docs\"") {
        return None;
    }
    let outer = keys(json).filter(|outer| !outer.contains_key("id"))?;
    let inner = |name: &str, array: &str| keys(outer.get(name)?.get())?.get(array).copied();
    let bare = || {
        outer.get("hits").copied().filter(|_| outer.contains_key("processingTimeMs") || outer.contains_key("nbHits"))
    };
    let array = inner("hits", "hits").or_else(|| inner("response", "docs")).or_else(bare)?.get();
    array.strip_prefix('[')?.trim_start().starts_with(['{', ']']).then_some(array)
}

/// The array of an object that only wraps rows, as `{"total": 2, "items": [{…}, {…}]}` does.
fn wrapped_rows(json: &str) -> Option<&str> {
    let mut parser = serde_json::Deserializer::from_str(json);
    let array = parser.deserialize_map(OnlyArray).ok()??;
    parser.end().ok()?;
    array[1..].trim_start().starts_with('{').then_some(array)
}

/// Finds the one array of an object that has no id, text or object beside it.
struct OnlyArray;

impl<'de> Visitor<'de> for OnlyArray {
    type Value = Option<&'de str>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let mut array = None;
        while let Some((key, value)) = entries.next_entry::<String, &RawValue>()? {
            let is_array = value.get().starts_with('[');
            if key == "id" || value.get().starts_with(['"', '{']) || (is_array && array.is_some()) {
                return Ok(None);
            }
            if is_array {
                array = Some(value.get());
            }
        }
        Ok(array)
    }
}
