//! Files that were taken out of another, end to end in one nameless temporary file.
//!
//! Nothing is ever created under a name that an archive gives, so no entry can reach outside it.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::sync::Arc;

use super::compression::Bytes;
use super::input::Converted;
use crate::error::Result;
use crate::source::waiting::temporary_error;

pub struct Bundle {
    /// What its members were converted from, unless they are files as they were.
    pub converted: Option<Converted>,
    file: BufWriter<File>,
    /// Each member's name, and where it starts.
    members: Vec<(PathBuf, u64)>,
}

impl Bundle {
    pub fn new(converted: Option<Converted>) -> Result<Self> {
        let file = BufWriter::new(tempfile::tempfile().map_err(temporary_error)?);
        Ok(Self { converted, file, members: Vec::new() })
    }

    /// Starts a member, and gives the place to write it to.
    pub fn start(&mut self, name: PathBuf) -> Result<&mut impl Write> {
        self.members.push((name, self.file.stream_position().map_err(temporary_error)?));
        if self.converted.is_some() {
            // A byte-order mark outranks an `--encoding` that is meant for other files.
            self.file.write_all("\u{FEFF}".as_bytes()).map_err(temporary_error)?;
        }
        Ok(&mut self.file)
    }

    /// The place to write more of the last member to.
    #[cfg(feature = "excel")]
    pub fn last(&mut self) -> &mut impl Write {
        &mut self.file
    }

    /// The members with their bytes, in the order in which they came.
    pub fn finish(mut self) -> Result<Vec<(PathBuf, Bytes)>> {
        let mut end = self.file.stream_position().map_err(temporary_error)?;
        let file = Arc::new(self.file.into_inner().map_err(|error| temporary_error(error.into()))?);
        let mut members = Vec::new();
        for (name, start) in self.members.into_iter().rev() {
            members.push((name, Box::new(Member { file: file.clone(), bytes: start..end }) as Bytes));
            end = start;
        }
        members.reverse();
        Ok(members)
    }
}

struct Member {
    file: Arc<File>,
    bytes: Range<u64>,
}

impl Read for Member {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = (buffer.len() as u64).min(self.bytes.end - self.bytes.start) as usize;
        let read = self.file.read_at(&mut buffer[..wanted], self.bytes.start)?;
        self.bytes.start += read as u64;
        Ok(read)
    }
}
