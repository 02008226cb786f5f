//! Letters that stand for others: `ue` for `ü`, hiragana for katakana, and Latin letters for another
//! alphabet, or the other way round. A word is read so only if the index lacks it as typed and has it the other way.

use std::ops::Range;

use super::token::{Kind, Purpose, Rewrite, Token};
use crate::snapshot::{Mixture, Snapshot};
use crate::tables::words::vocabulary::WordId;
use crate::text::distance::Pattern;
use crate::text::symbols::alphabet;
use crate::text::symbols::symbols;

const WRITTEN_OUT: [&[(&str, &str)]; 2] =
    [&[("ae", "ä"), ("oe", "ö"), ("ue", "ü"), ("aa", "å")], &[("ae", "æ"), ("oe", "ø"), ("aa", "å")]];
/// Shorter words are another alphabet's by chance.
const SHORTEST_ROMANISED: usize = 4;
/// How many of the words under a prefix are tried.
const COMPLETIONS: usize = 16;
/// Each of these has its katakana at the same place in [`KATAKANA`].
const HIRAGANA: std::ops::RangeInclusive<char> = 'ぁ'..='ゖ';
const KATAKANA: std::ops::RangeInclusive<char> = 'ァ'..='ヶ';

/// Tells whether any Latin letters were read as another alphabet's.
pub fn read(snapshot: &Snapshot, text: &str, tokens: &mut [Token], purpose: Purpose) -> bool {
    let (evidence, mut is_romanised) = (snapshot.evidence(), false);
    for token in tokens.iter_mut().filter(|token| token.kind == Kind::Word && token.rewritten.is_none()) {
        let is_prefix = purpose == Purpose::Completion && token.bytes.end == text.len();
        if let Some(key) = with_umlauts(evidence, &token.key, is_prefix) {
            (token.key, token.rewritten) = (key, Some(Rewrite::Accents));
        } else if let Some(word) =
            romanised(snapshot, &token.key, is_prefix).or_else(|| in_latin(snapshot, &token.key, is_prefix))
        {
            (token.key, token.rewritten) = (evidence.vocabulary().text(word).into(), Some(Rewrite::Layout));
            is_romanised = true;
        }
    }
    if !text.is_ascii() {
        switch_kana(evidence, tokens);
    }
    is_romanised
}

/// Whether the index's texts or lists have the word, or for a prefix one that starts with it.
fn is_known(evidence: &Mixture, key: &str, is_prefix: bool) -> bool {
    let is_held = |word| evidence.probability(word) > 0.0 && evidence.admits(word) && !evidence.is_only_built_in(word);
    if !is_prefix {
        return is_held(evidence.vocabulary().find(key));
    }
    let (vocabulary, symbols) = (evidence.vocabulary(), symbols(key));
    vocabulary.own().any(|tier| {
        let under = tier.starting(&symbols).take(COMPLETIONS);
        let mut spellings = under.flat_map(|word| tier.spellings(vocabulary.symbols(word)));
        spellings.any(|word| vocabulary.text(word).starts_with(key) && is_held(word))
    })
}

fn with_umlauts(evidence: &Mixture, key: &str, is_prefix: bool) -> Option<String> {
    if !key.as_bytes().windows(2).any(|pair| matches!(pair, b"ae" | b"oe" | b"ue" | b"aa")) {
        return None;
    }
    if evidence.is_listed(evidence.vocabulary().find(key)) || is_known(evidence, key, is_prefix) {
        return None;
    }
    let mut others = Vec::new();
    for pairs in WRITTEN_OUT {
        others.push(pairs.iter().fold(key.to_owned(), |key, (written, letter)| key.replace(written, letter)));
        // Only one of several may be an umlaut, as in `steuererklaerung`.
        for (written, letter) in pairs {
            others.extend(
                key.match_indices(written).map(|(at, _)| [&key[..at], letter, &key[at + written.len()..]].concat()),
            );
        }
    }
    let with_sharp_s: Vec<String> =
        others.iter().filter(|other| other.contains("ss")).map(|other| other.replace("ss", "ß")).collect();
    others.into_iter().chain(with_sharp_s).find(|other| other != key && is_known(evidence, other, is_prefix))
}

