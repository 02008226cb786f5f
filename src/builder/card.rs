//! Makes a document's card, within bounds.

use foldhash::HashSet;

use crate::plain::Role;
use crate::source::{Document, Sources};
use crate::tables::counts::card::Card;

/// A title or a heading is cut at this many bytes. A longer anchor is left out, since half of one is of no use.
const LONGEST_TITLE: usize = 300;
/// A shown value is cut at this many bytes. A longer link is left out, for the same reason.
const LONGEST_VALUE: usize = 2_000;

/// A text on one line, of at most so many bytes.
fn tidy(text: &str, longest: usize) -> String {
    let mut line = String::new();
    for word in text[..text.floor_char_boundary(2 * longest)].split_whitespace() {
        line.extend([if line.is_empty() { "" } else { " " }, word]);
    }
    line.truncate(line.floor_char_boundary(longest));
    line
}

/// Site generators put a mark after each heading, to link to it.
fn heading(text: &str) -> String {
    tidy(text, LONGEST_TITLE).trim_end_matches(['¶', '#', '\u{200B}', '\u{F0C1}', ' ']).into()
}

pub fn of(document: &Document, sources: &Sources) -> Card {
    let with_words = || {
        document
            .fields
            .iter()
            .filter(|(name, text)| sources.trust(name) > 0 && (document.is_mail || sources.has_words(name, text)))
    };
    // A document's own field comes before one that is nested in it.
    let rank = |(name, _): &&(String, String)| {
        Role::title_rank(name).map_or((true, true, 0), |rank| (false, name.contains('.'), rank))
    };
    let title = with_words().min_by_key(rank).map_or(String::new(), |(_, text)| heading(text));
    let mut fields = Vec::new();
    for name in &sources.show {
        let value = document.fields.iter().find(|(field, _)| field == name).map(|(_, value)| value);
        let value = value.filter(|value| value.len() <= LONGEST_VALUE || value.contains(char::is_whitespace));
        fields.extend(value.map(|value| (name.clone(), tidy(value, LONGEST_VALUE))));
    }
    let headings = document.anchors.as_ref().filter(|_| !document.is_mail).map(|anchors| {
        let all = anchors.iter().filter(|(_, anchor)| anchor.len() <= LONGEST_TITLE && sources.trust("heading") > 0);
        // Of those that read alike, only the first could be shown.
        let mut seen = HashSet::from_iter([title.clone()]);
        all.map(|(text, anchor)| (heading(text), anchor.clone()))
            .filter(|(text, _)| seen.insert(text.clone()))
            .collect()
    });
    Card { title, fields, headings, codes: document.codes(sources), link: document.link.clone() }
}
