//! Rows from JSON Lines, JSON arrays, or objects that wrap an array.
//!
//! Nested values are named by their path, so `{"maker": {"name": "Dufort"}}` has the cell
//! `maker.name`. They go straight into the row, whose limits apply before memory is taken.

use std::cell::Cell;
use std::io::{self, BufReader, Read};
use std::path::Path;

use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::elastic::{self, Action, Item, Unwrapper, Verb};
use super::json_values::{self, OddNumbers, each_member};
use super::responses::{self, Wrapped};
use super::row::{Row, RowBuilder};
use crate::error::{Error, Result};
use crate::source::bytes::input::Text;
use crate::source::limits::{self, LARGEST_DOCUMENT};
use crate::source::{lists, numbers};

/// How deep arrays and objects are followed.
const DEEPEST: usize = 127;

/// Responses are looked for inside this many others, as in the answer to a search of several indexes.
const RESPONSES_WITHIN: usize = 2;

/// The names that a document's id has in a row. It is never filtered by, so it stays as it is written.
const IDS: [&str; 5] = ["id", "fields.id", "_source.id", "doc.id", "upsert.id"];

/// What rows are read as.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Table,
    /// The cells are as filters need them: a string in a list stays one value, and a number has a cell for each of its
    /// spellings.
    Documents,
    /// The same, and each list has an empty cell of its own name, so that even an empty one replaces the list before.
    Updates,
}

/// Visits each row with its line number, or with its position in an array.
pub fn each_row(text: Text, mut visit: impl FnMut(u64, Row) -> Result<()>) -> Result<()> {
    each_item(text, Purpose::Table, &mut |line, item| match item {
        Item::Row(row) => visit(line, row),
        Item::Action(Action { verb: Verb::Index(cells) | Verb::Create(cells), .. }) => visit(line, Ok(cells)),
        Item::Action(Action { verb: Verb::Update(cells, _), id, .. }) => visit(line, Ok(elastic::with_id(cells, id))),
        _ => Ok(()),
    })
}

/// The same, with what an engine's files say beside their rows.
pub fn each_item(text: Text, purpose: Purpose, visit: &mut dyn FnMut(u64, Item) -> Result<()>) -> Result<()> {
    let (builder, elastic) = (RowBuilder::new(&text.path, &text.meter), Unwrapper::new(text.head()));
    let mut rows = Rows { builder, bytes: 0, visit, elastic, purpose, has_responses: false };
    let head = text.head().trim_start();
    if head.starts_with('[') {
        rows.read_arrays(text)
    } else if head.lines().next().is_some_and(|line| line.trim_end().ends_with(['[', '{'])) {
        rows.read_spread(text)
    } else {
        text.each_line(|line, json| rows.read_line(&OddNumbers::mended(json), line))
    }
}

/// The cells of each of some objects, which may come to `most` bytes in all. `what` names them in a refusal.
#[cfg(feature = "cli")]
pub fn objects(values: &[&RawValue], purpose: Purpose, what: &str, most: usize) -> Result<Vec<Vec<(String, String)>>> {
    let (mut all, mut size) = (Vec::new(), 0);
    let visit = &mut |_, item: Item| {
        let row = match item {
            Item::Row(row) => row,
            Item::Action(Action { verb: Verb::Index(cells) | Verb::Create(cells), .. }) => Ok(cells),
            _ => {
                Err("this call takes no `update` or `delete` of a bulk file; give the file to `respell upsert`".into())
            }
        };
        let cells = row.map_err(|problem| Error::Invalid(format!("{what}: {problem}")))?;
        size +=
            cells.iter().map(|(name, value)| size_of::<(String, String)>() + name.len() + value.len()).sum::<usize>();
        all.push(cells);
        Error::check_limit(what, size, most, "bytes, where each value counts with its name")
    };
    let (builder, elastic) = (RowBuilder::new(Path::new(what), &Default::default()), Unwrapper::new(""));
    let mut rows = Rows { builder, bytes: 0, visit, elastic, purpose, has_responses: false };
    for (value, number) in values.iter().zip(1..) {
        rows.builder.line = number;
        rows.add_row(value)?;
    }
    Ok(all)
}

