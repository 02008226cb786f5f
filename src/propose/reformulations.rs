//! What users retyped the words as (Yi, Feild and Allan 2009), and what other evidence says that
//! they stand for.

use std::ops::Range;

use super::near::EDIT;
use super::source::{Focus, Source, Workspace};
use crate::evidence::Word;
use crate::lattice::{Lattice, Words};
use crate::order::Order;
use crate::snapshot::settings::Stage;
use crate::tables::words::vocabulary::WordId;
use crate::text::words::keys;

const MOST_REWRITES: usize = 4;
/// A pair costs no more than this, however far apart it is spelled: users have shown what it stands for.
const MOST_COST: f32 = 2.0 * EDIT;
/// For the same reason, it counts as no more edits than this.
const MOST_EDITS: f32 = 3.0;
/// A pair that the paper's rules drop is still tried once this many users have made it.
const RETYPED_BY: u32 = 2;
/// How many such pairs are tried.
const MOST_RETYPED: usize = 2;

/// The rewrites of each token, alone and with the next one.
pub struct Reformulations;

impl Source for Reformulations {
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        if !focus.is_finished_word() {
            return;
        }
        let (token, vocabulary) = (focus.token, work.lattice.snapshot().vocabulary());
        let first = Word::typed(vocabulary, token.word(), token.key());
        add_rewrites(work.lattice, token.span(), &[first]);
        if let Some(next) = work.lattice.query().finished().get(focus.at + 1).filter(|next| next.joins()) {
            let second = Word::typed(vocabulary, next.word(), next.key());
            add_rewrites(work.lattice, token.span().start..next.span().end, &[first, second]);
        }
    }
}

fn add_rewrites(lattice: &mut Lattice, span: Range<usize>, typed: &[Word]) {
    for (mut words, strength) in rewrites(lattice, typed) {
        let mut span = span.clone();
        // Of a pair of bigrams, the word that stays is context and not part of the change.
        if let ([first, second], 2..) = (typed, words.len()) {
            let between = lattice.query().tokens_in(&span)[0].span().end;
            if words[0] == first.id() {
                words.remove(0);
                span.start = between;
            } else if words[words.len() - 1] == second.id() {
                words.pop();
                span.end = between;
            }
        }
        if let Some(step) = lattice.add(span, &words).filter(|&step| !lattice.step(step).is_typed()) {
            lattice.adjust(step, |signals| {
                signals.reformulated = signals.reformulated.max(strength);
                signals.channel = signals.channel.min(MOST_COST);
                signals.edits = signals.edits.min(MOST_EDITS);
            });
        }
    }
}

/// Reads `span` as whatever users have retyped `typo` as. What was typed is priced as a slip of
/// that known misspelling.
pub fn add_fixes_of_logged_typo(lattice: &mut Lattice, span: Range<usize>, typo: WordId) {
    let snapshot = lattice.snapshot();
    if snapshot.retyped().of(&[typo]).next().is_none() || !snapshot.runs(Stage::Reformulations) {
        return;
    }
    for (words, strength) in rewrites(lattice, &[snapshot.evidence().word(typo)]) {
        if let Some(step) = lattice.add(span.clone(), &words).filter(|&step| !lattice.step(step).is_typed()) {
            let slip =
                lattice.errors().cost(&lattice.query().symbols()[span.clone()], snapshot.vocabulary().symbols(typo));
            lattice.adjust(step, |signals| {
                signals.near_typo = signals.near_typo.max(strength);
                signals.channel = signals.channel.min(slip + EDIT);
            });
        }
    }
}

/// The best rewrites that any evidence has, each with the log of its count.
fn rewrites(lattice: &Lattice, typed: &[Word]) -> Vec<(Words, f32)> {
    let (evidence, mut proposals) = (lattice.snapshot().evidence(), Vec::new());
    for part in evidence.parts() {
        part.evidence().rewrites(typed, &mut |text, count| {
            let words: Vec<WordId> = keys(text).iter().map(|key| evidence.vocabulary().find(key)).collect();
            if let Ok(words) = Words::try_from(&words[..])
                && !words.is_empty()
            {
                proposals.push((words, count));
            }
        });
    }
    proposals.best_first(|proposal| proposal.1);
    proposals.into_iter().take(MOST_REWRITES).map(|(words, count)| (words, count.max(0.0).ln_1p())).collect()
}

/// The paper's first rule drops every pair from a trusted word. Those that several users made are
/// still worth the ranker's look.
pub struct Retyped;

impl Source for Retyped {
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        if !focus.is_unsettled_word() {
            return;
        }
        let pairs = work.lattice.snapshot().retyped().of(&[focus.token.word()]);
        for pair in pairs.filter(|pair| pair.users >= RETYPED_BY).take(MOST_RETYPED) {
            if let Some(step) = work.lattice.add(focus.token.span(), pair.to.words()) {
                work.lattice.adjust(step, |signals| signals.channel = signals.channel.min(MOST_COST));
            }
        }
    }
}
