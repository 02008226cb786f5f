//! How large input may be, and how far it may swell as it is read.
//!
//! Fixed limits bound one row or document. A [`Meter`] bounds what all of them come to, in
//! proportion to the bytes that they were made from, so a small file never makes much work.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::error::{Error, Result};

/// The largest line, row or document, in bytes.
pub const LARGEST_DOCUMENT: usize = 64 << 20;
/// The most values, lines or marks in one row or document. Each takes about 100 bytes once it
/// is parsed, however few it took in the file.
pub const MOST_PIECES: usize = 2_000_000;
/// The most bytes in what is copied or compared again and again, such as a column's name.
pub const LONGEST_NAME: usize = 4_096;
/// The memory that unpacking may take, however small the file. xz's highest setting needs a quarter of it.
pub const UNPACKING_MEMORY: u64 = 256 << 20;

/// What input may come to: `free` of it, and `per_byte` more for each byte that was read.
pub struct Allowance {
    free: u64,
    per_byte: u64,
    unit: &'static str,
    remedy: &'static str,
}

/// Only compression can pack rows this densely.
const ROWS: Allowance = Allowance { free: 2_000_000, per_byte: 2, unit: "rows", remedy: "unpack the file first" };
/// A table's names are written once, but go with each of their values.
const CELLS: Allowance = Allowance {
    free: 64 << 20,
    per_byte: 200,
    unit: "bytes of values with their names",
    remedy: "shorten the names, or drop unused columns",
};
const LIST_THE_WORDS: &str = "list the words that you need instead";
/// Russian makes 0.4 words of a byte.
const FORMS: Allowance =
    Allowance { free: 2_000_000, per_byte: 16, unit: "words made by affixes", remedy: LIST_THE_WORDS };
/// A rule that does not fit makes no word, but still takes time.
const TRIES: Allowance =
    Allowance { free: 20_000_000, per_byte: 200, unit: "tries of affix rules", remedy: LIST_THE_WORDS };

impl Allowance {
    fn check(&self, used: u64, bytes: u64, path: &Path, line: u64) -> Result<()> {
        let Self { free, per_byte, unit, remedy } = self;
        if used > free + per_byte * bytes {
            let problem = format!("over the limit of {free} {unit}, and {per_byte} more for each byte read; {remedy}");
            return Err(Error::input(path, Some(line), problem));
        }
        Ok(())
    }
}

/// Refuses a table whose cells have come to `size` after `bytes` of its text.
pub fn check_cells(size: u64, bytes: u64, path: &Path, line: u64) -> Result<()> {
    CELLS.check(size, bytes, path, line)
}

/// Refuses a Parquet file or a workbook whose reader would hold `bytes` in memory at once, unpacked from `packed`.
#[cfg(any(feature = "excel", feature = "parquet"))]
pub fn check_held(bytes: u64, packed: u64, path: &Path, remedy: &str) -> Result<()> {
    /// Text packs to about a quarter of its size.
    const PER_BYTE: u64 = 8;
    if bytes > UNPACKING_MEMORY + PER_BYTE * packed {
        let limit = format!("{UNPACKING_MEMORY} bytes unpacked at once, and {PER_BYTE} more for each byte read");
        return Err(Error::input(path, None, format!("over the limit of {limit}; {remedy}")));
    }
    Ok(())
}

/// What has been read from files and made of them. Its clones share their counts, so that many
/// small files get no more than one, and so that another thread can stop the reading.
#[derive(Clone, Debug, Default)]
pub struct Meter(Arc<Counts>);

#[derive(Debug, Default)]
struct Counts {
    is_stopped: AtomicBool,
    bytes: AtomicU64,
    rows: AtomicU64,
    forms: AtomicU64,
    tries: AtomicU64,
}

impl Meter {
    /// Makes the next read or row fail.
    pub fn stop(&self) {
        self.0.is_stopped.store(true, Relaxed);
    }

    pub fn check_stopped(&self) -> Result<()> {
        if self.0.is_stopped.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Counts bytes as they lie in a file, before any unpacking.
    pub fn add_bytes(&self, bytes: usize) {
        self.0.bytes.fetch_add(bytes as u64, Relaxed);
    }

    pub fn add_row(&self, path: &Path, line: u64) -> Result<()> {
        self.add(&self.0.rows, 1, &ROWS, path, line)
    }

    pub fn add_forms(&self, forms: usize, path: &Path, line: u64) -> Result<()> {
        self.add(&self.0.forms, forms, &FORMS, path, line)
    }

    pub fn add_tries(&self, tries: usize, path: &Path, line: u64) -> Result<()> {
        self.add(&self.0.tries, tries, &TRIES, path, line)
    }

    fn add(&self, count: &AtomicU64, more: usize, allowance: &Allowance, path: &Path, line: u64) -> Result<()> {
        self.check_stopped()?;
        let used = count.fetch_add(more as u64, Relaxed) + more as u64;
        allowance.check(used, self.0.bytes.load(Relaxed), path, line)
    }
}

/// How far one file has been unpacked, with all that is inside it. Its clones share their count.
#[derive(Clone)]
pub struct Expansion {
    unpacked: Arc<AtomicU64>,
    /// The file's size as it lies on disk.
    pub size: u64,
    meter: Meter,
}

impl Expansion {
    /// A file may unpack to this many bytes, or to so many times its size if that is more.
    pub const ALLOWANCE: u64 = 1 << 30;
    const RATIO: u64 = 200;

    pub fn new(size: u64, meter: &Meter) -> Self {
        Self { unpacked: Arc::default(), size, meter: meter.clone() }
    }

    pub fn add(&self, bytes: usize) -> io::Result<()> {
        self.meter.check_stopped().map_err(io::Error::other)?;
        let unpacked = self.unpacked.fetch_add(bytes as u64, Relaxed).saturating_add(bytes as u64);
        if unpacked > Self::ALLOWANCE.max(self.size.saturating_mul(Self::RATIO)) {
            let problem = format!("unpacks past the limit of 1 GiB or {} times its size; unpack it first", Self::RATIO);
            return Err(io::Error::other(problem));
        }
        Ok(())
    }
}

/// The refusal of what is over `limit`. `what` gives the unit and the remedy.
pub fn over(path: &Path, line: u64, limit: usize, what: &str) -> Error {
    Error::input(path, Some(line), format!("over the limit of {limit} {what}"))
}

pub fn too_large(path: &Path, line: u64) -> Error {
    over(path, line, LARGEST_DOCUMENT, "bytes in one line, row or message; split it")
}

pub fn too_many_values(path: &Path, line: u64) -> Error {
    over(path, line, MOST_PIECES, "values in one row; split it")
}

pub fn too_long_a_name(path: &Path, line: u64) -> Error {
    over(path, line, LONGEST_NAME, "bytes in the name of a column or a key; shorten it")
}
