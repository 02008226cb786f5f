//! Writes a suggestion's terms as the corpus does, and gives it the corpus's own form for display.
//!
//! The search deals in words, so `pgdmup` comes out of it as `pg dump`. Here the space becomes the
//! term's mark. Each character keeps its place, so the edits still hold.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::suggestion::{Edit, EditKind, Suggestion};
use crate::query::OPERATORS;
use crate::snapshot::{Form, Snapshot};
use crate::tables::counts::entry::LONGEST_WHOLE;
use crate::tables::documents::doc_set::DocSet;
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::push_letters;
use crate::text::terms::{has_inner_capital, is_identifier, is_mark, is_part_number, is_term};
use crate::text::words::{fold, gaps, keys, words};

/// From this share of its words' uses, a form is the one to show.
const USUAL: f32 = 0.5;
/// From this share it is as good as the only one, so words that the user typed apart are joined.
const ONLY: f32 = 0.9;

/// A word of the suggestion, in bytes of its text and in its row of symbols.
struct Placed {
    bytes: Range<usize>,
    span: Range<usize>,
}

/// A form, and the share of its words' uses that are written so.
type Usual<'a> = (Form<'a>, f32);

/// The forms that were looked up for one answer, whose suggestions share most of their words.
#[derive(Default)]
pub struct Forms<'a> {
    /// The words as they were written, end to end.
    written: String,
    found: Vec<(Range<usize>, Option<Usual<'a>>)>,
}

impl<'a> Forms<'a> {
    fn of(&mut self, written: &str, find: impl FnOnce() -> Option<Usual<'a>>) -> Option<Usual<'a>> {
        let is_same = |bytes: &Range<usize>| bytes.len() == written.len() && self.written[bytes.clone()] == *written;
        if let Some(&(_, form)) = self.found.iter().find(|(bytes, _)| is_same(bytes)) {
            return form;
        }
        let (start, form) = (self.written.len(), find());
        self.written.push_str(written);
        self.found.push((start..self.written.len(), form));
        form
    }
}

/// With `holders`, forms are those of just these documents: `1.5` and `1/5` have the same words.
pub fn write_terms<'a>(
    snapshot: &'a Snapshot,
    suggestion: &mut Suggestion,
    holders: Option<&DocSet>,
    forms: &mut Forms<'a>,
) {
    suggestion.display.clone_from(&suggestion.text);
    let (text, mut symbols, mut placed) =
        (suggestion.text.clone(), Vec::with_capacity(suggestion.text.len()), Vec::with_capacity(LONGEST_WHOLE));
    for bytes in words(&text) {
        let start = symbols.len();
        push_letters(&text[bytes.clone()], &mut symbols);
        placed.push(Placed { bytes, span: start..symbols.len() });
    }
    let mut rest = &placed[..];
    while !rest.is_empty() {
        let Some((run, form, share)) = longest_form(snapshot, &text, &symbols, rest, holders, forms) else {
            rest = &rest[1..];
            continue;
        };
        rest = &rest[run.len()..];
        let bytes = run[0].bytes.start..run[run.len() - 1].bytes.end;
        suggestion.display.replace_range(bytes.clone(), form.text);
        if !is_term(form.text) {
            continue;
        }
        let first = text[..bytes.start].chars().count();
        let chars = first..first + form.text.chars().count();
        let is_new =
            suggestion.edits.iter().any(|edit| edit.suggested.start < chars.end && edit.suggested.end > chars.start);
        let may_join = || {
            let is_name = numbers(snapshot, &text, run).into_iter().any(|word| !snapshot.evidence().is_listed(word))
                && !form.text.contains(char::is_numeric);
            share >= ONLY
                && form.uses() > 1
                && (is_identifier(form.text) || is_part_number(form.text) || is_name)
                && !is_protected(snapshot, &text, run)
        };
        // A space that was typed, and left alone, is joined only as it would be in a query that needed no fix.
        let is_typed = |at: usize| suggestion.edits.iter().all(|edit| !edit.suggested.contains(&at));
        let has_typed_space = text[bytes.clone()].chars().zip(first..).any(|(c, at)| c == ' ' && is_typed(at));
        // The space of a size may not be the user's, since `18v` is read as `18 v`.
        let is_size = || {
            form.text.starts_with(char::is_numeric)
                && (is_new || form.text.ends_with(char::is_alphabetic))
                && suggestion.edits.iter().any(|edit| edit.kind == EditKind::Completion)
        };
        if (is_new && !has_typed_space) || is_size() || (text[bytes.clone()].contains(' ') && may_join()) {
            rewrite(suggestion, bytes, first, form.text, is_new);
        }
    }
}

/// Writes what a completion has added with the marks that people search with: `5,000 btu` for `5 000 btu`.
pub fn write_marks(snapshot: &Snapshot, suggestion: &mut Suggestion) {
    let Suggestion { text, display, edits, .. } = suggestion;
    let Some(added) = edits.last_mut().filter(|edit| edit.kind == EditKind::Completion) else { return };
    if added.suggested.end != text.chars().count() {
        return;
    }
    let start = text.char_indices().nth(added.suggested.start).map_or(text.len(), |(at, _)| at);
    let keys = keys(text);
    let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
    let marks = snapshot.marks(&keys);
    for (place, gap) in gaps(text).into_iter().enumerate().rev().take_while(|(_, gap)| gap.end >= start) {
        let own = gap.start.max(start)..gap.end;
        let is_open = &text[own.clone()] == " ";
        let mark = marks.searched(place).or_else(|| is_open.then(|| marks.in_number(place))?);
        // What was typed stays, and no mark goes before the first word that was.
        let rest = mark.as_deref().and_then(|mark| mark.strip_prefix(&text[gap.start..own.start]));
        if let Some(rest) = rest.filter(|_| place > 0 || added.typed.end == 0) {
            text.replace_range(own.clone(), rest);
            display.replace_range(own, rest);
        }
    }
    added.suggested.end = text.chars().count();
}

