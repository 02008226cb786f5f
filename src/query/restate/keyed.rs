//! What an input method shows half way: kana with a Latin consonant after them, and Korean by its initial consonants.

use super::finder::{Finder, MOST_WAYS};
use super::restatement::{Reason, Restatement};
use crate::query::token::{Kind, Purpose};
use crate::tables::words::vocabulary::WordId;
use crate::text::hangul;

/// The kana that each Latin consonant may be the start of.
const KANA: [(&str, &str); 17] = [
    ("k", "かきくけこ"),
    ("g", "がぎぐげご"),
    ("s", "さしすせそ"),
    ("z", "ざじずぜぞ"),
    ("j", "じ"),
    ("t", "たちつてとっ"),
    ("c", "ち"),
    ("d", "だでど"),
    ("n", "なにぬねのん"),
    ("h", "はひふへほ"),
    ("f", "ふ"),
    ("b", "ばびぶべぼ"),
    ("p", "ぱぴぷぺぽっ"),
    ("m", "まみむめも"),
    ("y", "やゆよ"),
    ("r", "らりるれろ"),
    ("w", "わを"),
];
/// How far katakana lie after hiragana in Unicode.
const TO_KATAKANA: u32 = 0x60;
/// How many of the commonest words are searched for some initials.
const SEARCHED: u32 = 30_000;

pub fn add(finder: &mut Finder) {
    if finder.query.purpose() == Purpose::Completion && !finder.query.text().is_ascii() {
        add_kana(finder);
        add_initials(finder);
    }
}

fn add_kana(finder: &mut Finder) {
    let (text, tokens) = (finder.query.text(), finder.query.tokens());
    let Some(last) = tokens.last().filter(|last| last.bytes().end == text.len() && last.key().len() <= 2) else {
        return;
    };
    let before = &text[..last.bytes().start];
    let start = before.trim_end_matches(|c| matches!(c, 'ぁ'..='ゖ' | 'ァ'..='ヶ' | 'ー')).len();
    let Some((_, row)) = KANA.iter().find(|(consonant, _)| last.key().starts_with(consonant) && start < before.len())
    else {
        return;
    };
    let katakana =
        |c: char| char::from_u32(u32::from(c) + TO_KATAKANA).filter(|_| matches!(c, 'ぁ'..='ゖ')).unwrap_or(c);
    for kana in row.chars() {
        let typed = format!("{}{kana}", &before[start..]);
        for other in [typed.chars().map(katakana).collect(), typed] {
            finder.weigh_alone(Restatement {
                is_open: true,
                ..Restatement::new(start..text.len(), other, Reason::Keyed)
            });
        }
    }
}

fn add_initials(finder: &mut Finder) {
    let vocabulary = finder.snapshot.vocabulary();
    for token in finder.query.tokens().iter().filter(|token| token.kind() == Kind::Word) {
        let typed: Vec<char> = token.key().chars().collect();
        if typed.len() < 2 || !typed.iter().all(|&c| hangul::initial(c) == Some(c)) {
            continue;
        }
        let fits = |key: &&str| key.chars().map_while(hangul::initial).take(typed.len()).eq(typed.iter().copied());
        let keys = (0..SEARCHED.min(vocabulary.len() as u32)).map(|word| vocabulary.text(WordId(word)));
        for key in keys.filter(fits).take(MOST_WAYS) {
            finder.weigh_alone(Restatement::new(token.bytes(), key.into(), Reason::Keyed));
        }
    }
}
