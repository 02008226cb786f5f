//! The fields that a file has by its folders, as in `tenant=acme/year=2026/part-0.parquet`.
//! Spark, Hive and Arrow take such columns out of the files.

use std::path::Path;

/// What those programs write for a null.
const NO_VALUE: &str = "__HIVE_DEFAULT_PARTITION__";

/// The fields of the file at `path`, whose place in its source is `place`. Above the source only an
/// unbroken run of such folders counts, so that a job can name a table's files one by one.
pub fn of(path: &Path, place: &str) -> Vec<(String, String)> {
    let folders_in_source = place.matches('/').count();
    let mut fields: Vec<(String, String)> = Vec::new();
    for (height, folder) in path.ancestors().skip(1).enumerate() {
        match field(&folder.file_name().unwrap_or_default().to_string_lossy()) {
            Some((name, value)) if value.is_empty() || value == NO_VALUE || fields.iter().any(|own| own.0 == name) => {}
            Some(field) => fields.insert(0, field),
            None if height < folders_in_source => {}
            None => break,
        }
    }
    fields
}

fn field(folder: &str) -> Option<(String, String)> {
    folder.split_once('=').filter(|(name, _)| !name.is_empty())?;
    // Percent-escapes are as in a form, but `+` and `&` stand for themselves.
    let as_form = folder.replace('+', "%2B").replace('&', "%26");
    let (name, value) = form_urlencoded::parse(as_form.as_bytes()).next()?;
    Some((name.to_lowercase(), value.into_owned()))
}
