//! Correction in scripts that have no spaces, where each character stands as a word.
//!
//! Characters have no spelling to compare, so candidates come from context alone: in `不绣钢`,
//! `绣` never follows `不`, and `锈` is seen between the two neighbours. No labelled queries
//! stand behind this, so it is scored as a plain noisy channel and is not ranked.

use std::sync::LazyLock;

use super::lattice::{Lattice, Signals};
use super::query::Kind;
use crate::evidence::counted::Side;
use crate::evidence::vocabulary::WordId;
use crate::text::words::is_unspaced;

/// The cost of a slip in nats. A character that was typed by mistake costs its own rarity too.
const SLIP: f32 = 3.5;
/// Replacing a character that no text has costs about what keeping it does, so context decides.
/// After another character, the unseen pair counts against keeping it. At the start nothing does,
/// and the character that follows must make the new one at least e⁻¹ likely.
const FOREIGN: f32 = UNKNOWN + 1.0;
const FOREIGN_AT_START: f32 = UNKNOWN - 1.0;
const SWAP: f32 = 6.0;
const UNKNOWN: f32 = 14.0;
const NEIGHBOURS: usize = 2_000;
const MOST: usize = 4;

pub static WEIGHTS: LazyLock<Signals> = LazyLock::new(|| Signals {
    frequency: 1.0,
    lift: 1.0,
    unknown: -UNKNOWN,
    channel: -1.0,
    splits: -4.0,
    merges: -4.0,
    ..Signals::default()
});

impl Lattice<'_> {
    /// Whether some text has these one to three characters in a row.
    fn is_seen(&self, characters: impl IntoIterator<Item = WordId>) -> bool {
        match characters.into_iter().collect::<arrayvec::ArrayVec<_, 3>>()[..] {
            [first, second] => self.is_beside(first, Side::After, second),
            [first, second, third] => self.snapshot.texts().any(|text| text.triple([first, second, third]) > 0),
            _ => true,
        }
    }

    /// The commonest characters that are seen between two others. At an end of the text, where
    /// there is only one, the character beyond that one must agree.
    fn between(&self, before: &[WordId], after: &[WordId]) -> Vec<WordId> {
        let (before, after) = match (before, after) {
            ([.., left], [right, ..]) => (std::slice::from_ref(left), std::slice::from_ref(right)),
            ([_, _], []) | ([], [_, _]) => (before, after),
            _ => return Vec::new(),
        };
        let (anchor, side) = before.last().map_or_else(|| (after[0], Side::Before), |&left| (left, Side::After));
        let all =
            self.snapshot.texts().flat_map(|text| text.neighbours(anchor, side).into_iter().flatten().take(NEIGHBOURS));
        let fits = |other: &WordId| {
            self.is_seen(before.iter().chain([other]).chain(after).copied())
                && self.snapshot.vocabulary.text(*other).starts_with(is_unspaced)
        };
        all.map(|&other| WordId(other)).filter(fits).take(MOST).collect()
    }

    /// Adds readings of character `at` if it does not fit its neighbours: another in its place,
    /// one missing before it, one too many, or two swapped.
    pub fn add_characters(&mut self, at: usize) {
        let tokens = &self.query.tokens[..self.closed];
        let touches = |left: &usize| {
            tokens.get(*left..left + 2).is_some_and(|pair| {
                pair.iter().all(|token| token.kind == Kind::Unspaced) && pair[0].bytes.end == pair[1].bytes.start
            })
        };
        let mut before: Vec<WordId> =
            (at.saturating_sub(2)..at).rev().take_while(touches).map(|left| tokens[left].word).collect();
        before.reverse();
        let after: Vec<WordId> = (at..at + 2).take_while(touches).map(|left| tokens[left + 1].word).collect();
        let (word, span, left) = (tokens[at].word, tokens[at].span.clone(), before.last().copied());
        let follows = self.is_seen(left.into_iter().chain([word]));
        if (follows && self.is_seen([word].into_iter().chain(after.first().copied()))) || self.lookups == 0 {
            return;
        }
        self.lookups -= 1;
        let stray = SLIP + (-tokens[at].probability.ln()).min(UNKNOWN);
        let foreign = if before.is_empty() { FOREIGN_AT_START } else { FOREIGN };
        let replaced = if tokens[at].probability == 0.0 { foreign } else { stray };
        let mut readings: Vec<_> =
            self.between(&before, &after).into_iter().map(|other| (span.clone(), vec![other], replaced)).collect();
        if let Some(left) = left.filter(|_| !follows) {
            readings.extend(
                self.between(&[left], &[word]).into_iter().map(|missing| (span.clone(), vec![missing, word], SLIP)),
            );
        }
        if let Some(&next) = after.first() {
            let both = span.start..tokens[at + 1].span.end;
            if self.is_seen(left.into_iter().chain([next, word])) {
                readings.push((both.clone(), vec![next, word], SWAP));
            }
            if next == word
                || left.is_some_and(|left| self.is_seen([left, next].into_iter().chain(after.get(1).copied())))
            {
                readings.push((both, vec![next], if next == word { SLIP } else { stray }));
            }
        }
        for (span, words, cost) in readings {
            if let Some(step) = self.add(span, &words).filter(|&step| !self.steps[step].is_typed) {
                self.adjust(step, |signals| (signals.respelled, signals.edits, signals.channel) = (1.0, 1.0, cost));
            }
        }
    }
}
