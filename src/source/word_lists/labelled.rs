//! Labelled queries: `typed<TAB>intended`.

use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::source::bytes::input::Text;
use crate::source::bytes::walk::each_text;
use crate::source::formats::table::{self, Layout, Sample};
use crate::source::names::{cell, is_named};
use crate::source::report::{Report, RowCount};
use crate::source::sources::Reading;

const TYPED: &[&str] = &["typed", "query", "input", "misspelled", "misspelling", "typo"];
const INTENDED: &[&str] = &["intended", "correct", "corrected", "correction", "expected", "target"];

/// A query as it was typed and as it was meant.
#[derive(Clone, Debug, PartialEq)]
pub struct Labelled {
    pub typed: String,
    pub intended: String,
}

pub fn read(paths: &[PathBuf], reading: &Reading, report: &mut Report) -> Result<Vec<Labelled>> {
    let mut set = Vec::new();
    each_text(paths, reading, report, |text, report| read_text(text, reading, report, &mut set))?;
    match paths.first() {
        Some(path) if set.is_empty() => {
            Err(Error::input(path, None, "no queries; write each line as typed<TAB>intended"))
        }
        _ => Ok(set),
    }
}

pub fn read_text(text: Text, reading: &Reading, report: &mut Report, set: &mut Vec<Labelled>) -> Result<()> {
    let samples = Sample::all(&text, reading);
    let is_header = |row: &[String]| [TYPED, INTENDED].iter().all(|known| row.iter().any(|name| is_named(name, known)));
    let headerless = || {
        samples.iter().find(|sample| sample.width() == 2).unwrap_or(&samples[0]).with_columns(&["typed", "intended"])
    };
    let layout = match table::is_json(&text) {
        true => Layout::Json,
        false => Layout::Delimited(table::find_header(&samples, is_header).unwrap_or_else(headerless)),
    };
    let path = text.path.clone();
    let mut rows = RowCount::new(&path, report);
    let labelled = |row: Vec<(String, String)>| match (cell(&row, TYPED), cell(&row, INTENDED)) {
        (Some(typed), Some(intended)) if !intended.is_empty() => {
            Ok(Labelled { typed: typed.into(), intended: intended.into() })
        }
        _ => Err("no intended query; write each line as typed<TAB>intended".to_owned()),
    };
    layout.each_row(text, |line, row| {
        set.extend(rows.row(line, row.and_then(labelled)));
        Ok(())
    })?;
    rows.finish()
}
