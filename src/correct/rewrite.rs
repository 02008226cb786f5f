//! Changes to a query that need no search: the owner's rules, the corpus's accents, a wrong
//! keyboard layout, and an address broken by a space.

use std::ops::Range;

use super::answer::EditKind;
use super::query::{Kind, Token};
use crate::evidence::vocabulary::WordId;
use crate::snapshot::Snapshot;
use crate::text::distance::Pattern;
use crate::text::keyboard::other_layouts;
use crate::text::symbols::{alphabet, symbols};
use crate::text::words::{self, chunks};

pub fn rewrite(snapshot: &Snapshot, text: &str, tokens: &mut Vec<Token>, is_open: bool) {
    apply_rules(snapshot, text, tokens);
    if text.contains(['@', '.']) {
        join_addresses(snapshot, text, tokens);
    }
    switch_layout(snapshot, text, tokens, is_open);
}

/// Puts one token in the place of several.
fn replace(
    tokens: &mut Vec<Token>,
    range: Range<usize>,
    bytes: Range<usize>,
    key: String,
    kind: Kind,
    why: Option<EditKind>,
) {
    tokens[range.start] = Token { bytes, key, kind, rewritten: why, ..tokens[range.start].clone() };
    tokens.drain(range.start + 1..range.end);
}

/// The reformulation paper's R2, and protected words.
fn apply_rules(snapshot: &Snapshot, text: &str, tokens: &mut Vec<Token>) {
    let (rules, mut at) = (&snapshot.rules, 0);
    while at < tokens.len() && !(rules.protected.is_empty() && rules.replaced.is_empty()) {
        // A rule's words may have spaces or hyphens between them, but no syntax.
        let is_plain = |pair: &[Token]| {
            text[pair[0].bytes.end..pair[1].bytes.start].chars().all(|c| c.is_whitespace() || "-./".contains(c))
        };
        let run = &tokens[at..=at + tokens[at..].windows(2).take_while(|pair| is_plain(pair)).count()];
        let keys = run.iter().map(|token| token.key.as_str());
        if let Some((length, ())) = rules.protected.opening(keys.clone()) {
            tokens[at..at + length].iter_mut().for_each(|token| token.kind = Kind::Fixed);
            at += length - 1;
        } else if let Some((length, replacement)) = rules.replaced.opening(keys) {
            let bytes = run[0].bytes.start..run[length - 1].bytes.end;
            replace(tokens, at..at + length, bytes, replacement.clone(), Kind::Fixed, Some(EditKind::Rule));
        }
        at += 1;
    }
}

/// Makes one token of neighbouring chunks that together come nearer to a known address.
fn join_addresses(snapshot: &Snapshot, text: &str, tokens: &mut Vec<Token>) {
    const FAR: u32 = 3;
    let distance = |typed: &str| {
        let (symbols, mut best) = (symbols(&words::fold(typed).replace(' ', "")), FAR);
        let Some(pattern) = Pattern::new(&symbols).filter(|_| symbols.len() > 6) else { return FAR };
        for (first, dictionary) in snapshot.vocabulary.own() {
            dictionary.near(&pattern, FAR - 1, |n, distance| {
                if words::is_address(dictionary.key(n)) && snapshot.probability(WordId(first + n)) > 0.0 {
                    best = best.min(distance);
                }
            });
        }
        best
    };
    let chunks: Vec<_> = chunks(text).collect();
    for (bytes, parts) in
        chunks.windows(1).chain(chunks.windows(2)).map(|parts| (parts[0].start..parts[parts.len() - 1].end, parts))
    {
        let inside = tokens.partition_point(|token| token.bytes.end <= bytes.start)
            ..tokens.partition_point(|token| token.bytes.start < bytes.end);
        let (Some(first), Some(last)) = (tokens[inside.clone()].first(), tokens[inside.clone()].last()) else {
            continue;
        };
        let joined = first.bytes.start..last.bytes.end;
        let typed = &text[joined.clone()];
        let is_open = inside.len() > 1 && tokens[inside.clone()].iter().all(|token| token.rewritten.is_none());
        if !is_open || !words::is_address(typed) || !typed.chars().all(|c| c == ' ' || words::in_address(c)) {
            continue;
        }
        // A word beside a right address must not be swallowed as a typo in it.
        let apart = if parts.len() == 1 {
            2
        } else {
            parts.iter().map(|part| distance(&text[part.clone()])).min().unwrap_or(FAR).min(2)
        };
        let has_domain = parts.len() == 1 || typed.contains('@');
        if distance(typed) < apart.min(if has_domain { FAR } else { 1 }) {
            // The key keeps its space, which the search then takes for a typo.
            replace(tokens, inside, joined, typed.to_lowercase(), Kind::Address, None);
        }
    }
}

