//! Tells a text's language from its commonest words.
//!
//! The script decides first. Then stop words do, since a catalogue writes those in its own language
//! however many English names it holds. `whatlang` settles what they leave open. A text that has much
//! of several languages, as a list of the world's cities does, is in none.

use unicode_normalization::UnicodeNormalization;
use whatlang::{Detector, Script};

use super::entries::ENTRIES;
use super::entry::Entry;
use crate::order::Order;

/// A text is in a script other than the Latin one if this share of its words are.
const OTHER_SCRIPT: f64 = 0.2;
/// A text is in the built-in language if this share of its longer words are.
const BUILT_IN_SHARE: f64 = 0.45;
/// A longer word has so many letters. Every language has shorter ones that are also English.
const LONGER: usize = 4;
/// Stop words speak for a language once they are this share of a text.
const STOP_SHARE: f64 = 0.015;
/// There must also be this many different ones, since one may be a name.
const FEWEST_STOP_WORDS: usize = 2;
/// It takes this many different stop words to overrule the built-in words.
const FEWEST_TO_OVERRULE: usize = 3;
/// They must be this share of the text, which is more than a list of foreign names has.
const SHARE_TO_OVERRULE: f64 = 0.04;
/// They must also be this many times as common as the built-in language's own.
const COMMONER_TO_OVERRULE: f64 = 2.0;
/// From this many distinct words `whatlang` is believed over stop words.
const LARGE: usize = 200;
/// A text is in no one language if other languages' stop words come to this share of its likeliest one's.
/// Translated messages of programs stay under 0.3, and names of cities pass 0.5.
const MIXED: f64 = 0.4;
/// A text is not in a language if this share of its words have a letter that the language lacks.
const FOREIGN_LETTERS: f64 = 0.02;
/// It reads so many of the commonest words, each as often as it would stand in a text of this length.
const READ: usize = 1_500;
/// No word is read more often, so that one cannot decide alone.
const MOST_REPEATS: usize = 30;

/// `whatlang`'s three-letter codes, each before its two-letter one.
const CODES: &str = "afr:af ara:ar aze:az bel:be ben:bn bul:bg cat:ca ces:cs cmn:zh dan:da deu:de ell:el epo:eo est:et \
    fin:fi fra:fr guj:gu heb:he hin:hi hrv:hr hun:hu hye:hy ind:id ita:it jpn:ja kor:ko lav:lv lit:lt mar:mr mkd:mk nep:ne \
    nld:nl nob:no pes:fa pol:pl por:pt ron:ro rus:ru slk:sk slv:sl spa:es srp:sr swe:sv tam:ta tgl:tl tha:th tur:tr ukr:uk \
    urd:ur vie:vi";

/// A word of the text, its share of all, and whether it is built in.
#[derive(Clone, Copy)]
pub struct Sampled<'a> {
    pub key: &'a str,
    pub share: f64,
    pub is_built_in: bool,
}

impl Sampled<'_> {
    fn is_longer(&self) -> bool {
        self.key.len() >= LONGER || !self.key.is_ascii()
    }

    fn script(&self) -> Script {
        match whatlang::detect_script(self.key).filter(|_| !self.key.is_ascii()) {
            Some(Script::Katakana) => Script::Hiragana,
            script => script.unwrap_or(Script::Latin),
        }
    }
}

/// How many of some listed words a text has, and their share of it.
fn presence<'a>(words: &[Sampled], listed: impl Iterator<Item = &'a str> + Clone) -> (usize, f64) {
    let all: f64 = words.iter().map(|word| word.share).sum();
    let listed: foldhash::HashSet<&str> = listed.collect();
    let found = words.iter().filter(|word| listed.contains(word.key));
    (found.clone().count(), found.map(|word| word.share).sum::<f64>() / all.max(f64::MIN_POSITIVE))
}

fn script_of(words: &[Sampled]) -> Script {
    let (mut shares, mut all) = (Vec::<(Script, f64)>::new(), 0.0);
    for word in words {
        let script = word.script();
        all += word.share;
        match shares.iter_mut().find(|other| other.0 == script) {
            Some(same) => same.1 += word.share,
            None => shares.push((script, word.share)),
        }
    }
    shares.retain(|&(script, share)| script != Script::Latin && share >= OTHER_SCRIPT * all);
    // Japanese has more Han characters than kana, and Chinese has no kana.
    let weight = |&(script, share): &(Script, f64)| if script == Script::Hiragana { all } else { share };
    shares.iter().max_by(|a, b| weight(a).total_cmp(&weight(b))).map_or(Script::Latin, |heaviest| heaviest.0)
}

