//! The anchors that site generators make of headings. One that cannot be known is empty.

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Whose rules make a page's anchors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Docusaurus,
    Hugo,
    /// It reads `{#id}` only with its extension `attr_list`.
    MkDocs {
        reads_ids: bool,
    },
    Sphinx,
    /// Any generator's, so only a heading on which they agree has an anchor.
    Agreed,
    /// A site's own.
    Unknown,
}

/// A heading of Markdown.
#[derive(Default)]
pub struct Heading {
    /// What its `{#id}` says.
    pub id: Option<String>,
    pub is_top_level: bool,
    /// Whether it has emphasis, a link or an entity. Some releases of Hugo make anchors of those marks too.
    pub has_marks: bool,
    /// Whether it has a shortcode, an image or HTML, whose text only the generator knows.
    pub has_unknown_text: bool,
}

/// Gives one page's headings their anchors, in order.
pub struct Anchors {
    style: Style,
    /// How often each has been repeated.
    repeats: HashMap<String, u32>,
}

impl Anchors {
    pub fn new(style: Style) -> Self {
        Self { style, repeats: HashMap::default() }
    }

    pub fn of(&mut self, heading: Heading, text: &str) -> String {
        let (style, text) = (self.style, text.trim());
        if let Some(id) = heading.id {
            self.repeats.entry(id.clone()).or_default();
            let is_read = !matches!(style, Style::Sphinx | Style::MkDocs { reads_ids: false });
            return if is_read { id } else { String::new() };
        }
        let slug = match style {
            Style::Docusaurus | Style::Hugo => github(text),
            Style::MkDocs { .. } => Some(python_markdown(text)),
            Style::Sphinx => docutils(text),
            Style::Agreed => github(text).filter(|slug| *slug == python_markdown(text)),
            Style::Unknown => None,
        };
        let anchor = slug.filter(|slug| !slug.is_empty()).and_then(|slug| self.numbered(slug));
        // Docusaurus takes a heading of the top level for the page's title, which has no anchor.
        let is_unsure = heading.has_unknown_text
            || (heading.has_marks && matches!(style, Style::Hugo | Style::Agreed))
            || (heading.is_top_level && matches!(style, Style::Docusaurus | Style::Agreed));
        anchor.filter(|_| !is_unsure).unwrap_or_default()
    }

    /// A second `setup` is `setup-1` or `setup_1`. Sphinx numbers it among other things of the page.
    fn numbered(&mut self, slug: String) -> Option<String> {
        let mut anchor = slug.clone();
        while self.repeats.contains_key(&anchor) {
            let joint = match self.style {
                Style::Docusaurus | Style::Hugo => '-',
                Style::MkDocs { .. } => '_',
                _ => return None,
            };
            let repeats = self.repeats.get_mut(&slug)?;
            *repeats += 1;
            anchor = format!("{slug}{joint}{repeats}");
        }
        self.repeats.insert(anchor.clone(), 0);
        Some(anchor)
    }
}

/// `Café & pg_dump` gives `café--pg_dump`. Its followers differ on combining marks and on numbers such as `²`.
fn github(text: &str) -> Option<String> {
    let is_disputed = text.contains(|c: char| is_combining_mark(c) || (c.is_numeric() && !c.is_ascii()));
    let kept = text.to_lowercase().replace(|c: char| !(c.is_alphanumeric() || "-_ ".contains(c)), "");
    (!is_disputed).then(|| kept.replace(' ', "-"))
}

/// `Café & pg_dump` gives `cafe-pg_dump`.
fn python_markdown(text: &str) -> String {
    let kept: String = text.nfkd().filter(|&c| c.is_ascii_alphanumeric() || "-_ ".contains(c)).collect();
    let mut slug = String::new();
    for c in kept.trim().to_lowercase().replace(' ', "-").chars() {
        slug.extend((c != '-' || !slug.ends_with('-')).then_some(c));
    }
    slug
}

/// `1. Café & pg_dump` gives `cafe-pg-dump`. It has a table of its own for letters such as `ß`, and `|name|` stands for
/// a text that is defined elsewhere.
fn docutils(text: &str) -> Option<String> {
    let plain: String = text.to_lowercase().nfkd().filter(|&c| c.is_ascii() || c.is_alphabetic()).collect();
    let words: Vec<&str> = plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let slug = words.join("-").trim_start_matches(|c: char| !c.is_alphabetic()).into();
    (plain.is_ascii() && !plain.contains('|')).then_some(slug)
}
