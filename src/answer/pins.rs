//! Puts the owner's pinned suggestions first, where they fit the box.

use super::options::Options;
use super::restated::in_place_of;
use super::suggestion::{EditKind, Suggestion};
use super::twins::bare;
use crate::offer::SuggestionSource;
use crate::order::Order;
use crate::snapshot::rulebook::Pin;
use crate::snapshot::{Match, Snapshot};
use crate::text::words::keys;

/// How many documents a pin finds, if it may be offered.
fn finds(snapshot: &Snapshot, pin: &Pin, typed: &str, options: &Options) -> Option<u32> {
    if !pin.words.iter().all(|&word| snapshot.evidence().admits(word)) || snapshot.rules().forbids(&pin.text, typed) {
        return None;
    }
    let found = snapshot.documents().size(&snapshot.documents().holding(&pin.words, Match::AnyNumber));
    (found > 0 || !(snapshot.evidence().is_filtered() || options.only_matching)).then_some(found)
}

pub fn add(snapshot: &Snapshot, typed: &str, options: &Options, list: &mut Vec<Suggestion>) {
    let pinned = &snapshot.rules().pinned;
    if pinned.is_empty() {
        return;
    }
    let first_fitting = |words: &[String], is_open| {
        let offered =
            pinned.fitting(words, is_open).filter_map(|pin| Some((pin, finds(snapshot, pin, typed, options)?)));
        offered.take(options.limit).collect::<Vec<_>>()
    };
    let words = keys(typed);
    let mut pins = first_fitting(&words, typed.ends_with(char::is_alphanumeric));
    // If the box has a typo, the first line shows what its words were meant to be.
    if let Some(mended) = list.first().filter(|first| first.edits.iter().any(|edit| !edit.typed.is_empty())) {
        let mut meant = keys(&mended.text);
        meant.truncate(words.len());
        pins.extend(first_fitting(&meant, false));
        pins.order_by(|a, b| a.0.text.cmp(&b.0.text));
        pins.dedup_by(|a, b| a.0.text == b.0.text);
    }
    if pins.is_empty() {
        return;
    }
    let pinned: Vec<_> = pins.iter().map(|(pin, _)| bare(&pin.text)).collect();
    list.retain(|line| !pinned.contains(&bare(&line.text)));
    // A pin is never marked as finding nothing, since the owner may have a page of their own for it.
    let line = |(pin, found): (&Pin, u32)| Suggestion {
        source: Some(SuggestionSource::Pin),
        documents: snapshot.documents().exist().then_some(found),
        ..in_place_of(typed, &pin.text, EditKind::Completion)
    };
    list.splice(..0, pins.into_iter().map(line));
    list.truncate(options.limit);
}
