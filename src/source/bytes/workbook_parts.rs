//! What calamine does not tell of a workbook: how much memory it will take, and which rows and columns are hidden.

use std::collections::{HashMap, HashSet};
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::ops::Range;
use std::path::Path;

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::compression::{Unpacked, broken};
use crate::error::{Error, Result};
use crate::source::limits::{self, LARGEST_DOCUMENT, Meter};

/// The parts that calamine holds whole, by the end of their names, with the memory that each of their tags takes.
const HELD: [(&str, u64); 4] = [("sharedstrings.xml", 24), ("styles.xml", 256), ("workbook.xml", 256), (".rels", 256)];
/// A sheet's rows lie inside this many elements.
const AROUND_ROWS: i32 = 2;
/// Excel's own bounds.
pub const MOST_ROWS: u32 = 1 << 20;
pub const MOST_COLUMNS: u32 = 1 << 14;

/// What one sheet hides, counted from 0.
#[derive(Default)]
pub struct Hidden {
    pub rows: HashSet<u32>,
    pub columns: Vec<Range<usize>>,
}

pub struct Parts<'a, R> {
    pub archive: ZipArchive<R>,
    pub path: &'a Path,
    pub meter: Meter,
}

impl<R: Read + Seek> Parts<'_, R> {
    /// Refuses a workbook of `size` bytes whose strings and styles would not fit in memory.
    pub fn check_held(&mut self, size: u64) -> Result<()> {
        let (path, mut held) = (self.path, 0);
        for at in 0..self.archive.len() {
            let (name, mut bytes) = self.open(at)?;
            let Some((_, each_tag)) = HELD.iter().find(|(ending, _)| name.ends_with(ending)) else { continue };
            while let piece @ [_, ..] = bytes.fill_buf().map_err(Error::io(path))? {
                // A text is in the parser's buffer before it is in its place.
                let length = piece.len();
                held += 2 * length as u64 + each_tag * memchr::memchr_iter(b'<', piece).count() as u64;
                limits::check_held(held, size, path, "save its sheets as CSV")?;
                bytes.consume(length);
            }
        }
        Ok(())
    }

    /// The name of each sheet's part, by the sheet's own name.
    pub fn sheets(&mut self) -> Result<HashMap<String, String>> {
        let (mut targets, mut sheets) = (HashMap::new(), HashMap::new());
        self.each_tag("xl/_rels/workbook.xml.rels", |tag| {
            targets.extend(attribute(tag, "Id").zip(attribute(tag, "Target")))
        })?;
        self.each_tag("xl/workbook.xml", |tag| {
            let target = attribute(tag, "id").and_then(|id| targets.get(&id));
            let part = target.map(|target| format!("xl/{}", target.trim_start_matches('/').trim_start_matches("xl/")));
            sheets.extend(attribute(tag, "name").zip(part));
        })?;
        Ok(sheets)
    }

    pub fn hidden_in(&mut self, sheet: &str) -> Result<Hidden> {
        let (mut hidden, mut row) = (Hidden::default(), 0u32);
        self.each_tag(sheet, |tag| {
            let number = |name| attribute(tag, name)?.parse::<u32>().ok();
            let is_hidden = || matches!(attribute(tag, "hidden").as_deref(), Some("1" | "true"));
            match tag.local_name().as_ref() {
                "row" => {
                    row = number("r").unwrap_or(row.saturating_add(1));
                    hidden.rows.extend(row.checked_sub(1).filter(|&row| row < MOST_ROWS && is_hidden()));
                }
                "col" if is_hidden() && hidden.columns.len() < MOST_COLUMNS as usize => {
                    let (first, last) = (number("min").unwrap_or(1), number("max").unwrap_or(0));
                    hidden.columns.push(first.saturating_sub(1) as usize..last as usize);
                }
                _ => {}
            }
        })?;
        Ok(hidden)
    }

    /// Visits the opening tags of a part, and refuses a row that is too large to be held.
    fn each_tag(&mut self, part: &str, mut visit: impl FnMut(&BytesStart)) -> Result<()> {
        let path = self.path;
        let failed = |cause: &dyn std::fmt::Display| Error::io(path)(broken("Excel", cause));
        let is_part = |name: &str| name.replace('\\', "/").eq_ignore_ascii_case(part);
        let at = self.archive.file_names().position(|name| name.is_ok_and(|name| is_part(&name)));
        let (_, bytes) = self.open(at.ok_or_else(|| failed(&"a part is missing"))?)?;
        let (mut reader, mut buffer) =
            (quick_xml::Reader::from_reader(bytes.take(LARGEST_DOCUMENT as u64)), Vec::new());
        let mut depth = 0;
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer) {
                _ if reader.get_ref().limit() == 0 => {
                    let problem = format!("over the limit of {LARGEST_DOCUMENT} bytes in one row or value; split it");
                    return Err(Error::input(path, None, problem));
                }
                Ok(Event::Start(tag)) => {
                    depth += 1;
                    visit(&tag);
                }
                Ok(Event::Empty(tag)) => visit(&tag),
                Ok(Event::End(_)) => depth -= 1,
                Ok(Event::Eof) => return Ok(()),
                Ok(_) => {}
                Err(quick_xml::Error::Io(cause)) => return Err(Error::io(path)(io::Error::other(cause))),
                Err(cause) => return Err(failed(&cause)),
            }
            if depth <= AROUND_ROWS {
                reader.get_mut().set_limit(LARGEST_DOCUMENT as u64);
            }
        }
    }

    /// A part's name, in lower case, and its bytes.
    fn open(&mut self, at: usize) -> Result<(String, impl BufRead)> {
        let failed = |cause| Error::io(self.path)(broken("zip", &cause));
        let entry = self.archive.by_index(at).map_err(failed)?;
        let name = entry.name().map_err(failed)?.to_ascii_lowercase();
        Ok((name, BufReader::new(Unpacked::new("zip", entry, &self.meter))))
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut all = tag.attributes();
    // The check for a repeated name would compare each with every other.
    let found = all.with_checks(false).map_while(Result::ok).find(|found| found.key.local_name().as_ref() == name)?;
    quick_xml::escape::unescape(&found.value).ok().map(String::from)
}
