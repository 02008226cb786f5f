//! Letters that stand for others: `ue` for `ü`, hiragana for katakana, and one alphabet's for another's.

use super::finder::{Finder, Source};
use super::restatement::{Reason, Restatement};
use crate::query::token::Token;
use crate::snapshot::{Mixture, Snapshot};
use crate::tables::words::vocabulary::WordId;
use crate::text::distance::Pattern;
use crate::text::symbols::{alphabet, symbols};
use crate::text::words::{SIGNS_FOR_LETTERS, ascii_digit, chunks};

/// How sure it is that letters stand for another script, and are not a name or a typo.
pub const TRANSLITERATED: f32 = 0.85;
/// Latin letters, and the Cyrillic and the Greek ones whose capitals look the same.
const LOOK_ALIKE: [[&str; 2]; 2] = [["abcehikmoptxy", "авсенікмортху"], ["abehikmnoptxyz", "αβεηικμνορτχυζ"]];
const WRITTEN_OUT: [&[(&str, &str)]; 2] =
    [&[("ae", "ä"), ("oe", "ö"), ("ue", "ü"), ("aa", "å")], &[("ae", "æ"), ("oe", "ø"), ("aa", "å")]];
/// Shorter words are another alphabet's by chance.
const SHORTEST_ROMANISED: usize = 4;
/// How many of the words under a prefix are tried.
const COMPLETIONS: usize = 16;
/// How far katakana lie after hiragana in Unicode.
const TO_KATAKANA: u32 = 0x60;

/// A code in which letters that look the same are those of the wrong alphabet: `Н7` for `H7`.
pub struct LookAlikes;

impl Source for LookAlikes {
    fn mends(&self) -> bool {
        true
    }

    fn add(&self, finder: &mut Finder) {
        for other in look_alikes(finder) {
            let is_new = finder.found.last().is_none_or(|last| last.bytes != other.bytes);
            let typed = &finder.query.text()[other.bytes.clone()];
            let is_code = typed.contains(char::is_numeric) || !typed.contains(char::is_lowercase);
            if is_new && is_code && finder.uses(typed, other.is_open) == 0 {
                finder.weigh_alone(other);
            }
        }
    }
}

/// Each chunk that has a digit, two alphabets or only capitals, in each alphabet that can write it.
fn look_alikes(finder: &Finder) -> Vec<Restatement> {
    let (text, mut all) = (finder.query.text(), Vec::new());
    if text.is_ascii() && !finder.snapshot.vocabulary().has_other_alphabets() {
        return all;
    }
    for chunk in chunks(text) {
        let (typed, letters) = (text[chunk.clone()].to_lowercase(), text[chunk.clone()].matches(char::is_alphabetic));
        let is_mixed = !typed.is_ascii() && typed.contains(|c: char| c.is_ascii_alphabetic());
        let is_shouted = letters.count() > 1 && !text[chunk.clone()].contains(char::is_lowercase);
        if !is_mixed && !is_shouted && !typed.contains(char::is_numeric) {
            continue;
        }
        for (from, to) in LOOK_ALIKE.into_iter().flat_map(|[latin, other]| [(latin, other), (other, latin)]) {
            let swap = |c: char| from.chars().zip(to.chars()).find(|pair| pair.0 == c).map_or(c, |pair| pair.1);
            let other: String = typed.chars().map(swap).collect();
            if other != typed && other.matches(char::is_alphabetic).all(|letter| letter.is_ascii() == to.is_ascii()) {
                all.push(Restatement { reason: Reason::Keyed, ..finder.open(chunk.clone(), other) });
            }
        }
    }
    all
}

/// What reads the same, where the documents may have both: `١٥` and `15`, `W!ld` and `wild`, `Н7` and `H7`.
pub struct Spellings;

