//! Words that are seen beside a neighbour, even if they are far from the typed one: `hose` for
//! `hoas` after `garden`.

use super::near::{EDIT, reach};
use super::source::{Focus, PathStep, Source, Tried, Workspace};
use crate::order::Order;
use crate::tables::counts::counted::Side;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::distance::Pattern;
use crate::text::symbols::alphabet;

/// How many of a word's commonest neighbours are searched for one that fits.
const NEIGHBOURS: usize = 200;
/// Only a neighbour that is seen with at most this many words says enough to change a known one.
const FEW_NEIGHBOURS: u32 = 250;
/// How many of the words that fit the context become steps.
const MOST_STEPS: usize = 4;
/// With a neighbour's support, a word reaches as far as one that is this much longer.
const EXTRA_LENGTH: usize = 2;
/// A word may have been cut short after this many symbols or more.
const SHORTEST_PREFIX: usize = 3;
/// It then counts as so many edits away, however much is missing.
const PREFIX_EDITS: u32 = 2;

#[derive(Default)]
pub struct Context {
    /// Tokens, each with a step beside it.
    tried: Tried<(usize, usize)>,
}

impl Source for Context {
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        if focus.is_unsettled_word() {
            for &(side, neighbour) in &focus.unmet {
                add_fitting(work, focus.at, side, neighbour);
            }
        }
    }

    /// A corrected word suggests new readings of its neighbours.
    fn for_step(&mut self, work: &mut Workspace, place: &PathStep) {
        if !place.is_on_best_path || work.lattice.step(place.step).span() != place.token.span() {
            return;
        }
        for (side, other) in [(Side::Before, place.before), (Side::After, place.after)] {
            let Some(other) = other.filter(|&other| !work.lattice.step(other).is_typed()) else { continue };
            let (ours, theirs) = (work.lattice.step(place.step), work.lattice.step(other));
            let (word, neighbour) = match side {
                Side::Before => (ours.first_word(), theirs.last_word()),
                Side::After => (ours.last_word(), theirs.first_word()),
            };
            let is_met = work.lattice.snapshot().evidence().is_beside(word, side, neighbour);
            if !is_met && self.tried.insert((place.at, other)) {
                add_fitting(work, place.at, side, neighbour);
            }
        }
    }
}

/// Adds words that are seen with `neighbour` on their given side and that token `at` could be a
/// far typo or the start of.
fn add_fitting(work: &mut Workspace, at: usize, side: Side, neighbour: WordId) {
    let (query, evidence) = (work.lattice.query(), work.lattice.snapshot().evidence());
    let (token, vocabulary) = (&query.tokens()[at], evidence.vocabulary());
    let symbols = query.symbols_of(token);
    let Some(pattern) = Pattern::new(symbols).filter(|_| symbols.len() >= 2) else { return };
    let edits = reach(symbols.len() + EXTRA_LENGTH).min(symbols.len() as u32 / 2);
    let most = if work.needs_wide_search(at) { u32::MAX } else { FEW_NEIGHBOURS };
    let mut found = Vec::new();
    for text in evidence.texts() {
        let neighbours = text.neighbours(neighbour, side.opposite());
        if neighbours.distinct() > most {
            continue;
        }
        let is_near = |word| {
            may_be_near(vocabulary, &pattern, word, edits)
                && word != token.word()
                && distance(vocabulary, &pattern, word, edits) <= edits
        };
        neighbours.each(NEIGHBOURS, is_near, |word, count| {
            if vocabulary.traits(word).is_correction() && vocabulary.alphabet(word) == alphabet(token.key()) {
                let share = count as f32 / neighbours.total().max(1) as f32;
                found.push((share.ln() - EDIT * distance(vocabulary, &pattern, word, edits) as f32, word));
            }
        });
    }
    found.best_first(|fitting| fitting.0);
    for &(_, word) in found.iter().take(MOST_STEPS) {
        work.lattice.add(token.span(), &[word]);
    }
}

/// Rules most words out by their length and letters alone.
#[inline]
fn may_be_near(vocabulary: &Vocabulary, pattern: &Pattern, word: WordId, edits: u32) -> bool {
    let (length, letters) = vocabulary.shape(word);
    pattern.may_match(length, letters, edits) | pattern.is_among(letters)
}

/// The edit distance to a word if it is at most `edits`, and otherwise something larger.
fn distance(vocabulary: &Vocabulary, pattern: &Pattern, word: WordId, edits: u32) -> u32 {
    let (typed, (length, letters)) = (pattern.symbols(), vocabulary.shape(word));
    let distance =
        if pattern.may_match(length, letters, edits) { pattern.distance(vocabulary.symbols(word)) } else { u32::MAX };
    if typed.len() >= SHORTEST_PREFIX && pattern.is_among(letters) && vocabulary.symbols(word).starts_with(typed) {
        return distance.min(PREFIX_EDITS).min(edits);
    }
    distance
}
