//! Turns a Parquet file into JSON Lines. Each leaf column is a key, such as `maker.name`.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use parquet::basic::{ConvertedType, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, RowGroupReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;

use super::bundle::Bundle;
use super::compression::broken;
use super::input::{Converted, Input};
use super::limits::Swelling;
use super::waiting::temporary_error;
use crate::error::{Error, Result};

/// What a value counts for in the file's swelling, since runs of them take no bytes at all.
const VALUE_BYTES: usize = 16;
const SECONDS_IN_A_DAY: i64 = 86_400;

pub fn read(input: Input) -> Result<Bundle> {
    let (path, swelling, file) = (input.path.clone(), input.swelling.clone(), input.into_file()?);
    let convert = || {
        let mut bundle = Bundle::new(Some(Converted::Parquet))?;
        let (reader, out) = (SerializedFileReader::new(file).map_err(failed(&path))?, bundle.start(PathBuf::new())?);
        for at in 0..reader.num_row_groups() {
            let group = reader.get_row_group(at).map_err(failed(&path))?;
            count_pages(&*group, &path, &swelling)?;
            write_rows(&*group, out, &path, &swelling)?;
        }
        Ok(bundle)
    };
    // The decoder trusts some of a file's own numbers.
    catch_unwind(AssertUnwindSafe(convert))
        .unwrap_or_else(|_| Err(Error::io(&path)(broken("Parquet", &"its numbers do not agree"))))
}

fn failed(path: &Path) -> impl Fn(ParquetError) -> Error {
    move |cause| match cause.to_string() {
        said if said.contains("Disabled feature") || matches!(cause, ParquetError::NYI(_)) => {
            Error::input(path, None, format!("{said}; save it with snappy, gzip, zstd or lz4"))
        }
        said => Error::io(path)(broken("Parquet", &said)),
    }
}

/// Counts what the pages unpack to, before any of it is decoded into memory.
fn count_pages(group: &dyn RowGroupReader, path: &Path, swelling: &Swelling) -> Result<()> {
    for column in 0..group.num_columns() {
        for page in group.get_column_page_reader(column).map_err(failed(path))? {
            let page = page.map_err(failed(path))?;
            swelling.add(page.buffer().len().max(VALUE_BYTES * page.num_values() as usize)).map_err(Error::io(path))?;
        }
    }
    Ok(())
}

fn write_rows(group: &dyn RowGroupReader, out: &mut impl Write, path: &Path, swelling: &Swelling) -> Result<()> {
    let mut columns = Vec::new();
    for (at, column) in group.metadata().columns().iter().map(|column| column.column_descr()).enumerate() {
        columns.push((json(&name(column)), column, group.get_column_reader(at).map_err(failed(path))?));
    }
    let mut write = |text: &str| {
        swelling.add(text.len()).map_err(Error::io(path))?;
        out.write_all(text.as_bytes()).map_err(temporary_error)
    };
    for _ in 0..if columns.is_empty() { 0 } else { group.metadata().num_rows() } {
        for (at, (name, column, reader)) in columns.iter_mut().enumerate() {
            write(&format!("{}{name}:[", if at == 0 { '{' } else { ',' }))?;
            let mut written = 0;
            next_values(reader, column, path, &mut |value| {
                written += 1;
                write(&format!("{}{}", if written == 1 { "" } else { "," }, json(&value)))
            })?;
            write(if written == 0 { "null]" } else { "]" })?;
        }
        write("}\n")?;
    }
    Ok(())
}

fn json(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A column's path, without the levels that lists and maps are made of.
fn name(column: &ColumnDescriptor) -> String {
    let mut name = column.path().string();
    for level in [".list.element", ".list.item", ".bag.array_element", ".key_value"] {
        name = name.replace(level, "");
    }
    name
}

/// Visits a column's values in the next row, as text.
fn next_values(
    reader: &mut ColumnReader,
    column: &ColumnDescriptor,
    path: &Path,
    visit: &mut dyn FnMut(String) -> Result<()>,
) -> Result<()> {
    let is_decimal = column.converted_type() == ConvertedType::DECIMAL;
    let decimal = |number: f64| (number / 10f64.powi(column.type_scale())).to_string();
    let whole = |number: i64| match column.converted_type() {
        ConvertedType::DECIMAL => decimal(number as f64),
        ConvertedType::DATE => jiff::Timestamp::from_second(number.saturating_mul(SECONDS_IN_A_DAY))
            .map_or(String::new(), |time| time.to_string()),
        ConvertedType::UINT_32 => (number as u32).to_string(),
        ConvertedType::UINT_64 => number.cast_unsigned().to_string(),
        _ => number.to_string(),
    };
    let fraction = |number: f64| if number.is_finite() { number.to_string() } else { String::new() };
    let bytes = |bytes: &[u8]| match bytes {
        [first, rest @ ..] if is_decimal => {
            decimal(rest.iter().fold(first.cast_signed().into(), |number, &byte| 256.0 * number + f64::from(byte)))
        }
        _ if column.logical_type_ref() == Some(&LogicalType::Uuid) => {
            let dash = |at| if [4, 6, 8, 10].contains(&at) { "-" } else { "" };
            bytes.iter().enumerate().map(|(at, byte)| format!("{}{byte:02x}", dash(at))).collect()
        }
        // Bytes that are not text, such as an image, have no words.
        _ => str::from_utf8(bytes).unwrap_or_default().into(),
    };
    match reader {
        ColumnReader::BoolColumnReader(reader) => next_row(reader, path)?.iter().try_for_each(|v| visit(v.to_string())),
        ColumnReader::Int32ColumnReader(reader) => {
            next_row(reader, path)?.iter().try_for_each(|&v| visit(whole(v.into())))
        }
        ColumnReader::Int64ColumnReader(reader) => next_row(reader, path)?.iter().try_for_each(|&v| visit(whole(v))),
        ColumnReader::Int96ColumnReader(reader) => {
            next_row(reader, path)?.iter().try_for_each(|v| visit(v.to_seconds().to_string()))
        }
        ColumnReader::FloatColumnReader(reader) => {
            next_row(reader, path)?.iter().try_for_each(|&v| visit(fraction(v.into())))
        }
        ColumnReader::DoubleColumnReader(reader) => {
            next_row(reader, path)?.iter().try_for_each(|&v| visit(fraction(v)))
        }
        ColumnReader::ByteArrayColumnReader(reader) => {
            next_row(reader, path)?.iter().try_for_each(|v| visit(bytes(v.data())))
        }
        ColumnReader::FixedLenByteArrayColumnReader(reader) => {
            next_row(reader, path)?.iter().try_for_each(|v| visit(bytes(v.data())))
        }
    }
}

fn next_row<T: DataType>(reader: &mut ColumnReaderImpl<T>, path: &Path) -> Result<Vec<T::T>> {
    let (mut definitions, mut repetitions, mut values) = (Vec::new(), Vec::new(), Vec::new());
    match reader.read_records(1, Some(&mut definitions), Some(&mut repetitions), &mut values).map_err(failed(path))? {
        (0, ..) => Err(failed(path)(ParquetError::EOF("a column has too few rows".into()))),
        _ => Ok(values),
    }
}
