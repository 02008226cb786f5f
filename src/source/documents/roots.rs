//! Tells apart the documents of several folders, each of which may have its `index.md`.

use std::path::{Path, PathBuf};

/// What the ids of the files in a corpus's source number `at` start with: nothing in its first folder, and `blog:` in a
/// later one of that name.
pub fn id_prefix(corpus: &[PathBuf], at: usize) -> String {
    let earlier: Vec<&PathBuf> = corpus[..at].iter().filter(|root| has_files(root)).collect();
    if earlier.is_empty() || !has_files(&corpus[at]) {
        return String::new();
    }
    let name = corpus[at].file_name().unwrap_or_default();
    match earlier[1..].iter().filter(|root| root.file_name().unwrap_or_default() == name).count() {
        0 => format!("{}:", name.display()),
        namesakes => format!("{}-{}:", name.display(), namesakes + 1),
    }
}

/// Whether a source is a folder or an archive. One that is on another machine is known only by its name.
pub fn has_files(root: &Path) -> bool {
    let name = root.file_name().unwrap_or_default().to_string_lossy();
    let is_archive = name.split('.').skip(1).any(|extension| matches!(extension, "tar" | "tgz" | "zip"));
    is_archive || root.metadata().map_or(root.extension().is_none() && name != "-", |found| found.is_dir())
}
