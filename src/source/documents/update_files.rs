//! Updates from the rows of a table, such as a feed of prices.

use std::path::PathBuf;

use super::catalogue;
use super::updates::{id_in, where_ids_go};
use crate::error::{Error, Result};
use crate::source::bytes::walk::each_text;
use crate::source::formats::elastic::Item;
use crate::source::formats::json::{self, Purpose};
use crate::source::formats::row::Row;
use crate::source::formats::table::Layout;
use crate::source::report::RowCount;
use crate::source::{Document, Report, Sources};

pub fn read(paths: &[PathBuf], sources: &Sources, report: &mut Report) -> Result<Vec<Document>> {
    let mut updates = Vec::new();
    each_text(paths, &sources.reading, report, |text, report| {
        let path = text.path.clone();
        let layout = catalogue::layout(&text, &sources.reading, report).ok_or_else(|| {
            Error::input(&path, None, "not a table or JSON; give each row an id and the fields to change")
        })?;
        let mut rows = RowCount::new(&path, report);
        let mut add = |line, row: Row| {
            let update = row.and_then(|cells| match id_in(&cells, sources) {
                Some(id) => Ok(Document::with_fields(id, cells)),
                None => Err(format!("no id; {}", where_ids_go(sources))),
            });
            updates.extend(rows.row(line, update));
            Ok(())
        };
        match layout {
            Layout::Json => json::each_item(text, Purpose::Updates, &mut |line, item| match item {
                Item::Row(row) => add(line, row),
                Item::Action(_) => Err(Error::input(&path, Some(line), "a bulk file; give it to `respell upsert`")),
                Item::Page { .. } => Ok(()),
            })?,
            Layout::Delimited(_) => layout.each_row(text, add)?,
        }
        rows.finish()
    })?;
    Ok(updates)
}
