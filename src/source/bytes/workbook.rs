//! Turns each sheet of an Excel workbook into CSV.

use std::io::{Read, Seek, Write};
use std::path::Path;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::bundle::Bundle;
use super::compression::broken;
use super::input::Converted;
use crate::error::{Error, Result};
use crate::source::limits::{self, Expansion, LARGEST_DOCUMENT};
use crate::source::report::Report;
use crate::source::waiting::temporary_error;

/// Excel's own bounds.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;
/// A spreadsheet's numbers have 15 digits, so from here on neighbouring ids are one number.
const ROUNDED_FROM: f64 = 1e15;

pub fn read(file: impl Read + Seek, path: &Path, expansion: &Expansion, report: &mut Report) -> Result<Bundle> {
    let failed = |cause: XlsxError| Error::io(path)(broken("Excel", &cause));
    let (mut workbook, mut bundle) = (Xlsx::new(file).map_err(failed)?, Bundle::new(Some(Converted::Sheet))?);
    for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        if sheet.visible != SheetVisible::Visible {
            report.skip(&Error::input(
                path,
                None,
                format!("the sheet `{}` is hidden; show it to have it read", sheet.name),
            ));
            continue;
        }
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(failed)?;
        let (mut has_any, mut last, mut row_bytes, mut is_rounded) = (false, (0, 0), 0, false);
        while let Some(cell) = cells.next_cell().map_err(failed)? {
            let (text, (row, column)) = (text(cell.get_value()), cell.get_position());
            if text.is_empty() {
                continue;
            }
            if row >= MOST_ROWS || column >= MOST_COLUMNS || (has_any && (row, column) <= last) {
                return Err(failed(XlsxError::Unexpected("a cell is out of place")));
            }
            // One shared string may stand in every cell of a row.
            row_bytes = text.len() + if row == last.0 { row_bytes } else { 0 };
            if row_bytes > LARGEST_DOCUMENT {
                return Err(limits::too_large(path, u64::from(row) + 1));
            }
            if !is_rounded && matches!(cell.get_value(), DataRef::Float(number) if number.abs() >= ROUNDED_FROM) {
                is_rounded = true;
                let place = format!("row {} of the sheet `{}`", row + 1, sheet.name);
                let remedy = "if it is an id, a user or a value to filter by, save its column as text";
                report.guess(path, &format!("{place} has a number of over 15 digits, which is rounded; {remedy}"));
            }
            let columns_on = if row == last.0 { column - last.1 } else { column };
            let gap = "\n".repeat((row - last.0) as usize) + &",".repeat(columns_on as usize);
            // A lone column that needs no quotes has none, so that it can be a plain list.
            let cell =
                if text.contains([',', '"', '\n', '\r']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text };
            expansion.add(gap.len() + cell.len()).map_err(Error::io(path))?;
            if !has_any {
                bundle.start(sheet.name.replace('/', "-").into())?;
            }
            write!(bundle.last(), "{gap}{cell}").map_err(temporary_error)?;
            (has_any, last) = (true, (row, column));
        }
    }
    Ok(bundle)
}

fn text(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(time) => {
            // A time that is out of any calendar is left as its number.
            const LAST_DAY: f64 = 2_958_466.0;
            if !(0.0..LAST_DAY).contains(&time.as_f64()) {
                return time.as_f64().to_string();
            }
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let (date, clock) =
                (format!("{year:04}-{month:02}-{day:02}"), format!("{hour:02}:{minute:02}:{second:02}"));
            match time.as_f64() {
                ..1.0 => clock,
                days if days.fract() == 0.0 => date,
                _ => format!("{date} {clock}"),
            }
        }
    }
}
