//! Terms and compounds that have the typed letters as a later part: `PoolTime` in
//! `ConnectionPoolTimeout`, and `trikot` in `fußballtrikot`.

use crate::snapshot::Snapshot;
use crate::tables::words::vocabulary::WordId;
use crate::text::symbols::{alphabet, letters};
use crate::text::terms::{FORM, is_mark};

/// Fewer symbols stand inside too many words by chance.
const SHORTEST_SOUGHT: usize = 4;
/// The fewest symbols that stand before them in a compound.
const SHORTEST_HEAD: usize = 4;
/// How many of the commonest words, and as many terms, are searched.
const SEARCHED: u32 = 20_000;

/// Up to `most` words and `most` forms.
pub fn holding(snapshot: &Snapshot, typed: &str, symbols: &[u8], most: usize) -> Vec<WordId> {
    let (vocabulary, mut words, mut forms) = (snapshot.vocabulary(), Vec::new(), Vec::new());
    if symbols.len() < SHORTEST_SOUGHT {
        return words;
    }
    for tier in vocabulary.own() {
        for (found, offset) in tier.holding(symbols, SEARCHED) {
            let (key, head) = (vocabulary.text(found), &vocabulary.symbols(found)[..offset]);
            if alphabet(key) != alphabet(typed) {
                continue;
            }
            // English compounds are made of whole words. Other languages join them with a letter or two.
            let is_head = || {
                vocabulary.language().joins_compounds()
                    || str::from_utf8(head).is_ok_and(|head| snapshot.evidence().is_listed(vocabulary.find(head)))
            };
            match key.strip_prefix(FORM) {
                Some(form) if forms.len() < most && starts_a_part(form, offset) => forms.push(found),
                None if words.len() < most && offset >= SHORTEST_HEAD && is_head() => words.push(found),
                _ => {}
            }
        }
    }
    [forms, words].concat()
}

/// Whether a form has a mark before the symbol at `offset`, or a capital there after a small letter.
fn starts_a_part(form: &str, offset: usize) -> bool {
    let mut pairs = form.chars().zip(form.char_indices().skip(1));
    pairs.any(|(before, (at, c))| {
        (is_mark(before) || (c.is_uppercase() && !before.is_uppercase())) && letters(&form[..at]).len() == offset
    })
}
