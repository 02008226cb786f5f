//! Where a site serves its pages.

/// Generators make `guide/install.md` into the folder `guide/install/`.
pub fn link(path: &str) -> String {
    let Some((stem, extension)) = path.rsplit_once('.') else { return path.into() };
    let (folder, name) = stem.split_at(stem.rfind('/').map_or(0, |slash| slash + 1));
    match (name, extension) {
        ("index", _) | ("README" | "_index", "md") => folder.into(),
        (_, "md" | "markdown" | "mdx" | "ipynb") => format!("{stem}/"),
        (_, "rst" | "adoc") => format!("{stem}.html"),
        _ => path.into(),
    }
}
