//! Settles an index's language, by its settings or by its words.

use super::settings::Settings;
use crate::evidence::background::Background;
use crate::evidence::english::english;
use crate::language::{self, Language, Sampled};
use crate::tables::counts::counted::Counted;
use crate::tables::words::dictionary::Dictionary;
use crate::tables::words::vocabulary::WordId;
use crate::text::terms::is_word;
use crate::text::words::is_unspaced;

/// So many of the commonest words decide the language.
const SAMPLE: usize = 20_000;
/// The largest of SCOWL's classes that counts as English. Larger ones have many foreign words.
const ENGLISH_CLASS: u8 = 50;
/// How much the background counts, against one text of the owner's.
const BACKGROUND: f64 = 0.03;
/// In a language with no entry, a stop word is among so many of the commonest words.
const STOP_WORDS_AMONG: u32 = 30;
/// It has no more letters than this.
const LONGEST_STOP_WORD: usize = 3;
/// It is followed by this many different words, where the first word of a name has few.
const FEWEST_FOLLOWERS: u32 = 8;
/// This share of its uses are followed by some word, since it hardly ever ends a text.
const GOES_ON: f32 = 0.95;

/// `texts` are the corpus, the public log and the ready-made counts.
pub fn settle(settings: &Settings, dictionary: &Dictionary, texts: [&Counted; 3], background: &Background) -> Language {
    let share = |word: WordId| {
        let in_texts = texts.iter().map(|text| f64::from(text.totals(word).count) / text.total().max(1) as f64);
        in_texts.sum::<f64>() + BACKGROUND * f64::from(background.of(word))
    };
    let words = dictionary.list().keys().zip((0..).map(|n| share(WordId(n))));
    Language::new(&code(settings, words), || stop_words(dictionary, texts))
}

/// The code of the language of some keys, which come commonest first, each with its weight.
pub fn code<'a>(settings: &Settings, keys: impl Iterator<Item = (&'a str, f64)>) -> String {
    if settings.language != Settings::AUTO {
        return settings.language.clone();
    }
    let mut words = Vec::new();
    for (key, share) in keys.take(SAMPLE).filter(|(key, _)| is_word(key) && key.starts_with(char::is_alphabetic)) {
        let is_built_in = key.is_ascii() && (1..=ENGLISH_CLASS).contains(&english().words.class(key));
        // The words of a lexicon have no counts, and decide only where no others have.
        words.push(Sampled { key, share: share.max(1e-12), is_built_in });
    }
    language::detect(&words).unwrap_or(language::OTHER).into()
}

/// The commonest short words that lead on to many others, and hardly ever end a text.
fn stop_words(dictionary: &Dictionary, texts: [&Counted; 3]) -> Vec<String> {
    let mut found = Vec::new();
    for n in 0..STOP_WORDS_AMONG.min(dictionary.len() as u32) {
        let key = dictionary.key(n);
        let is_short =
            key.chars().count() <= LONGEST_STOP_WORD && key.chars().all(|c| c.is_alphabetic() && !is_unspaced(c));
        let leads_on = |text: &&Counted| {
            let totals = text.totals(WordId(n));
            totals.followers >= FEWEST_FOLLOWERS && totals.followed as f32 >= GOES_ON * totals.count as f32
        };
        if is_short && texts.iter().any(leads_on) {
            found.push(key.to_owned());
        }
    }
    found
}
