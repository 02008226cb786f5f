//! What a search with no user teaches.
//!
//! Any number of them may be one person's, so they cannot make a text public. They count only for what the owner has
//! made public already: a whole search if a document has its words in a row, and otherwise those of its words that a
//! document or a word list holds. The rest is not even stored.

use super::searches::field;
use crate::tables::counts::entry::{Entry, Passage};
use crate::tables::words::vocabulary::WordId;

/// What the owner's own texts hold.
pub trait Owned {
    /// Whether a document has these words in a row, or this one word or form.
    fn is_in_document(&self, words: &[WordId]) -> bool;
    /// Whether a lexicon or the ready-made counts have the word.
    fn is_listed(&self, word: WordId) -> bool;
}

/// Whether an entry is one search by nobody who is known.
pub fn is_nameless(entry: &Entry) -> bool {
    entry.passages.first().is_some_and(|passage| passage.field == field::NAMELESS)
}

/// Cuts a nameless search down to what the owner's texts hold. If that is nothing, it has no passages left.
pub fn keep_to_owned(entry: &mut Entry, owned: &impl Owned) {
    let (mut notes, mut kept) = (Vec::new(), Vec::new());
    for mut passage in std::mem::take(&mut entry.passages) {
        match passage.field {
            field::NAMELESS | field::DAY => notes.push(passage),
            field::TERMS => {
                passage.words.retain(|&form| owned.is_in_document(&[form]));
                notes.extend((!passage.words.is_empty()).then_some(passage));
            }
            field::SEARCHED | field::UNCLICKED | field::OWNED if owned.is_in_document(&passage.words) => {
                let is_whole = passage.is_whole && passage.field != field::UNCLICKED;
                kept.push(Passage::new(field::OWNED, passage.weight, is_whole, passage.words));
            }
            field::SEARCHED | field::UNCLICKED | field::OWNED => {
                passage.words.retain(|&word| owned.is_in_document(&[word]) || owned.is_listed(word));
                let alone = |&word: &WordId| Passage::new(field::OWNED, passage.weight, false, vec![word]);
                kept.extend(passage.words.iter().map(alone));
            }
            _ => {}
        }
    }
    if !kept.is_empty() {
        entry.passages = [notes, kept].concat();
    }
}
