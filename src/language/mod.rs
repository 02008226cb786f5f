//! What only a language knows. An index holds one [`Language`], and the stages ask it questions.
//!
//! Nearly all of it is the data in [`entries`]. A language that has no entry gets its stop words
//! from the corpus.

mod case;
pub mod casefold;
mod detect;
mod english;
mod entries;
mod entry;
mod grim;
mod initials;
mod keys;
mod numerals;
mod plurals;
mod polarity;
pub mod stems;

use std::borrow::Cow;
use std::sync::{Arc, LazyLock, OnceLock};

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use whatlang::Script;

use self::case::Case;
pub use self::detect::{Sampled, detect};
use self::entries::ENTRIES;
use self::entry::{Entry, UNITS, UNLISTED};
pub use self::keys::{Keys, symbol_of};
use self::numerals::Numerals;
pub use self::plurals::{Plurals, Spelled};
pub use self::polarity::Polarity;
use crate::order::Order;
use crate::text::symbols::symbols;
use crate::text::words::fold;

/// The code of a language that is not known by name.
pub const OTHER: &str = UNLISTED.code;

/// Languages that wordfreq has a list for, or that can be detected, and that have no list of stop words.
const MORE_CODES: [&str; 8] = ["bs", "fil", "is", "mk", "nb", "sh", "sr", "ta"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Little {
    Stop,
    Function,
}

/// An entry's lists, made ready for lookups.
struct Lists {
    named: Named,
    entry: &'static Entry,
    little_words: HashMap<String, Little>,
    /// Each spelling of a unit, in order, and each with the first of its group.
    unit_spellings: Vec<&'static str>,
    units: HashMap<&'static str, &'static str>,
    /// Each word that has a short or a long form, with those.
    abbreviations: HashMap<&'static str, Vec<&'static str>>,
    numerals: Numerals,
    plurals: Plurals,
    polarity: Polarity,
    keys: Keys,
}

/// All that need be stored of a language.
#[derive(Clone, Serialize, Deserialize)]
struct Named {
    code: String,
    /// The stop words that the corpus has shown, for a language with no entry.
    stop_words: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "Named", into = "Named")]
pub struct Language(Arc<Lists>);

impl Lists {
    fn new(entry: &'static Entry, named: Named) -> Self {
        let mut little_words = HashMap::default();
        let function_words: Vec<&str> = match entry.function_words {
            Some(own) => own.split_whitespace().collect(),
            None => stop_words::lookup(&named.code).unwrap_or_default().into(),
        };
        little_words.extend(function_words.into_iter().map(|word| (fold(word), Little::Function)));
        let stop_words = entry.stop_words.split_whitespace().chain(named.stop_words.iter().map(String::as_str));
        little_words.extend(stop_words.map(|word| (fold(word), Little::Stop)));
        let mut units = HashMap::default();
        for group in UNITS.split_whitespace().chain(entry.units.split_whitespace()) {
            let first = group.split('|').next().unwrap_or(group);
            units.extend(group.split('|').map(|spelling| (spelling, first)));
        }
        let mut abbreviations = HashMap::<_, Vec<_>>::default();
        for group in entry.abbreviations.split_whitespace() {
            for word in group.split('|') {
                abbreviations.entry(word).or_default().extend(group.split('|').filter(|other| *other != word));
            }
        }
        let groups = entry.units.split_whitespace().chain(UNITS.split_whitespace());
        Self {
            named,
            entry,
            little_words,
            unit_spellings: groups.flat_map(|group| group.split('|')).collect(),
            units,
            abbreviations,
            numerals: Numerals::new(entry.numbers),
            plurals: Plurals::new(entry.plurals),
            polarity: Polarity::new(&entry.polarity),
            keys: Keys::new(entry),
        }
    }
}

impl From<Named> for Language {
    fn from(named: Named) -> Self {
        /// Indexes of one language share its lists.
        static SHARED: LazyLock<Vec<OnceLock<Language>>> = LazyLock::new(|| vec![OnceLock::new(); ENTRIES.len()]);
        match ENTRIES.iter().position(|entry| entry.code == named.code) {
            Some(at) => SHARED[at].get_or_init(|| Self(Lists::new(&ENTRIES[at], named).into())).clone(),
            None => Self(Lists::new(&UNLISTED, named).into()),
        }
    }
}

impl From<Language> for Named {
    fn from(language: Language) -> Self {
        language.0.named.clone()
    }
}

/// The code of a language that is given by its code or its English name, or else the choices.
pub fn code_of(name: &str) -> Result<String, String> {
    let name = name.to_lowercase();
    match ENTRIES.iter().find(|entry| entry.code == name || entry.name.eq_ignore_ascii_case(&name)) {
        Some(entry) => Ok(entry.code.into()),
        None if name == OTHER || stop_words::lookup(&name).is_some() || MORE_CODES.contains(&&*name) => Ok(name),
        None => {
            let codes: Vec<&str> = ENTRIES.iter().map(|entry| entry.code).collect();
            Err(format!("it is `auto`, a two-letter code such as {}, or `{OTHER}`", codes.join(", ")))
        }
    }
}

