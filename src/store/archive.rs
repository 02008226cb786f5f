//! Blobs in a gzipped tar file, for backups and published snapshots. It owes nothing to sled.

use std::io::{self, Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use super::folder::{check_format, format_line};
use crate::error::{Error, Result};

pub struct Writer<W: Write>(tar::Builder<GzEncoder<W>>);

fn failure(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|cause| Error::Io { path: "the archive".into(), cause })
}

impl<W: Write> Writer<W> {
    pub fn new(out: W) -> Result<Self> {
        let (mut writer, line) = (Self(tar::Builder::new(GzEncoder::new(out, Compression::fast()))), format_line());
        writer.add("FORMAT", line.len() as u64, line.as_bytes())?;
        Ok(writer)
    }

    pub fn add(&mut self, name: &str, size: u64, bytes: impl Read) -> Result<()> {
        let mut header = tar::Header::new_gnu();
        header.set_size(size);
        header.set_mode(0o600);
        self.0.append_data(&mut header, name, bytes).map_err(failure)
    }

    pub fn finish(self) -> Result<W> {
        self.0.into_inner().and_then(GzEncoder::finish).map_err(failure)
    }
}

/// Visits the name, size and bytes of each file, after the version of their format. The checksum comes last, so nothing that was
/// visited may be trusted until this returns.
pub fn read(
    bytes: impl Read,
    path: &Path,
    mut visit: impl FnMut(u32, &str, u64, &mut dyn Read) -> Result<()>,
) -> Result<()> {
    let damaged = |cause: io::Error| Error::damaged(format!("the archive {} ({cause})", path.display()));
    let mut archive = tar::Archive::new(GzDecoder::new(bytes));
    let mut format = None;
    for file in archive.entries().map_err(damaged)? {
        let mut file = file.map_err(damaged)?;
        let (name, size) = (String::from_utf8_lossy(&file.path_bytes()).into_owned(), file.size());
        if let Some(format) = format {
            visit(format, &name, size, &mut Checked(&mut file, &damaged))?;
        } else {
            format = Some(check_format(&io::read_to_string(file.take(100)).map_err(damaged)?, path)?);
        }
    }
    io::copy(&mut archive.into_inner(), &mut io::sink()).map_err(damaged)?;
    if format.is_some() { Ok(()) } else { Err(damaged(io::ErrorKind::UnexpectedEof.into())) }
}

/// Makes a read error say that it is the archive that is damaged.
struct Checked<'a>(&'a mut dyn Read, &'a dyn Fn(io::Error) -> Error);

impl Read for Checked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| io::Error::other(self.1(error)))
    }
}
