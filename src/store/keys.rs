//! The names that blobs are stored under.

use crate::error::{Error, Result};

/// Refuses a name that could be taken for a path or break a key.
pub fn check_name(name: &str) -> Result<()> {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "._-@+".contains(c);
    if name.is_empty() || name.len() > 128 || name.starts_with('.') || !name.chars().all(is_allowed) {
        let name: String = name.chars().take(40).collect();
        return Err(Error::Invalid(format!(
            "{name:?} is not an index name; use 1 to 128 of a-z A-Z 0-9 . _ - @ +, and no dot first"
        )));
    }
    Ok(())
}

/// What the keys of an index's blobs start with.
pub fn index_keys(index: &str) -> String {
    format!("indexes/{index}/")
}

/// The key of a numbered blob, or of a folder of them. Keys sort by number.
pub fn numbered(kind: &str, index: &str, number: u64) -> String {
    format!("{}{kind}/{number:016x}", index_keys(index))
}
