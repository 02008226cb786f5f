//! Files of `n-gram<TAB>count`.

use std::path::PathBuf;

use crate::error::Result;
use crate::source::bytes::input::Text;
use crate::source::bytes::walk::each_text;
use crate::source::formats::table::{self, Layout, Sample};
use crate::source::limits::LONGEST_NAME;
use crate::source::names::{cell, is_named};
use crate::source::report::{Report, RowCount};
use crate::source::sources::Reading;
use crate::source::totals::Totals;

const GRAM: &[&str] = &["ngram", "gram", "word", "words", "term", "token", "phrase", "text"];
const COUNT: &[&str] = &["count", "frequency", "freq", "occurrences"];

/// Visits each n-gram and its count in the files at `paths`.
pub fn read(paths: &[PathBuf], reading: &Reading, report: &mut Report, mut visit: impl FnMut(&str, u64)) -> Result<()> {
    for path in paths {
        each_text(std::slice::from_ref(path), reading, report, |text, report| {
            read_text(text, reading, report, &mut visit)
        })?;
        report.end_source(path, "n-gram");
    }
    Ok(())
}

pub fn read_text(text: Text, reading: &Reading, report: &mut Report, visit: &mut impl FnMut(&str, u64)) -> Result<()> {
    let path = text.path.clone();
    let (layout, mut totals) = (layout(&text, reading), Totals::default());
    report.summary.add_file(layout.as_ref().map_or("lines that end in a count", |layout| layout.format(&text)));
    let mut rows = RowCount::new(&path, report);
    let mut take = |line, gram: Result<(&str, &str), String>| {
        if let Some((gram, count)) = rows.row(line, gram.and_then(|(gram, count)| checked(gram, count)))
            && !totals.holds(gram, count, || (gram.to_owned(), count))
        {
            rows.report.summary.items += 1;
            visit(gram, count);
        }
        Ok(())
    };
    let no_count = || "no count; write each line as n-gram<TAB>count".to_owned();
    match layout {
        Some(layout) => layout.each_row(text, |line, row| match row {
            Ok(row) => take(line, cell(&row, GRAM).zip(cell(&row, COUNT)).ok_or_else(no_count)),
            Err(problem) => take(line, Err(problem)),
        })?,
        None => text.each_line(|line, row| {
            take(line, row.trim().rsplit_once('\t').or(row.trim().rsplit_once(' ')).ok_or_else(no_count))
        })?,
    }
    for (gram, count) in totals.finish() {
        rows.report.summary.items += 1;
        visit(&gram, count);
    }
    rows.finish()
}

fn checked<'a>(gram: &'a str, count: &str) -> Result<(&'a str, u64), String> {
    if gram.len() > LONGEST_NAME {
        return Err(format!("over the limit of {LONGEST_NAME} bytes in an n-gram; give one to three words"));
    }
    Ok((gram, table::count(count)?))
}

/// The table's layout, or `None` where the count simply ends each line after white space.
fn layout(text: &Text, reading: &Reading) -> Option<Layout> {
    if table::is_json(text) {
        return Some(Layout::Json);
    }
    let samples = Sample::all(text, reading);
    let is_header = |row: &[String]| [GRAM, COUNT].iter().all(|known| row.iter().any(|name| is_named(name, known)));
    let headerless = || {
        let sample = samples.iter().find(|sample| sample.share(|row| row.len() == 2) > 0.5)?;
        (sample.separator != b'\t').then(|| sample.with_columns(&["ngram", "count"]))
    };
    table::find_header(&samples, is_header).or_else(headerless).map(Layout::Delimited)
}
