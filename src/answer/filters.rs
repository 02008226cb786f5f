//! What keeps a candidate from being shown.

use super::options::Options;
use super::suggestion::Suggestion;
use crate::lattice::Lattice;
use crate::rank::Candidate;

impl Options {
    /// Adds a filter that must hold as well. Were its values simply added, one for a field that is
    /// named already would let more documents pass, and not fewer.
    pub(crate) fn narrow(&mut self, filter: Vec<(String, String)>) {
        /// The snapshot's filter takes this value for the end of one filter, and the start of the next.
        const END_OF_FILTER: &str = "\0";
        if let Some((field, _)) = self.filter.last().filter(|_| !filter.is_empty()) {
            self.filter.push((field.clone(), END_OF_FILTER.into()));
        }
        self.filter.extend(filter);
    }
}

/// Whether the suggestion brings in a blocked word or phrase.
pub fn is_blocked(lattice: &Lattice, suggestion: &Suggestion) -> bool {
    let rules = lattice.snapshot().rules();
    rules.blocked_in(&suggestion.text) > rules.blocked_in(lattice.query().text())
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
        return candidate.words().iter().any(|&word| snapshot.is_in_one_document(&[word]));
    }
    snapshot.is_in_one_document(&required)
}
