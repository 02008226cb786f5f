//! Rows of named cells, from delimited text, JSON Lines or a JSON array.

use std::io::{self, Read};

use unicode_normalization::UnicodeNormalization;

use super::row::{Row, RowBuilder};
use super::{elastic, json};
use crate::error::{Error, Result};
use crate::source::bytes::input::{Converted, Text};
use crate::source::limits::{LARGEST_DOCUMENT, MOST_PIECES, too_large, too_many_values};
use crate::source::names::is_named;
use crate::source::sources::Reading;
use crate::source::summary::excerpt;

const SEPARATORS: [u8; 4] = *b"\t,;|";
/// A header is looked for among this many rows, since a title may stand above it.
const HEADER_WITHIN: usize = 10;
const SAMPLE_ROWS: usize = 60;
/// The first columns of the tables that Google Analytics puts beside that of searches.
const OTHER_TABLES: &[&str] = &["dayindex", "hourindex", "weekindex", "monthindex", "nthday"];
/// A row is given up at this many separators, before it is cut into cells. Those inside quotes
/// count too, hence the margin.
const MOST_SEPARATORS: usize = 8 * MOST_PIECES;
/// No count or time is written in more bytes than this.
pub const LONGEST_NUMBER: usize = 256;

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
    is_report: bool,
}

/// The first rows of a file, as one separator cuts them.
pub struct Sample {
    pub separator: u8,
    quoted: bool,
    /// Whether the file opens with comments, as a report does. That may hold several tables.
    is_report: bool,
    pub rows: Vec<Vec<String>>,
}

impl Sample {
    /// A sample for each separator that the file might use.
    pub fn all(text: &Text, reading: &Reading) -> Vec<Self> {
        let head = text.head();
        let separator =
            if matches!(text.converted, Some(Converted::Sheet { .. })) { Some(',') } else { reading.separator };
        let separators = separator.map_or(SEPARATORS.to_vec(), |separator| vec![separator as u8]);
        let sample = |separator| {
            // Most tab-separated files know no quoting, and a query may well open with a quote.
            let quoted = separator != b'\t' || is_quoted(head);
            let mut reader = reader(separator, quoted, head.as_bytes());
            let mut rows = reader.records().flatten().map(|row| cells(&row)).filter(|row| !row.is_empty());
            let mut first: Vec<_> = rows.by_ref().take(SAMPLE_ROWS).collect();
            let is_report = first.iter().take(2).any(|row| is_comment(row) && row.len() == 1);
            if is_report {
                first.extend(rows);
            }
            Self { separator, quoted, is_report, rows: first }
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
        let at = self.rows.iter().enumerate().position(|(at, row)| {
            let follows_comment = || self.rows[at.saturating_sub(2)..at].iter().any(|row| is_comment(row));
            (at < HEADER_WITHIN || (self.is_report && follows_comment()))
                && !(self.is_report && is_comment(row))
                && is_header(row)
        })?;
        Some(Delimited { skip: at + 1, ..self.with_columns(&self.rows[at]) })
    }

    /// The layout of a file that has these columns and no header.
    pub fn with_columns(&self, columns: &[impl AsRef<str>]) -> Delimited {
        let columns = columns.iter().map(|name| name.as_ref().to_lowercase()).collect();
        Delimited { separator: self.separator, quoted: self.quoted, columns, skip: 0, is_report: self.is_report }
    }
}

fn is_comment(row: &[String]) -> bool {
    // A lone `#` before other cells heads a column of numbers.
    row == ["#"] || row.first().is_some_and(|first| first.starts_with("# ") || first.starts_with("#--"))
}

/// The widest layout, under any separator, that has a row that passes `is_header`.
pub fn find_header(samples: &[Sample], is_header: impl Fn(&[String]) -> bool) -> Option<Delimited> {
    samples.iter().filter_map(|sample| sample.with_header(&is_header)).rev().max_by_key(|layout| layout.columns.len())
}

/// Reads a count as people write it: `1234`, `1,234`, `1.234`, `1 234`, `1234.0` or `1.2e3`.
pub fn count(text: &str) -> Result<u64, String> {
    if let Ok(number) = text.parse() {
        return Ok(number);
    }
    let not_a_count = |text: &str| format!("`{}` is not a count; write a whole number", excerpt(text));
    if text.len() > LONGEST_NUMBER {
        return Err(not_a_count(text));
    }
    let plain: String = text.nfkc().collect();
    let text = plain.trim().trim_matches('"');
    let whole = [".0", ".00", ",0", ",00"].iter().find_map(|zeros| text.strip_suffix(zeros)).unwrap_or(text);
    let groups: Vec<&str> = whole.split([',', '.', ' ', '\'', '’', '_']).collect();
    let grouped = groups.len() == 1 || (groups[0].len() <= 3 && groups[1..].iter().all(|group| group.len() == 3));
    let scientific = || text.replace(',', ".").parse::<f64>().ok().filter(|n| n.fract() == 0.0 && *n >= 0.0);
    let number = groups.concat().parse().ok().filter(|_| grouped).or_else(|| scientific().map(|n| n as u64));
    number.ok_or_else(|| not_a_count(text))
}

/// Reads a count, or a number such as `4.5`, that is not below zero.
pub fn amount(text: &str) -> Option<f64> {
    let fraction = || text.trim().replace(',', ".").parse().ok().filter(|&n: &f64| n >= 0.0 && n.is_finite());
    count(text).ok().map(|count| count as f64).or_else(fraction)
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
    /// What the file's format is called.
    pub fn format(&self, text: &Text) -> &'static str {
        match (self, &text.converted) {
            (_, Some(Converted::Sheet { .. })) => "Excel",
            (_, Some(Converted::Parquet)) => "Parquet",
            (Self::Json, _) if elastic::is_bulk(text.head()) => "Elasticsearch bulk",
            (Self::Json, _) => "JSON",
            (Self::Delimited(Delimited { separator: b'\t', .. }), _) => "TSV",
            (Self::Delimited(_), _) => "CSV",
        }
    }

