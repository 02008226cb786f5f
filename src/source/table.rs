//! Rows of named cells, from delimited text, JSON Lines or a JSON array.

use std::io::Read;

use serde::Deserializer;
use serde::de::{SeqAccess, Visitor};
use serde_json::Value;
use unicode_normalization::UnicodeNormalization;

use super::input::{LARGEST_DOCUMENT, Text, too_large};
use super::sources::Reading;
use crate::error::{Error, Result};

const SEPARATORS: [u8; 4] = *b"\t,;|";
/// A header is looked for among this many rows, since a title may stand above it.
const HEADER_WITHIN: usize = 10;
const SAMPLE_ROWS: usize = 60;

/// The cells of a row with their columns' names, or why the row cannot be read.
pub type Row = Result<Vec<(String, String)>, String>;

/// How a file is cut into rows.
pub enum Layout {
    Json,
    Delimited(Delimited),
}

pub struct Delimited {
    separator: u8,
    quoted: bool,
    pub columns: Vec<String>,
    /// How many rows, the header included, come before the data.
    skip: usize,
}

/// The first rows of a file, as one separator cuts them.
pub struct Sample {
    pub separator: u8,
    quoted: bool,
    pub rows: Vec<Vec<String>>,
}

impl Sample {
    /// A sample for each separator that the file might use.
    pub fn all(text: &Text, reading: &Reading) -> Vec<Self> {
        let head = text.head();
        let separators = reading.separator.map_or(SEPARATORS.to_vec(), |separator| vec![separator as u8]);
        let sample = |separator| {
            // Most tab-separated files know no quoting, and a query may well open with a quote.
            let quoted = separator != b'\t' || is_quoted(head);
            let mut reader = reader(separator, quoted, head.as_bytes());
            let rows = reader.records().flatten().map(|row| cells(&row)).filter(|row| !row.is_empty());
            Self { separator, quoted, rows: rows.take(SAMPLE_ROWS).collect() }
        };
        separators.into_iter().map(sample).collect()
    }

    /// The share of rows that pass `test`.
    pub fn share(&self, test: impl Fn(&[String]) -> bool) -> f32 {
        self.rows.iter().filter(|row| test(row)).count() as f32 / self.rows.len().max(1) as f32
    }

    /// The commonest number of cells in a row.
    pub fn width(&self) -> usize {
        let rows_of = |width: &usize| self.rows.iter().filter(|row| row.len() == *width).count();
        self.rows.iter().map(Vec::len).max_by_key(|width| (rows_of(width), *width)).unwrap_or(0)
    }

    /// The layout whose header is the first row that passes `is_header`.
    pub fn with_header(&self, is_header: impl Fn(&[String]) -> bool) -> Option<Delimited> {
        let at = self.rows.iter().take(HEADER_WITHIN).position(|row| is_header(row))?;
        Some(Delimited { skip: at + 1, ..self.with_columns(&self.rows[at]) })
    }

    /// The layout of a file that has these columns and no header.
    pub fn with_columns(&self, columns: &[impl AsRef<str>]) -> Delimited {
        let columns = columns.iter().map(|name| name.as_ref().to_lowercase()).collect();
        Delimited { separator: self.separator, quoted: self.quoted, columns, skip: 0 }
    }
}

