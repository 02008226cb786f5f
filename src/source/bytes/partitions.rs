//! The fields that a file has by its folders, as in `tenant=acme/year=2026/part-0.parquet`.
//! Spark, Hive and Arrow take such columns out of the files.

use std::path::Path;

use percent_encoding::percent_decode_str;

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
    let (name, value) = folder.split_once('=').filter(|(name, _)| !name.is_empty())?;
    let decode = |part| percent_decode_str(part).decode_utf8_lossy();
    Some((decode(name).to_lowercase(), decode(value).into()))
}
