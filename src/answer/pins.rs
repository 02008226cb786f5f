//! Puts the owner's pinned suggestions first, where they fit the box.

use super::options::Options;
use super::restated::in_place_of;
use super::suggestion::{EditKind, Suggestion};
use crate::offer::SuggestionSource;
use crate::snapshot::{Match, Snapshot};
use crate::text::symbols::symbols;
use crate::text::words::keys;

/// From this many letters on, the box fits a pin whose later words it has.
const SHORTEST_INSIDE: usize = 3;

/// Whether a pin has all the `typed` words, of which the last may be unfinished.
fn fits(pin: &[String], typed: &[String], is_open: bool) -> bool {
    let is_same = |at: usize, word: &String| {
        let (typed_word, word) = (symbols(&typed[at]), symbols(word));
        if is_open && at + 1 == typed.len() { word.starts_with(&typed_word) } else { word == typed_word }
    };
    let starts_so = typed.len() <= pin.len() && (0..typed.len()).all(|at| is_same(at, &pin[at]));
    let is_telling = typed.concat().chars().count() >= SHORTEST_INSIDE;
    starts_so || (is_telling && (0..typed.len()).all(|at| pin.iter().any(|word| is_same(at, word))))
}

pub fn add(snapshot: &Snapshot, typed: &str, options: &Options, list: &mut Vec<Suggestion>) {
    let (documents, mut pins) = (snapshot.documents(), Vec::new());
    if snapshot.rules().pinned.is_empty() {
        return;
    }
    let (words, is_open) = (keys(typed), typed.ends_with(char::is_alphanumeric));
    // If the box has a typo, the first line shows what its words were meant to be.
    let is_mended = |first: &&Suggestion| first.edits.iter().any(|edit| !edit.typed.is_empty());
    let meant =
        list.first().filter(is_mended).map(|first| keys(&first.text).into_iter().take(words.len()).collect::<Vec<_>>());
    for pin in &snapshot.rules().pinned {
        let is_fitting =
            fits(&pin.keys, &words, is_open) || meant.as_ref().is_some_and(|meant| fits(&pin.keys, meant, false));
        if !is_fitting || snapshot.rules().forbids(&pin.text, typed) {
            continue;
        }
        let ids: Vec<_> = pin.keys.iter().map(|key| snapshot.vocabulary().find(key)).collect();
        let found = documents.size(&documents.holding(&ids, Match::AnyNumber));
        let is_filtered = snapshot.evidence().is_filtered();
        if (found > 0 || !(is_filtered || options.only_matching))
            && ids.iter().all(|&word| snapshot.evidence().admits(word))
        {
            list.retain(|line| keys(&line.text) != pin.keys);
            // It is never marked as finding nothing, since the owner may have a page of their own for it.
            pins.push(Suggestion {
                source: Some(SuggestionSource::Pin),
                documents: documents.exist().then_some(found),
                ..in_place_of(typed, &pin.text, EditKind::Completion)
            });
        }
    }
    list.splice(..0, pins);
    list.truncate(options.limit);
}
