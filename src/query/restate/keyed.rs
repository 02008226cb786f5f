//! What an input method shows half way: kana with a Latin consonant after them, and Korean by its initial consonants.

use super::alphabets::to_katakana;
use super::finder::{Finder, MOST_WAYS, Source};
use super::restatement::{Reason, Restatement};
use crate::query::token::Purpose;
use crate::tables::words::vocabulary::WordId;
use crate::text::hangul;

/// Each group is a Latin consonant, and the kana that it may be the start of.
const KANA: &str = "kかきくけこ gがぎぐげご sさしすせそ zざじずぜぞ jじ tたちつてとっ cち dだでど nなにぬねのん hはひふへほ fふ \
    bばびぶべぼ pぱぴぷぺぽっ mまみむめも yやゆよ rらりるれろ wわを";
/// How many of the commonest words are searched for some initials.
const SEARCHED: u32 = 30_000;

pub struct HalfKeyed;

impl Source for HalfKeyed {
    fn add(&self, finder: &mut Finder) {
        if finder.query.purpose() == Purpose::Completion && !finder.query.text().is_ascii() {
            add_kana(finder);
            add_initials(finder);
        }
    }
}

fn add_kana(finder: &mut Finder) {
    let (text, tokens) = (finder.query.text(), finder.query.tokens());
    let Some(last) = tokens.last().filter(|last| last.bytes().end == text.len() && last.key().len() <= 2) else {
        return;
    };
    let before = &text[..last.bytes().start];
    let start = before.trim_end_matches(|c| matches!(c, 'ぁ'..='ゖ' | 'ァ'..='ヶ' | 'ー')).len();
    let row = KANA.split(' ').find(|row| last.key().starts_with(&row[..1]) && start < before.len());
    for kana in row.unwrap_or_default().chars().skip(1) {
        let typed = format!("{}{kana}", &before[start..]);
        for other in [typed.chars().map(to_katakana).collect(), typed] {
            let other = Restatement::new(start..text.len(), other, Reason::Keyed);
            finder.weigh_alone(Restatement { is_open: true, ..other });
        }
    }
}

fn add_initials(finder: &mut Finder) {
    let vocabulary = finder.snapshot.vocabulary();
    for token in finder.words() {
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
