//! Undoes gzip, zstd, xz and bzip2, and stops whatever unpacks without end.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;

use crate::error::Result;
use crate::source::limits::{Expansion, UNPACKING_MEMORY};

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

    pub fn undo(self, bytes: impl Read + Send + 'static, path: &Path, expansion: &Expansion) -> Result<Bytes> {
        let (name, bytes): (_, Bytes) = match self {
            Self::Gzip => ("gzip", Box::new(Gzip(Some(GzDecoder::new(BufReader::new(bytes)))))),
            #[cfg(feature = "archives")]
            Self::Zstd => ("zstd", Box::new(Zstd::new(bytes).map_err(crate::Error::io(path))?)),
            #[cfg(feature = "archives")]
            Self::Xz => {
                let kibibytes = (UNPACKING_MEMORY >> 10) as u32;
                ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(BufReader::new(bytes), true, kibibytes)))
            }
            #[cfg(feature = "archives")]
            Self::Bzip2 => ("bzip2", Box::new(bzip2::read::MultiBzDecoder::new(bytes))),
            #[cfg(not(feature = "archives"))]
            _ => return Err(super::signature::left_out(path, "zstd, xz or bzip2", "archives")),
        };
        Ok(Box::new(Unpacked::new(name, bytes, expansion)))
    }
}

/// The members of a gzip file, one after another. Tapes and `dd` fill its last block with zeros.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let read = member.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Gives whether anything follows them.
fn skip_zeros(bytes: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let next = bytes.fill_buf()?;
        match next.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!next.is_empty()),
            zeros => bytes.consume(zeros),
        }
    }
}

/// A zstd file, whose window stays within the limit on memory.
///
/// From a pipe, `zstd --long=31` asks for 2 GiB however little it packs. Nothing can refer further back
/// than the start, so a smaller window serves until it is full.
#[cfg(feature = "archives")]
struct Zstd {
    bytes: Bytes,
    /// How many more bytes can be read.
    left: u64,
}

#[cfg(feature = "archives")]
impl Zstd {
    fn new(mut bytes: impl Read + Send + 'static) -> io::Result<Self> {
        // These are from RFC 8878, section 3.1.1.1.
        const SINGLE_SEGMENT: u8 = 1 << 5;
        const LARGEST_WINDOW: u8 = (UNPACKING_MEMORY.ilog2() as u8 - 10) << 3;
        let (mut header, mut left) = (Vec::new(), u64::MAX);
        (&mut bytes).take(6).read_to_end(&mut header)?;
        if let [0x28, 0xB5, 0x2F, 0xFD, flags, window] = &mut header[..]
            && *flags & SINGLE_SEGMENT == 0
            && *window > LARGEST_WINDOW
        {
            (*window, left) = (LARGEST_WINDOW, UNPACKING_MEMORY);
        }
        let mut decoder = zstd::Decoder::new(io::Cursor::new(header).chain(bytes))?;
        decoder.window_log_max(UNPACKING_MEMORY.ilog2())?;
        Ok(Self { bytes: Box::new(decoder), left })
    }
}

#[cfg(feature = "archives")]
impl Read for Zstd {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The decoder tells its faults apart only in words.
        let read = self.bytes.read(buffer).map_err(|cause| match cause.to_string() {
            said if said.contains("too much memory") => too_much_memory("zstd"),
            _ if cause.kind() == io::ErrorKind::OutOfMemory => {
                io::Error::other(format!("the system has no memory to spare for the zstd data's window; {UNPACK_IT}"))
            }
            _ => cause,
        })?;
        self.left = self.left.checked_sub(read as u64).ok_or_else(|| too_much_memory("zstd"))?;
        Ok(read)
    }
}

/// Unpacked bytes, which count towards their file's expansion.
pub struct Unpacked<R> {
    format: &'static str,
    bytes: R,
    expansion: Expansion,
}

impl<R> Unpacked<R> {
    pub fn new(format: &'static str, bytes: R, expansion: &Expansion) -> Self {
        Self { format, bytes, expansion: expansion.clone() }
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.bytes.read(buffer);
        // What failed may be the limit, in a layer further out.
        self.expansion.add(read.as_ref().map_or(0, |&read| read))?;
        read.map_err(|cause| match cause.kind() {
            io::ErrorKind::OutOfMemory => too_much_memory(self.format),
            _ => broken(self.format, &cause),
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
    const REMEDY: &str = "copy the file again";
    match cause.to_string() {
        said if said.ends_with(REMEDY) || said.ends_with(UNPACK_IT) => io::Error::other(said),
        cause => io::Error::other(format!("the {format} data is damaged or cut short ({cause}); {REMEDY}")),
    }
}
