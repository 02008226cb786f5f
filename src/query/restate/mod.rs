//! Other ways to write a stretch of the query that mean just the same: `3 way` for `three way`, `16gb` for `16 gb`.
//!
//! These are not typos, so no model prices them. The corpus decides: a stretch is restated if the corpus has the other
//! way more often. Since that may change where words start and end, the restated text is read anew.

mod finder;
mod keyed;
mod restatement;
mod synonyms;
mod tidy;
mod written;

use self::finder::{Finder, MOST_WAYS};
pub use self::restatement::{Reason, Restatement};
pub use self::tidy::tidy;
use super::typed::Query;
use crate::order::Order;
use crate::snapshot::{Match, Snapshot};
use crate::tables::words::vocabulary::WordId;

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

/// The words that a document must hold to be found by a finished query. Stop words count only if there are no others.
pub fn required(snapshot: &Snapshot, query: &Query, writes_sizes_out: bool) -> Vec<WordId> {
    let mut words = Vec::new();
    for token in query.tokens().iter().filter(|token| !token.is_optional()) {
        if token.parts().is_empty() || (token.is_size() && !writes_sizes_out) {
            words.push(token.word());
        } else {
            words.extend(token.parts());
        }
    }
    let is_stop = |&word: &WordId| word != WordId::UNKNOWN && snapshot.vocabulary().is_stop_word(word);
    if !words.iter().all(is_stop) {
        words.retain(|word| !is_stop(word));
    }
    words
}

/// How many documents hold all of a finished query's words, in either number. A size may be written out in them.
pub fn documents(snapshot: &Snapshot, query: &Query) -> u32 {
    let has_size = query.tokens().iter().any(|token| token.is_size());
    let written_out = if has_size { count(snapshot, &required(snapshot, query, true)) } else { 0 };
    written_out.max(documents_as_written(snapshot, query))
}

/// How many of them an engine finds, which does not know that `4ft` is `4 ft`.
pub fn documents_as_written(snapshot: &Snapshot, query: &Query) -> u32 {
    count(snapshot, &required(snapshot, query, false))
}

fn count(snapshot: &Snapshot, words: &[WordId]) -> u32 {
    snapshot.documents().size(&snapshot.documents().holding(words, Match::AnyNumber))
}

/// Each size of a query in the corpus's words.
pub fn sizes(snapshot: &Snapshot, query: &Query) -> Vec<Restatement> {
    let mut sizes = Vec::new();
    for token in query.tokens().iter().filter(|token| token.is_size()) {
        let words: Vec<&str> = token.parts().iter().map(|&word| snapshot.vocabulary().text(word)).collect();
        sizes.push(Restatement::new(token.bytes(), words.join(" "), Reason::Spelling));
    }
    sizes
}