fn romanised(snapshot: &Snapshot, key: &str, is_prefix: bool) -> Option<WordId> {
    let (evidence, words) = (snapshot.evidence(), snapshot.romanised());
    if !evidence.vocabulary().has_other_alphabets() || !key.is_ascii() || key.len() < SHORTEST_ROMANISED {
        return None;
    }
    if evidence.probability(evidence.vocabulary().find(key)) > 0.0 || is_known(evidence, key, is_prefix) {
        return None;
    }
    let longer = if is_prefix { words.starting(key) } else { Vec::new() };
    words.words(key).chain(longer).find(|&word| evidence.is_seen([word]) && !snapshot.about(word).is_typo())
}

/// The Latin name that a word of another alphabet spells by ear.
fn in_latin(snapshot: &Snapshot, key: &str, is_prefix: bool) -> Option<WordId> {
    let (evidence, vocabulary) = (snapshot.evidence(), snapshot.vocabulary());
    if alphabet(key) == 0 || evidence.probability(vocabulary.find(key)) > 0.0 || is_known(evidence, key, is_prefix) {
        return None;
    }
    let alike = snapshot.romanised().sounding(key, |word| vocabulary.text(word));
    let name = alike.into_iter().find(|&word| snapshot.about(word).is_in_title() && evidence.admits(word))?;
    // A word of its own alphabet that is one edit away is the likelier.
    let (symbols, mut has_rival) = (symbols(key), false);
    vocabulary.near(&Pattern::new(&symbols)?, 1, |word, _| {
        has_rival |= evidence.probability(word) > evidence.probability(name)
    });
    (!has_rival).then_some(name)
}

/// Rereads each run of kana that the index has only in the other syllabary.
fn switch_kana(evidence: &Mixture, tokens: &mut [Token]) {
    let shift =
        |key: &str, from: &std::ops::RangeInclusive<char>, to: &std::ops::RangeInclusive<char>| -> Option<String> {
            let shifted =
                |c: char| if c == 'ー' { Some(c) } else { to.clone().nth(from.clone().position(|other| other == c)?) };
            key.chars().map(shifted).collect()
        };
    let is_attested = |keys: &[String]| {
        let words: Vec<WordId> = keys.iter().map(|key| evidence.vocabulary().find(key)).collect();
        words.iter().all(|&word| evidence.admits(word))
            && words.windows(2).all(|pair| evidence.is_seen([pair[0], pair[1]]))
            && words.windows(3).all(|triple| evidence.is_seen([triple[0], triple[1], triple[2]]))
    };
    for (from, to) in [(HIRAGANA, KATAKANA), (KATAKANA, HIRAGANA)] {
        for run in runs(tokens, |token| token.rewritten.is_none() && shift(&token.key, &from, &to).is_some()) {
            let typed: Vec<String> = tokens[run.clone()].iter().map(|token| token.key.clone()).collect();
            let other: Vec<String> = typed.iter().filter_map(|key| shift(key, &from, &to)).collect();
            if run.len() > 1 && !is_attested(&typed) && is_attested(&other) {
                for (token, key) in tokens[run].iter_mut().zip(other) {
                    (token.key, token.rewritten) = (key, Some(Rewrite::Layout));
                }
            }
        }
    }
}

/// The places of the runs of tokens that touch and pass `is_wanted`.
fn runs(tokens: &[Token], is_wanted: impl Fn(&Token) -> bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for at in (0..tokens.len()).filter(|&at| is_wanted(&tokens[at])) {
        match runs.last_mut() {
            Some(run) if run.end == at && tokens[at - 1].bytes.end == tokens[at].bytes.start => run.end += 1,
            _ => runs.push(at..at + 1),
        }
    }
    runs
}
