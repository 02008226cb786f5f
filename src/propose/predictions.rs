//! Near words that running text has after the two words before a token, if it never has the token
//! there. Two words of context can outweigh even a pair that is common.

use super::source::{Focus, Source, Workspace};
use crate::text::distance::Pattern;
use crate::text::symbols::alphabet;

/// How many of the words that the context expects are compared with the token.
const LOOKED_AT: usize = 48;
/// A shorter token is within reach of too many of them.
const SHORTEST_TOKEN: usize = 4;
/// How many edits away an expected word may be.
const REACH: u32 = 2;

pub struct Predictions;

impl Source for Predictions {
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        let (query, evidence) = (work.lattice.query(), work.lattice.snapshot().evidence());
        let [.., first, second, token] = &query.tokens()[..=focus.at] else { return };
        if !focus.is_finished_word() || token.span().len() < SHORTEST_TOKEN {
            return;
        }
        for part in evidence.all() {
            let expected = part.predictions(&[first.word(), second.word()]);
            if expected.total() == 0 || expected.count(token.word()) > 0 {
                continue;
            }
            let Some(pattern) = Pattern::new(query.symbols_of(token)) else { return };
            let is_near = |word| pattern.distance(evidence.vocabulary().symbols(word)) <= REACH;
            expected.each(LOOKED_AT, is_near, |word, _| {
                if evidence.vocabulary().traits(word).is_correction()
                    && evidence.vocabulary().alphabet(word) == alphabet(token.key())
                {
                    work.lattice.add(token.span(), &[word]);
                }
            });
        }
    }
}
