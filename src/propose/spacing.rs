//! Readings that split or merge words (MaxPaths §2.2.1).
//!
//! Trying every span against every word would take too long. Exact words are found for all
//! spans, by one trie walk from each offset. Near words are looked up only for spans that start
//! where a good reading ends, and end where another can start.

use std::collections::BTreeSet;
use std::ops::Range;

use super::near::{Among, EDIT};
use super::source::{Focus, Source, TokenState, Workspace};
use crate::lattice::{Lattice, Step};
use crate::query::{Kind, Query, Token};
use crate::tables::words::vocabulary::{Scope, WordId};
use crate::text::distance::likely_edits;
use crate::text::symbols::alphabet;

/// The least probability of a word of 1, 2, 3 and more letters that is cut out of a longer one. Short ones are
/// everywhere.
const LEAST_BY_LENGTH: [f32; 4] = [1e-4, 3e-5, 1e-6, 2e-8];
/// The shortest English word that is cut out where the index lacks it.
const SHORTEST_ENGLISH: usize = 3;
/// The rough cost of a missing or stray space, in nats.
const SPACE: f32 = 3.0;
/// What it is worth to explain one letter.
const LETTER: f32 = 2.8;
/// A cut is followed up if its reading is within this of the best one so far.
const PROMISING: f32 = 6.0;
/// The least gain of an exact word that a cut is tried before, if the word ends where a token does.
const LAST_ANCHOR: f32 = -5.0;
/// The shortest piece that may hold a typo.
const SHORTEST_PIECE: usize = 3;
/// The longest, which bounds the cuts that are tried.
const LONGEST_PIECE: usize = 16;
/// The shortest token that is cut in two.
const SHORTEST_CUT: usize = 4;
/// The shortest that may have a typo on both sides of the cut.
const SHORTEST_WITH_TWO_TYPOS: usize = 7;
/// A suspect under this probability may hide a typo and a missing space at once.
const VERY_RARE: f32 = 1e-6;
/// A word this short may be a piece of its neighbour, if the two are never seen together.
const SHORT: usize = 4;
/// The log probability from which a word is a fair reading.
const FAIR: f32 = -13.0;
/// From this length, a token that is one cheap edit from a common word needs no other explanation.
const EXPLAINED_LENGTH: usize = 5;
/// The log probability from which that word is common.
const EXPLAINED_FREQUENCY: f32 = -12.0;
/// The cost under which that edit is cheap.
const EXPLAINED_COST: f32 = 7.0;
/// How many near words are added for one span by their merit, and again by their context.
const MOST_NEAR: usize = 3;

/// An exact word inside the query, and its log probability.
struct Piece {
    span: Range<usize>,
    word: WordId,
    merit: f32,
}

pub struct Spacing;

impl Source for Spacing {
    /// Adds the readings that start in the token and change its spacing.
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        let Focus { at, token, .. } = *focus;
        if token.kind() != Kind::Word {
            return;
        }
        let pieces = exact_pieces(work, focus);
        let is_respelled = is_explained(work.lattice, token);
        let is_merged = add_exact_pieces(work, focus, &pieces);
        // A known word comes apart only into two that are seen together: `bedsores` as `bed sores`.
        if focus.state == TokenState::Unsettled && !work.suspects[at] && token.span().len() >= SHORTEST_CUT {
            for halves in work.lattice.snapshot().evidence().halves(work.lattice.query().symbols_of(token)) {
                work.lattice.add(token.span(), &halves);
            }
        }
        if is_respelled || is_merged {
            return;
        }
        add_near_merges(work, focus);
        // Where all words are built in, a known one hardly ever hides a typo and a missing space.
        let is_spared = work.takes_shortcuts && work.lattice.snapshot().language().has_built_in_words();
        let is_unlikely = !token.is_known() || (!is_spared && work.suspects[at] && token.probability() < VERY_RARE);
        if is_unlikely && token.span().len() >= SHORTEST_CUT {
            add_near_pieces(work, focus, &pieces);
        }
    }
}

/// The end of the `more` tokens after token `at`, as far as they may be joined to it.
fn joined_end(query: &Query, at: usize, more: usize) -> usize {
    let tokens = query.tokens();
    tokens[at + tokens[at + 1..].iter().take(more).take_while(|token| token.joins()).count()].span().end
}

/// The exact words that start in the token, in order of their starts.
fn exact_pieces(work: &Workspace, focus: &Focus) -> Vec<Piece> {
    let (at, token, query) = (focus.at, focus.token, work.lattice.query());
    let scope = |is_doubted| if is_doubted { Scope::WithBuiltIn } else { Scope::Own };
    let (end, mut pieces) = (joined_end(query, at, 2), Vec::new());
    if work.suspects[at] || (token.joins() && work.suspects[at - 1]) {
        for start in token.span() {
            words_at(work.lattice, token, start..end, scope(!token.is_known()), &mut pieces);
        }
    } else if end > token.span().end {
        words_at(work.lattice, token, token.span().start..end, scope(work.suspects[at + 1]), &mut pieces);
    }
    pieces
}

