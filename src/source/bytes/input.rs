//! Turns a path into UTF-8 text with `\n` line endings, whatever it was saved as.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::compression::{self, Bytes, Compression};
use super::signature;
use crate::error::{Error, Result};
use crate::source::limits::{Expansion, LARGEST_DOCUMENT, Meter, too_large};
use crate::source::report::Report;
use crate::source::sources::Reading;

/// How much of a file its format and encoding are judged by.
const HEAD: u64 = 64 << 10;

/// An open file with its compression undone, whose first bytes can be looked at.
pub struct Input {
    pub path: PathBuf,
    pub head: Vec<u8>,
    rest: Bytes,
    pub expansion: Expansion,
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
        let metered = |bytes: Bytes| Box::new(Metered { bytes, meter: report.meter.clone() });
        if path == Path::new("-") {
            let stdin = metered(Box::new(io::stdin()));
            return Self::new(Path::new("standard input"), stdin, Expansion::new(0, &report.meter));
        }
        let file = File::open(path).map_err(Error::io(path))?;
        let size = file.metadata().map_err(Error::io(path))?.len();
        Self::new(path, metered(Box::new(file)), Expansion::new(size, &report.meter))
    }

    /// Reads from `bytes` as from a file named `path`.
    pub fn new(path: &Path, bytes: Bytes, expansion: Expansion) -> Result<Self> {
        let peek = |mut rest: Bytes| {
            let mut head = Vec::new();
            (&mut rest).take(HEAD).read_to_end(&mut head).map_err(Error::io(path))?;
            Ok(Self { path: path.into(), head, rest, expansion: expansion.clone(), converted: None })
        };
        let input = peek(bytes)?;
        match Compression::of(&input.head) {
            Some(compression) => peek(compression.undo(input.into_bytes(), path, &expansion)?),
            None => Ok(input),
        }
    }

    /// All of it in a temporary file, for a format that is not read from start to end.
    #[cfg(any(feature = "archives", feature = "parquet"))]
    pub fn into_file(self) -> Result<File> {
        let (path, mut file) =
            (self.path.clone(), tempfile::tempfile().map_err(crate::source::waiting::temporary_error)?);
        crate::source::waiting::copy(self.into_bytes(), &mut file, &path).map(|_| file)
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

    /// The encoding that XML declares. A file that is valid UTF-8 was saved again since.
    fn declared_encoding(&self) -> Option<&'static Encoding> {
        let declaration = self.head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
        let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
        let is_utf8 = str::from_utf8(&self.head).map_or_else(|error| error.error_len().is_none(), |_| true);
        let encoding = Encoding::for_label(label.as_bytes())?;
        (encoding != UTF_8 && encoding.is_ascii_compatible() && (self.head.is_ascii() || !is_utf8)).then_some(encoding)
    }

    pub fn is_binary(&self) -> bool {
        const SIGNATURES: [&[u8]; 5] = [b"PK\x03\x04", b"\x89PNG", b"\xFF\xD8\xFF", b"GIF8", b"\xFF\xFE\0\0"];
        let controls = self.head.iter().filter(|&&b| b < 9 || (14..26).contains(&b)).count();
        SIGNATURES.iter().any(|signature| self.head.starts_with(signature))
            || signature::unread(&self.path, &self.head).is_some()
            || (controls > 1 && controls * 200 > self.head.len() && self.marked_encoding().is_none())
    }

    pub fn not_text(&self) -> Error {
        signature::unread(&self.path, &self.head).unwrap_or_else(|| {
            Error::input(&self.path, None, "not text; unpack an archive, or save the file as UTF-8 text, CSV or JSON")
        })
    }

    /// Calls `read` on the decoded text, and reports an encoding that had to be guessed.
    pub fn with_text<T>(
        self,
        reading: &Reading,
        report: &mut Report,
        read: impl FnOnce(Text, &mut Report) -> Result<T>,
    ) -> Result<T> {
        let text = self.into_text(reading, report)?;
        let (path, guessed) = (text.path.clone(), text.guessed.clone());
        let outcome = read(text, report)?;
        if let Some(encoding) = guessed.get() {
            report
                .guess(&path, &format!("not UTF-8, so read as {}; if that is wrong, pass --encoding", encoding.name()));
        }
        Ok(outcome)
    }

    fn into_text(self, reading: &Reading, report: &mut Report) -> Result<Text> {
        let unknown =
            |label| Error::Invalid(format!("unknown encoding `{label}`; use a label such as utf-8 or windows-1252"));
        let named =
            reading.encoding.as_ref().map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label)));
        let named = named.transpose()?;
        let is_unread = signature::unread(&self.path, &self.head).is_some();
        if self.converted.is_none() && (is_unread || (self.is_binary() && named.is_none())) {
            return Err(self.not_text());
        }
        let converted = self.converted.clone();
        let (path, known) = (
            self.path.clone(),
            converted.as_ref().map(|_| UTF_8).or(self.marked_encoding()).or(named).or_else(|| self.declared_encoding()),
        );
        let bytes: Bytes = match known.filter(|&encoding| encoding != UTF_8) {
            Some(encoding) => {
                Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(self.into_bytes()))
            }
            None => Box::new(self.into_bytes()),
        };
        let mut text = Text {
            path: path.clone(),
            meter: report.meter.clone(),
            converted,
            bytes: BufReader::new(bytes),
            piece: String::new(),
            at: 0,
            seen_utf8: known.is_some(),
            guessed: Arc::default(),
        };
        text.fill_buf().map_err(Error::io(&path))?;
        report.files += 1;
        Ok(text)
    }
}

