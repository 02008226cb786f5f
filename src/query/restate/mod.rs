//! Other ways to write a stretch of the query that mean just the same: `3 way` for `three way`, `16gb` for `16 gb`.
//!
//! These are not typos, so no model prices them. The corpus decides: a stretch is restated if the corpus has the other
//! way more often. Since that may change where words start and end, the restated text is read anew.

mod finder;
mod holders;
mod keyed;
mod literal;
mod restatement;
mod synonyms;
mod tidy;
mod written;

use self::finder::{Finder, MOST_WAYS};
pub use self::holders::holders;
pub use self::literal::literally;
pub use self::restatement::{Reason, Restatement};
pub use self::tidy::tidy;
use super::typed::Query;
use crate::order::Order;
use crate::snapshot::Snapshot;

/// The ways to restate a query, best first. Each is some restatements that do not overlap, in the order of the text.
pub fn ways(snapshot: &Snapshot, query: &Query) -> Vec<Vec<Restatement>> {
    if !snapshot.documents().exist() {
        return Vec::new();
    }
    let mut finder = Finder { snapshot, query, found: Vec::new() };
    for add in [synonyms::add, written::add, keyed::add] {
        add(&mut finder);
    }
    let mut waiting = finder.found;
    waiting.order_by_key(|(uses, other)| std::cmp::Reverse((other.bytes.len(), *uses)));
    let overlap = |a: &Restatement, b: &Restatement| a.bytes.start < b.bytes.end && b.bytes.start < a.bytes.end;
    let (mut best, mut rivals) = (Vec::<Restatement>::new(), Vec::new());
    for (_, other) in waiting {
        if !best.iter().any(|chosen| overlap(chosen, &other)) {
            best.push(other);
        } else if !best.iter().chain(&rivals).any(|same| same.bytes == other.bytes && same.text == other.text) {
            rivals.push(other);
        }
    }
    let with_rival = |rival: Restatement| {
        let kept: Vec<_> = best.iter().filter(|chosen| !overlap(chosen, &rival)).cloned().collect();
        [kept, vec![rival]].concat()
    };
    let mut ways: Vec<_> =
        [best.clone()].into_iter().chain(rivals.into_iter().map(with_rival)).take(MOST_WAYS).collect();
    ways.retain(|way| !way.is_empty());
    for way in &mut ways {
        way.order_by_key(|other| other.bytes.start);
    }
    ways
}

/// Spaces between the digits and the letters of each size that the documents mostly write apart: `2 x 4` for `2x4`.
pub fn sizes_apart(snapshot: &Snapshot, query: &Query) -> Vec<Restatement> {
    let (documents, mut sizes) = (snapshot.documents(), Vec::new());
    for token in query.tokens().iter().filter(|token| token.is_size() && token.key().starts_with(char::is_numeric)) {
        let runs = token.key().as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let runs: Vec<&str> = runs.filter_map(|run| str::from_utf8(run).ok()).collect();
        // The parts are only a guess, which takes the `e` of `cat 5e` for the start of some unit.
        let is_sure =
            |run: &&str| snapshot.language().is_unit(run) || token.parts().contains(&snapshot.vocabulary().find(run));
        let together = documents.count(documents.passing(), token.word());
        if runs.iter().all(is_sure) && documents.count_all(documents.passing(), token.parts()) > together {
            sizes.push(Restatement::new(token.bytes(), runs.join(" "), Reason::Spelling));
        }
    }
    sizes
}
