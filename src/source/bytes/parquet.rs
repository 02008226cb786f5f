//! Turns a Parquet file into JSON Lines. Each leaf column is a key, such as `maker.name`.

use std::cell::Cell;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, RowGroupReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;

use super::bundle::Bundle;
use super::compression::broken;
use super::input::{Converted, Input};
use super::parquet_pages::Guarded;
use super::parquet_values::{self as values, Value};
use crate::error::{Error, Result};
use crate::source::limits::{self, LARGEST_DOCUMENT};
use crate::source::waiting::temporary_error;

pub fn read(input: Input) -> Result<Bundle> {
    let (path, meter, (file, size)) = (input.path.clone(), input.meter.clone(), input.into_file()?);
    let file =
        Guarded { file: file.into(), size, path: path.clone(), meter, row: Arc::default(), held: Arc::default() };
    let convert = || {
        let (reader, mut bundle) = (SerializedFileReader::new(file.clone()).map_err(failed(&path))?, Bundle::new()?);
        bundle.start(PathBuf::new(), Some(Converted::Parquet))?;
        for at in 0..reader.num_row_groups() {
            write_group(&*reader.get_row_group(at).map_err(failed(&path))?, &file, bundle.last())?;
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
    move |cause| match (cause.to_string(), cause) {
        (_, ParquetError::External(cause)) if cause.is::<Error>() => *cause.downcast().expect("it is of that type"),
        (said, cause) if said.contains("Disabled feature") || matches!(cause, ParquetError::NYI(_)) => {
            Error::input(path, None, format!("{said}; save it with snappy, gzip, zstd or lz4"))
        }
        (said, _) => Error::io(path)(broken("Parquet", &said)),
    }
}

fn write_group(group: &dyn RowGroupReader, file: &Guarded, out: &mut impl Write) -> Result<()> {
    let mut columns = Vec::new();
    file.held.store(0, Relaxed);
    for (at, chunk) in group.metadata().columns().iter().enumerate() {
        let pages = group.get_column_page_reader(at).map_err(failed(&file.path))?;
        let reader = get_column_reader(chunk.column_descr_ptr(), file.watch(pages, chunk.column_descr_ptr()));
        columns.push((name(chunk.column_descr()), chunk.column_descr(), reader));
    }
    for _ in 0..if columns.is_empty() { 0 } else { group.metadata().num_rows() } {
        let mut line = Line { json: vec![b'{'], path: &file.path, row: file.row.fetch_add(1, Relaxed) + 1 };
        for (name, column, reader) in &mut columns {
            line.add_string(name, b':')?;
            line.add_cell(column, reader)?;
        }
        line.close(b"}\n");
        file.meter.add_made(line.json.len()).map_err(Error::io(&file.path))?;
        out.write_all(&line.json).map_err(temporary_error)?;
    }
    Ok(())
}

/// One row as JSON. Each value in it is followed by a comma, until its list or object is closed.
struct Line<'a> {
    json: Vec<u8>,
    path: &'a Path,
    row: u64,
}

impl Line<'_> {
    /// Adds a column's values in the next row.
    fn add_cell(&mut self, column: &ColumnDescriptor, reader: &mut ColumnReader) -> Result<()> {
        use ColumnReader::*;
        match reader {
            BoolColumnReader(reader) => self.add_values(column, reader, |v| Some(v.to_string().into())),
            Int32ColumnReader(reader) => self.add_values(column, reader, |&v| values::whole(v.into(), column)),
            Int64ColumnReader(reader) => self.add_values(column, reader, |&v| values::whole(v, column)),
            Int96ColumnReader(reader) => self.add_values(column, reader, |v| Some(values::seconds(v.to_seconds()))),
            FloatColumnReader(reader) => self.add_values(column, reader, |&v| Some(values::float(v))),
            DoubleColumnReader(reader) => self.add_values(column, reader, |&v| Some(values::float(v))),
            ByteArrayColumnReader(reader) => self.add_values(column, reader, |v| values::bytes(v.data(), column)),
            FixedLenByteArrayColumnReader(reader) => {
                self.add_values(column, reader, |v| values::bytes(v.data(), column))
            }
        }
    }

    /// The same, given what a value's text is. Only a decimal that is too wide has none.
    fn add_values<T: DataType>(
        &mut self,
        column: &ColumnDescriptor,
        reader: &mut ColumnReaderImpl<T>,
        as_text: impl Fn(&T::T) -> Option<Value<'_>>,
    ) -> Result<()> {
        let mut all = Vec::new();
        let read = reader.read_records(1, Some(&mut Vec::new()), Some(&mut Vec::new()), &mut all);
        if read.map_err(failed(self.path))?.0 == 0 {
            return Err(failed(self.path)(ParquetError::EOF("a column has too few rows".into())));
        }
        if all.is_empty() {
            return self.add_string("", b',');
        }
        for (at, value) in all.iter().enumerate() {
            let too_wide =
                || limits::over(self.path, self.row, values::MOST_DIGITS, "digits in a decimal; make it text");
            let Value { text, also } = as_text(value).ok_or_else(too_wide)?;
            // A string in a list is one value whatever it holds, so only a list may be written as one.
            if column.max_rep_level() == 0 && also.is_none() {
                return self.add_string(&text, b',');
            }
            self.json.extend((at == 0).then_some(b'['));
            [Some(&*text), also.as_deref()].into_iter().flatten().try_for_each(|text| self.add_string(text, b','))?;
        }
        self.close(b"],");
        Ok(())
    }

    fn add_string(&mut self, text: &str, after: u8) -> Result<()> {
        if self.json.len() + text.len() > LARGEST_DOCUMENT {
            return Err(limits::too_large(self.path, self.row));
        }
        serde_json::to_writer(&mut self.json, text).expect("writing to memory cannot fail");
        self.json.push(after);
        Ok(())
    }

    fn close(&mut self, mark: &[u8]) {
        self.json.pop();
        self.json.extend(mark);
    }
}

/// A column's path, without the levels that lists and maps are made of.
fn name(column: &ColumnDescriptor) -> String {
    let mut name = column.path().string();
    for level in [".list.element", ".list.item", ".bag.array_element", ".key_value"] {
        name = name.replace(level, "");
    }
    name
}
