//! Changes to some of a document's fields. Each is a document with only those, in which an empty text clears its field.

use std::collections::BTreeSet;

use foldhash::HashSet;

use super::columns::{self, Cells};
use super::published::{holds_wanted, is_asked_for};
use crate::error::{Error, Result};
use crate::source::Sources;
use crate::source::document::Document;
use crate::source::names::letters;
use crate::source::vendors::VENDORS;

/// The fields that an update names.
pub struct Named<'a>(HashSet<&'a str>);

impl<'a> Named<'a> {
    pub fn in_update(update: &'a Cells) -> Self {
        Self(update.iter().map(|(name, _)| name.as_str()).collect())
    }

    /// Whether it replaces a field, by its own name or by that of one that it is nested in.
    pub fn covers(&self, field: &str) -> bool {
        self.0.contains(field) || field.match_indices('.').any(|(at, _)| self.0.contains(&field[..at]))
    }
}

/// Puts an update's cells in the place of those that it covers.
pub fn merge(row: &mut Cells, update: &Cells) {
    let named = Named::in_update(update);
    row.retain(|(name, _)| !named.covers(name));
    row.extend_from_slice(update);
}

/// The id in a row, found as that of a file's row is.
pub fn id_in(row: &Cells, sources: &Sources) -> Option<String> {
    let usual = VENDORS.ids.iter().filter(|_| sources.ids.is_empty());
    let mut fields = sources.ids.iter().map(String::as_str).chain([Sources::PLAIN_ID]).chain(usual.map(String::as_str));
    fields.find_map(|field| Some(row[columns::place(row, field)?].1.clone())).filter(|id| !id.is_empty())
}

/// Whether an update unpublishes its document, or makes it fail `--where`. The document passed before, so only these
/// cells are tested. `context` has what the index's rows have beside them.
pub fn leaves_out(update: &Cells, sources: &Sources, context: &BTreeSet<String>) -> bool {
    let (named, names) = (Named::in_update(update), columns::names(update));
    let fails = |field: &String| {
        named.covers(field)
            && !is_asked_for(field, Sources::ANY_VALUE, sources)
            && !update.iter().any(|(name, text)| name == field && holds_wanted(name, text, sources))
    };
    sources.only_where.iter().any(|(field, _)| fails(field))
        || VENDORS
            .unpublished
            .rows
            .met_beside(update, &names, context)
            .any(|(name, value)| !is_asked_for(name, value, sources))
}

/// Adds to a `context` what a document that came live has.
pub fn note_context(document: &Document, context: &mut BTreeSet<String>) {
    for cells in [&document.fields, &document.id_cells] {
        VENDORS.unpublished.rows.note_context(cells, &columns::names(cells), context);
    }
}

/// Finds each update's id. One that leaves its document out comes back with no fields, and one that had none is dropped.
pub fn read(sent: &[Document], sources: &Sources, context: &BTreeSet<String>) -> Result<Vec<Document>> {
    let (mut updates, mut context) = (Vec::new(), context.clone());
    context.extend(sources.ids.iter().map(|field| letters(field)));
    for (Document { id, fields, .. }, number) in sent.iter().zip(1..) {
        let Some(id) = Some(id.clone()).filter(|id| !id.is_empty()).or_else(|| id_in(fields, sources)) else {
            return Err(Error::Invalid(format!("update {number} has no id; {}", where_ids_go(sources))));
        };
        let is_id = |name: &String| {
            let usual = if sources.ids.is_empty() { &VENDORS.ids } else { &sources.ids };
            usual.iter().any(|field| letters(field) == letters(name))
        };
        let mut cells = fields.clone();
        cells.retain(|(name, text)| name != Sources::PLAIN_ID && !(*text == id && is_id(name)));
        if leaves_out(&cells, sources, &context) {
            updates.push(Document::new(id));
        } else if !cells.is_empty() {
            updates.push(Document::with_fields(id, cells));
        }
    }
    Ok(updates)
}

pub fn where_ids_go(sources: &Sources) -> String {
    format!("give it one in `{}`", sources.ids.first().map_or(Sources::PLAIN_ID, String::as_str))
}
