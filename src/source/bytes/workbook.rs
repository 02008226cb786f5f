//! Turns each sheet of an Excel workbook into CSV.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Write};
use std::path::Path;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use zip::ZipArchive;

use super::bundle::Bundle;
use super::compression::broken;
use super::input::Converted;
use super::workbook_parts::{MOST_COLUMNS, MOST_ROWS, Parts};
use crate::error::{Error, Result};
use crate::source::limits::{self, LARGEST_DOCUMENT};
use crate::source::report::Report;
use crate::source::summary::{excerpt, plural};
use crate::source::waiting::temporary_error;

/// A spreadsheet's numbers have 15 digits, so from here on neighbouring ids are one number.
const ROUNDED_FROM: f64 = 1e15;

pub fn read(archive: ZipArchive<BufReader<File>>, size: u64, path: &Path, report: &mut Report) -> Result<Bundle> {
    let failed = |cause: XlsxError| Error::io(path)(broken("Excel", &cause));
    let mut parts = Parts { archive, path, meter: report.meter.clone() };
    parts.check_held(size)?;
    let mut hidden_in = HashMap::new();
    for (sheet, part) in parts.sheets()? {
        hidden_in.insert(sheet, parts.hidden_in(&part)?);
    }
    let (mut workbook, mut bundle) = (Xlsx::new(parts.archive.into_inner()).map_err(failed)?, Bundle::new()?);
    for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let name = excerpt(&sheet.name);
        if sheet.visible != SheetVisible::Visible {
            report.skip(&Error::input(path, None, format!("the sheet `{name}` is hidden; show it to have it read")));
            continue;
        }
        let hidden =
            hidden_in.remove(&sheet.name).ok_or_else(|| failed(XlsxError::Unexpected("a sheet has no part")))?;
        if !hidden.rows.is_empty() {
            let rows = plural(hidden.rows.len() as u64, "row");
            report.guess(path, &format!("left out {rows} that the sheet `{name}` hides; show them to have them read"));
        }
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(failed)?;
        let (mut first_row, mut last, mut row_bytes) = (None, (0, 0), 0);
        while let Some(cell) = cells.next_cell().map_err(failed)? {
            let (text, (row, column)) = (text(cell.get_value()), cell.get_position());
            // The first row stays, since without a header nothing would say which rows are drafts.
            if text.is_empty() || (hidden.rows.contains(&row) && first_row.is_some_and(|first| first != row)) {
                continue;
            }
            if row >= MOST_ROWS || column >= MOST_COLUMNS || (first_row.is_some() && (row, column) <= last) {
                return Err(failed(XlsxError::Unexpected("a cell is out of place")));
            }
            // One shared string may stand in every cell of a row.
            row_bytes = text.len() + if row == last.0 { row_bytes } else { 0 };
            if row_bytes > LARGEST_DOCUMENT {
                return Err(limits::too_large(path, u64::from(row) + 1));
            }
            if matches!(cell.get_value(), DataRef::Float(number) if number.abs() >= ROUNDED_FROM) {
                let place = format!("row {}, column {} of the sheet `{name}`", row + 1, column + 1);
                let problem = "has a number of over 15 digits, which a workbook rounds; save its column as text";
                return Err(Error::input(path, None, format!("{place} {problem}")));
            }
            let columns_on = if row == last.0 { column - last.1 } else { column };
            let gap = "\n".repeat((row - last.0) as usize) + &",".repeat(columns_on as usize);
            // A lone column that needs no quotes has none, so that it can be a plain list.
            let cell =
                if text.contains([',', '"', '\n', '\r']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text };
            report.meter.add_made(gap.len() + cell.len()).map_err(Error::io(path))?;
            if first_row.is_none() {
                let converted = Converted::Sheet { hidden: hidden.columns.clone() };
                bundle.start(sheet.name.replace('/', "-").into(), Some(converted))?;
            }
            write!(bundle.last(), "{gap}{cell}").map_err(temporary_error)?;
            (first_row, last) = (first_row.or(Some(row)), (row, column));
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
