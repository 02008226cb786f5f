//! Keeps a workbook's parts within the limits, before its reader sees them. That reader knows no
//! limit, and holds each cell, the shared strings and the styles whole.

use std::io::{self, BufReader, Read};
use std::path::Path;

use quick_xml::errors::IllFormedError;
use quick_xml::events::Event;

use crate::error::{Error, Result};
use crate::source::limits::{self, LARGEST_DOCUMENT};
use crate::source::waiting::copy;

const DEEPEST: usize = 127;
/// The elements that are measured with all that is in them: a row, a cell and a shared string.
const WHOLE: [&str; 3] = ["row", "c", "si"];
/// The parts that stay in memory, by the end of their names, with what each of their elements takes there.
const HELD: [(&str, u64); 4] = [("sharedstrings.xml", 32), ("styles.xml", 256), ("workbook.xml", 256), (".rels", 256)];

/// Measures the parts of one workbook in turn.
pub struct Parts<'a> {
    path: &'a Path,
    /// The workbook's size as it lies on disk.
    size: u64,
    held: u64,
}

impl<'a> Parts<'a> {
    pub fn new(path: &'a Path, size: u64) -> Self {
        Self { path, size, held: 0 }
    }

    pub fn check(&mut self, name: &str, bytes: impl Read) -> Result<()> {
        let (path, lower) = (self.path, name.to_ascii_lowercase());
        let over = |limit: usize, what: &str| {
            Error::input(
                path,
                None,
                format!("`{}` is over the limit of {limit} {what}", crate::source::summary::excerpt(name)),
            )
        };
        let element_memory = HELD.iter().find(|(ending, _)| lower.ends_with(ending)).map(|(_, memory)| *memory);
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(bytes).take(0));
        reader.config_mut().expand_empty_elements = true;
        // The depth at which the element that is being measured whole was opened.
        let (mut buffer, mut depth, mut whole_from) = (Vec::new(), 0, None);
        loop {
            buffer.clear();
            if whole_from.is_none() {
                reader.get_mut().set_limit(LARGEST_DOCUMENT as u64);
            }
            let (mut elements, mut is_over) = (0, false);
            match reader.read_event_into(&mut buffer) {
                Ok(Event::Start(_)) if depth == DEEPEST => return Err(over(DEEPEST, "levels of XML; save it again")),
                Ok(Event::Start(tag)) => {
                    whole_from = whole_from.or(WHOLE.contains(&tag.local_name().as_ref()).then_some(depth));
                    (depth, elements) = (depth + 1, 1);
                }
                Ok(Event::End(_)) => {
                    depth -= 1;
                    whole_from = whole_from.filter(|&from| from < depth);
                }
                Err(quick_xml::Error::Io(cause)) => return Err(Error::io(path)(io::Error::other(cause))),
                // The workbook's reader goes on past a stray end, so all the rest may be one value to it.
                Err(quick_xml::Error::IllFormed(
                    IllFormedError::MismatchedEndTag { .. } | IllFormedError::UnmatchedEndTag(_),
                )) => {
                    copy(reader.get_mut(), &mut io::sink(), path)?;
                    is_over = true;
                }
                // It stops at any other fault too, and never opens a part that is not XML, such as an image.
                Ok(Event::Eof) | Err(_) => is_over = true,
                Ok(_) => {}
            }
            if reader.get_ref().limit() == 0 {
                return Err(over(LARGEST_DOCUMENT, "bytes in one row or value; split it"));
            }
            if let Some(element_memory) = element_memory {
                self.held += buffer.len() as u64 + elements * element_memory;
                limits::check_held(self.held, self.size, path, "save its sheets as CSV")?;
            }
            if is_over {
                return copy(reader.into_inner().into_inner(), &mut io::sink(), path).map(drop);
            }
        }
    }
}
