//! Turns a path into UTF-8 text with `\n` line endings, whatever it was saved as.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::compression::{self, Bytes, Compression};
use super::signature;
use crate::error::{Error, Result};
use crate::source::limits::{LARGEST_DOCUMENT, Meter, too_large};
use crate::source::report::Report;
use crate::source::sources::Reading;

/// How much of a file its format and encoding are judged by.
const HEAD: u64 = 64 << 10;

/// An open file with its compression undone, whose first bytes can be looked at.
pub struct Input {
    pub path: PathBuf,
    pub head: Vec<u8>,
    rest: Bytes,
    pub meter: Meter,
    /// What it was made from, if respell wrote it.
    pub converted: Option<Converted>,
}

/// A table that has been turned into text, so that it is read as any other is.
#[derive(Clone)]
#[cfg_attr(not(all(feature = "excel", feature = "parquet")), allow(dead_code))]
pub enum Converted {
    /// It is CSV now. The columns that were hidden are given by their places.
    Sheet { hidden: Vec<Range<usize>> },
    /// It is JSON Lines now.
    Parquet,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, report: &Report) -> Result<Self> {
        let (path, bytes): (_, Bytes) = match path.to_str() {
            Some("-") => (Path::new("standard input"), Box::new(io::stdin())),
            _ => (path, Box::new(File::open(path).map_err(Error::io(path))?)),
        };
        report.meter.start_file();
        Self::new(path, Box::new(Metered { bytes, meter: report.meter.clone() }), &report.meter)
    }

    /// Reads from `bytes` as from a file named `path`.
    pub fn new(path: &Path, bytes: Bytes, meter: &Meter) -> Result<Self> {
        let peek = |mut rest: Bytes| {
            let mut head = Vec::new();
            (&mut rest).take(HEAD).read_to_end(&mut head).map_err(Error::io(path))?;
            Ok(Self { path: path.into(), head, rest, meter: meter.clone(), converted: None })
        };
        let input = peek(bytes)?;
        match Compression::of(&input.head) {
            Some(compression) => peek(compression.undo(input.into_bytes(), path, meter)?),
            None => Ok(input),
        }
    }

    /// All of it in a temporary file, and its size, for a format that is not read from start to end.
    #[cfg(any(feature = "archives", feature = "parquet"))]
    pub fn into_file(self) -> Result<(File, u64)> {
        let (path, mut file) =
            (self.path.clone(), tempfile::tempfile().map_err(crate::source::waiting::temporary_error)?);
        crate::source::waiting::copy(self.into_bytes(), &mut file, &path).map(|size| (file, size))
    }

    pub fn into_bytes(self) -> impl Read + Send {
        Cursor::new(self.head).chain(self.rest)
    }

    /// The encoding that the file marks, with a byte-order mark or with UTF-16's zero bytes.
    pub fn marked_encoding(&self) -> Option<&'static Encoding> {
        let pairs = self.head.len() / 2;
        let zeros = |first: usize| self.head.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
        let mostly = |high: usize| zeros(high) * 12 > pairs && zeros(1 - high) * 20 <= zeros(high);
        match Encoding::for_bom(&self.head) {
            Some((encoding, _)) => Some(encoding),
            None => [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(high, _)| mostly(high)).map(|pair| pair.1),
        }
    }

    /// The encoding that XML or HTML declares.
    fn declared_encoding(&self) -> Option<&'static Encoding> {
        /// HTML must declare it within so many bytes.
        const WITHIN: usize = 1_024;
        let opening = String::from_utf8_lossy(&self.head[..self.head.len().min(WITHIN)]).to_ascii_lowercase();
        let (_, value) = opening.split_once(if opening.starts_with("<?xml") { "encoding" } else { "charset" })?;
        let label = value.trim_start_matches([' ', '=', '"', '\'']).split(['"', '\'', ' ', ';', '/', '>']).next()?;
        let encoding = Encoding::for_label(label.as_bytes()).filter(|_| opening.trim_start().starts_with('<'))?;
        (encoding != UTF_8 && encoding.is_ascii_compatible()).then_some(encoding)
    }

    pub fn is_binary(&self) -> bool {
        const UTF_32: &[u8] = b"\xFF\xFE\0\0";
        let controls = self.head.iter().filter(|&&b| b < 9 || (14..26).contains(&b)).count();
        self.head.starts_with(UTF_32)
            || signature::is_picture(&self.head)
            || signature::unread(&self.path, &self.head).is_some()
            || (controls > 1 && controls * 200 > self.head.len() && self.marked_encoding().is_none())
    }

    pub fn not_text(&self) -> Error {
        signature::unread(&self.path, &self.head).unwrap_or_else(|| {
            Error::input(&self.path, None, "not text; unpack an archive, or save the file as UTF-8 text, CSV or JSON")
        })
    }

    /// Calls `read` on the decoded text.
    pub fn with_text<T>(
        self,
        reading: &Reading,
        report: &mut Report,
        read: impl FnOnce(Text, &mut Report) -> Result<T>,
    ) -> Result<T> {
        let (named, converted) = (named_encoding(reading)?, self.converted.clone());
        let is_unread = signature::unread(&self.path, &self.head).is_some();
        if converted.is_none() && (is_unread || (self.is_binary() && named.is_none())) {
            return Err(self.not_text());
        }
        // One label serves all of an index's files, and one that XML declares outlasts saving the file again.
        let is_utf8 =
            !self.head.is_ascii() && !str::from_utf8(&self.head).is_err_and(|error| error.error_len().is_some());
        let labelled = named.or_else(|| self.declared_encoding()).filter(|&encoding| encoding == UTF_8 || !is_utf8);
        let encoding = match self.marked_encoding() {
            _ if converted.is_some() => None,
            Some(marked) => Some(marked).filter(|&marked| marked != UTF_8 || named == Some(UTF_8)),
            None => labelled,
        };
        let (path, meter) = (self.path.clone(), self.meter.clone());
        let bytes = DecodeReaderBytesBuilder::new().encoding(encoding).utf8_passthru(true).build(self.into_bytes());
        let bytes = BufReader::new(Box::new(bytes) as Bytes);
        let mut text = Text { path, meter, converted, bytes, piece: String::new(), at: 0, lines: 0 };
        text.next_piece().map_err(Error::io(&text.path))?;
        report.files += 1;
        read(text, report)
    }
}

