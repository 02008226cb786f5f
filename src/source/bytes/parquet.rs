//! Turns a Parquet file into JSON Lines. Each leaf column is a key, such as `maker.name`.

use std::cell::Cell;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, RowGroupReader, SerializedFileReader};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::bundle::Bundle;
use super::compression::broken;
use super::input::{Converted, Input};
use super::parquet_pages::{self, RowSpan};
use super::parquet_values::{self as values, Value};
use crate::error::{Error, Result};
use crate::source::limits::{self, Expansion, LARGEST_DOCUMENT};
use crate::source::waiting::temporary_error;

pub fn read(input: Input) -> Result<Bundle> {
    let (path, expansion, file) = (input.path.clone(), input.expansion.clone(), input.into_file()?);
    let convert = || {
        let mut bundle = Bundle::new()?;
        bundle.start(PathBuf::new(), Some(Converted::Parquet))?;
        let reader = SerializedFileReader::new(file.try_clone().map_err(temporary_error)?).map_err(failed(&path))?;
        let mut lines = Lines { out: bundle.last(), path: &path, row: 0, row_bytes: 0 };
        for at in 0..reader.num_row_groups() {
            let group = reader.get_row_group(at).map_err(failed(&path))?;
            parquet_pages::check(group.metadata(), &file, &path, &expansion)?;
            lines.write_group(&*group, &expansion)?;
        }
        Ok(bundle)
    };
    // The decoder trusts some of a file's own numbers.
    IS_DECODING.set(true);
    let outcome = catch_unwind(AssertUnwindSafe(convert));
    IS_DECODING.set(false);
    outcome.unwrap_or_else(|_| Err(Error::io(&path)(broken("Parquet", &"its numbers do not agree"))))
}

thread_local!(static IS_DECODING: Cell<bool> = const { Cell::new(false) });

/// Keeps the process from printing those panics of the decoder, since each becomes an error.
pub fn silence_decoder() {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !IS_DECODING.get() {
            print(panic);
        }
    }));
}

fn failed(path: &Path) -> impl Fn(ParquetError) -> Error {
    move |cause| match cause.to_string() {
        said if said.contains("Disabled feature") || matches!(cause, ParquetError::NYI(_)) => {
            Error::input(path, None, format!("{said}; save it with snappy, gzip, zstd or lz4"))
        }
        said => Error::io(path)(broken("Parquet", &said)),
    }
}

/// The file's rows as they are written out. Writing fails once a row is too long.
struct Lines<'a> {
    out: &'a mut dyn Write,
    path: &'a Path,
    row: u64,
    row_bytes: usize,
}

impl Write for Lines<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.row_bytes += bytes.len();
        if self.row_bytes > LARGEST_DOCUMENT {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.out.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Lines<'_> {
    fn write_group(&mut self, group: &dyn RowGroupReader, expansion: &Expansion) -> Result<()> {
        let mut columns = Vec::new();
        for (at, chunk) in group.metadata().columns().iter().enumerate() {
            let (descriptor, span) = (chunk.column_descr_ptr(), RowSpan::default());
            let pages = span.watch(group.get_column_page_reader(at).map_err(failed(self.path))?);
            let reader = get_column_reader(descriptor.clone(), pages);
            columns.push((Column { name: name(&descriptor), descriptor, span }, reader));
        }
        for _ in 0..if columns.is_empty() { 0 } else { group.metadata().num_rows() } {
            (self.row, self.row_bytes) = (self.row + 1, 0);
            for (at, (column, reader)) in columns.iter_mut().enumerate() {
                self.mark(if at == 0 { "{" } else { "," })?;
                self.string(&column.name)?;
                self.write_cell(column, reader)?;
            }
            self.mark("}\n")?;
            expansion.add(self.row_bytes).map_err(Error::io(self.path))?;
        }
        Ok(())
    }

    /// Writes a column's values in the next row.
    fn write_cell(&mut self, column: &Column, reader: &mut ColumnReader) -> Result<()> {
        let kind = &*column.descriptor;
        match reader {
            ColumnReader::BoolColumnReader(reader) => self.cell(column, reader, |v| Some(v.to_string().into())),
            ColumnReader::Int32ColumnReader(reader) => self.cell(column, reader, |&v| values::whole(v.into(), kind)),
            ColumnReader::Int64ColumnReader(reader) => self.cell(column, reader, |&v| values::whole(v, kind)),
            ColumnReader::Int96ColumnReader(reader) => {
                self.cell(column, reader, |v| Some(values::seconds(v.to_seconds())))
            }
            ColumnReader::FloatColumnReader(reader) => self.cell(column, reader, |&v| Some(values::float(v))),
            ColumnReader::DoubleColumnReader(reader) => self.cell(column, reader, |&v| Some(values::float(v))),
            ColumnReader::ByteArrayColumnReader(reader) => self.cell(column, reader, |v| values::bytes(v.data(), kind)),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.cell(column, reader, |v| values::bytes(v.data(), kind))
            }
        }
    }

    /// The same, given what a value's text is. Only a decimal that is too wide has none.
    fn cell<T: DataType>(
        &mut self,
        column: &Column,
        reader: &mut ColumnReaderImpl<T>,
        as_text: impl Fn(&T::T) -> Option<Value<'_>>,
    ) -> Result<()> {
        let (mut definitions, mut repetitions, mut all) = (Vec::new(), Vec::new(), Vec::new());
        column.span.start_row();
        let read = reader.read_records(1, Some(&mut definitions), Some(&mut repetitions), &mut all);
        column.span.check(self.path, self.row)?;
        if read.map_err(failed(self.path))?.0 == 0 {
            return Err(failed(self.path)(ParquetError::EOF("a column has too few rows".into())));
        }
        if all.is_empty() {
            return self.mark(":null");
        }
        for (at, value) in all.iter().enumerate() {
            let too_wide =
                || limits::over(self.path, self.row, values::MOST_DIGITS, "digits in a decimal; make it text");
            let Value { text, also } = as_text(value).ok_or_else(too_wide)?;
            // A string in a list is one value whatever it holds, so only a list may be written as one.
            if column.descriptor.max_rep_level() == 0 && also.is_none() {
                self.mark(":")?;
                return self.string(&text);
            }
            self.mark(if at == 0 { ":[" } else { "," })?;
            self.string(&text)?;
            if let Some(also) = also {
                self.mark(",")?;
                self.string(&also)?;
            }
        }
        self.mark("]")
    }

    fn mark(&mut self, mark: &str) -> Result<()> {
        self.write_all(mark.as_bytes()).map_err(|cause| self.refusal(cause))
    }

    fn string(&mut self, text: &str) -> Result<()> {
        serde_json::to_writer(&mut *self, text).map_err(|cause| self.refusal(cause.into()))
    }

    fn refusal(&self, cause: io::Error) -> Error {
        if self.row_bytes > LARGEST_DOCUMENT { limits::too_large(self.path, self.row) } else { temporary_error(cause) }
    }
}

struct Column {
    name: String,
    descriptor: ColumnDescPtr,
    span: RowSpan,
}

/// A column's path, without the levels that lists and maps are made of.
fn name(column: &ColumnDescriptor) -> String {
    let mut name = column.path().string();
    for level in [".list.element", ".list.item", ".bag.array_element", ".key_value"] {
        name = name.replace(level, "");
    }
    name
}
