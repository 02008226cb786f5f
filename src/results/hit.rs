//! What is shown of a document that was found.

use std::collections::BTreeMap;
use std::ops::Range;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::sought::Term;
use crate::snapshot::Snapshot;
use crate::tables::counts::card::Card;
use crate::text::words::words;

/// A document, or a part of a page, that fits the box.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// The document's id.
    pub id: String,
    /// Its title, or the heading or term that fits.
    pub title: String,
    /// The words of that which matched, in code points.
    pub matches: Vec<Range<usize>>,
    /// The values of the fields in [`Sources::show`](crate::Sources::show). A page has its link as `url`, and a heading
    /// has its page's title as `page` too.
    pub fields: BTreeMap<String, String>,
}

impl Hit {
    /// A document under one of its names. The title's place is 0.
    pub(super) fn of(snapshot: &Snapshot, document: u32, name: usize, terms: &[Term]) -> Option<Self> {
        let (id, Card { mut title, fields, headings, link, .. }) = snapshot.documents().cards().get(document)?;
        let mut fields: BTreeMap<String, String> = fields.into_iter().collect();
        let mut url = link.map(|link| format!("{}/{}", snapshot.base_url().trim_end_matches('/'), escaped(&link)));
        if let Some((heading, anchor)) = name.checked_sub(1).and_then(|at| headings?.into_iter().nth(at)) {
            fields.insert("page".into(), std::mem::replace(&mut title, heading));
            if let Some(url) = url.as_mut().filter(|_| !anchor.is_empty()) {
                url.extend(["#", &escaped(&anchor)]);
            }
        }
        fields.extend(url.map(|url| ("url".into(), url)));
        let numbers = snapshot.documents().cards().names(document).nth(name).unwrap_or_default();
        let matched = words(&title).zip(numbers).filter(|(_, word)| terms.iter().any(|term| term.fit(**word) > 0.0));
        let point = |byte: usize| title[..byte].chars().count();
        let matches = matched.map(|(bytes, _)| point(bytes.start)..point(bytes.end)).collect();
        Some(Self { id, title, matches, fields })
    }
}

fn escaped(part: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');
    utf8_percent_encode(part, ESCAPED).to_string()
}