/// What to call the language that has this code.
pub fn name_of(code: &str) -> &str {
    let mut entries = ENTRIES.iter().chain([&UNLISTED]);
    entries.find(|entry| entry.code == code).map_or(code, |entry| entry.name)
}

/// What [`Language::likened_to`] gives in the first language whose keyboard has the letter.
pub fn likened_in_any(letter: char) -> Vec<char> {
    let entry = ENTRIES.iter().find(|entry| entry.keyboard.nfkc().any(|key| key == letter));
    entry.map_or(Vec::new(), |entry| Language::new(entry.code, Vec::new).likened_to(letter))
}

impl Language {
    /// The language that has this code. `stop_words` is asked only for one that has no entry.
    pub fn new(code: &str, stop_words: impl FnOnce() -> Vec<String>) -> Self {
        let has_entry = ENTRIES.iter().any(|entry| entry.code == code);
        Named { code: code.into(), stop_words: if has_entry { Vec::new() } else { stop_words() } }.into()
    }

    /// The language whose words the binary carries.
    pub fn built_in() -> Self {
        let entry = ENTRIES.iter().find(|entry| entry.has_built_in_words).unwrap_or(&UNLISTED);
        Self::new(entry.code, Vec::new)
    }

    pub fn code(&self) -> &str {
        &self.0.named.code
    }

    /// Whether the binary carries a list of its words, with all their forms and their sounds.
    #[inline]
    pub fn has_built_in_words(&self) -> bool {
        self.0.entry.has_built_in_words
    }

    /// Whether words that differ only in accents are different words, and not two ways to write one.
    #[inline]
    pub fn accents_matter(&self) -> bool {
        self.0.entry.accents_matter
    }

    /// Whether it writes compounds as one word, perhaps with a letter or two between their parts.
    pub fn joins_compounds(&self) -> bool {
        self.0.entry.joins_compounds
    }

    /// Whether the name of a thing comes before what describes it.
    pub fn is_head_first(&self) -> bool {
        self.0.entry.is_head_first
    }

    /// Whether Latin letters may be pinyin.
    pub fn is_typed_in_pinyin(&self) -> bool {
        self.0.entry.script == Script::Mandarin
    }

    /// Whether a word may stand inside the name of a thing and never at its end, as `of` does.
    #[inline]
    pub fn is_stop_word(&self, key: &str) -> bool {
        self.0.little_words.get(key) == Some(&Little::Stop)
    }

    /// Whether a word says too little to be suggested unasked. Every stop word does.
    pub fn is_function_word(&self, key: &str) -> bool {
        self.0.little_words.contains_key(key)
    }

    /// Whether a word is a unit when it follows a number.
    pub fn is_unit(&self, key: &str) -> bool {
        self.0.units.contains_key(key)
    }