/// The encoding that `--encoding` names.
pub fn named_encoding(reading: &Reading) -> Result<Option<&'static Encoding>> {
    let unknown =
        |label| Error::Invalid(format!("unknown encoding `{label}`; use a label such as utf-8 or windows-1252"));
    reading
        .encoding
        .as_ref()
        .map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label)))
        .transpose()
}

/// A wrong guess would garble every word with an accent, so none is made.
pub const NOT_UTF8: &str = "not UTF-8; name its encoding, as with --encoding windows-1252, or save it as UTF-8";

/// Counts a file's bytes, and fails once the reading is stopped.
struct Metered {
    bytes: Bytes,
    meter: Meter,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.meter.check_stopped().map_err(io::Error::other)?;
        self.bytes.read(buffer).inspect(|&read| self.meter.add_read(read))
    }
}

/// A file's text, decoded a piece at a time.
pub struct Text {
    pub path: PathBuf,
    pub meter: Meter,
    pub converted: Option<Converted>,
    bytes: BufReader<Bytes>,
    piece: String,
    at: usize,
    /// How many lines ended in the pieces so far.
    lines: usize,
}

impl Text {
    /// The start of the text, before anything has been read.
    pub fn head(&self) -> &str {
        // A piece runs on to the end of a word, which may be as long as a document.
        &self.piece[..self.piece.floor_char_boundary(2 * HEAD as usize)]
    }

    /// The extension that the file has under that of its compression, in lower case.
    pub fn extension(&self) -> String {
        let name = match self.converted {
            Some(Converted::Sheet { .. }) => return "csv".into(),
            Some(Converted::Parquet) => return "jsonl".into(),
            None => self.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase(),
        };
        let name = compression::ENDINGS.iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(&name);
        name.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.into())
    }

    pub fn read_all(self) -> Result<String> {
        let (path, mut text) = (self.path.clone(), String::new());
        self.take(LARGEST_DOCUMENT as u64 + 1).read_to_string(&mut text).map_err(Error::io(&path))?;
        Error::check_limit(&path.display().to_string(), text.len(), LARGEST_DOCUMENT, "bytes in a document")?;
        Ok(text)
    }

    /// Visits each line that is not blank, with its number.
    pub fn each_line(mut self, mut visit: impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
        let (path, mut line) = (self.path.clone(), String::new());
        for number in 1.. {
            line.clear();
            if (&mut self).take(LARGEST_DOCUMENT as u64 + 1).read_line(&mut line).map_err(Error::io(&path))? == 0 {
                break;
            }
            if line.len() > LARGEST_DOCUMENT {
                return Err(too_large(&path, number));
            }
            self.meter.add_row(&path, number)?;
            if !line.trim().is_empty() {
                visit(number, line.trim_end_matches('\n'))?;
            }
        }
        Ok(())
    }

    fn next_piece(&mut self) -> io::Result<()> {
        let mut bytes = Vec::new();
        (&mut self.bytes).take(HEAD).read_to_end(&mut bytes)?;
        // A piece ends inside no word, character or line ending.
        let mut more = (&mut self.bytes).take(LARGEST_DOCUMENT as u64).bytes();
        while bytes.last().is_some_and(|&last| last >= b'0' || last == b'\r') {
            let Some(byte) = more.next() else { break };
            bytes.push(byte?);
        }
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        self.piece = valid.replace('\u{FEFF}', "");
        if self.piece.contains('\r') {
            self.piece = self.piece.replace("\r\n", "\n").replace('\r', "\n");
        }
        (self.at, self.lines) = (0, self.lines + memchr::memchr_iter(b'\n', self.piece.as_bytes()).count());
        if valid.len() < bytes.len() {
            return Err(io::Error::new(io::ErrorKind::InvalidData, format!("line {} is {NOT_UTF8}", self.lines + 1)));
        }
        Ok(())
    }
}

impl BufRead for Text {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.at == self.piece.len() {
            self.next_piece()?;
        }
        Ok(&self.piece.as_bytes()[self.at..])
    }

    fn consume(&mut self, amount: usize) {
        self.at += amount;
    }
}

impl Read for Text {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}
