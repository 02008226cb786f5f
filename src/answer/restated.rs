//! A text with some stretches restated, and what is suggested for it as a suggestion for the text that was typed.

use std::ops::Range;

use super::correction::{Correction, Verdict};
use super::options::Options;
use super::suggestion::{Edit, EditKind, Suggestion};
use crate::order::Order;
use crate::query::restate::{Reason, Restatement};
use crate::snapshot::Snapshot;
use crate::text::words::find_run;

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
            Reason::Accents => EditKind::Accents,
            Reason::Rule => EditKind::Rule,
        };
        text.push_str(&snapshot.language().case().follow(&typed[other.bytes.clone()], &other.text));
        let typed = chars(&typed[..other.bytes.start])..chars(&typed[..other.bytes.end]);
        edits.push(Edit { typed, suggested: start..chars(&text), kind });
        copied = other.bytes.end;
    }
    text.push_str(&typed[copied..]);
    let prior = restatements.iter().map(|other| other.prior).fold(1.0, f32::min);
    Suggestion { edits, ..Suggestion::new(text, prior) }
}

/// Puts what was typed back in a line, in the place of a restatement that is not shown.
pub fn put_back(snapshot: &Snapshot, typed: &str, hidden: &Restatement, line: &mut Suggestion) {
    let own = &typed[hidden.bytes.clone()];
    let (Some(bytes), Some(shown)) = (find_run(&line.text, &hidden.text), find_run(&line.display, &hidden.text)) else {
        return;
    };
    let back = restated(snapshot, &line.text, &[Restatement::spelling(bytes, own)]);
    let part = |text: &str, chars: &Range<usize>| String::from_iter(text.chars().take(chars.end).skip(chars.start));
    line.edits = compose(&line.edits, &back.edits);
    line.edits.retain(|edit| part(typed, &edit.typed) != part(&back.text, &edit.suggested));
    line.display.replace_range(shown, own);
    line.text = back.text;
}

/// Makes the correction of a `mended` text that of the typed one, which may be right after all.
pub fn after(mended: &Suggestion, typed: &str, correction: &mut Correction, options: &Options) {
    let (suggestions, doubt) = (&mut correction.suggestions, 1.0 - mended.probability);
    for suggestion in suggestions.iter_mut() {
        suggestion.edits = compose(&mended.edits, &suggestion.edits);
        suggestion.probability *= mended.probability;
    }
    correction.verdict = match correction.verdict {
        _ if suggestions.is_empty() => Verdict::Unknown,
        Verdict::Correct | Verdict::Replace if doubt == 0.0 => Verdict::Replace,
        _ => Verdict::Offer,
    };
    if doubt > 0.0 && !options.only_matching && !suggestions.is_empty() {
        let place = suggestions.partition_point(|other| other.probability > doubt).max(1);
        suggestions.insert(place, Suggestion::new(typed.into(), doubt));
        suggestions.truncate(options.limit);
    }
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