/// What `whatlang` makes of the words of one script, and whether it is sure.
fn guess(words: &[Sampled], script: Script) -> Option<(&'static str, bool)> {
    let own = || words.iter().filter(|word| word.script() == script && !(word.is_built_in && word.is_longer()));
    let (all, mut text) = (own().map(|word| word.share).sum::<f64>(), String::new());
    for word in own().take(READ) {
        for _ in 0..((word.share / all * READ as f64) as usize).clamp(1, MOST_REPEATS) {
            text.extend([word.key, " "]);
        }
    }
    let found = Detector::new().detect(&text)?;
    let code = CODES.split_whitespace().find_map(|pair| pair.strip_prefix(found.lang().code())?.strip_prefix(':'))?;
    Some((code, found.is_reliable()))
}

/// Whether many words have letters that a language's keyboard lacks, as Serbian ones do for Russian.
/// Only in Cyrillic does a keyboard show the whole alphabet.
fn has_foreign_letters(words: &[Sampled], entry: &Entry) -> bool {
    if entry.script != Script::Cyrillic {
        return false;
    }
    let is_foreign = |letter: char| ('а'..='ӿ').contains(&letter) && !entry.keyboard.contains(letter);
    let foreign = words.iter().filter(|word| word.key.nfd().any(is_foreign));
    foreign.map(|word| word.share).sum::<f64>() > FOREIGN_LETTERS * words.iter().map(|word| word.share).sum::<f64>()
}

/// Whether a text has nearly as much of other languages as of one. English does not count, since names are often in it.
fn is_mixed(words: &[Sampled], code: &str, script: Script) -> bool {
    let mut own: Vec<&str> = stop_words::lookup(code).unwrap_or_default().into();
    let mut others = Vec::new();
    for entry in ENTRIES.iter().filter(|entry| entry.script == script && !entry.has_built_in_words) {
        if entry.code == code { &mut own } else { &mut others }.extend(entry.stop_words.split_whitespace());
    }
    others.retain(|word| !own.contains(word));
    !own.is_empty() && presence(words, others.into_iter()).1 > MIXED * presence(words, own.into_iter()).1
}

/// The code of the language of some words, which come commonest first.
pub fn detect(words: &[Sampled]) -> Option<&'static str> {
    let script = script_of(words);
    let code = likeliest(words, script)?;
    let is_built_in = ENTRIES.iter().any(|entry| entry.code == code && entry.has_built_in_words);
    (is_built_in || words.len() < LARGE || !is_mixed(words, code, script)).then_some(code)
}

fn likeliest(words: &[Sampled], script: Script) -> Option<&'static str> {
    let stop_words = |entry: &Entry| presence(words, entry.stop_words.split_whitespace());
    let (built_in, mut others): (Vec<&Entry>, Vec<&Entry>) =
        ENTRIES.iter().filter(|entry| entry.script == script).partition(|entry| entry.has_built_in_words);
    if let [only] = others[..] {
        return Some(only.code);
    }
    let has_entries = !others.is_empty();
    others.retain(|entry| !has_foreign_letters(words, entry));
    let mut likely: Vec<(&Entry, (usize, f64))> = others.iter().map(|&entry| (entry, stop_words(entry))).collect();
    likely.retain(|&(_, (distinct, share))| distinct >= FEWEST_STOP_WORDS && share >= STOP_SHARE);
    likely.order_by(|a, b| b.1.1.total_cmp(&a.1.1));

    if let Some(entry) = built_in.first() {
        let longer = || words.iter().filter(|word| word.is_longer() && word.key.chars().all(char::is_alphabetic));
        let listed: f64 = longer().filter(|word| word.is_built_in).map(|word| word.share).sum();
        let least = SHARE_TO_OVERRULE.max(COMMONER_TO_OVERRULE * stop_words(entry).1);
        let is_overruled = likely.iter().any(|&(_, (distinct, share))| distinct >= FEWEST_TO_OVERRULE && share > least);
        if listed >= BUILT_IN_SHARE * longer().map(|word| word.share).sum::<f64>() && !is_overruled {
            return Some(entry.code);
        }
    }
    let guessed = guess(words, script);
    let has_its_words = |code: &str| {
        let listed = stop_words::lookup(code).unwrap_or_default();
        script != Script::Latin || presence(words, listed.iter().copied()).1 >= 2.0 * STOP_SHARE
    };
    // Where two languages write one letter in two ways, a text has more of its own.
    let has_own_letters = |entry: &Entry| {
        let share =
            |letter: char| words.iter().filter(|word| word.key.contains(letter)).map(|word| word.share).sum::<f64>();
        entry.variants.iter().map(|&(foreign, own)| share(own) - share(foreign)).sum::<f64>() > 0.0
    };
    match (guessed, &likely[..]) {
        (Some((code, true)), _) if words.len() >= LARGE && has_its_words(code) => Some(code),
        (_, [(entry, _), ..]) => Some(entry.code),
        (_, []) if let Some(entry) = others.iter().find(|entry| has_own_letters(entry)) => Some(entry.code),
        (Some((code, _)), []) if script != Script::Latin => {
            // Of a few words, the languages that have an entry are the likelier.
            let is_listed = !has_entries || others.iter().any(|entry| entry.code == code);
            if is_listed { Some(code) } else { others.first().map(|entry| entry.code) }
        }
        _ => None,
    }
}