    /// The other ways to write a unit.
    pub fn same_unit(&self, key: &str) -> Vec<&'static str> {
        let unit = self.0.units.get(key);
        self.units().filter(|other| *other != key && self.0.units.get(other) == unit).collect()
    }

    /// Every spelling of every unit.
    pub fn units(&self) -> impl Iterator<Item = &'static str> {
        self.0.unit_spellings.iter().copied()
    }

    /// The other ways to write a number: in digits, in words and in Roman numerals.
    pub fn same_number(&self, key: &str) -> Vec<String> {
        self.0.numerals.others(key)
    }

    /// A word's abbreviations, or what an abbreviation may stand for.
    pub fn same_abbreviated(&self, key: &str) -> impl Iterator<Item = &'static str> {
        self.0.abbreviations.get(key).into_iter().flatten().copied()
    }

    /// The initials that a title goes by.
    pub fn initials(&self, title: &str) -> Vec<String> {
        initials::of(title, |key| self.is_stop_word(key))
    }

    /// The part of a title that they stand for.
    pub fn initialled<'a>(&self, title: &'a str) -> &'a str {
        initials::name(title)
    }

    /// Whether `&` stands for the word.
    pub fn is_and(&self, key: &str) -> bool {
        key == self.0.entry.and
    }

    pub fn polarity(&self) -> &Polarity {
        &self.0.polarity
    }

    /// A word with the article that is written as one with it, or without it if it has it.
    pub fn with_other_article(&self, key: &str) -> Option<String> {
        let article = Some(self.0.entry.joined_article).filter(|article| !article.is_empty() && !key.is_ascii())?;
        Some(key.strip_prefix(article).map_or_else(|| format!("{article}{key}"), String::from))
    }

    /// What the plural of a word may be, by the longest ending first. Some of these are no words.
    pub fn plurals_of(&self, key: &str) -> Vec<String> {
        let mut rules: Vec<_> =
            self.0.entry.plurals.split_whitespace().filter_map(|rule| rule.split_once('|')).collect();
        rules.order_by_key(|(_, singular)| std::cmp::Reverse(singular.len()));
        rules.iter().filter_map(|(plural, singular)| Some(format!("{}{plural}", key.strip_suffix(singular)?))).collect()
    }

    #[inline]
    pub fn plurals(&self) -> &Plurals {
        &self.0.plurals
    }

    #[inline]
    pub fn keys(&self) -> &Keys {
        &self.0.keys
    }

    /// The letters whose keys are next to a letter's, or that sound like it.
    pub fn likened_to(&self, letter: char) -> Vec<char> {
        let letters = self
            .0
            .entry
            .keyboard
            .chars()
            .chain(self.0.entry.sound_alikes.chars())
            .filter(|other| other.is_alphabetic());
        let is_like =
            |a: u8, b: u8| self.keys().are_neighbours(a, b) || (a != b && self.keys().sound_alike(&[a], &[b]));
        letters.filter(|&other| symbol_of(letter).zip(symbol_of(other)).is_some_and(|(a, b)| is_like(a, b))).collect()
    }

    /// Whether a word is as right without its hamza.
    pub fn hamza_is_optional(&self) -> bool {
        self.0.entry.hamza_is_optional
    }

    /// A key with the language's own form of each letter that has several.
    pub fn in_own_letters<'a>(&self, key: &'a str) -> Cow<'a, str> {
        let own = |letter: char| self.0.entry.variants.iter().find(|pair| pair.0 == letter).map(|pair| pair.1);
        if key.contains(|letter| own(letter).is_some()) {
            key.chars().map(|letter| own(letter).unwrap_or(letter)).collect()
        } else {
            key.into()
        }
    }

    /// Whether some symbols are an ending of its grammar, or none.
    pub fn is_ending(&self, symbols: &[u8]) -> bool {
        symbols.is_empty() || self.0.entry.endings.split(' ').any(|ending| ending.as_bytes() == symbols)
    }

    /// A key in both numbers, and with every regular ending. Some of these are no words.
    pub fn inflections(&self, key: &str) -> Vec<String> {
        let rules = || self.0.entry.plurals.split_whitespace().filter_map(|rule| rule.split_once('|'));
        let swap = |word: &str, old: &str, new: &str| Some(format!("{}{new}", word.strip_suffix(old)?));
        let is_singular = |word: &String| self.plurals().is_plural_of(&symbols(key), &symbols(word));
        let singulars = rules().filter_map(|(plural, singular)| swap(key, plural, singular)).filter(is_singular);
        let mut forms = Vec::new();
        for word in singulars.chain([key.to_owned()]) {
            forms.extend(self.plurals_of(&word));
            forms.extend((self.0.entry.verb_forms)(&word));
            forms.extend([format!("{word}'s"), word]);
        }
        forms
    }

    pub fn case(&self) -> Case {
        Case(self.0.entry.capitals)
    }

    pub fn is_obscene(&self, key: &str) -> bool {
        grim::is_obscene(self.code(), key)
    }

    /// Whether a word is of violence, death, sex or hatred, or `None` if that is not known of this language's words.
    pub fn is_grim(&self, key: &str) -> Option<bool> {
        grim::is_grim(self.code(), key)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn regular_endings_are_found_from_the_singular_or_the_plural() {
        for (word, has, lacks) in [
            ("gun", "guns gunned gunning gun's", "guned gunk"),
            ("batteries", "battery batteries", "batter"),
            ("vape", "vapes vaped vaping", "vapor"),
            ("boxes", "box boxed boxing", "boxer"),
        ] {
            let forms = Language::built_in().inflections(word);
            assert!(has.split(' ').all(|form| forms.iter().any(|found| found == form)), "{forms:?}");
            assert!(lacks.split(' ').all(|form| forms.iter().all(|found| found != form)), "{forms:?}");
        }
    }

    #[test]
    fn each_language_knows_its_plurals() {
        let pairs = "en:batteries:battery en:menus:menu es:colchones:colchón es:luces:luz pt:fogões:fogão \
            fr:chevaux:cheval it:giacche:giacca de:stühle:stuhl nl:brieven:brief pl:lampy:lampa ru:чайники:чайник \
            uk:лампи:лампа tr:kitaplar:kitap el:καρέκλες:καρέκλα ar:سيارات:سيارة fa:کتابها:کتاب ko:학생들:학생";
        for pair in pairs.split_whitespace() {
            let [code, plural, singular] = pair.split(':').collect::<Vec<_>>()[..] else { panic!("{pair}") };
            assert!(
                Language::new(code, Vec::new).plurals().is_plural_of(&symbols(plural), &symbols(singular)),
                "{pair}"
            );
        }
        assert!(!Language::built_in().plurals().same_lemma(b"glass", b"glas"));
    }

    #[test]
    fn every_entry_is_well_formed() {
        for entry in ENTRIES {
            assert!(entry.plurals.split_whitespace().all(|rule| rule.matches('|').count() == 1), "{}", entry.code);
            let mut words = entry.stop_words.split_whitespace().chain(entry.units.split([' ', '|']));
            assert!(words.all(|word| fold(word) == word), "{}", entry.code);
            assert!(entry.function_words.is_some() || stop_words::lookup(entry.code).is_some(), "{}", entry.code);
        }
    }
}
