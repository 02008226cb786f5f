//! A node for each name and frequent row of words that neighbouring steps form (MaxPaths §2.3). A path
//! passes through only one of two that overlap, so it is rewarded once.

use super::source::{Source, Workspace};
use crate::lattice::{Lattice, Signals};
use crate::snapshot::Mixture;
use crate::tables::words::vocabulary::WordId;

/// Only readings within this many nats of a token's best are paired, since pairs grow with their square.
const BEHIND: f32 = 5.0;
/// The least lift between two words that may be an expression.
const STRONG: f32 = 2.0;
/// A collocation is seen at least this often.
const LEAST_COUNT: u32 = 3;
/// It also accounts for one in so many uses of its rarer word.
const ONE_IN: u32 = 4;

pub struct Expressions;

impl Source for Expressions {
    fn for_round(&mut self, work: &mut Workspace) {
        let lattice = &mut *work.lattice;
        if lattice.steps().len() == lattice.query().finished().len() {
            return;
        }
        let good = good_readings(lattice);
        let by_token: Vec<_> = good.chunk_by(|a, b| a.0 == b.0).collect();
        for neighbours in by_token.windows(2) {
            for &(_, left) in neighbours[0] {
                for &(_, right) in neighbours[1] {
                    let (first, second) = (lattice.step(left), lattice.step(right));
                    if first.round().max(second.round()) == lattice.round()
                        && lattice.edge(first.first_word(), second.first_word()).lift >= STRONG
                        && is_expression(lattice.snapshot().evidence(), [first.first_word(), second.first_word()])
                    {
                        lattice.add_compound(&[left, right], Signals { expressions: 1.0, ..Signals::default() });
                    }
                }
            }
        }
    }
}

/// The best steps that read one token as one word, in order, each after the place of its token.
fn good_readings(lattice: &Lattice) -> Vec<(usize, usize)> {
    let query = lattice.query();
    let (mut good, mut best) = (Vec::new(), vec![f32::NEG_INFINITY; query.finished().len()]);
    for (n, step) in lattice.steps().iter().enumerate() {
        let at = query.owner(step.span().start);
        if step.words().len() == 1 && query.finished().get(at).is_some_and(|token| token.span() == step.span()) {
            best[at] = best[at].max(step.score());
            good.push((at, n));
        }
    }
    good.retain(|&(at, step)| lattice.step(step).is_typed() || lattice.step(step).score() >= best[at] - BEHIND);
    good.sort_unstable();
    good
}

/// Whether two words are a whole name, title or search, or mostly occur together.
fn is_expression(evidence: &Mixture, pair: [WordId; 2]) -> bool {
    evidence.texts().any(|text| {
        let (together, rarer) = (text.count(pair), text.count([pair[0]]).min(text.count([pair[1]])));
        (together >= LEAST_COUNT && together >= rarer / ONE_IN) || (together > 0 && text.whole_count(&pair) > 0)
    })
}
