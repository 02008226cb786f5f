//! What keeps a candidate from being shown.

use super::suggestion::Suggestion;
use crate::lattice::Lattice;
use crate::rank::Candidate;

/// Whether the suggestion is banned, or brings in a blocked text.
pub fn is_blocked(lattice: &Lattice, suggestion: &Suggestion) -> bool {
    lattice.snapshot().rules().forbids(&suggestion.text, lattice.query().text())
}

/// Whether one document holds every word of the candidate that the query requires.
pub fn is_matched(lattice: &Lattice, candidate: &Candidate) -> bool {
    let (snapshot, query, mut required) = (lattice.snapshot(), lattice.query(), Vec::new());
    for step in candidate.steps().iter().map(|&step| lattice.step(step)) {
        match query.tokens().get(query.owner(step.span().start)) {
            Some(token) if token.is_optional() => {}
            Some(token) if step.is_typed() && !token.parts().is_empty() => required.extend(token.parts()),
            _ => required.extend(step.words()),
        }
    }
    if required.is_empty() {
        return candidate.words().iter().any(|&word| snapshot.documents().any_holds(&[word]));
    }
    snapshot.documents().any_holds(&required)
}
