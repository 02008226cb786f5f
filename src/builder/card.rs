//! Makes a document's card, within bounds.

use foldhash::HashSet;

use crate::plain::Role;
use crate::source::title::title_field;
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
    line.truncate(line[..line.floor_char_boundary(longest)].trim_end().len());
    line
}

/// Site generators put a mark after each heading, to link to it. The `#` of `C#` is none.
fn heading(text: &str) -> String {
    let line = tidy(text, LONGEST_TITLE);
    let bare = line.trim_end_matches(['¶', '#', '\u{200B}', '\u{F0C1}', ' ']);
    let is_sharp = line[bare.len()..].starts_with('#') && matches!(bare.rsplit(' ').next(), Some("C" | "F"));
    line[..bare.len() + usize::from(is_sharp)].into()
}

/// The title that a row has if it is in this field.
pub fn title_in(field: &str, document: &Document, sources: &Sources) -> Option<String> {
    let (_, text) =
        document.fields.iter().find(|(name, text)| name == field && document.has_words(name, text, sources))?;
    Some(tidy(text, LONGEST_TITLE))
}

fn title(document: &Document, sources: &Sources) -> Option<String> {
    let with_words = || document.fields.iter().filter(|(name, text)| document.has_words(name, text, sources));
    if document.is_mail || document.anchors.is_some() {
        let (_, text) = with_words().min_by_key(|(name, _)| Role::title_rank(name).unwrap_or(usize::MAX))?;
        return Some(heading(text));
    }
    let value = |field: &str| title_in(field, document, sources);
    // A row that lacks its table's field is judged alone.
    document.title_field.as_deref().and_then(value).or_else(|| value(title_field(&[&document.fields], sources)?))
}

pub fn of(document: &Document, sources: &Sources) -> Card {
    let title = title(document, sources).unwrap_or_default();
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
