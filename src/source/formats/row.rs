//! A row of named cells, and the limits that it is built within.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::source::limits::{self, LARGEST_DOCUMENT, LONGEST_NAME, MOST_PIECES, Meter};

/// What a cell counts for beside its name and its value, so that empty ones are not free.
const CELL_OVERHEAD: usize = 16;
/// A table's names are written once, but go with each of their values. Its cells may come to this many bytes for each
/// byte of its text, beyond one row of the largest size.
const CELLS_PER_BYTE: u64 = 200;

/// The cells of a row with their columns' names, or why the row cannot be read.
pub type Row = Result<Vec<(String, String)>, String>;

/// Builds the rows of one file, a cell at a time.
pub struct RowBuilder {
    pub path: PathBuf,
    pub meter: Meter,
    /// Where the row stands, for refusals.
    pub line: u64,
    cells: Vec<(String, String)>,
    row_size: usize,
    file_size: u64,
}

impl RowBuilder {
    pub fn new(path: &Path, meter: &Meter) -> Self {
        let (path, meter) = (path.to_owned(), meter.clone());
        Self { path, meter, line: 0, cells: Vec::new(), row_size: 0, file_size: 0 }
    }

    pub fn push(&mut self, name: &str, value: String) -> Result<()> {
        if name.len() > LONGEST_NAME {
            return Err(limits::too_long_a_name(&self.path, self.line));
        }
        if self.cells.len() == MOST_PIECES {
            return Err(limits::too_many_values(&self.path, self.line));
        }
        self.row_size += name.len() + value.len();
        if self.row_size > LARGEST_DOCUMENT {
            let what = "bytes in one row, where each value counts with its name; split it, or shorten the names";
            return Err(limits::over(&self.path, self.line, LARGEST_DOCUMENT, what));
        }
        self.cells.push((name.into(), value));
        Ok(())
    }

    /// Gives the cells pushed since the last call. `bytes` of the file's text have been read.
    pub fn finish(&mut self, bytes: u64) -> Result<Vec<(String, String)>> {
        self.file_size += (std::mem::take(&mut self.row_size) + CELL_OVERHEAD * self.cells.len()) as u64;
        if self.file_size > LARGEST_DOCUMENT as u64 + CELLS_PER_BYTE * bytes {
            let what = format!(
                "bytes of values with their names, and {CELLS_PER_BYTE} more for each byte read; shorten the names, or \
                drop unused columns"
            );
            return Err(limits::over(&self.path, self.line, LARGEST_DOCUMENT, &what));
        }
        Ok(std::mem::take(&mut self.cells))
    }
}
