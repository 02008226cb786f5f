//! A search as word numbers.

use super::junk::is_marked_as_junk;
use super::marks;
use super::searches::Typed;
use crate::plain::Search;
use crate::tables::counts::entry::LONGEST_WHOLE;
use crate::tables::words::vocabulary::WordId;
use crate::text::scan::{Found, scan};
use crate::text::terms::{is_mark, is_term};

/// The numbers of a query's words, without its addresses.
pub fn query_words(query: &str, mut number: impl FnMut(&str) -> WordId) -> Vec<WordId> {
    /// A longer query is pasted text, of which the start is enough.
    const LONGEST: usize = 64;
    let mut words = Vec::new();
    scan(query, |found, key| words.extend((found == Found::Word && words.len() < LONGEST).then(|| number(key))));
    words
}

/// The numbers of a query's terms. People do not type capitals with care, so those that have marks
/// are taken in lower case.
fn query_terms(query: &str, mut number: impl FnMut(&str) -> WordId) -> Vec<WordId> {
    let mut terms = Vec::new();
    scan(query, |found, key| {
        if found == Found::Form && is_term(key) && terms.len() < LONGEST_WHOLE {
            terms.push(if key.contains(is_mark) { number(&key.to_lowercase()) } else { number(key) });
        }
    });
    terms
}

/// A search's words and terms, by their numbers.
pub fn from_search(search: &Search, mut number: impl FnMut(&str) -> WordId) -> Typed {
    if is_marked_as_junk(&search.query) || search.taken.as_deref().is_some_and(is_marked_as_junk) {
        return Typed { words: Vec::new(), taken: None, terms: Vec::new(), marks: Vec::new() };
    }
    let words = query_words(&search.query, &mut number);
    let taken = search.taken.as_ref().map(|taken| query_words(taken, &mut number));
    let made = search.taken.as_ref().unwrap_or(&search.query);
    let marks = marks::notes(made, taken.as_ref().unwrap_or(&words).len());
    Typed { words, taken, terms: query_terms(made, &mut number), marks }
}
