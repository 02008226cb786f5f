//! Undoes gzip, zstd, xz and bzip2, and stops whatever unpacks without end.

use std::io::{self, Read};
use std::path::Path;

use infer::archive::{is_bz2, is_gz, is_xz, is_zst};

use crate::error::Result;
use crate::source::limits::{Meter, UNPACKING_MEMORY};

pub type Bytes = Box<dyn Read + Send>;

/// The endings that compression adds to a file's name.
pub const ENDINGS: [&str; 5] = [".gz", ".zst", ".zstd", ".xz", ".bz2"];

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            _ if is_gz(head) => Some(Self::Gzip),
            _ if is_zst(head) => Some(Self::Zstd),
            _ if is_xz(head) => Some(Self::Xz),
            _ => is_bz2(head).then_some(Self::Bzip2),
        }
    }

    pub fn undo(self, bytes: impl Read + Send + 'static, path: &Path, meter: &Meter) -> Result<Bytes> {
        let (name, bytes): (_, Bytes) = match self {
            Self::Gzip => ("gzip", Box::new(flate2::read::MultiGzDecoder::new(bytes))),
            #[cfg(feature = "archives")]
            Self::Zstd => {
                let mut decoder = zstd::Decoder::new(bytes).map_err(crate::Error::io(path))?;
                decoder.window_log_max(UNPACKING_MEMORY.ilog2()).map_err(crate::Error::io(path))?;
                ("zstd", Box::new(decoder))
            }
            #[cfg(feature = "archives")]
            Self::Xz => {
                let kibibytes = (UNPACKING_MEMORY >> 10) as u32;
                ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(io::BufReader::new(bytes), true, kibibytes)))
            }
            #[cfg(feature = "archives")]
            Self::Bzip2 => ("bzip2", Box::new(bzip2::read::MultiBzDecoder::new(bytes))),
            #[cfg(not(feature = "archives"))]
            _ => return Err(super::signature::left_out(path, "zstd, xz or bzip2", "archives")),
        };
        Ok(Box::new(Unpacked::new(name, bytes, meter)))
    }
}

/// Unpacked bytes, which count on the meter.
pub struct Unpacked<R> {
    format: &'static str,
    bytes: R,
    meter: Meter,
}

impl<R> Unpacked<R> {
    pub fn new(format: &'static str, bytes: R, meter: &Meter) -> Self {
        Self { format, bytes, meter: meter.clone() }
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.bytes.read(buffer);
        // What failed may be the limit, in a layer further out.
        self.meter.add_made(read.as_ref().map_or(0, |&read| read))?;
        read.map_err(|cause| {
            // zstd tells its faults apart only in words.
            if cause.kind() == io::ErrorKind::OutOfMemory || cause.to_string().contains("too much memory") {
                too_much_memory(self.format)
            } else {
                broken(self.format, &cause)
            }
        })
    }
}

const UNPACK_IT: &str = "unpack it first";

pub fn too_much_memory(format: &str) -> io::Error {
    io::Error::other(format!(
        "the {format} data looks further back than the limit of {UNPACKING_MEMORY} bytes of memory allows; {UNPACK_IT}"
    ))
}

pub fn broken(format: &str, cause: &dyn std::fmt::Display) -> io::Error {
    match cause.to_string() {
        said if said.ends_with(UNPACK_IT) => io::Error::other(said),
        cause => io::Error::other(format!(
            "the {format} data is damaged or cut short ({cause}); copy the file again, or {UNPACK_IT}"
        )),
    }
}
