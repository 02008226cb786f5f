//! How large input may be, and how far it may swell as it is read.
//!
//! Fixed limits bound one row or document. A [`Meter`] bounds what they are unpacked to, in
//! proportion to the bytes that they were made from, so a small file never makes much work.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64};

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

/// Refuses a Parquet file or a workbook of `size` bytes whose reader would hold `held` in memory at once.
#[cfg(any(feature = "excel", feature = "parquet"))]
pub fn check_held(held: u64, size: u64, path: &Path, remedy: &str) -> Result<()> {
    /// Text packs to about a quarter of its size.
    const PER_BYTE: u64 = 8;
    if held > UNPACKING_MEMORY + PER_BYTE * size {
        let limit = format!("{UNPACKING_MEMORY} bytes unpacked at once, and {PER_BYTE} more for each byte read");
        return Err(Error::input(path, None, format!("over the limit of {limit}; {remedy}")));
    }
    Ok(())
}

/// The one cap on what files unpack to, and the means for another thread to stop the reading. Its clones share both.
#[derive(Clone, Debug, Default)]
pub struct Meter(Arc<Counts>);

#[derive(Debug, Default)]
struct Counts {
    is_stopped: AtomicBool,
    /// The bytes that were made, less those that the bytes read have paid for.
    owed: AtomicI64,
}

impl Meter {
    /// Files may unpack to this many bytes between them, and each to so many more for each of its own.
    pub const FREE: i64 = 256 << 20;
    const PER_BYTE: i64 = 200;
    /// A row is as much work as this many bytes, however short it is.
    pub const ROW: usize = 100;

    /// Makes the next read or row fail.
    pub fn stop(&self) {
        self.0.is_stopped.store(true, Relaxed);
    }

    pub fn check_stopped(&self) -> Result<()> {
        if self.0.is_stopped.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Starts a file, which gains nothing from a large one before it, and is not refused for a swollen one.
    pub fn start_file(&self) {
        self.0.owed.store(self.0.owed.load(Relaxed).clamp(0, Self::FREE), Relaxed);
    }

    /// Counts bytes as they lie in a file, before any unpacking.
    pub fn add_read(&self, bytes: usize) {
        self.0.owed.fetch_sub(Self::PER_BYTE * bytes as i64, Relaxed);
    }

    /// Counts bytes that were made from those.
    pub fn add_made(&self, bytes: usize) -> io::Result<()> {
        self.check_stopped().map_err(io::Error::other)?;
        if self.0.owed.fetch_add(bytes as i64, Relaxed) + bytes as i64 > Self::FREE {
            let limit =
                format!("256 MiB and {} times its size, where a row counts for {} bytes", Self::PER_BYTE, Self::ROW);
            return Err(io::Error::other(format!("unpacks past the limit of {limit}; unpack it first")));
        }
        Ok(())
    }

    pub fn add_row(&self, path: &Path, line: u64) -> Result<()> {
        self.check_stopped()?;
        self.add_made(Self::ROW).map_err(|refusal| Error::input(path, Some(line), refusal.to_string()))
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