/// The widest layout, under any separator, that has a row that passes `is_header`.
pub fn find_header(samples: &[Sample], is_header: impl Fn(&[String]) -> bool) -> Option<Delimited> {
    samples.iter().filter_map(|sample| sample.with_header(&is_header)).rev().max_by_key(|layout| layout.columns.len())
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

/// Reads a count as people write it: `1234`, `1,234`, `1.234`, `1 234`, `1234.0` or `1.2e3`.
pub fn count(text: &str) -> Result<u64, String> {
    if let Ok(number) = text.parse() {
        return Ok(number);
    }
    let plain: String = text.nfkc().collect();
    let text = plain.trim().trim_matches('"');
    let whole = [".0", ".00", ",0", ",00"].iter().find_map(|zeros| text.strip_suffix(zeros)).unwrap_or(text);
    let groups: Vec<&str> = whole.split([',', '.', ' ', '\'', '’', '_']).collect();
    let grouped = groups.len() == 1 || (groups[0].len() <= 3 && groups[1..].iter().all(|group| group.len() == 3));
    let scientific = || text.replace(',', ".").parse::<f64>().ok().filter(|n| n.fract() == 0.0 && *n >= 0.0);
    let number = groups.concat().parse().ok().filter(|_| grouped).or_else(|| scientific().map(|n| n as u64));
    number.ok_or_else(|| format!("`{}` is not a count; write a whole number", excerpt(text)))
}

/// Enough of a value to find it by, safe to print on one line.
pub fn excerpt(text: &str) -> String {
    text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

pub fn is_json(text: &Text) -> bool {
    let opens = |head: &str| {
        let mut marks = head.chars().filter(|c| !c.is_whitespace());
        matches!((marks.next(), marks.next()), (Some('{'), Some('"')) | (Some('['), Some('{')))
    };
    matches!(&*text.extension(), "json" | "jsonl" | "ndjson") || opens(text.head())
}

/// Whether tab-separated text quotes some cell, and closes every quote that opens one.
fn is_quoted(head: &str) -> bool {
    let (mut rest, mut needed) = (head, false);
    while !rest.is_empty() {
        if let Some(inside) = rest.strip_prefix('"') {
            let mut quotes = inside.match_indices('"').map(|(at, _)| at);
            let close = loop {
                match quotes.next() {
                    Some(at) if inside[at + 1..].starts_with('"') => _ = quotes.next(),
                    other => break other,
                }
            };
            let Some(close) = close else { break };
            rest = &inside[close + 1..];
            if !rest.is_empty() && !rest.starts_with(['\t', '\n']) {
                return false;
            }
            needed |= inside[..close].contains(['\t', '\n']);
        }
        rest = rest.split_once(['\t', '\n']).map_or("", |(_, rest)| rest);
    }
    needed
}

fn reader<R: Read>(separator: u8, quoted: bool, bytes: R) -> csv::Reader<R> {
    csv::ReaderBuilder::new().delimiter(separator).quoting(quoted).has_headers(false).flexible(true).from_reader(bytes)
}

/// A record's cells, trimmed, without the empty ones at its end.
fn cells(record: &csv::StringRecord) -> Vec<String> {
    let unwrap = |cell: &str| {
        let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inside
            .filter(|inside| !inside.replace("\"\"", "").contains('"'))
            .map_or(cell.to_owned(), |inside| inside.replace("\"\"", "\""))
    };
    let mut cells: Vec<String> = record.iter().map(|cell| unwrap(cell.trim())).collect();
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

impl Layout {
    /// Visits each row with its line number, or with its position in a JSON array.
    pub fn each_row(&self, text: Text, visit: impl FnMut(u64, Row) -> Result<()>) -> Result<()> {
        match self {
            Self::Json => json_rows(text, visit),
            Self::Delimited(layout) => layout.each_row(text, visit),
        }
    }
}

impl Delimited {
    fn each_row(&self, text: Text, mut visit: impl FnMut(u64, Row) -> Result<()>) -> Result<()> {
        // The csv crate closes an open quote at the end of the file without a word. A last row
        // of our own shows it: that row then arrives inside a cell.
        const END: &str = "\u{FEFF}";
        let path = text.path.clone();
        let mut reader = reader(self.separator, self.quoted, text.chain("\n\u{FEFF}".as_bytes()).take(0));
        let (mut record, mut skip) = (csv::StringRecord::new(), self.skip);
        loop {
            reader.get_mut().set_limit(2 * LARGEST_DOCUMENT as u64);
            reader.read_record(&mut record).map_err(|error| Error::Io { path: path.clone(), cause: error.into() })?;
            let breaks = record.as_slice().matches('\n').count() as u64;
            let is_last = record.as_slice().ends_with(END);
            let line = reader.position().line().saturating_sub(breaks + u64::from(!is_last));
            if record.as_slice().len() > LARGEST_DOCUMENT || reader.get_ref().limit() == 0 {
                return Err(too_large(&path, line));
            }
            if record.as_slice() == END || record.is_empty() {
                return Ok(());
            }
            if is_last {
                return Err(Error::input(
                    &path,
                    Some(line),
                    "a quote opens here and never closes; close it, or double it",
                ));
            }
            let mut cells = cells(&record);
            let repeats_header =
                || self.skip > 0 && cells.iter().map(|cell| cell.to_lowercase()).eq(self.columns.iter().cloned());
            if cells.is_empty() || (skip == 0 && repeats_header()) {
                continue;
            }
            if skip > 0 {
                skip -= 1;
                continue;
            }
            if self.columns.len() == 1 {
                cells = vec![cells.join(&char::from(self.separator).to_string())];
            }
            let (found, expected) = (cells.len(), self.columns.len());
            if found > expected {
                visit(
                    line,
                    Err(format!("{found} cells under {expected} columns; quote a cell that holds the separator")),
                )?;
            } else {
                cells.resize(expected, String::new());
                visit(line, Ok(self.columns.iter().cloned().zip(cells).collect()))?;
            }
        }
    }
}

fn json_rows(text: Text, mut visit: impl FnMut(u64, Row) -> Result<()>) -> Result<()> {
    let path = text.path.clone();
    let not_json =
        |error: serde_json::Error| Error::input(&path, Some(error.line() as u64), format!("not valid JSON: {error}"));
    let head = text.head().trim_start();
    if head.starts_with('[') {
        let (mut failure, mut parser) = (None, serde_json::Deserializer::from_reader(text));
        let parsed = parser.deserialize_seq(Elements { visit, failure: &mut failure }).and_then(|()| parser.end());
        return failure.map_or_else(|| parsed.map_err(not_json), Err);
    }
    // An object spread over lines cannot be read line by line.
    if head.lines().next().is_some_and(|line| line.trim() == "{" || line.trim_end().ends_with('[')) {
        let all = text.read_all()?;
        let values = serde_json::Deserializer::from_str(&all).into_iter::<Value>();
        return values.zip(1..).try_for_each(|(value, n)| visit_value(value.map_err(not_json)?, n, &mut visit));
    }
    text.each_line(|line, json| match serde_json::from_str(json) {
        Ok(value) => visit_value(value, line, &mut visit),
        Err(error) => {
            visit(line, Err(format!("not valid JSON at column {}; write one object on each line", error.column())))
        }
    })
}

/// Visits an object as a row, or the rows that it wraps, as in `{"items": [{…}, {…}]}`.
fn visit_value(mut value: Value, line: u64, visit: &mut impl FnMut(u64, Row) -> Result<()>) -> Result<()> {
    let holds_rows = |value: &Value| value.as_array().and_then(|array| array.first()).is_some_and(Value::is_object);
    if let Value::Object(object) = &mut value
        && !object.values().any(|value| value.is_string() || value.is_object())
        && !object.contains_key("id")
        && object.values().filter(|value| value.is_array()).count() == 1
        && let Some(Value::Array(rows)) = object.values_mut().find(|value| holds_rows(value))
    {
        return rows.drain(..).try_for_each(|row| visit(line, flatten(row)));
    }
    visit(line, flatten(value))
}

/// Names nested values by their path, as in `author.name`. The parser bounds the depth at 128.
fn flatten(value: Value) -> Row {
    fn walk(name: &str, value: Value, row: &mut Vec<(String, String)>) {
        match value {
            Value::Null => row.push((name.into(), String::new())),
            Value::String(text) => row.push((name.into(), text)),
            Value::Array(values) => values.into_iter().for_each(|value| walk(name, value, row)),
            Value::Object(object) => {
                for (key, value) in object {
                    let key = key.to_lowercase();
                    walk(&if name.is_empty() { key } else { format!("{name}.{key}") }, value, row);
                }
            }
            Value::Bool(_) | Value::Number(_) => row.push((name.into(), value.to_string())),
        }
    }
    let mut row = Vec::new();
    match value {
        Value::Object(_) => walk("", value, &mut row),
        Value::String(_) => walk("text", value, &mut row),
        _ => return Err("not a JSON object; write each row as {\"name\": \"text\"}".into()),
    }
    Ok(row)
}

/// Streams the elements of a JSON array, which may be larger than memory.
struct Elements<'a, F> {
    visit: F,
    failure: &'a mut Option<Error>,
}

impl<'de, F: FnMut(u64, Row) -> Result<()>> Visitor<'de> for Elements<'_, F> {
    type Value = ();

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("an array of objects")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<(), A::Error> {
        for position in 1.. {
            let Some(value) = elements.next_element()? else { break };
            *self.failure = (self.visit)(position, flatten(value)).err();
            if self.failure.is_some() {
                break;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::count;

    #[test]
    fn counts_are_read_as_people_write_them() {
        for text in [
            "1200",
            " 1,200",
            "1.200",
            "1 200",
            "1'200",
            "1200.0",
            "1,200.00",
            "1.2e3",
            "\"1200\"",
            "１２００",
            "1\u{202F}200",
        ] {
            assert_eq!(count(text), Ok(1200), "{text}");
        }
        for text in ["", "many", "-3", "1.5", "12,34"] {
            assert!(count(text).is_err(), "{text}");
        }
    }
}
