//! Marks that belong to a word: one that the box ends on, as in `women'`, and one that was left out, as in `dangelo`.

use super::token::{Kind, Rewrite, Token};
use crate::snapshot::Snapshot;
use crate::text::symbols::symbols;
use crate::text::words::fold;

/// How many of the words under a prefix are looked at.
const LOOKED_AT: usize = 64;
/// The longest word that loses its apostrophe before a name, as `d` does in `damato`.
const LONGEST_ELIDED: usize = 2;
/// The shortest name after one.
const SHORTEST_NAME: usize = 3;

/// Makes the mark that the text ends on a part of its last word, if some word of the index goes on so.
pub fn take_last(snapshot: &Snapshot, text: &str, tokens: &mut [Token]) {
    let Some(last) = tokens.last_mut().filter(|last| last.rewritten.is_none() && last.kind != Kind::Unspaced) else {
        return;
    };
    if !matches!(&text[last.bytes.end..], "'" | "’" | "&" | "+" | "$" | "!") {
        return;
    }
    let (key, vocabulary) = (fold(&text[last.bytes.start..]), snapshot.vocabulary());
    let goes_on_so = |word| snapshot.evidence().is_seen([word]) && vocabulary.text(word).starts_with(&key);
    let mut under = vocabulary.own().flat_map(|tier| tier.starting(&symbols(&key)).take(LOOKED_AT));
    if goes_on_so(vocabulary.find(&key))
        || under.any(|word| vocabulary.spellings(vocabulary.symbols(word)).any(goes_on_so))
    {
        (last.bytes.end, last.key, last.kind) = (text.len(), key, Kind::Fixed);
    }
}

/// Reads an unknown word as an elided one and the next, where the index has those in a row. While a text of this
/// `length` `is_being_typed`, its last word is left to the completions.
pub fn restore_elisions(snapshot: &Snapshot, tokens: &mut [Token], is_being_typed: bool, length: usize) {
    let (evidence, vocabulary) = (snapshot.evidence(), snapshot.vocabulary());
    for token in tokens.iter_mut().filter(|token| token.kind == Kind::Word && token.rewritten.is_none()) {
        if evidence.probability(vocabulary.find(&token.key)) > 0.0 || (is_being_typed && token.bytes.end == length) {
            continue;
        }
        let cuts = (1..=LONGEST_ELIDED).filter_map(|at| token.key.split_at_checked(at));
        for (elided, name) in cuts.filter(|(_, name)| name.len() >= SHORTEST_NAME) {
            // Before a consonant the two are one word.
            let (key, words) =
                (format!("{elided}'{name}"), [vocabulary.find(&format!("{elided}'")), vocabulary.find(name)]);
            let are_two = evidence.is_seen(words);
            if are_two || evidence.is_seen([vocabulary.find(&key)]) {
                token.parts.extend(words.into_iter().filter(|_| are_two));
                (token.key, token.kind, token.rewritten) = (key, Kind::Fixed, Some(Rewrite::Accents));
                break;
            }
        }
    }
}
