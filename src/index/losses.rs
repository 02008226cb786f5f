//! Compares an export with the documents that it is to replace, and refuses one that seems cut short or garbled.

use foldhash::HashMap;

use super::generation::Manifest;
use crate::builder::Contents;
use crate::error::{Error, Result};
use crate::plain::Role;
use crate::snapshot::Snapshot;
use crate::snapshot::filter::tag;
use crate::source::Report;
use crate::source::summary::{excerpt, plural, quoted};

/// What a sync did, in documents.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Synced {
    /// How many are new.
    pub added: u64,
    /// How many have other words than they had, or show something else in a result.
    pub changed: u64,
    /// How many are gone.
    pub removed: u64,
    /// How many are as they were.
    pub unchanged: u64,
    /// How the files were read.
    pub report: Report,
}

/// Compares documents by their ids. An id that was made up changes with its file's name, so a document that has only
/// got another is unchanged.
pub fn compare(old: &Contents, new: &Contents) -> Synced {
    let (mut synced, mut unmatched) = (Synced::default(), HashMap::<u64, u64>::default());
    for (id, &content) in &new.documents {
        match old.documents.get(id) {
            Some(&before) if before == content => synced.unchanged += 1,
            Some(_) => synced.changed += 1,
            None => {
                synced.added += 1;
                *unmatched.entry(content).or_default() += 1;
            }
        }
    }
    for (_, content) in old.documents.iter().filter(|(id, _)| !new.documents.contains_key(id)) {
        match unmatched.get_mut(content).filter(|left| **left > 0) {
            Some(left) => (*left, synced.added, synced.unchanged) = (*left - 1, synced.added - 1, synced.unchanged + 1),
            None => synced.removed += 1,
        }
    }
    synced
}

/// Refuses the `new` documents if they lack the ids, the titles, a field to filter by, one that kept drafts out, or
/// over half of the `old` ones.
pub fn check(old: &Contents, new: &Contents, snapshot: &Snapshot, manifest: &Manifest, report: &Report) -> Result<()> {
    let sources = &manifest.sources;
    let refuse = |loss: String| {
        Err(Error::Invalid(format!("{loss}, so nothing was changed; check that the export is whole, or pass --force")))
    };
    if !new.documents.is_empty() && !old.documents.is_empty() {
        let mut ids = report.ids.iter();
        if !sources.ids.is_empty() && !ids.any(|id| sources.ids.contains(id)) && !has_same_ids(old, new) {
            return refuse(format!("the documents had their ids from {}, which is gone", quoted(&sources.ids, " or ")));
        }
        let is_renamed =
            new.with_words.names().any(|field| !old.with_words.has(field) && Role::title_rank(field).is_some());
        if let Some(field) = title_field(old, snapshot).filter(|field| !new.with_words.has(field) && !is_renamed) {
            return refuse(format!("the documents had their titles in `{field}`, which is now empty or gone"));
        }
        if let Some(field) = manifest.state_fields.iter().find(|field| !report.states.has(field)) {
            return refuse(format!("unpublished rows were told by `{field}`, which is gone"));
        }
        for field in sources.filtered_by() {
            if old.with_values.has(&tag(field, "")) && !new.with_values.has(&tag(field, "")) {
                return refuse(format!("requests filter by `{field}`, which is now empty or gone"));
            }
        }
    }
    if let Some(shortfall) = report.shortfall().filter(|_| compare(old, new).removed > 0) {
        return refuse(shortfall);
    }
    if let Some(update) = report.unsettled.updates.iter().find(|update| old.has(&update.id)) {
        let id = excerpt(&update.id);
        return refuse(format!("the files only update `{id}`, which would be lost (`respell upsert` takes changes)"));
    }
    let (lost, before) = (compare(old, new).removed, old.documents.len() as u64);
    if 2 * lost > before {
        let why = report.warnings.first().map_or(String::new(), |warning| format!(" ({warning})"));
        let now = plural(new.documents.len() as u64, "document");
        return refuse(format!("the files hold {now}, and {lost} of the index's {before} would be lost{why}"));
    }
    Ok(())
}

/// Whether most documents have kept their ids, wherever those came from.
fn has_same_ids(old: &Contents, new: &Contents) -> bool {
    2 * old.documents.keys().filter(|id| new.documents.contains_key(id)).count() >= old.documents.len()
}

/// The field that is likeliest to name the documents.
fn title_field<'a>(old: &Contents, snapshot: &'a Snapshot) -> Option<&'a String> {
    let is_title = |&(number, field): &(u32, &String)| {
        snapshot.documents().phrases().role(number) == Role::Title && old.with_words.has(field)
    };
    let titles = (0..).zip(snapshot.fields()).filter(is_title).map(|(_, field)| field);
    titles.min_by_key(|field| (Role::title_rank(field).unwrap_or(usize::MAX), field.contains('.')))
}