/// Counts a file's bytes, and fails once the reading is stopped.
struct Metered {
    bytes: Bytes,
    meter: Meter,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.meter.check_stopped().map_err(io::Error::other)?;
        self.bytes.read(buffer).inspect(|&read| self.meter.add_bytes(read))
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
    seen_utf8: bool,
    guessed: Arc<OnceLock<&'static Encoding>>,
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
            if !line.trim().is_empty() {
                self.meter.add_row(&path, number)?;
                visit(number, line.trim_end_matches('\n'))?;
            }
        }
        Ok(())
    }

    fn next_piece(&mut self) -> io::Result<()> {
        let mut bytes = Vec::new();
        (&mut self.bytes).take(HEAD).read_to_end(&mut bytes)?;
        // Bytes below `0` are never part of a longer character, in any encoding read here.
        let mut more = (&mut self.bytes).take(LARGEST_DOCUMENT as u64).bytes();
        while bytes.last().is_some_and(|&last| last >= b'0' || last == b'\r') {
            let Some(byte) = more.next() else { break };
            bytes.push(byte?);
        }
        let mut piece = self.decode(bytes);
        if piece.contains('\r') {
            piece = piece.replace("\r\n", "\n").replace('\r', "\n");
        }
        if piece.contains('\u{FEFF}') {
            piece = piece.replace('\u{FEFF}', "");
        }
        (self.piece, self.at) = (piece, 0);
        Ok(())
    }

    fn decode(&mut self, bytes: Vec<u8>) -> String {
        let legacy_throughout = self.guessed.get().is_some() && !self.seen_utf8;
        let bytes = match String::from_utf8(bytes) {
            Ok(text) if !legacy_throughout => {
                self.seen_utf8 |= !text.is_ascii();
                return text;
            }
            Ok(text) => text.into_bytes(),
            Err(error) => error.into_bytes(),
        };
        // A UTF-8 file with some lines pasted in from another encoding keeps both.
        let lines = || bytes.split_inclusive(|&b| b == b'\n');
        let (utf8, legacy): (Vec<_>, Vec<_>) =
            lines().filter(|line| !line.is_ascii()).partition(|line| str::from_utf8(line).is_ok());
        self.seen_utf8 |= !legacy_throughout && utf8.len() >= legacy.len();
        let encoding = self.guessed.get_or_init(|| guess_encoding(&legacy.concat()));
        lines()
            .map(|line| match str::from_utf8(line) {
                Ok(text) if self.seen_utf8 => text.into(),
                Err(_) if self.seen_utf8 && is_mostly_utf8(line) => String::from_utf8_lossy(line),
                _ => encoding.decode_without_bom_handling(line).0,
            })
            .collect()
    }
}

/// Whether a line is UTF-8 with a stray byte, as is left where a character was cut short.
fn is_mostly_utf8(line: &[u8]) -> bool {
    let good: usize = line.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    good > line.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// The likeliest encoding of bytes that are not UTF-8.
pub fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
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
