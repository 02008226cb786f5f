//! The files in a corpus's folders that are not read: those that the owner excludes, and a built site's own.

use glob::{MatchOptions, Pattern};

use crate::error::{Error, Result};
use crate::source::Sources;
use crate::source::bytes::walk::Found;

/// What site generators keep beside the pages: drafts, indexes, maps, and copies of the sources.
const GENERATED: [&str; 21] = [
    "_drafts",
    "_sources",
    "_static",
    "_modules",
    "_pagefind",
    "pagefind",
    "node_modules",
    "search_index.json",
    "search-index*.json",
    "search-doc*.json",
    "searchindex.json",
    "lunr-index*.json",
    "search-data.json",
    "sitemap.xml",
    "sitemap.xml.gz",
    "sitemap-*.xml",
    "genindex*.html",
    "py-modindex.html",
    "404.html",
    "robots.txt",
    "opensearch.xml",
];

pub struct Exclusions {
    owners: Vec<Pattern>,
    generated: Vec<Pattern>,
}

impl Exclusions {
    pub fn new(sources: &Sources) -> Result<Self> {
        let read = |text: &str| {
            Pattern::new(text.trim_start_matches("./").trim_end_matches('/')).map_err(|error| {
                Error::Invalid(format!("--exclude {text}: {}; write a pattern such as 'drafts/**'", error.msg))
            })
        };
        let owners = sources.exclude.iter().map(|text| read(text)).collect::<Result<_>>()?;
        Ok(Self { owners, generated: GENERATED.into_iter().map(read).collect::<Result<_>>()? })
    }

    /// Why a file is left out, if it is. One that is named itself never is.
    pub fn why(&self, found: &Found) -> Option<&'static str> {
        let matches =
            |patterns: &[Pattern]| found.in_folder && patterns.iter().any(|pattern| is_match(pattern, &found.name));
        if matches(&self.owners) {
            Some("by --exclude")
        } else {
            matches(&self.generated).then_some("as a site generator's own")
        }
    }
}

/// As in `.gitignore`, a pattern with no slash fits a name at any depth, and one that fits a folder fits all in it.
fn is_match(pattern: &Pattern, path: &str) -> bool {
    let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
    let mut ends = path.match_indices('/').map(|(at, _)| at).chain([path.len()]);
    ends.any(|end| pattern.matches_with(&path[..end], options))
        || path.split('/').any(|name| pattern.matches_with(name, options))
}
