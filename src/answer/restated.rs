//! A text with some stretches restated, and what is suggested for it as a suggestion for the text that was typed.

use super::suggestion::{Edit, EditKind, Suggestion};
use crate::order::Order;
use crate::query::restate::{Reason, Restatement};
use crate::snapshot::Snapshot;

/// The typed text with these restatements, which are in order and do not overlap.
pub fn restated(snapshot: &Snapshot, typed: &str, restatements: &[Restatement]) -> Suggestion {
    let (mut text, mut edits, mut copied) = (String::new(), Vec::new(), 0);
    let chars = |text: &str| text.chars().count();
    for other in restatements {
        text.push_str(&typed[copied..other.bytes.start]);
        let start = chars(&text);
        let kind = match other.reason {
            Reason::Keyed if other.text.trim().is_empty() => EditKind::Merge,
            Reason::Keyed => EditKind::Layout,
            Reason::Spelling => EditKind::Spelling,
            Reason::Rule => EditKind::Rule,
        };
        match other.reason {
            Reason::Keyed => text.push_str(&other.text),
            _ => text.push_str(&snapshot.language().case().follow(&typed[other.bytes.clone()], &other.text)),
        }
        let typed = chars(&typed[..other.bytes.start])..chars(&typed[..other.bytes.end]);
        edits.push(Edit { typed, suggested: start..chars(&text), kind });
        copied = other.bytes.end;
    }
    text.push_str(&typed[copied..]);
    Suggestion { edits, ..Suggestion::new(text, 1.0) }
}

/// The edits that lead from a text by way of the `first` to what the `second` make of that.
pub fn compose(first: &[Edit], second: &[Edit]) -> Vec<Edit> {
    // Each edit is a stretch of the text in the middle, with how much longer it is in the texts on either side.
    let growth = |edit: &Edit| edit.suggested.len() as isize - edit.typed.len() as isize;
    let firsts = first.iter().map(|edit| (edit.suggested.clone(), [-growth(edit), 0], edit.kind));
    let mut stretches: Vec<_> =
        firsts.chain(second.iter().map(|edit| (edit.typed.clone(), [0, growth(edit)], edit.kind))).collect();
    stretches.order_by_key(|(middle, ..)| (middle.start, !middle.is_empty()));
    let (mut edits, mut shifts, mut reached) = (Vec::<Edit>::new(), [0, 0], 0);
    for (middle, growths, kind) in stretches {
        let starts = shifts.map(|shift| middle.start.saturating_add_signed(shift));
        let is_new = edits.is_empty() || middle.start >= reached;
        (shifts, reached) = ([shifts[0] + growths[0], shifts[1] + growths[1]], reached.max(middle.end));
        let ends = shifts.map(|shift| reached.saturating_add_signed(shift));
        match edits.last_mut().filter(|_| !is_new) {
            Some(last) => (last.typed.end, last.suggested.end) = (ends[0], ends[1]),
            None => edits.push(Edit { typed: starts[0]..ends[0], suggested: starts[1]..ends[1], kind }),
        }
    }
    edits
}

/// A text in the place of the whole of another, as one edit from where they first differ.
pub fn in_place_of(typed: &str, text: &str, kind: EditKind) -> Suggestion {
    let shared = typed.chars().zip(text.chars()).take_while(|(a, b)| a == b).count();
    let edit = Edit { typed: shared..typed.chars().count(), suggested: shared..text.chars().count(), kind };
    Suggestion { edits: Vec::from_iter((typed != text).then_some(edit)), ..Suggestion::new(text.into(), 1.0) }
}
