//! Mends an address that a space has broken: `ann.lee @example.org`.

use super::token::{Kind, Token, replace, within};
use crate::snapshot::Mixture;
use crate::text::distance::Pattern;
use crate::text::symbols::symbols;
use crate::text::words::{self, chunks};

/// The edit distance that stands for "near no address".
const FAR: u32 = 3;
/// A text of fewer symbols is near some address by chance.
const SHORTEST_ADDRESS: usize = 7;

/// Makes one token of neighbouring chunks that together come nearer to a known address.
pub fn join(evidence: &Mixture, text: &str, tokens: &mut Vec<Token>) {
    if !text.contains(['@', '.']) {
        return;
    }
    let chunks: Vec<_> = chunks(text).collect();
    for parts in chunks.windows(1).chain(chunks.windows(2)) {
        let inside = within(tokens, &(parts[0].start..parts[parts.len() - 1].end));
        let [first, .., last] = &tokens[inside.clone()] else { continue };
        let joined = first.bytes.start..last.bytes.end;
        let typed = &text[joined.clone()];
        if tokens[inside.clone()].iter().any(|token| token.rewritten.is_some())
            || !words::is_address(typed)
            || !typed.chars().all(|c| c == ' ' || words::in_address(c))
        {
            continue;
        }
        let mut to_beat = FAR - 1;
        if parts.len() > 1 {
            // A word beside a right address must not be swallowed as a typo in it.
            for part in parts {
                to_beat = to_beat.min(distance(evidence, &text[part.clone()]));
            }
            if !typed.contains('@') {
                to_beat = to_beat.min(1);
            }
        }
        if distance(evidence, typed) < to_beat {
            // The key keeps its space, which the search then takes for a typo.
            replace(tokens, inside, joined, typed.to_lowercase(), Kind::Address, None);
        }
    }
}

/// The edit distance to the nearest known address, spaces aside.
fn distance(evidence: &Mixture, typed: &str) -> u32 {
    let symbols = symbols(&words::fold(typed).replace(' ', ""));
    let Some(pattern) = Pattern::new(&symbols).filter(|_| symbols.len() >= SHORTEST_ADDRESS) else { return FAR };
    let mut best = FAR;
    evidence.vocabulary().near(&pattern, FAR - 1, |word, distance| {
        if words::is_address(evidence.vocabulary().text(word)) && evidence.probability(word) > 0.0 {
            best = best.min(distance);
        }
    });
    best
}
