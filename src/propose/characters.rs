//! Correction in scripts that have no spaces, where each character stands as a word.
//!
//! Characters have no spelling to compare, so candidates come from context alone: in `不绣钢`,
//! `绣` never follows `不`, and `锈` is seen between the two neighbours. No labelled queries
//! stand behind this, so it is scored as a plain noisy channel and is not ranked.

use std::sync::LazyLock;

use arrayvec::ArrayVec;

use super::source::{Focus, Source, Standing, Workspace};
use crate::lattice::Signals;
use crate::query::{Kind, Token};
use crate::snapshot::Mixture;
use crate::tables::counted::Side;
use crate::tables::vocabulary::WordId;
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

/// The graph's weights for a query with any such character.
pub static UNSPACED_WEIGHTS: LazyLock<Signals> = LazyLock::new(|| Signals {
    frequency: 1.0,
    lift: 1.0,
    unknown: -UNKNOWN,
    channel: -1.0,
    splits: -4.0,
    merges: -4.0,
    ..Signals::default()
});

pub struct Characters;

impl Source for Characters {
    /// Adds readings of a character that does not fit its neighbours: another in its place, one
    /// missing before it, one too many, or two swapped.
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        if focus.token.kind() != Kind::Unspaced || focus.standing == Standing::Unfinished {
            return;
        }
        let (tokens, evidence) = (work.lattice.query().finished(), work.lattice.snapshot().evidence());
        let (before, after) = touching(tokens, focus.at);
        let (word, span, left) = (focus.token.word(), focus.token.span(), before.last().copied());
        let follows = is_seen(evidence, left.into_iter().chain([word]));
        let leads = || is_seen(evidence, [word].into_iter().chain(after.first().copied()));
        if (follows && leads()) || !work.lookups.spend() {
            return;
        }
        let mut add = |span, words: &[WordId], cost| {
            if let Some(step) = work.lattice.add(span, words).filter(|&step| !work.lattice.step(step).is_typed()) {
                work.lattice
                    .adjust(step, |signals| (signals.respelled, signals.edits, signals.channel) = (1.0, 1.0, cost));
            }
        };
        let stray = SLIP + (-focus.token.probability().ln()).min(UNKNOWN);
        let foreign = if before.is_empty() { FOREIGN_AT_START } else { FOREIGN };
        for other in between(evidence, &before, &after) {
            add(span.clone(), &[other], if focus.token.is_known() { stray } else { foreign });
        }
        if let Some(left) = left.filter(|_| !follows) {
            for missing in between(evidence, &[left], &[word]) {
                add(span.clone(), &[missing, word], SLIP);
            }
        }
        let Some(&next) = after.first() else { return };
        let both = span.start..tokens[focus.at + 1].span().end;
        if is_seen(evidence, left.into_iter().chain([next, word])) {
            add(both.clone(), &[next, word], SWAP);
        }
        if next == word {
            add(both, &[next], SLIP);
        } else if left.is_some_and(|left| is_seen(evidence, [left, next].into_iter().chain(after.get(1).copied()))) {
            add(both, &[next], stray);
        }
    }
}

/// Up to two characters on each side of token `at`, with nothing between them and it.
fn touching(tokens: &[Token], at: usize) -> (Vec<WordId>, Vec<WordId>) {
    let touches = |&left: &usize| {
        tokens.get(left..left + 2).is_some_and(|pair| {
            pair.iter().all(|token| token.kind() == Kind::Unspaced) && pair[0].bytes().end == pair[1].bytes().start
        })
    };
    let mut before: Vec<WordId> =
        (at.saturating_sub(2)..at).rev().take_while(touches).map(|left| tokens[left].word()).collect();
    before.reverse();
    (before, (at..at + 2).take_while(touches).map(|left| tokens[left + 1].word()).collect())
}

/// Whether some text has these one to three characters in a row.
fn is_seen(evidence: &Mixture, characters: impl IntoIterator<Item = WordId>) -> bool {
    match characters.into_iter().collect::<ArrayVec<_, 3>>()[..] {
        [first, second] => evidence.is_seen([first, second]),
        [first, second, third] => evidence.is_seen([first, second, third]),
        _ => true,
    }
}

/// The commonest characters that are seen between two others. At an end of the text, where
/// there is only one, the character beyond that one must agree.
fn between(evidence: &Mixture, before: &[WordId], after: &[WordId]) -> Vec<WordId> {
    let (before, after) = match (before, after) {
        ([.., left], [right, ..]) => (std::slice::from_ref(left), std::slice::from_ref(right)),
        ([_, _], []) | ([], [_, _]) => (before, after),
        _ => return Vec::new(),
    };
    let (anchor, side) = before.last().map_or_else(|| (after[0], Side::Before), |&left| (left, Side::After));
    let mut found = Vec::new();
    for text in evidence.texts() {
        text.neighbours(anchor, side).each(
            NEIGHBOURS,
            |_| true,
            |other, _| {
                if found.len() < MOST
                    && is_seen(evidence, before.iter().chain([&other]).chain(after).copied())
                    && evidence.vocabulary().text(other).starts_with(is_unspaced)
                {
                    found.push(other);
                }
            },
        );
    }
    found
}
