//! The form in which a store keeps an uploaded log once it has taken users out of it.
//!
//! After a first line that marks it, each line is one search as JSON. It reads the same under any
//! flags, and holds none of the other columns of the file that it came from.

use std::io::{self, Write};

use crate::error::{Error, Result};
use crate::plain::Search;
use crate::source::bytes::input::Text;

const MARK: &str = "respell log 1\n";

pub fn is_kept(text: &Text) -> bool {
    text.head().starts_with(MARK)
}

pub fn read(text: Text, visit: &mut dyn FnMut(Search) -> Result<()>) -> Result<()> {
    let path = text.path.clone();
    text.each_line(|number, line| {
        if number > 1 {
            let bad = |_| Error::input(&path, Some(number), "not a search as respell keeps it; upload the log again");
            visit(serde_json::from_str(line).map_err(bad)?)?;
        }
        Ok(())
    })
}

pub fn write(searches: &[Search], out: &mut dyn Write) -> io::Result<()> {
    // A byte-order mark outranks the `--encoding` that the original may have needed.
    write!(out, "\u{FEFF}{MARK}")?;
    for search in searches {
        serde_json::to_writer(&mut *out, search)?;
        writeln!(out)?;
    }
    Ok(())
}
