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
    file: BufWriter<File>,
    /// Each member's name, what it was converted from, and where it starts.
    members: Vec<(PathBuf, Option<Converted>, u64)>,
}

pub struct Member {
    pub name: PathBuf,
    pub converted: Option<Converted>,
    pub bytes: Bytes,
}

impl Bundle {
    pub fn new() -> Result<Self> {
        Ok(Self { file: BufWriter::new(tempfile::tempfile().map_err(temporary_error)?), members: Vec::new() })
    }

    /// Starts a member, which is then written to the bundle.
    pub fn start(&mut self, name: PathBuf, converted: Option<Converted>) -> Result<()> {
        self.members.push((name, converted, self.file.stream_position().map_err(temporary_error)?));
        Ok(())
    }

    /// The place to write the last member to.
    pub fn last(&mut self) -> &mut impl Write {
        &mut self.file
    }

    /// The members, in the order in which they came.
    pub fn finish(mut self) -> Result<Vec<Member>> {
        let mut end = self.file.stream_position().map_err(temporary_error)?;
        let file = Arc::new(self.file.into_inner().map_err(|error| temporary_error(error.into()))?);
        let mut members = Vec::new();
        for (name, converted, start) in self.members.into_iter().rev() {
            members.push(Member {
                name,
                converted,
                bytes: Box::new(Stretch { file: file.clone(), bytes: start..end }),
            });
            end = start;
        }
        members.reverse();
        Ok(members)
    }
}

struct Stretch {
    file: Arc<File>,
    bytes: Range<u64>,
}

impl Read for Stretch {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = (buffer.len() as u64).min(self.bytes.end - self.bytes.start) as usize;
        let read = self.file.read_at(&mut buffer[..wanted], self.bytes.start)?;
        self.bytes.start += read as u64;
        Ok(read)
    }
}
