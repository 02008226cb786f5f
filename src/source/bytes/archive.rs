//! The files in a tar or a zip archive.

use std::cell::Cell;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::bundle::Bundle;
use super::compression::{Unpacked, broken};
use super::input::Input;
use crate::error::{Error, Result};
use crate::source::limits::LONGEST_NAME;
use crate::source::report::Report;
use crate::source::waiting::copy;

/// The most bytes of headers before one of tar's entries. They are read into memory.
const LONGEST_HEADERS: u64 = 1 << 20;

/// Takes one archive's entries in.
struct Entries<'a> {
    path: &'a Path,
    bundle: Bundle,
    report: &'a mut Report,
    count: u64,
}

impl Entries<'_> {
    /// `bytes` is `None` for a link or a special file. Gives the number of bytes that were read.
    fn add(&mut self, name: &Path, bytes: Option<impl Read>) -> Result<u64> {
        self.count += 1;
        // A name costs as much memory as a row does for each so many of its bytes.
        const BYTES_IN_A_ROW: usize = 32;
        for _ in 0..=name.as_os_str().len().min(LONGEST_NAME) / BYTES_IN_A_ROW {
            self.report.meter.add_row(self.path, self.count)?;
        }
        let inside: PathBuf = name.components().filter(|part| *part != Component::CurDir).collect();
        let is_plain = inside.components().all(|part| matches!(part, Component::Normal(_)));
        let problem = match bytes {
            _ if inside.as_os_str().len() > LONGEST_NAME => "an entry's name is too long; shorten it".into(),
            _ if !is_plain => {
                format!("the entry {inside:?} names a place outside the archive; give it a relative name")
            }
            None => format!("the entry {inside:?} is a link or a special file; pack the file itself"),
            Some(bytes) => {
                self.bundle.start(inside, None)?;
                return copy(bytes, self.bundle.last(), self.path);
            }
        };
        self.report.skip(&Error::input(self.path, None, problem));
        Ok(0)
    }
}

/// Bytes that fail once more than `left` of them are read.
struct Rationed<'a, R> {
    bytes: R,
    left: &'a Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.bytes.read(buffer)?;
        let too_long = || io::Error::other(format!("over the limit of {LONGEST_HEADERS} bytes in an entry's headers"));
        self.left.set(self.left.get().checked_sub(read as u64).ok_or_else(too_long)?);
        Ok(read)
    }
}

pub fn read_tar(input: Input, report: &mut Report) -> Result<Bundle> {
    let (path, meter, left) = (input.path.clone(), input.meter.clone(), Cell::new(LONGEST_HEADERS));
    let failed = |cause: io::Error| Error::io(&path)(meter.add_made(0).err().unwrap_or_else(|| broken("tar", &cause)));
    let mut archive = tar::Archive::new(Rationed { bytes: input.into_bytes(), left: &left });
    let mut entries = Entries { path: &path, bundle: Bundle::new()?, report, count: 0 };
    for entry in archive.entries().map_err(failed)? {
        let mut entry = entry.map_err(failed)?;
        let (name, kind, size) =
            (entry.path().map_err(failed)?.into_owned(), entry.header().entry_type(), entry.size());
        left.set(u64::MAX);
        let mut read = 0;
        if kind.is_gnu_sparse() {
            // Its holes are in no file, so nothing has counted them yet.
            read = entries.add(&name, Some(Unpacked::new("tar", &mut entry, &meter)))?;
        } else if !kind.is_dir() && !kind.is_pax_global_extensions() {
            read = entries.add(&name, (kind.is_file() || kind.is_contiguous()).then_some(&mut entry))?;
        }
        if read + copy(Unpacked::new("tar", &mut entry, &meter), &mut io::sink(), &path)? < size {
            return Err(failed(io::ErrorKind::UnexpectedEof.into()));
        }
        left.set(LONGEST_HEADERS);
    }
    // A compressed file's checksum comes after the archive's end.
    left.set(u64::MAX);
    copy(archive.into_inner(), &mut io::sink(), &path)?;
    Ok(entries.bundle)
}

#[cfg(feature = "archives")]
pub fn read_zip(input: Input, report: &mut Report) -> Result<Bundle> {
    let (path, meter) = (input.path.clone(), input.meter.clone());
    let failed = |cause: zip::result::ZipError| match cause {
        zip::result::ZipError::Io(_) | zip::result::ZipError::InvalidArchive(_) => {
            Error::io(&path)(broken("zip", &cause))
        }
        _ => Error::input(&path, None, format!("{cause}; unpack it, and name the folder")),
    };
    #[cfg_attr(not(feature = "excel"), allow(unused_variables))]
    let (file, size) = input.into_file()?;
    let mut archive = zip::ZipArchive::new(io::BufReader::new(file)).map_err(failed)?;
    for at in 0..archive.len() {
        check_method(archive.by_index_raw(at).map_err(failed)?, &path)?;
    }
    // Some programs on Windows write backslashes.
    let has = |name: &str| {
        archive.index_for_name(name).or_else(|| archive.index_for_name(&name.replace('/', "\\"))).is_some()
    };
    if let Some(refusal) = super::signature::unread_zip(&path, has) {
        return Err(refusal);
    }
    if has("xl/workbook.xml") {
        #[cfg(not(feature = "excel"))]
        return Err(super::signature::left_out(&path, "an Excel workbook", "excel"));
        #[cfg(feature = "excel")]
        return super::workbook::read(archive, size, &path, report);
    }
    let mut entries = Entries { path: &path, bundle: Bundle::new()?, report, count: 0 };
    for at in 0..archive.len() {
        let entry = archive.by_index(at).map_err(failed)?;
        if !entry.is_dir() {
            let name = PathBuf::from(entry.name().map_err(failed)?.replace('\\', "/"));
            entries.add(&name, (!entry.is_symlink()).then(|| Unpacked::new("zip", entry, &meter)))?;
        }
    }
    Ok(entries.bundle)
}

/// Refuses an entry whose compression is not read, or would take too much memory.
#[cfg(feature = "archives")]
fn check_method(mut entry: zip::read::ZipFile<impl Read>, path: &Path) -> Result<()> {
    use zip::CompressionMethod as Method;
    match entry.compression() {
        Method::Stored | Method::Deflated | Method::Deflate64 | Method::Bzip2 => Ok(()),
        Method::Lzma => {
            // The size of its dictionary ends its header. No more of that is used than the entry fills.
            let mut header = [0; 9];
            entry.read_exact(&mut header).map_err(|cause| Error::io(path)(broken("zip", &cause)))?;
            let [_, _, _, _, _, dictionary @ ..] = header;
            if entry.size().min(u32::from_le_bytes(dictionary).into()) > crate::source::limits::UNPACKING_MEMORY {
                return Err(Error::io(path)(super::compression::too_much_memory("LZMA")));
            }
            Ok(())
        }
        method => {
            let problem = format!("an entry's compression, {method}, is not read; unpack it, and name the folder");
            Err(Error::input(path, None, problem))
        }
    }
}

#[cfg(not(feature = "archives"))]
pub fn read_zip(input: Input, _: &mut Report) -> Result<Bundle> {
    Err(super::signature::left_out(&input.path, "a zip archive", "archives"))
}
