//! Keeps a Parquet file's pages within the limits. The decoder makes room for whatever a page claims, and gathers a
//! row's whole list before it shows any of it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::iter::{Peekable, once};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use bytes::Bytes;
use parquet::basic::{self, Encoding};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::Int32Type;
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{ChunkReader, Length};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor, Type};

use crate::error::Error;
use crate::source::limits::{self, Meter, UNPACKING_MEMORY};

/// The memory that a decoded value takes beside its text.
const DECODED: u64 = 36;

/// A file that refuses a page which is too large, before it is unpacked. Its clones share their counts.
#[derive(Clone)]
pub struct Guarded {
    pub file: Arc<File>,
    pub size: u64,
    pub path: PathBuf,
    pub meter: Meter,
    /// The number of the row that is being read.
    pub row: Arc<AtomicU64>,
    /// The memory that the columns of its row group hold.
    pub held: Arc<AtomicU64>,
}

impl Guarded {
    fn check(&self, held: u64) -> Result<()> {
        limits::check_held(held, self.size, &self.path, "save it with smaller pages and rows").map_err(ours)
    }

    fn hold(&self, bytes: u64) -> Result<u64> {
        self.check(self.held.fetch_add(bytes, Relaxed) + bytes)?;
        self.meter.add_made(bytes as usize).map_err(|refusal| ours(Error::io(&self.path)(refusal)))?;
        Ok(bytes)
    }

    /// The pages of a column, which fail once the row's columns hold too much between them.
    pub fn watch(&self, pages: Box<dyn PageReader>, column: ColumnDescPtr) -> Box<dyn PageReader> {
        // The last row that took a page, and the memory of those that it took. A dictionary is held to the end.
        let (file, mut row, mut taken) = (self.clone(), 0, 0);
        Pages::boxed(pages.map(move |page| {
            let (page, is_list) = (page?, column.max_rep_level() > 0);
            if row != file.row.load(Relaxed) {
                file.held.fetch_sub(std::mem::take(&mut taken), Relaxed);
                row = file.row.load(Relaxed);
            }
            // A dictionary is decoded whole, and one row's list may fill a page.
            let decoded = if is_list || page.is_dictionary_page() { page.num_values().into() } else { 0 };
            let memory = file.hold(page.buffer().len() as u64 + DECODED * decoded)?;
            if page.is_data_page() {
                taken += memory + if is_list { file.hold(repeated_bytes(&page, &column)?)? } else { 0 };
            }
            Ok(page)
        }))
    }
}

fn ours(refusal: Error) -> ParquetError {
    ParquetError::External(Box::new(refusal))
}

/// How many bytes the strings of a page copy from those before them. DELTA_BYTE_ARRAY opens with those lengths, so
/// they are read as a page of numbers.
fn repeated_bytes(page: &Page, column: &ColumnDescriptor) -> Result<u64> {
    let mut numbers = page.clone();
    match &mut numbers {
        Page::DataPage { encoding: encoding @ Encoding::DELTA_BYTE_ARRAY, .. }
        | Page::DataPageV2 { encoding: encoding @ Encoding::DELTA_BYTE_ARRAY, .. } => {
            *encoding = Encoding::DELTA_BINARY_PACKED;
        }
        _ => return Ok(0),
    }
    let kind = Type::primitive_type_builder("length", basic::Type::INT32).build()?;
    let column = ColumnDescriptor::new(kind.into(), column.max_def_level(), column.max_rep_level(), "length".into());
    let (mut reader, mut lengths) =
        (ColumnReaderImpl::<Int32Type>::new(column.into(), Pages::boxed(once(Ok(numbers)))), Vec::new());
    reader.read_records(page.num_values() as usize + 1, Some(&mut Vec::new()), Some(&mut Vec::new()), &mut lengths)?;
    Ok(lengths.into_iter().map(|length| u64::from(length.cast_unsigned())).sum())
}

impl Length for Guarded {
    fn len(&self) -> u64 {
        self.size
    }
}

impl ChunkReader for Guarded {
    type T = BufReader<File>;

    /// The crate asks this for each page's header, which it keeps to itself, and for the file's last bytes.
    fn get_read(&self, start: u64) -> Result<Self::T> {
        /// What Thrift writes before each of a header's first numbers: its type, and twice its unpacked size.
        const NUMBER: u8 = 0x15;
        let mut reader = self.file.get_read(start)?;
        match reader.fill_buf()? {
            [_, _, _, _, b'P', b'A', b'R', b'1'] => {}
            [NUMBER, _, NUMBER, size @ ..] => {
                self.check(prost::encoding::decode_varint(&mut &*size).unwrap_or(u64::MAX) / 2)?
            }
            _ => return Err(ParquetError::General("a page's header is not valid".into())),
        }
        Ok(reader)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        const GZIP: &[u8] = b"\x1F\x8B\x08";
        /// Deflate packs no tighter than this.
        const TIGHTEST: u64 = 1_032;
        self.check(length as u64)?;
        let bytes = self.file.get_bytes(start, length)?;
        // The crate unpacks gzip to its end, whatever size the header gives.
        if let Some(at) = memchr::memmem::find(&bytes, GZIP).filter(|_| TIGHTEST * length as u64 > UNPACKING_MEMORY) {
            let (mut page, mut unpacked) = (flate2::read::MultiGzDecoder::new(&bytes[at..]), 0);
            while let Ok(more @ 1..) = io::copy(&mut (&mut page).take(1 << 20), &mut io::sink()) {
                unpacked += more;
                self.check(unpacked)?;
            }
        }
        Ok(bytes)
    }
}

/// Any pages, as the crate's column readers take them.
struct Pages<I: Iterator>(Peekable<I>);

impl<I: Iterator<Item = Result<Page>> + Send + 'static> Pages<I> {
    fn boxed(pages: I) -> Box<dyn PageReader> {
        Box::new(Self(pages.peekable()))
    }
}

impl<I: Iterator<Item = Result<Page>>> Iterator for Pages<I> {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl<I: Iterator<Item = Result<Page>> + Send> PageReader for Pages<I> {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        self.next().transpose()
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        // With no count of rows, the reader finds by itself whether a row goes on in the next page.
        let unknown = |page: &Result<Page>| PageMetadata {
            num_rows: None,
            num_levels: None,
            is_dict: page.as_ref().is_ok_and(Page::is_dictionary_page),
        };
        Ok(self.0.peek().map(unknown))
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.get_next_page().map(drop)
    }
}
