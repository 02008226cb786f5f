//! Characters that context alone speaks for, in scripts that have no spaces: in `不绣钢`, `绣` never
//! follows `不`, and `锈` is seen between the two neighbours. One may also be missing, extra or swapped.

use arrayvec::ArrayVec;

use super::source::{Focus, Source, TokenState, Workspace};
use crate::query::{Kind, Token};
use crate::snapshot::Mixture;
use crate::tables::counts::counted::Side;
use crate::tables::words::vocabulary::WordId;
use crate::text::words::is_unspaced;

/// The cost in nats of a character for one that neither sounds nor looks like it.
const UNLIKE: f32 = 11.0;
/// The cost of leaving a character out.
const MISSING: f32 = 6.0;
/// The cost of a stray character.
const EXTRA: f32 = 10.0;
/// The cost of a character that is typed twice.
const DOUBLED: f32 = 5.0;
/// The cost of two characters in the wrong order.
const SWAPPED: f32 = 6.0;
/// How many of a neighbour's commonest neighbours are tried in a place.
const NEIGHBOURS: usize = 300;
/// How many of those that fit become steps.
const MOST_FOUND: usize = 3;

pub struct Characters;

impl Source for Characters {
    /// Adds readings of a character that does not fit its neighbours: another in its place, one
    /// missing before it, one too many, or two swapped.
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        if focus.token.kind() != Kind::Unspaced || focus.state == TokenState::Unfinished {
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
            // A step that is there already has been priced by its sound or its shape.
            let known = work.lattice.steps().len();
            if let Some(step) = work.lattice.add(span, words).filter(|&step| step >= known) {
                work.lattice
                    .adjust(step, |signals| (signals.respelled, signals.edits, signals.channel) = (1.0, 1.0, cost));
            }
        };
        for other in between(evidence, &before, &after) {
            add(span.clone(), &[other], UNLIKE);
        }
        if let Some(left) = left.filter(|_| !follows) {
            for missing in between(evidence, &[left], &[word]) {
                add(span.clone(), &[missing, word], MISSING);
            }
        }
        let Some(&next) = after.first() else { return };
        let both = span.start..tokens[focus.at + 1].span().end;
        if is_seen(evidence, left.into_iter().chain([next, word])) {
            add(both.clone(), &[next, word], SWAPPED);
        }
        if next == word {
            add(both, &[next], DOUBLED);
        } else if left.is_some_and(|left| is_seen(evidence, [left, next].into_iter().chain(after.get(1).copied()))) {
            add(both, &[next], EXTRA);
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
                if found.len() < MOST_FOUND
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
