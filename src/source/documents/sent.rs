//! Documents that a program sends, which are read just as the rows of a file are.

use std::path::Path;

use foldhash::HashSet;

use super::catalogue::Catalogue;
use super::published;
use super::unparsed::Unparsed;
use crate::error::{Error, Result};
use crate::source::document::Document;
use crate::source::report::{Report, RowCount};
use crate::source::sources::Sources;

const ORIGIN: &str = "the documents";

/// Finds each document's id and takes out its markup. One that is unpublished, or that `--where` leaves out, comes back
/// with no text, so that it takes the place of what was published.
pub fn read(sent: &[Document], sources: &Sources) -> Result<Vec<Document>> {
    let (mut documents, rows): (Vec<Document>, Vec<Document>) =
        sent.iter().cloned().partition(|document| document.is_read);
    let has = |row: &Document, field: &String| row.fields.iter().any(|(name, _)| name == field);
    published::check_upsert(sources, |field| {
        !rows.is_empty() && field != Sources::PLAIN_ID && !rows.iter().any(|row| has(row, field))
    })?;
    let mut sources = sources.clone();
    if rows.iter().all(|row| !row.id.is_empty()) {
        sources.ids = vec![Sources::PLAIN_ID.into()];
    }
    let mut report = Report::default();
    report.left_out = Some(Vec::new());
    let visit = &mut |document: Document| {
        documents.push(Unparsed::from(document).parse());
        Ok(())
    };
    let mut catalogue = Catalogue::new(ORIGIN, None, &sources, RowCount::new(Path::new(ORIGIN), &mut report), visit);
    catalogue.is_batch = true;
    for (number, Document { id, mut fields, .. }) in (1..).zip(rows) {
        if !id.is_empty() {
            fields.insert(0, (Sources::PLAIN_ID.into(), id));
        }
        catalogue.add(number, Ok(fields))?;
    }
    catalogue.finish()?;
    if let Some(made_up) = &report.summary.made_up_id {
        let (number, field) =
            (made_up.rsplit(':').next().unwrap_or_default(), sources.ids.first().map_or("id", String::as_str));
        return Err(Error::Invalid(format!(
            "a document's id is empty, that of number {number}; give it one in `{field}`"
        )));
    }
    let kept: HashSet<String> = documents.iter().map(|document| document.id.clone()).collect();
    documents.extend(report.left_out.into_iter().flatten().filter(|id| !kept.contains(id)).map(Document::new));
    Ok(documents)
}