/// Adds to `pieces` the words that `stretch` starts with.
fn words_at(lattice: &Lattice, token: &Token, stretch: Range<usize>, scope: Scope, pieces: &mut Vec<Piece>) {
    let (query, evidence, first_piece) = (lattice.query(), lattice.snapshot().evidence(), pieces.len());
    for tier in evidence.vocabulary().tiers(scope) {
        tier.at_start(&query.symbols()[stretch.clone()], |length, word| {
            let span = stretch.start..stretch.start + length;
            let is_new = || length >= SHORTEST_ENGLISH && pieces[first_piece..].iter().all(|piece| piece.span != span);
            if span == token.span() || !(word.is_own() || is_new()) {
                return;
            }
            let probability = evidence.probability(word);
            let is_whole = || query.is_boundary(span.start) && query.is_boundary(span.end);
            if (probability >= LEAST_BY_LENGTH[length.min(LEAST_BY_LENGTH.len()) - 1]
                || (probability > 0.0 && is_whole()))
                && (token.key().is_ascii() || evidence.vocabulary().alphabet(word) == alphabet(token.key()))
                && let Some(word) = evidence.found(word)
            {
                pieces.push(Piece { span, word, merit: probability.ln() });
            }
        });
    }
}

/// Adds the pieces that some reading leads to. Tells whether one of them is a fair word that
/// merges the token with those after it.
fn add_exact_pieces(work: &mut Workspace, focus: &Focus, pieces: &[Piece]) -> bool {
    if pieces.is_empty() {
        return false;
    }
    let (at, span, query) = (focus.at, focus.token.span(), work.lattice.query());
    let ends = work.lattice.steps().iter().map(|step| step.span().end);
    let mut reached: BTreeSet<usize> = ends.filter(|end| span.contains(end)).chain([span.start]).collect();
    let mut is_merged = false;
    for piece in pieces {
        let (owner, ends_with_token) = (query.owner(piece.span.end - 1), query.is_boundary(piece.span.end));
        let may_end = ends_with_token || work.suspects[owner] || (work.suspects[at] && owner > at);
        if may_end && reached.contains(&piece.span.start) && is_finished(work.lattice, piece) {
            reached.insert(piece.span.end);
            work.lattice.add(piece.span.clone(), &[piece.word]);
            is_merged |= piece.span.start == span.start && owner > at && ends_with_token && piece.merit > FAIR;
        }
    }
    is_merged
}

/// Whether a piece is a whole word. One that ends an unfinished text is left to the endings.
fn is_finished(lattice: &Lattice, piece: &Piece) -> bool {
    piece.span.end < lattice.length() || lattice.query().owner(piece.span.end - 1) < lattice.query().finished().len()
}

/// Whether the token is one edit from a common word, which leaves little to look for.
fn is_explained(lattice: &Lattice, token: &Token) -> bool {
    let span = token.span();
    let is_plain_fix = |step: &Step| {
        let signals = step.signals();
        signals.edits <= 1.0 && signals.frequency > EXPLAINED_FREQUENCY && signals.channel < EXPLAINED_COST
    };
    let mut latest = lattice.steps().iter().rev().take_while(|step| step.span().end > span.start);
    span.len() >= EXPLAINED_LENGTH && latest.any(|step| step.span() == span && !step.is_typed() && is_plain_fix(step))
}

/// Adds words near the token and the next one together: `atach ment`.
fn add_near_merges(work: &mut Workspace, focus: &Focus) {
    let (at, token) = (focus.at, focus.token);
    let Some(next) = work.lattice.query().finished().get(at + 1).filter(|next| next.joins()) else { return };
    let is_stray = || {
        token.span().len().min(next.span().len()) <= SHORT
            && !work.lattice.snapshot().evidence().is_seen([token.word(), next.word()])
    };
    if work.suspects[at] || work.suspects[at + 1] || is_stray() {
        let span = token.span().start..next.span().end;
        let edits = if work.suspects[at] && work.suspects[at + 1] { likely_edits(span.len()) } else { 1 };
        add_near(work, span, edits, token);
    }
}

