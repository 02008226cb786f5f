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

/// What makes or serves a site, and lists of its pages. In a folder that has no pages, these may be anything.
#[rustfmt::skip]
const MACHINERY: &[&str] = &[
    "*.toml", "*.yml", "*.yaml", "*.lock", "package.json", "package-lock.json", "tsconfig*.json", "jsconfig.json",
    "manifest.json", "vercel.json", "versions.json", "sidebars*.json", "*-sidebars.json", "_category_.json", "_meta.json",
    "index.json", "search.json", "hugo.json", "hugo_stats.json", "conf.py", "requirements*.txt", "Makefile", "make.bat",
    "Gemfile", "go.mod", "go.sum", "Dockerfile", "CNAME", "_redirects", "_headers", "browserconfig.xml", "humans.txt",
    "llms.txt", "llms-full.txt", "*.LICENSE.txt", "_sidebar.md", "_navbar.md", "404.md", "_layouts", "_includes",
    "_templates", "archetypes/default.md", "layouts/_default", "layouts/partials", "layouts/shortcodes",
    "layouts/index.html", "themes/*/layouts", "themes/*/archetypes", "themes/*/exampleSite",
];
/// How a feed or a map of a site opens.
const FEEDS: [&str; 5] = ["<rss", "<feed", "<urlset", "<sitemapindex", "jsonfeed.org/version"];
/// The namespaces of the exports that are written as feeds.
const EXPORTS: [&str; 2] = ["wordpress.org/export", "base.google.com"];
/// Such marks are within so many bytes of a file's start.
const OPENING: usize = 1_000;

pub struct Exclusions {
    owners: Vec<Pattern>,
    generated: Vec<Pattern>,
    machinery: Vec<Pattern>,
}

impl Exclusions {
    pub fn new(sources: &Sources) -> Result<Self> {
        let read = |text: &str| {
            Pattern::new(text.trim_start_matches("./").trim_end_matches('/')).map_err(|error| {
                Error::Invalid(format!("--exclude {text}: {}; write a pattern such as 'drafts/**'", error.msg))
            })
        };
        let owners = sources.exclude.iter().map(|text| read(text)).collect::<Result<_>>()?;
        let machinery = MACHINERY.iter().map(|text| read(text)).collect::<Result<_>>()?;
        Ok(Self { owners, machinery, generated: GENERATED.into_iter().map(read).collect::<Result<_>>()? })
    }

    /// Why a file is left out, if it is. One that is named itself never is.
    pub fn why(&self, found: &Found) -> Option<&'static str> {
        let matches =
            |patterns: &[Pattern]| found.in_folder && patterns.iter().any(|pattern| is_match(pattern, &found.name));
        if matches(&self.owners) {
            Some("by --exclude")
        } else {
            let is_sites = found.in_folder && found.among_pages && (matches(&self.machinery) || lists_pages(found));
            (is_sites || matches(&self.generated)).then_some("as a site generator's own")
        }
    }
}

/// Whether a file is a feed, or a book's table of contents.
fn lists_pages(found: &Found) -> bool {
    let head = &found.input.head;
    let opening = String::from_utf8_lossy(&head[..head.len().min(OPENING)]);
    if found.input.path.ends_with("SUMMARY.md") {
        let lines = || opening.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
        return 2 * lines().filter(|line| line.contains("](")).count() > lines().count();
    }
    let has_any = |marks: &[&str]| marks.iter().any(|mark| opening.contains(mark));
    let is_data =
        found.input.path.extension().is_none_or(|own| ["xml", "rss", "atom", "json"].iter().any(|data| own == *data));
    is_data && has_any(&FEEDS) && !has_any(&EXPORTS)
}

/// As in `.gitignore`, a pattern with no slash fits a name at any depth, and one that fits a folder fits all in it.
fn is_match(pattern: &Pattern, path: &str) -> bool {
    let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
    let mut ends = path.match_indices('/').map(|(at, _)| at).chain([path.len()]);
    ends.any(|end| pattern.matches_with(&path[..end], options))
        || path.split('/').any(|name| pattern.matches_with(name, options))
}
