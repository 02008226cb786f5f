//! The stop-word pass (Cucerzan and Brill 2004, §5). In `platinum and rigs`, `and` tells nothing
//! about `rigs`, so each reading of `rigs` is also scored by the word before the stop word.

use super::near::Among;
use super::source::{PathStep, Source, Tried, Workspace};
use crate::lattice::{Lattice, Signals};
use crate::query::Kind;
use crate::snapshot::{Mixture, UNSEEN};
use crate::tables::words::vocabulary::WordId;
use crate::trees::named::flag;

/// How many of the commonest words are searched.
const COMMONEST: u32 = 20_000;

#[derive(Default)]
pub struct StopWords {
    tried: Tried<usize>,
}

impl Source for StopWords {
    fn for_step(&mut self, work: &mut Workspace, place: &PathStep) {
        let (Some(before), Some(after), true) = (place.before, place.after, place.is_on_best_path) else { return };
        if !self.tried.insert(place.step) {
            return;
        }
        let (query, evidence) = (work.lattice.query(), work.lattice.snapshot().evidence());
        let (&[first], &[stop]) = (work.lattice.step(before).words(), work.lattice.step(place.step).words()) else {
            return;
        };
        let (span, current) = (work.lattice.step(after).span(), work.lattice.step(after).first_word());
        let Some(token) = query.finished().get(query.owner(span.start)) else { return };
        if token.span() != span
            || token.kind() != Kind::Word
            || [first, stop].contains(&WordId::UNKNOWN)
            || !evidence.vocabulary().is_stop_word(stop)
            || is_seen_across(evidence, [first, stop, current])
        {
            return;
        }
        let base = gain(work.lattice, [first, stop, current]);
        for near in work.lookups.near(query.symbols_of(token), 1, Among::Commonest(COMMONEST), token) {
            if is_seen_across(evidence, [first, stop, near.word])
                && let Some(step) = work.lattice.add(span.clone(), &[near.word])
            {
                let gain = gain(work.lattice, [first, stop, near.word]);
                let bonus = Signals { lift: gain.lift - base.lift, seen: gain.seen - base.seen, ..Signals::default() };
                work.lattice.add_compound(&[before, place.step, step], bonus);
            }
        }
    }
}

/// Whether some text has the two words together, with the stop word between them or without.
fn is_seen_across(evidence: &Mixture, [first, stop, word]: [WordId; 3]) -> bool {
    evidence.is_seen([first, word]) || evidence.is_seen([first, stop, word])
}

/// What the last word gains from being scored as if the stop word were not there.
fn gain(lattice: &Lattice, [first, stop, word]: [WordId; 3]) -> Signals {
    let evidence = lattice.snapshot().evidence();
    let (near, skipping) = (lattice.edge(stop, word), lattice.edge(first, word));
    let pair = evidence.probability(word).max(UNSEEN) * near.lift.exp();
    let triple = (evidence.follow(&[first, stop], word, pair).0 / pair).ln();
    Signals {
        lift: triple.max(skipping.lift - near.lift),
        seen: flag(is_seen_across(evidence, [first, stop, word])) - flag(near.seen),
        ..Signals::default()
    }
}
