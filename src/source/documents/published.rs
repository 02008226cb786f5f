//! Which rows, pages and messages are left out: those that fail `--where`, and those that visitors cannot find.

use super::columns::Cells;
use crate::error::{Error, Result};
use crate::source::conditions::Conditions;
use crate::source::summary::excerpt;
use crate::source::{Sources, lists};

/// Refuses an upsert that `lacks` a field of `--where` altogether, since it would delete each document that it names.
pub fn check_upsert(sources: &Sources, lacks: impl Fn(&String) -> bool) -> Result<()> {
    let mut fields = sources.only_where.iter().map(|(field, _)| field);
    match fields.find(|field| !is_asked_for(field, Sources::ANY_VALUE, sources) && lacks(field)) {
        Some(field) => Err(Error::Invalid(format!(
            "no document has `{}`, which the index's --where tests, so nothing was changed; send it with each",
            excerpt(field)
        ))),
        None => Ok(()),
    }
}

/// A field in which `--where` now leaves out something that it let in `before`.
pub fn narrowed<'a>(before: &Sources, now: &'a Sources) -> Option<&'a String> {
    let is_narrowed = |field: &&String| {
        let mut values = before.only_where.iter().filter(|(other, _)| other == *field).peekable();
        let is_new = values.peek().is_none();
        !is_asked_for(field, Sources::ANY_VALUE, now)
            && (is_new || values.any(|(_, value)| !is_asked_for(field, value, now)))
    };
    now.only_where.iter().map(|(field, _)| field).find(is_narrowed)
}

/// Why a row fails the owner's `--where`, if it does.
pub fn why_unwanted(row: &Cells, sources: &Sources) -> Option<String> {
    let is_passed = |field: &String| {
        // A row that lacks the field passes only for any value.
        is_asked_for(field, Sources::ANY_VALUE, sources)
            || row.iter().any(|(name, value)| name == field && holds_wanted(name, value, sources))
    };
    let (field, _) = sources.only_where.iter().find(|(field, _)| !is_passed(field))?;
    Some(format!("by --where {}", excerpt(field)))
}

/// Whether `--where` asks for a cell, or for a value by which a filter would find it.
pub fn holds_wanted(name: &str, text: &str, sources: &Sources) -> bool {
    let mut is_wanted = is_asked_for(name, text, sources);
    lists::each_value(text, &mut |value, is_listed| {
        let parts = if is_listed || sources.is_permission(name) { Vec::new() } else { lists::parts(name, value) };
        is_wanted |= is_asked_for(name, value, sources) || parts.iter().any(|part| is_asked_for(name, part, sources));
    });
    is_wanted
}

/// Why visitors cannot find a row, if they cannot. `names` has the letters of each field. A value that `--where` asks
/// for has no say.
pub fn why_unpublished(row: &Cells, names: &[String], conditions: &Conditions, sources: &Sources) -> Option<String> {
    let (name, value) = conditions.met_by(row, names).find(|(name, value)| !is_asked_for(name, value, sources))?;
    let (name, value) = (excerpt(name), value.trim());
    // A password is not printed, and a time would make each row's reason another.
    Some(if name.contains("password") || (value.contains('-') && value.starts_with(char::is_numeric)) {
        format!("as unpublished, by `{name}`")
    } else {
        format!("as unpublished, with `{name}` = `{}`", excerpt(value))
    })
}

pub fn is_asked_for(name: &str, value: &str, sources: &Sources) -> bool {
    let mut wanted = sources.only_where.iter().filter(|(field, _)| field == name).map(|(_, wanted)| wanted.trim());
    wanted.any(|wanted| wanted == Sources::ANY_VALUE || wanted.to_lowercase() == value.trim().to_lowercase())
}
