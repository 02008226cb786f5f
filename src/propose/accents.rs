//! A word that the index lacks, with the accents that its other words would lead one to expect.

use super::source::{Focus, Source, Workspace};
use crate::lattice::Coined;
use crate::tables::words::vocabulary::WordId;

const SHORTEST: usize = 4;
/// Stands for the probability of such a word.
const PROBABILITY: f32 = 1e-8;

pub struct Accents;

impl Source for Accents {
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        let (token, snapshot) = (focus.token, work.lattice.snapshot());
        let symbols = work.lattice.query().symbols_of(token);
        // A model that has no weight for such words was fitted without them.
        if work.lattice.weights().analogy == 0.0
            || !focus.is_unsettled_word()
            || token.is_known()
            || symbols.len() < SHORTEST
        {
            return;
        }
        if let Some((key, analogy)) = snapshot.accents().restore(token.key())
            && snapshot.vocabulary().find(&key) == WordId::UNKNOWN
        {
            work.lattice.add_coined(token, Coined { key, symbols: symbols.into(), probability: PROBABILITY, analogy });
        }
    }
}