    /// The names of the columns that a workbook hides.
    pub fn hidden_columns(&self, text: &Text) -> Vec<String> {
        let (Self::Delimited(layout), Some(Converted::Sheet { hidden })) = (self, &text.converted) else {
            return Vec::new();
        };
        let is_hidden = |at: usize| hidden.iter().any(|columns| columns.contains(&at));
        layout.columns.iter().enumerate().filter(|&(at, _)| is_hidden(at)).map(|(_, name)| name.clone()).collect()
    }

    /// Visits each row with its line number, or with its position in a JSON array.
    pub fn each_row(&self, text: Text, mut visit: impl FnMut(u64, Row) -> Result<()>) -> Result<()> {
        match self {
            Self::Json => json::each_row(text, visit),
            Self::Delimited(layout) => layout.each_row(text, &mut visit),
        }
    }
}

impl Delimited {
    /// The same layout with other names for its columns. Its header is skipped as before.
    pub fn renamed(self, columns: &[&str]) -> Self {
        Self { columns: columns.iter().map(|&name| name.into()).collect(), ..self }
    }

    fn is_other_header(&self, cells: &[String]) -> bool {
        cells.len() > 1 && is_named(&cells[0], OTHER_TABLES) && count(&cells[1]).is_err()
    }

    fn each_row(&self, text: Text, visit: &mut dyn FnMut(u64, Row) -> Result<()>) -> Result<()> {
        // The csv crate closes an open quote at the end of the file without a word. A last row
        // of our own shows it: that row then arrives inside a cell.
        const END: &str = "\u{FEFF}";
        let (path, mut row) = (text.path.clone(), RowBuilder::new(&text.path, &text.meter));
        let bytes = text.chain("\n\u{FEFF}".as_bytes()).take(0);
        let mut reader =
            reader(self.separator, self.quoted, OneRow { bytes, separator: self.separator, separators: 0 });
        let (mut record, mut skip, mut has_ended) = (csv::StringRecord::new(), self.skip, false);
        loop {
            reader.get_mut().start();
            reader.read_record(&mut record).map_err(|error| Error::Io { path: path.clone(), cause: error.into() })?;
            let breaks = record.as_slice().matches('\n').count() as u64;
            let is_last = record.as_slice().ends_with(END);
            let line = reader.position().line().saturating_sub(breaks + u64::from(!is_last));
            if record.len() > MOST_PIECES || reader.get_ref().separators > MOST_SEPARATORS {
                return Err(too_many_values(&path, line));
            }
            if record.as_slice().len() > LARGEST_DOCUMENT || reader.get_ref().bytes.limit() == 0 {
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
            row.meter.add_row(&path, line)?;
            let mut cells = cells(&record);
            let repeats_header =
                || self.skip > 0 && cells.iter().map(|cell| cell.to_lowercase()).eq(self.columns.iter().cloned());
            if cells.is_empty() {
                continue;
            }
            if skip == 0 && repeats_header() {
                has_ended = false;
                continue;
            }
            if skip > 0 {
                skip -= 1;
                continue;
            }
            if self.is_report && (is_comment(&cells) || has_ended || self.is_other_header(&cells)) {
                // A comment inside a table is only that, and a rule of dashes or another header ends it.
                has_ended |= self.skip > 0
                    && (!is_comment(&cells) || cells[0].starts_with("# Start date") || cells[0].contains("---"));
                continue;
            }
            // Google Analytics labels its totals in a cell past the last column.
            if cells.len() == self.columns.len() + 1 && is_named(&cells[self.columns.len()], &["grandtotal"]) {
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
                row.line = line;
                for (name, value) in self.columns.iter().zip(cells) {
                    row.push(name, value)?;
                }
                visit(line, Ok(row.finish(reader.position().byte())?))?;
            }
        }
    }
}

/// A table's text, which ends early if one row takes too many bytes or separators.
struct OneRow<R> {
    bytes: io::Take<R>,
    separator: u8,
    separators: usize,
}

impl<R> OneRow<R> {
    fn start(&mut self) {
        // Doubled quotes make a row up to twice as long as its cells.
        self.bytes.set_limit(2 * LARGEST_DOCUMENT as u64);
        self.separators = 0;
    }
}

impl<R: Read> Read for OneRow<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.separators > MOST_SEPARATORS {
            return Ok(0);
        }
        let read = self.bytes.read(buffer)?;
        self.separators += buffer[..read].iter().filter(|&&byte| byte == self.separator).count();
        Ok(read)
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