/// Finds a token's word. A word typed without its accents or apostrophe stands for the
/// spelling that the index prefers, and gets that spelling's accents.
pub fn identify(snapshot: &Snapshot, token: &mut Token, symbols: &[u8]) {
    /// A spelling that the index holds gives way only to one this many times commoner.
    const PREFERRED: f32 = 10.0;
    let vocabulary = &snapshot.vocabulary;
    token.word = vocabulary.find_with(&token.key, symbols);
    token.probability = snapshot.probability(token.word);
    if token.kind == Kind::Word {
        let is_attested = !snapshot.is_only_english(token.word);
        let mut best = (token.word, if is_attested { PREFERRED * token.probability } else { 0.0 });
        for word in
            snapshot.spellings(symbols).filter(|&word| word != token.word && (!is_attested || token.key.is_ascii()))
        {
            if alphabet(vocabulary.text(word)) == alphabet(&token.key) && snapshot.probability(word) > best.1 {
                best = (word, snapshot.probability(word));
            }
        }
        if best.0 != token.word {
            let key = vocabulary.text(best.0);
            if !key.is_ascii() && key.replace('\'', "") != token.key.replace('\'', "") {
                (token.key, token.rewritten) = (key.into(), token.rewritten.or(Some(EditKind::Accents)));
            }
            (token.word, token.probability) = best;
        }
    }
    // A possessive, or the last word of a replacement, stands in for the whole.
    let stand_in = token
        .key
        .strip_suffix("'s")
        .or_else(|| token.key.rsplit_once(' ').filter(|_| token.kind == Kind::Fixed).map(|parts| parts.1));
    if let Some(key) = stand_in.filter(|_| token.probability == 0.0) {
        let word = vocabulary.find(&words::fold(key));
        if snapshot.probability(word) > 0.0 {
            (token.word, token.probability) = (word, snapshot.probability(word));
        }
    }
}

/// Rereads the chunks that mean nothing as typed and are the index's words in another layout.
fn switch_layout(snapshot: &Snapshot, text: &str, tokens: &mut Vec<Token>, is_open: bool) {
    /// Shorter chunks are words in some layout by chance, so they only follow longer ones.
    const SHORTEST: usize = 4;
    if text.is_ascii() && !snapshot.vocabulary.has_other_alphabets() {
        return;
    }
    // Whether the index has the word, a word that opens with it, or one within `edits`.
    let is_word = |key: &str, may_continue: bool, edits: u32| {
        let symbols = symbols(key);
        let fits = |word: u32| {
            alphabet(snapshot.vocabulary.text(WordId(word))) == alphabet(key)
                && snapshot.probability(WordId(word)) > 0.0
        };
        snapshot.vocabulary.own().any(|(first, dictionary)| {
            let mut found = may_continue
                && dictionary.trie.commonest(dictionary.trie.opening(&symbols)).take(4).any(|n| fits(first + n));
            found |= dictionary.spellings(&symbols).any(|n| fits(first + n));
            if let Some(pattern) = Pattern::new(&symbols).filter(|_| edits > 0 && symbols.len() > SHORTEST) {
                dictionary.near(&pattern, edits, |n, _| found |= fits(first + n));
            }
            found
        })
    };
    let mut switched = Vec::new();
    let mut is_sure = false;
    for chunk in chunks(text) {
        let inside = tokens.partition_point(|token| token.bytes.end <= chunk.start)
            ..tokens.partition_point(|token| token.bytes.start < chunk.end);
        let (Some(first), Some(last)) = (tokens[inside.clone()].first(), tokens[inside.clone()].last()) else {
            continue;
        };
        let may_continue = is_open && chunk.end == text.len();
        let is_known = |token: &Token| {
            (inside.len() == 1 && snapshot.probability(snapshot.vocabulary.find(&token.key)) > 0.0)
                || is_word(&token.key, may_continue, 1)
        };
        let is_protected = |token: &Token| {
            token.rewritten.is_some() || snapshot.rules.protected.opening([&*token.key].into_iter()).is_some()
        };
        if tokens[inside.clone()].iter().all(is_known) && last.bytes.end - first.bytes.start > 2
            || tokens[inside.clone()].iter().any(is_protected)
        {
            continue;
        }
        // Keys such as `[` and `,` are letters in other layouts, so they may belong to the word.
        let start = if text[chunk.start..first.bytes.start].chars().all(|c| "[];',.`".contains(c)) {
            chunk.start
        } else {
            first.bytes.start
        };
        let end = if text[last.bytes.end..chunk.end].chars().all(|c| "[];',.`".contains(c)) {
            chunk.end
        } else {
            last.bytes.end
        };
        let tries =
            [0, 1].into_iter().flat_map(|edits| [(start..end, edits), (first.bytes.start..last.bytes.end, edits)]);
        let found = tries.into_iter().find_map(|(bytes, edits)| {
            let key = other_layouts(&text[bytes.clone()])
                .find(|key| key.chars().all(char::is_alphabetic) && is_word(key, may_continue, edits))?;
            Some((inside.clone(), bytes, key))
        });
        is_sure |= found.as_ref().is_some_and(|found| found.2.chars().count() >= SHORTEST);
        switched.extend(found);
    }
    let is_all = switched.iter().map(|found| found.0.len()).sum::<usize>() == tokens.len()
        && switched.iter().map(|found| found.1.len()).sum::<usize>() >= 3;
    if is_sure || is_all {
        for (inside, bytes, key) in switched.into_iter().rev() {
            replace(tokens, inside, bytes, key, Kind::Word, Some(EditKind::Layout));
        }
    }
}
