//! The terms that a page of HTML defines: those of its definition lists, and short texts that have an anchor.

use crate::source::document::Document;

/// Tags that part one term from the next.
#[rustfmt::skip]
const BLOCKS: [&str; 26] = [
    "article", "aside", "blockquote", "body", "button", "caption", "dd", "div", "dl", "dt", "figcaption", "form", "header",
    "label", "li", "main", "ol", "option", "p", "pre", "section", "summary", "table", "td", "th", "ul",
];
/// The blocks whose id may be that of a term. The others' ids are those of a page's layout.
const TERM_BLOCKS: [&str; 9] = ["caption", "dt", "figcaption", "li", "p", "pre", "summary", "td", "th"];
const TERM_SPANS: [&str; 11] = ["a", "b", "code", "dfn", "em", "i", "kbd", "span", "strong", "tt", "var"];
/// A longer text that has an anchor is prose.
const MOST_WORDS: usize = 6;
/// The term of a definition list may be longer, as a question is.
const MOST_DEFINED_WORDS: usize = 16;
/// No more of a block is kept. The longest signatures have about half as many bytes.
const LONGEST_BLOCK: usize = 2_000;

/// Hears a page's tags and text, and names the page by each term.
#[derive(Default)]
pub struct Terms {
    /// The text of the block so far, and its anchor.
    text: String,
    anchor: String,
    is_defined: bool,
    /// Headings are names already.
    in_heading: bool,
    in_link: bool,
    /// Whether the block has a word that is not in a link, as an entry of a table of contents has not.
    has_own_words: bool,
    /// Whether it opens with a link or lists some, as an entry of a book's index does.
    points_away: bool,
    /// An element inside the block that has an id: its tag, that id, and where its text starts.
    span: Option<(String, String, usize)>,
}

impl Terms {
    pub fn open(&mut self, document: &mut Document, tag: &str, id: &str, href: Option<&str>) {
        if is_heading(tag) || BLOCKS.contains(&tag) {
            self.end_block(document);
            self.in_heading = is_heading(tag);
            self.is_defined = tag == "dt" || (self.is_defined && tag == "p");
        }
        if tag == "br" {
            self.text.push(if self.is_defined { '\n' } else { ' ' });
        } else if let Some(href) = href {
            self.in_link = href.strip_prefix('#') != Some(if id.is_empty() { &self.anchor } else { id });
            let before = self.text.trim();
            // A signature's types may be links too.
            let is_listed = before.ends_with(',') && !before.contains('(');
            self.points_away |= self.in_link && (is_listed || (before.is_empty() && self.anchor.is_empty()));
        }
        if id.is_empty() || self.in_link {
            return;
        }
        if TERM_BLOCKS.contains(&tag) || tag == "tr" {
            self.end_block(document);
            self.anchor = id.into();
        } else if TERM_SPANS.contains(&tag) {
            self.span = Some((tag.into(), id.into(), self.text.len()));
            if self.anchor.is_empty() {
                self.anchor = id.into();
            }
        }
    }

    pub fn close(&mut self, document: &mut Document, tag: &str) {
        self.in_link &= tag != "a";
        if let Some((_, id, start)) = self.span.take_if(|(open, ..)| open == tag)
            && let Some(term) = term(&self.text[start..], MOST_WORDS).filter(|_| !self.in_heading)
        {
            document.add_name(term, &id);
        }
        if is_heading(tag) || BLOCKS.contains(&tag) {
            self.end_block(document);
            (self.in_heading, self.is_defined) = (false, false);
            self.anchor.clear();
        }
    }

    pub fn text(&mut self, piece: &str) {
        self.has_own_words |= !self.in_link && piece.contains(char::is_alphabetic);
        // A line break of the source is only a space.
        let kept = &piece[..piece.floor_char_boundary(LONGEST_BLOCK.saturating_sub(self.text.len()))];
        self.text.extend(kept.chars().map(|c| if c == '\n' { ' ' } else { c }));
    }

    /// An anchor waits for the first block that has text.
    fn end_block(&mut self, document: &mut Document) {
        if !self.text.trim().is_empty() {
            let anchor = std::mem::take(&mut self.anchor);
            let is_named = self.is_defined || !anchor.is_empty();
            // `Returns:` only labels a part of a definition.
            let is_label = anchor.is_empty() && self.text.trim_end().ends_with(':');
            if is_named && !is_label && !self.points_away && self.has_own_words && !self.in_heading {
                let most = if self.is_defined { MOST_DEFINED_WORDS } else { MOST_WORDS };
                self.text.lines().filter_map(|line| term(line, most)).for_each(|term| document.add_name(term, &anchor));
            }
            self.is_defined = false;
        }
        self.text.clear();
        (self.has_own_words, self.points_away, self.span) = (false, false, None);
    }
}

fn is_heading(tag: &str) -> bool {
    matches!(tag, "title" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6")
}

/// What the term of a definition list names, in any format.
pub fn defined(text: &str) -> Option<&str> {
    term(text, MOST_DEFINED_WORDS)
}

/// What a text names, unless it is prose. A signature names what stands before its parameters, so
/// `round ( v numeric ) → numeric` gives `round`.
fn term(text: &str, most_words: usize) -> Option<&str> {
    let text = text.trim().trim_end_matches(['¶', '#', '\u{F0C1}']).trim_end_matches("[source]").trim_end();
    let is_sentence = text.ends_with(['.', '!', ':', '。']) && !text.ends_with("...") && text.contains(' ');
    let name = text.split(['(', '→']).next().unwrap_or(text).trim_end();
    let name = if text.ends_with('?') { text } else { name };
    (!is_sentence && name.contains(char::is_alphabetic) && name.split_whitespace().count() <= most_words)
        .then_some(name)
}
