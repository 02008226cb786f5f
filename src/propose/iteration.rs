//! Iterative correction (Cucerzan and Brill 2004, §4): from a reading to the readings beyond it.
//!
//! A *stepping stone* is a misspelling that the index has picked up. It leads to words that are
//! further from what was typed than any lookup reaches: `anol` to `arnol`, and on to `arnold`.

use super::near::{Among, EDIT, reach};
use super::source::{PathStep, Source, Tried, Workspace};
use crate::snapshot::settings::Stage;
use crate::tables::words::vocabulary::WordId;

/// A query of at most this many letters takes no stepping stones: two steps lead anywhere.
const SHORT_QUERY: usize = 6;
/// A longer word than this may be two that were run together.
const SHORT_WORD: usize = 6;
/// How many commoner words a reading leads on to in one round.
const MOST_STEPS: usize = 3;
/// How many edits away they may be. A farther word is reached in several rounds.
const REACH: u32 = 2;
/// How much commoner the next word must be, in nats.
const COMMONER: f32 = 0.5;
/// That people type the one for the other is attested, so a hop itself is cheap.
const HOP: f32 = 1.0;

#[derive(Default)]
pub struct SteppingStones {
    tried: Tried<usize>,
}

impl Source for SteppingStones {
    fn for_step(&mut self, work: &mut Workspace, place: &PathStep) {
        let (snapshot, query, step) = (work.lattice.snapshot(), work.lattice.query(), work.lattice.step(place.step));
        let (span, signals, &[word]) = (step.span(), *step.signals(), step.words()) else { return };
        if word == WordId::UNKNOWN || step.is_typed() || !self.tried.insert(place.step) || signals.respelled == 0.0 {
            return;
        }
        let is_braked = snapshot.settings().short_query_brake && query.symbols().len() <= SHORT_QUERY;
        let (is_logged, is_in_doubt) = (snapshot.about(word).is_mostly_searched(), signals.doubt > 0.0);
        let is_stepping_stone = !is_braked && signals.listed == 0.0 && (is_in_doubt || is_logged);
        if !is_stepping_stone && !place.is_on_best_path {
            return;
        }

        let (symbols, mut reached) = (snapshot.vocabulary().symbols(word), Vec::new());
        if snapshot.runs(Stage::Spacing) && symbols.len() > SHORT_WORD {
            for halves in snapshot.evidence().halves(symbols) {
                reached.extend(work.lattice.add(span.clone(), &halves));
            }
        }
        if !is_stepping_stone {
            return;
        }
        let (WordId(rank), like) = (word, &query.tokens_in(&span)[0]);
        let near = work.lookups.near(symbols, reach(symbols.len()).min(REACH), Among::Commonest(rank), like);
        let commoner = near.iter().filter(|near| near.merit + EDIT * near.edits as f32 > signals.frequency + COMMONER);
        for near in commoner.take(MOST_STEPS) {
            reached.extend(work.lattice.add(span.clone(), &[near.word]));
        }
        for &step in &reached {
            if work.lattice.step(step).signals().channel > signals.channel + HOP {
                work.lattice.adjust(step, |far| {
                    far.channel = signals.channel + HOP;
                    far.edits = far.edits.min(signals.edits);
                    far.hops = signals.hops + 1.0;
                });
            }
        }
        // A logged word that is in doubt is only a way to others, and is not offered itself.
        if !reached.is_empty() && is_logged && is_in_doubt {
            work.lattice.retire(place.step);
        }
    }
}
