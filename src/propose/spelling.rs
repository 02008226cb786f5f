//! Words a few edits from the typed one (MaxPaths §2.1): `cord` for `crod`.

use super::near::{Among, EDIT, reach};
use super::reformulations::add_fixes_of_logged_typo;
use super::source::{Focus, Source, TokenState, Workspace, fits};
use crate::query::Kind;
use crate::text::distance::likely_edits;

/// How many near words are priced for their frequency alone. Others must fit a neighbour.
const COMMONEST: usize = 7;
/// A known word's rivals rank at most this many times lower. A far rarer one wins only by its context, and is found
/// through that.
const RIVAL_RANK: u32 = 4;
/// So many of the commonest words may be the rival of any.
const FEWEST_RIVALS: u32 = 8_000;
/// How many near words are taken once the letters that a token repeats are squeezed out.
const SQUEEZED: usize = 3;
/// How many edits an address may be mended by. A farther one is someone else's.
const ADDRESS_REACH: u32 = 2;
/// How near a logged misspelling must be for its fixes to be tried.
const LOGGED_TYPO_REACH: u32 = 2;

pub struct Spelling;

impl Source for Spelling {
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        let (token, evidence) = (focus.token, work.lattice.snapshot().evidence());
        if focus.state != TokenState::Unsettled || !matches!(token.kind(), Kind::Word | Kind::Address) {
            return;
        }
        let (symbols, is_wide) = (work.lattice.query().symbols_of(token), work.needs_wide_search(focus.at));
        let mut edits = if is_wide {
            reach(symbols.len())
        } else if evidence.is_listed(token.word()) {
            1
        } else {
            likely_edits(symbols.len())
        };
        if token.kind() == Kind::Address {
            edits = edits.min(ADDRESS_REACH);
        }
        let rivals = Among::Commonest(token.word().0.saturating_mul(RIVAL_RANK).max(FEWEST_RIVALS));
        let among = if token.is_known() { rivals } else { Among::All };
        let least_merit = token.probability().ln() - if is_wide { 2.0 * EDIT } else { EDIT };
        // A letter that is held down for emphasis leaves a word many edits from its own.
        if is_wide && symbols.windows(3).any(|run| run[0] == run[1] && run[1] == run[2]) {
            let squeezed: Vec<u8> = symbols.chunk_by(|a, b| a == b).map(|run| run[0]).collect();
            for near in work.lookups.near(&squeezed, 1, Among::All, token).into_iter().take(SQUEEZED) {
                work.lattice.add(token.span(), &[near.word]);
            }
        }
        let all = work.lookups.near(symbols, edits, among, token);
        for &(side, neighbour) in &focus.neighbours {
            all.iter().for_each(|near| evidence.prefetch_beside(near.word, side, neighbour));
        }
        for (rank, near) in all.into_iter().enumerate() {
            if near.word == token.word() {
                continue;
            }
            if is_wide && near.edits <= LOGGED_TYPO_REACH {
                add_fixes_of_logged_typo(work.lattice, token.span(), near.word);
            }
            let is_common = rank < COMMONEST && near.merit > least_merit;
            if near.merit.is_finite() && (is_common || fits(evidence, near.word, &focus.neighbours)) {
                work.lattice.add(token.span(), &[near.word]);
            }
        }
    }
}