fn not_json(path: &Path, line: u64, error: &serde_json::Error) -> Error {
    Error::input(path, Some(line), format!("not valid JSON: {error}"))
}

/// The text of an array, which ends early once one element has taken all that is `left`.
struct Bounded<'a> {
    text: Text,
    left: &'a Cell<u64>,
    numbers: OddNumbers,
}

impl Read for Bounded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = (&mut self.text).take(self.left.get()).read(buffer)?;
        self.left.set(self.left.get() - read as u64);
        self.numbers.mend(&mut buffer[..read]);
        Ok(read)
    }
}

/// The rows of one file, on their way to `visit`.
struct Rows<'a> {
    builder: RowBuilder,
    /// How many bytes of JSON the rows were made from.
    bytes: u64,
    visit: &'a mut dyn FnMut(u64, Item) -> Result<()>,
    elastic: Unwrapper,
    purpose: Purpose,
    /// Whether an engine's response has come. One that is lost is then many rows, and not one.
    has_responses: bool,
}

impl Rows<'_> {
    /// Streams arrays, which may be larger than memory. The pages of an API may follow one another.
    fn read_arrays(&mut self, text: Text) -> Result<()> {
        let (path, left) = (text.path.clone(), Cell::new(LARGEST_DOCUMENT as u64));
        let mut parser =
            Deserializer::from_reader(BufReader::new(Bounded { text, left: &left, numbers: OddNumbers::default() }));
        let mut position = 0;
        while parser.end().is_err() {
            let parsed = json_values::each_streamed(&mut parser, &mut |element| {
                left.set(LARGEST_DOCUMENT as u64);
                position += 1;
                self.builder.line = position;
                self.add_element(element, 0)
            })?;
            match parsed {
                _ if left.get() == 0 => return Err(limits::too_large(&path, position + 1)),
                Err(error) if error.is_io() => return Err(Error::io(&path)(error.into())),
                Err(error) => return Err(not_json(&path, error.line() as u64, &error)),
                Ok(()) => {}
            }
        }
        Ok(())
    }

    /// Reads objects that are spread over lines.
    fn read_spread(&mut self, text: Text) -> Result<()> {
        let (path, all) = (text.path.clone(), text.read_all()?);
        for (value, number) in Deserializer::from_str(&OddNumbers::mended(&all)).into_iter().zip(1..) {
            self.builder.line = number;
            self.builder.meter.add_row(&path, number)?;
            self.add_value(value.map_err(|error| not_json(&path, error.line() as u64, &error))?, true, 0)?;
        }
        Ok(())
    }

    /// A line may have several values, since `curl` ends no response with a line break.
    fn read_line(&mut self, json: &str, line: u64) -> Result<()> {
        self.builder.line = line;
        let (mut values, mut has_given) = (Deserializer::from_str(json).into_iter::<&RawValue>().peekable(), false);
        let error = loop {
            match (values.next(), values.peek()) {
                (None, _) => return Ok(()),
                (Some(Err(error)), _) => break error,
                (Some(Ok(value)), Some(Err(_))) => self.has_responses |= responses::wrapped(value, false).is_some(),
                (Some(Ok(value)), _) => {
                    self.add_value(value, true, 0)?;
                    has_given = true;
                }
            }
        };
        if has_given || self.has_responses {
            return Err(not_json(&self.builder.path, line, &error));
        }
        self.elastic.lose_row();
        let problem = format!("not valid JSON at column {}; write one object on each line", error.column());
        (self.visit)(line, Item::Row(Err(problem)))
    }

    fn add_element(&mut self, element: &RawValue, depth: usize) -> Result<()> {
        self.builder.meter.add_row(&self.builder.path, self.builder.line)?;
        self.add_value(element, false, depth)
    }

    /// Reads a value as a row, or the rows that it wraps. Only an engine's response wraps any if it is in an array.
    fn add_value(&mut self, value: &RawValue, is_outermost: bool, depth: usize) -> Result<()> {
        let line = self.builder.line;
        let (rows, total) = match responses::wrapped(value, self.has_responses && is_outermost)
            .filter(|_| !self.elastic.awaits_document() && depth < RESPONSES_WITHIN)
        {
            Some(Wrapped::Failure(said)) => {
                let problem = format!("not documents, but a request that failed ({said}); export them again");
                return Err(Error::input(&self.builder.path, Some(line), problem));
            }
            Some(Wrapped::Hits(rows, total)) => {
                self.has_responses = true;
                (rows, Some(total))
            }
            Some(Wrapped::Nothing) => return Ok(()),
            Some(Wrapped::Rows(rows)) if is_outermost => (rows, None),
            _ => return self.add_row(value),
        };
        let mut hits = 0;
        each_member(rows, &mut |_, row| {
            hits += 1;
            self.add_element(row, depth + 1)
        })?
        .map_err(|error| not_json(&self.builder.path, line, &error))?;
        total.map_or(Ok(()), |total| (self.visit)(line, Item::Page { hits, total }))
    }

    fn add_row(&mut self, value: &RawValue) -> Result<()> {
        self.bytes += value.get().len() as u64;
        let flattened = self.flatten(value, &mut String::new(), false, 0)?;
        let cells = self.builder.finish(self.bytes)?;
        let row = match value.get().as_bytes()[0] {
            _ if flattened.is_err() => {
                self.elastic.lose_row();
                flattened.err().map(|error| Item::Row(Err(format!("not valid JSON: {error}"))))
            }
            b'{' => self.elastic.read(cells),
            b'"' => Some(Item::Row(Ok(cells.into_iter().map(|(_, text)| ("text".into(), text)).collect()))),
            _ => Some(Item::Row(Err("not a JSON object; write each row as {\"name\": \"text\"}".into()))),
        };
        row.map_or(Ok(()), |row| (self.visit)(self.builder.line, row))
    }

    /// Adds a value, and all that is nested in it, to the row under `name`. The inner error is a bad escape in a string.
    fn flatten(
        &mut self,
        value: &RawValue,
        name: &mut String,
        in_list: bool,
        depth: usize,
    ) -> Result<serde_json::Result<()>> {
        let (json, may_be_filtered) = (value.get(), self.purpose != Purpose::Table && !IDS.contains(&name.as_str()));
        if json.starts_with('[') && !in_list && (self.purpose == Purpose::Updates || self.elastic.awaits_update()) {
            self.builder.push(name, String::new())?;
        }
        match json.as_bytes()[0] {
            b'{' | b'[' if depth == DEEPEST => {
                return Err(limits::over(&self.builder.path, self.builder.line, DEEPEST, "levels of JSON; flatten it"));
            }
            b'{' | b'[' => {
                let (parent, mut outcome) = (name.len(), Ok(()));
                let parsed = each_member(value, &mut |key, member| {
                    if let Some(key) = key {
                        name.extend([if parent > 0 { "." } else { "" }, &key.to_lowercase()]);
                    }
                    if let Err(error) = self.flatten(member, name, in_list || key.is_none(), depth + 1)? {
                        outcome = Err(error);
                    }
                    name.truncate(parent);
                    Ok(())
                })?;
                return Ok(parsed.and(outcome));
            }
            b'"' => match serde_json::from_str::<String>(json) {
                Ok(text) if in_list && may_be_filtered => self.builder.push(name, lists::of_one(&text))?,
                Ok(text) => self.builder.push(name, text)?,
                Err(error) => return Ok(Err(error)),
            },
            b'n' => self.builder.push(name, String::new())?,
            b't' | b'f' => self.builder.push(name, json.into())?,
            _ => {
                for spelling in numbers::spellings(json).into_iter().take(if may_be_filtered { usize::MAX } else { 1 })
                {
                    self.builder.push(name, spelling)?;
                }
            }
        }
        Ok(Ok(()))
    }
}