fn numbers(snapshot: &Snapshot, text: &str, run: &[Placed]) -> ArrayVec<WordId, LONGEST_WHOLE> {
    run.iter().map(|word| snapshot.vocabulary().find_typed(&text[word.bytes.clone()])).collect()
}

/// Whether a form differs from some words only in letter case, and in having marks for their spaces.
fn fits(form: &str, written: &str) -> bool {
    let is_alike = |(ours, theirs): (char, char)| {
        ours == theirs
            || ours.eq_ignore_ascii_case(&theirs)
            || (is_mark(ours) && theirs == ' ')
            || (!ours.is_ascii()
                && ours.len_utf8() == theirs.len_utf8()
                && ours.to_lowercase().eq(theirs.to_lowercase()))
    };
    form.len() == written.len() && form.chars().zip(written.chars()).all(is_alike)
}

fn is_protected(snapshot: &Snapshot, text: &str, run: &[Placed]) -> bool {
    let keys: Vec<String> = run.iter().map(|word| fold(&text[word.bytes.clone()])).collect();
    (0..keys.len()).any(|at| snapshot.rules().protected.at_start(keys[at..].iter().map(String::as_str)).is_some())
}

/// The longest run of words from the first on that the corpus usually writes in one form, with that
/// form and its share. The form has the run's length, and its marks where the run has any.
fn longest_form<'a, 'p>(
    snapshot: &'a Snapshot,
    text: &str,
    symbols: &[u8],
    placed: &'p [Placed],
    holders: Option<&DocSet>,
    forms: &mut Forms<'a>,
) -> Option<(&'p [Placed], Form<'a>, f32)> {
    let (terms, start) = (snapshot.terms(), placed[0].span.start);
    // Bit n says that the first n + 1 words may be a form.
    let mut lengths = 1u32;
    if placed.len() > 1 {
        terms.lengths_at_start(&symbols[start..], |length| {
            let last = placed.iter().take(LONGEST_WHOLE).position(|word| word.span.end == start + length);
            lengths |= last.map_or(0, |last| 1 << last);
        });
    }
    for run in (0..=lengths.ilog2() as usize).rev().filter(|last| lengths >> last & 1 == 1).map(|last| &placed[..=last])
    {
        let last = &run[run.len() - 1];
        let written = &text[run[0].bytes.start..last.bytes.end];
        let find = || usual_form(snapshot, text, &symbols[start..last.span.end], run, holders);
        if let Some((form, share)) = if holders.is_some() { find() } else { forms.of(written, find) } {
            return Some((run, form, share));
        }
    }
    None
}

/// The form in which the corpus usually writes a run of words that has these symbols.
fn usual_form<'a>(
    snapshot: &'a Snapshot,
    text: &str,
    symbols: &[u8],
    run: &[Placed],
    holders: Option<&DocSet>,
) -> Option<Usual<'a>> {
    let (terms, written) = (snapshot.terms(), &text[run[0].bytes.start..run[run.len() - 1].bytes.end]);
    let is_held = |form: Form| holders.is_none_or(|holders| snapshot.documents().count(holders, form.id) > 0);
    let form = terms.usual_where(symbols, |form| fits(form.text, written) && is_held(form))?;
    let is_typed_whole = run.len() > 1 && !written.contains(' ');
    let is_number = written.bytes().all(|b| b.is_ascii_digit() || b == b' ');
    let share = if is_typed_whole || (is_number && holders.is_some()) {
        1.0
    } else {
        terms.share(form, &numbers(snapshot, text, run))
    };
    (share >= USUAL && !written.split(' ').any(|word| OPERATORS.contains(&word))).then_some((form, share))
}

/// Gives some bytes of the text a form's marks, and the capitals inside it if they are `is_new`.
fn rewrite(suggestion: &mut Suggestion, bytes: Range<usize>, first: usize, form: &str, is_new: bool) {
    let old = suggestion.text[bytes.clone()].to_owned();
    let is_shouted = !old.contains(char::is_lowercase) && old.chars().filter(|c| c.is_uppercase()).count() > 1;
    let has_capitals = is_new && !is_shouted && words(form).any(|word| has_inner_capital(&form[word]));
    let mut new = String::with_capacity(old.len());
    for ((ours, theirs), at) in form.chars().zip(old.chars()).zip(first..) {
        let c = if is_mark(ours) || has_capitals { ours } else { theirs };
        if c != theirs {
            cover(&mut suggestion.edits, at, if is_mark(c) { EditKind::Merge } else { EditKind::Spelling });
        }
        new.push(c);
    }
    suggestion.text.replace_range(bytes, &new);
}

/// Makes sure that some edit covers a character of the suggestion.
fn cover(edits: &mut Vec<Edit>, at: usize, kind: EditKind) {
    let place = edits.partition_point(|edit| edit.suggested.end <= at);
    if edits.get(place).is_none_or(|edit| edit.suggested.start > at) {
        let typed = edits[..place].last().map_or(at, |last| last.typed.end + at - last.suggested.end);
        edits.insert(place, Edit { typed: typed..typed + 1, suggested: at..at + 1, kind });
    }
}
