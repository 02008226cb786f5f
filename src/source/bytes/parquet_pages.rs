//! Keeps a Parquet file's pages within the limits. Its decoder unpacks a whole page, and gathers a
//! whole row, before it shows any of it.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};

use parquet::basic::{Compression, Type};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ColumnChunkMetaData, RowGroupMetaData};

use super::compression::broken;
use crate::error::{Error, Result};
use crate::source::limits::{self, Expansion, LARGEST_DOCUMENT, MOST_PIECES};

/// What a value counts for in the file's expansion, since runs of them take no bytes at all.
const VALUE_BYTES: u64 = 16;
/// The memory that a decoded string takes beside its text, and that any other value takes, with their levels.
const DECODED_STRING: u64 = 36;
const DECODED_NUMBER: u64 = 12;

/// Checks a row group by its pages' headers, before any page is unpacked into memory.
pub fn check(group: &RowGroupMetaData, file: &File, path: &Path, expansion: &Expansion) -> Result<()> {
    let damaged = |cause: io::Error| Error::io(path)(broken("Parquet", &cause));
    let mut file = BufReader::new(file);
    // Rows are read across all columns at once, and each holds its dictionary and one other page.
    let (mut held, mut packed) = (0, 0);
    for column in group.columns() {
        let (mut at, length) = column.byte_range();
        let (end, mut largest) = (at.saturating_add(length), (0, 0));
        while at < end {
            file.seek(SeekFrom::Start(at)).map_err(damaged)?;
            let header = Header::read(&mut file).map_err(damaged)?;
            at = file.stream_position().map_err(damaged)? + header.packed;
            if header.unpacked > header.values.max(1) * LARGEST_DOCUMENT as u64 {
                let name = crate::source::summary::excerpt(&column.column_path().string());
                let problem = format!("over the limit of {LARGEST_DOCUMENT} bytes in one value of `{name}`; split it");
                return Err(Error::input(path, None, problem));
            }
            expansion.add(header.unpacked.max(VALUE_BYTES * header.values) as usize).map_err(Error::io(path))?;
            if matches!(column.compression(), Compression::GZIP(_)) {
                header.check_gzip(&mut file).map_err(damaged)?;
            }
            if header.is_dictionary {
                (held, packed) = (held + header.memory(column), packed + header.packed);
            } else {
                largest = largest.max((header.memory(column), header.packed));
            }
        }
        (held, packed) = (held + largest.0, packed + largest.1);
    }
    limits::check_held(held, packed.min(expansion.size), path, "save it with smaller pages and row groups")
}

/// What a page's header says of its size.
#[derive(Default)]
struct Header {
    is_dictionary: bool,
    unpacked: u64,
    packed: u64,
    values: u64,
    /// The bytes of levels that open a page of the second version. They are never compressed.
    levels: u64,
    is_plain: bool,
}

/// The types of Thrift's compact protocol that a header is made of.
mod thrift {
    pub const TRUE: u8 = 1;
    pub const FALSE: u8 = 2;
    pub const I16: u8 = 4;
    pub const I64: u8 = 6;
    pub const BINARY: u8 = 8;
    pub const STRUCT: u8 = 12;
}

impl Header {
    /// The decoder keeps its own reading of headers private. The fields' numbers are those of `parquet.thrift`.
    fn read(bytes: &mut impl Read) -> io::Result<Self> {
        const DEEPEST: usize = 8;
        const DICTIONARY_PAGE: u64 = 2;
        let invalid = || io::Error::other("a page's header is not valid");
        // The number of the current field in each struct that is open.
        let (mut header, mut place) = (Self::default(), vec![0_i64]);
        while let Some(field) = place.last_mut() {
            let byte = read_byte(bytes)?;
            if byte == 0 {
                place.pop();
                continue;
            }
            *field = if byte >> 4 == 0 { read_signed(bytes)? } else { field.wrapping_add((byte >> 4).into()) };
            match byte & 0xF {
                kind @ (thrift::TRUE | thrift::FALSE) => header.is_plain |= place == [8, 7] && kind == thrift::FALSE,
                thrift::I16..=thrift::I64 => {
                    let number = read_signed(bytes)?;
                    let size = || u32::try_from(number).map(u64::from).map_err(|_| invalid());
                    match place[..] {
                        [1] => header.is_dictionary = size()? == DICTIONARY_PAGE,
                        [2] => header.unpacked = size()?,
                        [3] => header.packed = size()?,
                        [5 | 7 | 8, 1] => header.values = header.values.max(size()?),
                        [8, 5 | 6] => header.levels += size()?,
                        _ => {}
                    }
                }
                thrift::BINARY => {
                    let length = read_unsigned(bytes)?;
                    io::copy(&mut bytes.take(length), &mut io::sink())?;
                }
                thrift::STRUCT if place.len() < DEEPEST => place.push(0),
                _ => return Err(invalid()),
            }
        }
        Ok(header)
    }

