//! Which tokens deserve a search. Most words are right, and looking them up is most of the time.

use crate::lattice::Lattice;
use crate::query::{Kind, Purpose, Token};
use crate::snapshot::{Origin, Snapshot};
use crate::tables::counts::counted::Side;

/// A word is too rare to be sure of under this probability.
const RARE: f32 = 3e-6;
/// So is one that no text has more often than this, since a small corpus makes any word likely.
const RARE_COUNT: u32 = 2;
/// A word of so few symbols may be the piece of another.
const SHORT: usize = 3;
/// It is suspected of that under this probability.
const RARE_IF_SHORT: f32 = 10.0 * RARE;
/// A word is settled by its context if the lifts on its two sides come to this.
const SETTLED: f32 = 4.5;
/// Each side must also have this lift, since a typo may fit one neighbour.
const EACH_SIDE: f32 = 0.5;
/// The probability from which a word that no lexicon has is believed.
const COMMON: f32 = 1e-4;

/// Whether a token is unknown, in doubt, or too rare or short to be sure of.
pub fn is_suspect(snapshot: &Snapshot, token: &Token) -> bool {
    let (evidence, word) = (snapshot.evidence(), token.word());
    if token.kind() == Kind::Fixed {
        return false;
    }
    if !token.is_known() || (token.span().len() <= SHORT && token.probability() < RARE_IF_SHORT) {
        return true;
    }
    // A typo that many people make is common, but no document has it.
    if snapshot.about(word).is_only_searched() {
        return true;
    }
    let is_rare = || token.probability() < RARE || evidence.texts().all(|text| text.count([word]) <= RARE_COUNT);
    !evidence.is_listed(word) && (snapshot.about(word).doubt() > 0.0 || is_rare() || snapshot.about(word).is_typo())
}

/// Whether token `at`, which is no suspect, fits its neighbours so well that nothing else need be
/// looked for.
pub fn is_settled(lattice: &Lattice, at: usize) -> bool {
    let (query, evidence) = (lattice.query(), lattice.snapshot().evidence());
    let token = &query.tokens()[at];
    let before = query.word_beside(at, Side::Before).map(|before| lattice.edge(before, token.word()));
    let after = query.word_beside(at, Side::After).map(|after| lattice.edge(token.word(), after));
    let edges = || [before, after].into_iter().flatten();
    // A keystroke has less time than a search, so there any word that is not out of place will do.
    if query.purpose() == Purpose::Completion {
        return edges().any(|edge| edge.seen) || token.probability() >= COMMON;
    }
    // A typo that is in the log fits there well.
    let is_sure = evidence.is_listed(token.word()) || (token.probability() >= COMMON && !evidence.has(Origin::Log));
    is_sure && edges().all(|edge| edge.lift >= EACH_SIDE) && edges().map(|edge| edge.lift).sum::<f32>() >= SETTLED
}