/// Adds the best words near a span, and gives the merit of the best.
fn add_near(work: &mut Workspace, span: Range<usize>, edits: u32, like: &Token) -> f32 {
    if span.len() < 2 {
        return f32::NEG_INFINITY;
    }
    let (evidence, lattice) = (work.lattice.snapshot().evidence(), &mut *work.lattice);
    let near = work.lookups.near(&lattice.query().symbols()[span.clone()], edits, Among::Own, like);
    let Some(best) = near.first().map(|near| near.merit) else { return f32::NEG_INFINITY };
    let least = (best - EDIT).max(-LETTER * span.len() as f32 - EDIT);
    for near in near.iter().filter(|near| near.merit > least).take(MOST_NEAR) {
        lattice.add(span.clone(), &[near.word]);
    }
    // Rarer words are worth a step where they follow the best reading that ends here.
    let ending_here = lattice.steps().iter().filter(|step| step.span().end == span.start);
    if let Some(before) = ending_here.max_by(|a, b| a.merit().total_cmp(&b.merit())).map(Step::last_word) {
        for near in near.iter().filter(|near| evidence.is_seen([before, near.word])).take(MOST_NEAR) {
            lattice.add(span.clone(), &[near.word]);
        }
    }
    best
}

/// What reading a span as a word of this merit adds to a split.
fn gain(span: &Range<usize>, merit: f32) -> f32 {
    merit + LETTER * span.len() as f32 - SPACE
}

fn starting_at(pieces: &[Piece], start: usize) -> impl Iterator<Item = &Piece> {
    let first = pieces.partition_point(|piece| piece.span.start < start);
    pieces[first..].iter().take_while(move |piece| piece.span.start == start)
}

/// Whether a good exact word starts at `cut`, so that a word with a typo may end there.
fn is_anchor(query: &Query, pieces: &[Piece], cut: usize) -> bool {
    starting_at(pieces, cut)
        .any(|piece| gain(&piece.span, piece.merit) > if query.is_boundary(piece.span.end) { LAST_ANCHOR } else { 0.0 })
}

/// The merit of the best reading that enters the token from before it, at each offset in it.
fn merits_of_entering(lattice: &Lattice, token: &Token) -> Vec<f32> {
    let span = token.span();
    let mut merits = vec![f32::NEG_INFINITY; span.len()];
    merits[0] = 0.0;
    for step in lattice.steps().iter().filter(|step| step.span().start < span.start && span.contains(&step.span().end))
    {
        let merit = &mut merits[step.span().end - span.start];
        *merit = merit.max(gain(&step.span(), step.signals().frequency - step.signals().channel).min(0.0));
    }
    merits
}

/// Adds readings in which a typo and a missing space combine: `excell|atach ment`.
fn add_near_pieces(work: &mut Workspace, focus: &Focus, pieces: &[Piece]) {
    let (at, token, query) = (focus.at, focus.token, work.lattice.query());
    let Range { start, end } = token.span();
    let next_end = query.finished().get(at + 1).filter(|next| next.joins()).map(|next| next.span().end);
    let previous_start = (token.joins() && work.suspects[at - 1]).then(|| query.tokens()[at - 1].span().start);
    let is_fair = |step: &Step| !step.is_typed() && step.signals().edits <= 2.0 && step.signals().frequency > FAIR;
    // With no near word at all, both sides of the missing space may hold a typo.
    let tries_every_cut = !token.is_known()
        && token.span().len() >= SHORTEST_WITH_TWO_TYPOS
        && !work.lattice.steps().iter().any(|step| step.span() == token.span() && is_fair(step));

    let (mut merits, mut best) = (merits_of_entering(work.lattice, token), 0f32);
    for from in start..end {
        let merit = merits[from - start];
        best = best.max(merit);
        if merit < best - PROMISING {
            continue;
        }
        let mut reach =
            |to: usize, word: f32| merits[to - start] = merits[to - start].max(merit + gain(&(from..to), word));
        for piece in starting_at(pieces, from) {
            if piece.span.end < end {
                reach(piece.span.end, piece.merit);
            }
            if is_finished(work.lattice, piece) {
                work.lattice.add(piece.span.clone(), &[piece.word]);
            }
        }
        for cut in from + SHORTEST_PIECE..end.min(from + LONGEST_PIECE) {
            let is_inner = cut > from + SHORTEST_PIECE && cut + SHORTEST_PIECE <= end;
            if is_anchor(query, pieces, cut) || (tries_every_cut && is_inner) {
                let mut found = add_near(work, from..cut, 1, token);
                if let Some(previous) = previous_start.filter(|_| from == start) {
                    found = found.max(add_near(work, previous..cut, 1, token));
                }
                reach(cut, found);
            }
        }
        if from > start && focus.state != TokenState::Unfinished {
            for to in [Some(end), next_end].into_iter().flatten().filter(|to| to - from <= LONGEST_PIECE) {
                add_near(work, from..to, 1, token);
            }
        }
    }
}