    /// The most that reading the page takes. A dictionary is decoded whole, and one row's list may fill a page.
    fn memory(&self, column: &ColumnChunkMetaData) -> u64 {
        let is_decoded_whole = self.is_dictionary || column.column_descr().max_rep_level() > 0;
        let each = match column.column_type() {
            _ if !is_decoded_whole => 0,
            Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY => DECODED_STRING,
            _ => DECODED_NUMBER,
        };
        self.unpacked.max(self.packed) + each * self.values
    }

    /// The decoder unpacks gzip to its end, whatever size the header gives.
    fn check_gzip(&self, page: &mut impl Read) -> io::Result<()> {
        if self.is_plain || self.unpacked <= self.levels {
            return Ok(());
        }
        let mut page = page.take(self.packed);
        io::copy(&mut (&mut page).take(self.levels), &mut io::sink())?;
        let unpacked = io::copy(&mut flate2::read::MultiGzDecoder::new(page).take(self.unpacked + 1), &mut io::sink())?;
        if unpacked > self.unpacked { Err(io::Error::other("a page is larger than its header says")) } else { Ok(()) }
    }
}

fn read_byte(bytes: &mut impl Read) -> io::Result<u8> {
    let mut byte = [0];
    bytes.read_exact(&mut byte).map(|()| byte[0])
}

fn read_unsigned(bytes: &mut impl Read) -> io::Result<u64> {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = read_byte(bytes)?;
        number |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err(io::Error::other("a number in a page's header has no end"))
}

fn read_signed(bytes: &mut impl Read) -> io::Result<i64> {
    read_unsigned(bytes).map(|zigzag| (zigzag >> 1).cast_signed() ^ -(zigzag & 1).cast_signed())
}

/// The pages that one column's list has taken in the current row. Its clones share their count.
#[derive(Clone, Default)]
pub struct RowSpan(Arc<Mutex<Span>>);

#[derive(Default)]
struct Span {
    /// The bytes and the values of the pages that lie wholly in the row.
    whole: (usize, usize),
    /// The same of the latest page, which may hold later rows too.
    latest: (usize, usize),
}

impl RowSpan {
    fn span(&self) -> MutexGuard<'_, Span> {
        self.0.lock().expect("nothing panics while counting")
    }

    pub fn start_row(&self) {
        *self.span() = Span::default();
    }

    pub fn check(&self, path: &Path, row: u64) -> Result<()> {
        match self.span().whole {
            (bytes, _) if bytes > LARGEST_DOCUMENT => Err(limits::too_large(path, row)),
            (_, values) if values > MOST_PIECES => Err(limits::too_many_values(path, row)),
            _ => Ok(()),
        }
    }

    /// The same pages, which end once a row has taken too many. [`check`](Self::check) then says why.
    pub fn watch(&self, pages: Box<dyn PageReader>) -> Box<dyn PageReader> {
        Box::new(Watched { pages, row: self.clone() })
    }
}

struct Watched {
    pages: Box<dyn PageReader>,
    row: RowSpan,
}

impl PageReader for Watched {
    fn get_next_page(&mut self) -> Result<Option<Page>, ParquetError> {
        let mut span = self.row.span();
        let (bytes, values) = std::mem::take(&mut span.latest);
        span.whole = (span.whole.0 + bytes, span.whole.1 + values);
        if span.whole.0 > LARGEST_DOCUMENT || span.whole.1 > MOST_PIECES {
            return Ok(None);
        }
        let page = self.pages.get_next_page()?;
        if let Some(page) = page.as_ref().filter(|page| page.is_data_page()) {
            span.latest = (page.buffer().len(), page.num_values() as usize);
        }
        Ok(page)
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>, ParquetError> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<(), ParquetError> {
        self.pages.skip_next_page()
    }

    fn at_record_boundary(&mut self) -> Result<bool, ParquetError> {
        self.pages.at_record_boundary()
    }
}

impl Iterator for Watched {
    type Item = Result<Page, ParquetError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
