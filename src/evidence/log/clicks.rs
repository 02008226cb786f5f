//! Which documents a user opened after which searches.
//!
//! A click names its document by the key of its id, so it outlasts the document's number, and waits for a document that
//! is not there yet. Clicks are counted as [outcomes](super::outcomes) are: by user and by day.

use super::field::{CLICK, DOCUMENT};
use crate::plain::Search;
use crate::tables::counts::entry::{Entry, LONGEST_WHOLE, Passage};
use crate::tables::documents::id_key::IdKey;
use crate::tables::words::vocabulary::WordId;

/// A click's passages: the two halves of its document's key, its day, its users, and the words of its search.
const FIELDS: [u32; 5] = [DOCUMENT, DOCUMENT, DOCUMENT, DOCUMENT, CLICK];

struct Click<'a> {
    document: IdKey,
    /// From 1970, or 0 if that is not known.
    day: u32,
    users: u32,
    words: &'a [WordId],
}

/// Each click of an entry, with the place of its first passage.
fn clicks(entry: &Entry) -> impl Iterator<Item = (usize, Click<'_>)> {
    entry.passages.array_windows().enumerate().filter_map(|(at, passages @ [high, low, day, users, search])| {
        let document = IdKey([high.weight, low.weight]);
        let click = Click { document, day: day.weight, users: users.weight, words: &search.words };
        (passages.iter().map(|passage| passage.field).eq(FIELDS) && document.is_sound()).then_some((at, click))
    })
}

/// Adds a search's click, if it names a document. The same click again only moves its day.
pub fn record(entry: &mut Entry, search: &Search, words: &[WordId], day: Option<u16>) {
    let Some(id) = search.document.as_deref().filter(|_| search.clicked == Some(true)) else { return };
    let (document, day) = (IdKey::of(id), day.map_or(0, u32::from));
    let same = clicks(entry).find(|(_, click)| click.document == document && click.words == words);
    if let Some((at, latest)) = same.map(|(at, click)| (at, click.day.max(day))) {
        entry.passages[at + 2].weight = latest;
        return;
    }
    let users = if search.person().is_empty() { search.count } else { 1 };
    let notes = [document.0[0], document.0[1], day, users];
    entry.passages.extend(notes.map(|value| Passage::new(DOCUMENT, value, false, Vec::new())));
    entry.passages.push(Passage::new(CLICK, 0, false, words.into()));
}

/// What an entry's clicks are counted under, each with its latest day and its users. That is a document's key and a
/// search's words, and the key alone, under which a user counts once however many searches led there.
pub fn in_entry(entry: &Entry) -> Vec<(Box<[u32]>, u32, u32)> {
    let mut found: Vec<(Box<[u32]>, u32, u32)> = Vec::new();
    for (_, Click { document, day, users, words }) in clicks(entry) {
        found.push((document.0.into(), day, users));
        if (1..=LONGEST_WHOLE).contains(&words.len()) {
            found.push((document.0.into_iter().chain(words.iter().map(|word| word.0)).collect(), day, users));
        }
    }
    found.sort_unstable_by(|a, b| b.cmp(a));
    found.dedup_by(|a, b| a.0 == b.0);
    found
}

/// The document and the search that clicks are counted under.
pub fn parts(counted: &[u32]) -> Option<(IdKey, &[WordId])> {
    let (&document, words) = counted.split_first_chunk()?;
    Some((IdKey(document), bytemuck::cast_slice(words)))
}
