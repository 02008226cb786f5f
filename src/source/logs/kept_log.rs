//! The form in which a store keeps an uploaded log once it has taken users out of it.
//!
//! After a first line that marks it, each line is one search as JSON. It reads the same under any
//! flags, and holds none of the other columns of the file that it came from.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::source::bytes::input::Text;
use crate::source::search::Search;

const MARK: &str = "respell log 1\n";

/// A search's own stored form has no place for its hits.
#[derive(Serialize, Deserialize)]
struct Kept {
    #[serde(flatten)]
    search: Search,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    hits: Option<u32>,
}

pub fn is_kept(text: &Text) -> bool {
    text.head().starts_with(MARK)
}

pub fn read(text: Text, visit: &mut dyn FnMut(Search) -> Result<()>) -> Result<()> {
    let path = text.path.clone();
    text.each_line(|number, line| {
        if number > 1 {
            let bad = |_| Error::input(&path, Some(number), "not a search as respell keeps it; upload the log again");
            let Kept { search, hits } = serde_json::from_str(line).map_err(bad)?;
            visit(Search { hits, ..search })?;
        }
        Ok(())
    })
}

pub fn write(searches: &[Search], out: &mut dyn Write) -> io::Result<()> {
    // A byte-order mark outranks the `--encoding` that the original may have needed.
    write!(out, "\u{FEFF}{MARK}")?;
    for search in searches {
        serde_json::to_writer(&mut *out, &Kept { search: search.clone(), hits: search.hits })?;
        writeln!(out)?;
    }
    Ok(())
}
