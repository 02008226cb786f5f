//! Undoes gzip, zstd, xz and bzip2, and stops whatever unpacks without end.

use std::io::{self, Read};
use std::path::Path;

use super::limits::Swelling;
use crate::error::Result;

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
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            // pzstd opens with a frame that is to be skipped.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, 0x26, ..] => Some(Self::Bzip2),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, 0x45, 0x38, ..] => Some(Self::Bzip2),
            _ => None,
        }
    }

    pub fn undo(self, bytes: impl Read + Send + 'static, path: &Path, swelling: &Swelling) -> Result<Bytes> {
        /// The most that xz may take to unpack, in KiB. Its highest setting needs a quarter of this.
        #[cfg(feature = "archives")]
        const XZ_MEMORY: u32 = 256 << 10;
        let (name, bytes): (_, Bytes) = match self {
            Self::Gzip => ("gzip", Box::new(flate2::read::MultiGzDecoder::new(bytes))),
            #[cfg(feature = "archives")]
            Self::Zstd => ("zstd", Box::new(zstd::Decoder::new(bytes).map_err(crate::Error::io(path))?)),
            #[cfg(feature = "archives")]
            Self::Xz => {
                ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(io::BufReader::new(bytes), true, XZ_MEMORY)))
            }
            #[cfg(feature = "archives")]
            Self::Bzip2 => ("bzip2", Box::new(bzip2::read::MultiBzDecoder::new(bytes))),
            #[cfg(not(feature = "archives"))]
            _ => return Err(super::signature::left_out(path, "zstd, xz or bzip2", "archives")),
        };
        Ok(Box::new(Unpacked::new(name, bytes, swelling)))
    }
}

/// Unpacked bytes, which count towards their file's swelling.
pub struct Unpacked<R> {
    format: &'static str,
    bytes: R,
    swelling: Swelling,
}

impl<R> Unpacked<R> {
    pub fn new(format: &'static str, bytes: R, swelling: &Swelling) -> Self {
        Self { format, bytes, swelling: swelling.clone() }
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.bytes.read(buffer);
        // What failed may be the limit, in a layer further out.
        self.swelling.add(read.as_ref().map_or(0, |&read| read))?;
        read.map_err(|cause| broken(self.format, &cause))
    }
}

pub fn broken(format: &str, cause: &dyn std::fmt::Display) -> io::Error {
    const REMEDY: &str = "copy the file again";
    match cause.to_string() {
        said if said.ends_with(REMEDY) => io::Error::other(said),
        cause => io::Error::other(format!("the {format} data is damaged or cut short ({cause}); {REMEDY}")),
    }
}
