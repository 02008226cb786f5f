//! A page of a site: its text, and the cells that say whether it is published.

use std::path::Path;

use super::columns::Cells;
use super::links;
use super::unparsed::{Syntax, Unparsed};
use crate::error::{Error, Result};
use crate::source::document::Document;
use crate::source::formats::{dialects, front_matter, markup, terms};

/// Hugo's page for a folder, whose `cascade` goes to every page under it.
const SECTION: &str = "_index.md";
/// A larger one is not read again for each of those.
const LARGEST_SECTION: u64 = 1 << 20;

#[derive(Clone, Copy)]
pub enum Format {
    Html,
    /// One that a function makes into Markdown, unless it is Markdown.
    Markdown(Option<Convert>),
}

type Convert = fn(&str) -> Result<String, String>;

pub struct Page {
    pub cells: Cells,
    pub link: Option<String>,
    title: Option<String>,
    /// The terms that are lost in making it Markdown.
    terms: Vec<String>,
    syntax: Syntax,
    text: String,
}

impl Page {
    /// Reads the text of the file at `path`, whose place in its source is `place`.
    pub fn new(format: Format, text: &str, path: &Path, place: &str) -> Result<Self> {
        let (mut cells, text) = front_matter::split(text, path)?;
        let mut title = cells.iter().find(|(name, _)| name == "title").map(|(_, title)| title.clone());
        let mut terms = Vec::new();
        let text = match format {
            Format::Html => {
                cells.extend(markup::is_noindex(text).then(|| ("robots".into(), "noindex".into())));
                text.to_owned()
            }
            Format::Markdown(None) => text.to_owned(),
            Format::Markdown(Some(convert)) => {
                cells.extend(dialects::opening_fields(text));
                terms.extend(dialects::objects_of_rst(text).filter_map(terms::defined).map(String::from));
                let markdown = convert(text).map_err(|problem| Error::input(path, None, problem))?;
                title = title.or_else(|| markdown.lines().find_map(|line| line.strip_prefix("# ")).map(String::from));
                markdown
            }
        };
        let (link, syntax) = match format {
            Format::Html => (Some(links::of_built(place)), Syntax::Html),
            Format::Markdown(_) => {
                markup::check_markdown(&text, path)?;
                let (link, style) = links::of_source(path, place, &cells);
                (link, Syntax::Markdown(style))
            }
        };
        for (name, value) in inherited(path, place) {
            if !cells.iter().any(|(own, _)| *own == name) {
                cells.push((name, value));
            }
        }
        // `robots` lists its directives, as in `noindex, nofollow`.
        for (_, content) in cells.iter_mut().filter(|(name, _)| name == "robots") {
            if content.to_lowercase().contains("noindex") {
                *content = "noindex".into();
            }
        }
        Ok(Self { cells, link, title, terms, syntax, text })
    }

    /// Its document, unless it is blank.
    pub fn into_document(self, id: &str) -> Option<Unparsed> {
        let title = self.title.filter(|title| !title.trim().is_empty());
        let is_blank = title.is_none() && self.text.trim().is_empty();
        let mut page = Document { link: self.link, ..Document::new(id) };
        self.terms.iter().for_each(|term| page.add_name(term, ""));
        let document = title.into_iter().fold(page, |document, title| document.field("title", title));
        (!is_blank).then(|| Unparsed::text(document, self.syntax, self.text))
    }
}

/// The cells that a page has by its place, the nearest first.
fn inherited(path: &Path, place: &str) -> Cells {
    let mut cells = Cells::new();
    // Jekyll dates a post by its name, as in `_posts/2026-01-31-hoses.md`.
    if path.iter().any(|folder| folder == "_posts") {
        cells.push(("date".into(), place.rsplit('/').next().unwrap_or(place).into()));
    }
    for section in path.ancestors().skip(1).take(place.split('/').count()).map(|folder| folder.join(SECTION)) {
        if !section.symlink_metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_SECTION) {
            continue;
        }
        // Its faults are reported when it is read as a page.
        let text = std::fs::read_to_string(&section).unwrap_or_default();
        let (own, _) = front_matter::split(text.trim_start_matches('\u{FEFF}'), &section).unwrap_or_default();
        let cascade: Cells =
            own.into_iter().filter_map(|(name, value)| Some((name.strip_prefix("cascade.")?.into(), value))).collect();
        // One with a target is for only some of the pages.
        if !cascade.iter().any(|(name, _)| name.trim_start_matches('_').starts_with("target.")) {
            cells.extend(cascade);
        }
    }
    cells
}