impl Source for Spellings {
    fn add(&self, finder: &mut Finder) {
        let vocabulary = finder.snapshot.vocabulary();
        let is_marked = |key: &str| key.contains(|c| SIGNS_FOR_LETTERS.contains(&c) || ascii_digit(c).is_some());
        for token in finder.tokens() {
            for key in vocabulary.spellings(finder.query.symbols_of(token)).map(|word| vocabulary.text(word)) {
                if key != token.key() && (is_marked(key) || is_marked(token.key())) {
                    finder.weigh_alone_and_beside(finder.open(token.bytes(), key));
                }
            }
        }
        for other in look_alikes(finder) {
            finder.weigh_alone_and_beside(other);
        }
    }
}

/// A word that the index has only with `ü` for its `ue`, or the like.
pub struct Umlauts;

impl Source for Umlauts {
    fn mends(&self) -> bool {
        true
    }

    fn add(&self, finder: &mut Finder) {
        for token in finder.words() {
            let key = with_umlauts(finder.snapshot.evidence(), token.key(), finder.is_open(token.bytes.end));
            finder.found.extend(key.map(|key| Restatement::new(token.bytes(), key, Reason::Accents)));
        }
    }
}

/// A word that the index has only in another alphabet.
pub struct Transliterations;

impl Source for Transliterations {
    fn mends(&self) -> bool {
        true
    }

    fn add(&self, finder: &mut Finder) {
        let snapshot = finder.snapshot;
        for token in finder.words() {
            let (key, is_prefix) = (token.key(), finder.is_open(token.bytes.end));
            if let Some(word) = romanised(snapshot, key, is_prefix).or_else(|| in_latin(snapshot, key, is_prefix)) {
                let other = Restatement::new(token.bytes(), snapshot.vocabulary().text(word).into(), Reason::Keyed);
                finder.found.push(Restatement { prior: TRANSLITERATED, ..other });
            }
        }
    }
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

pub fn to_katakana(c: char) -> char {
    char::from_u32(u32::from(c) + TO_KATAKANA).filter(|_| matches!(c, 'ぁ'..='ゖ')).unwrap_or(c)
}

fn to_hiragana(c: char) -> char {
    if matches!(c, 'ァ'..='ヶ') { char::from_u32(u32::from(c) - TO_KATAKANA).unwrap_or(c) } else { c }
}

/// A run of kana that the index has only in the other syllabary.
pub struct Kana;

impl Source for Kana {
    fn mends(&self) -> bool {
        true
    }

    fn add(&self, finder: &mut Finder) {
        let evidence = finder.snapshot.evidence();
        let is_attested = |text: &str| {
            let words: Vec<WordId> = text.matches(|_| true).map(|key| evidence.vocabulary().find(key)).collect();
            words.iter().all(|&word| evidence.admits(word))
                && words.windows(2).all(|pair| evidence.is_seen([pair[0], pair[1]]))
                && words.windows(3).all(|triple| evidence.is_seen([triple[0], triple[1], triple[2]]))
        };
        for shift in [to_katakana, to_hiragana].into_iter().filter(|_| finder.query.is_unspaced()) {
            let shifts =
                |token: &Token| token.rewritten.is_none() && token.key.chars().all(|c| c == 'ー' || shift(c) != c);
            let runs = finder.query.tokens().chunk_by(|a, b| a.bytes.end == b.bytes.start && shifts(a) && shifts(b));
            for run in runs.filter(|run| run.len() > 1) {
                let (typed, bytes) =
                    (String::from_iter(run.iter().map(Token::key)), run[0].bytes.start..run[run.len() - 1].bytes.end);
                let other: String = typed.chars().map(shift).collect();
                let is_free =
                    finder.found.iter().all(|taken| taken.bytes.end <= bytes.start || bytes.end <= taken.bytes.start);
                if is_free && !is_attested(&typed) && is_attested(&other) {
                    finder.found.push(Restatement::new(bytes, other, Reason::Keyed));
                }
            }
        }
    }
}
