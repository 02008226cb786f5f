//! One number for each word, across the built index, recent additions and the built-in words.

use std::sync::Arc;

use arrayvec::ArrayVec;

use super::dictionary::{Dictionary, WordList, han_place};
use super::mask::Mask;
use super::tier::Tier;
use super::traits::{Grade, Traits};
pub use super::word_id::WordId;
use crate::language::{Language, Spelled};
use crate::parallel;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::{Room, mappable};
use crate::text::distance::Pattern;
use crate::text::symbols::{alphabet, head, is_own_symbols, symbols};
use crate::text::words::{LONGEST_WORD, fold};

/// The most words that are taken for another in the other number.
pub const MOST_NUMBERS: usize = 7;

/// A word list that ships in the binary and that indexes share. Commoner words have lower classes.
pub struct BuiltIn {
    dictionary: Dictionary,
    traits: Array<Traits>,
}

mappable!(BuiltIn { dictionary, traits });

/// The traits of each of a dictionary's keys.
pub fn traits_of(dictionary: &Dictionary, language: &Language, built_in: Option<&BuiltIn>) -> Array<Traits> {
    let of = |n: u32| {
        let grade = built_in.map(|built_in| built_in.grade(dictionary.key(n)));
        Traits::new(dictionary.key(n), dictionary.symbols(n), language, grade.unwrap_or_default())
    };
    parallel::map(0..dictionary.len() as u32, of).into()
}

impl BuiltIn {
    pub fn new(dictionary: Dictionary, grades: Vec<Grade>) -> Self {
        let language = Language::built_in();
        let of = |(n, grade)| Traits::new(dictionary.key(n), dictionary.symbols(n), &language, grade);
        Self { traits: (0..).zip(grades).map(of).collect(), dictionary }
    }

    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    /// How many words have this class or a lower one. They come first.
    pub fn count_up_to(&self, class: u8) -> usize {
        self.traits.partition_point(|other| other.grade.class <= class)
    }

    pub fn class(&self, key: &str) -> u8 {
        self.grade(key).class
    }

    /// A possessive has the grade of its stem.
    fn grade(&self, key: &str) -> Grade {
        let find = |key: &str| self.dictionary.find(key, &symbols(key));
        find(key).or_else(|| find(key.strip_suffix("'s")?)).map_or(Grade::default(), |n| self.traits[n as usize].grade)
    }
}

/// Which words a lookup searches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The index's own words.
    Own,
    /// Those, and then the built-in words of its language.
    WithBuiltIn,
}

/// A dictionary whose words are numbered from `first`.
#[derive(Clone)]
struct Numbered {
    first: u32,
    dictionary: Arc<Dictionary>,
    traits: Arc<Array<Traits>>,
}

/// The first tier holds the words of the build. Each later one is several times smaller than
/// the one before it, so adding a word is cheap and few tiers have to be searched.
#[derive(Clone)]
pub struct Vocabulary {
    tiers: Vec<Numbered>,
    /// The first tier's dictionary and traits. Nearly every word is there.
    built: Arc<Dictionary>,
    built_traits: Arc<Array<Traits>>,
    built_in: Option<&'static BuiltIn>,
    language: Language,
    mask: Mask,
}

impl Vocabulary {
    /// The `traits` must be what [`traits_of`] gives for the rest.
    pub fn new(
        dictionary: Arc<Dictionary>,
        traits: Arc<Array<Traits>>,
        built_in: Option<&'static BuiltIn>,
        language: Language,
    ) -> Self {
        Self {
            tiers: vec![Numbered { first: 0, dictionary: dictionary.clone(), traits: traits.clone() }],
            built: dictionary,
            built_traits: traits,
            built_in,
            language,
            mask: Mask::default(),
        }
    }

    #[inline]
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// The words of the build.
    #[inline]
    pub fn built(&self) -> &Dictionary {
        &self.built
    }

    /// The number of the index's own words.
    pub fn len(&self) -> usize {
        self.tiers.last().map_or(0, |tier| tier.first as usize + tier.dictionary.len())
    }

    /// How many of its keys are words, as against forms and tags.
    pub fn words(&self) -> usize {
        self.tiers.iter().map(|tier| tier.dictionary.words()).sum()
    }

    /// Whether any word is not in the Latin alphabet.
    pub fn has_other_alphabets(&self) -> bool {
        self.in_other_alphabets() > 0
    }

    /// How many of its keys are not.
    pub fn in_other_alphabets(&self) -> usize {
        self.tiers.iter().map(|tier| tier.dictionary.in_other_alphabets()).sum()
    }

    /// Adds those of `keys` that are not yet the index's own.
    pub fn extend<'a>(&mut self, keys: impl IntoIterator<Item = &'a str>) {
        const GROWTH: usize = 16;
        let mut seen = foldhash::HashSet::default();
        let mut added: Vec<&str> = Vec::new();
        added.extend(keys.into_iter().filter(|key| seen.insert(*key) && !self.find(key).is_own()));
        if added.is_empty() {
            return;
        }
        let (mut kept, mut size) = (self.tiers.len(), added.len());
        while kept > 1 && self.tiers[kept - 1].dictionary.len() < GROWTH * size {
            kept -= 1;
            size += self.tiers[kept].dictionary.len();
        }
        let merged = self.tiers.split_off(kept);
        let keys: Vec<&str> =
            merged.iter().flat_map(|tier| tier.dictionary.list().keys()).chain(added.iter().copied()).collect();
        let dictionary = Arc::new(Dictionary::new(WordList::new(&keys, keys.len())));
        let traits = Arc::new(traits_of(&dictionary, &self.language, self.built_in));
        self.tiers.push(Numbered { first: self.len() as u32, dictionary, traits });
    }

    /// Keeps some words out of every search. They can still be found by their keys.
    pub fn set_mask(&mut self, mask: Mask) {
        self.mask = mask;
    }

    #[inline]
    pub fn mask(&self) -> &Mask {
        &self.mask
    }

    /// The tiers of the index's own words.
    pub fn own(&self) -> impl Iterator<Item = Tier<'_>> {
        self.tiers.iter().map(|tier| Tier::new(tier.first, &tier.dictionary, &self.mask))
    }

    /// The tiers of a scope.
    pub fn tiers(&self, scope: Scope) -> impl Iterator<Item = Tier<'_>> {
        let built_in = self.built_in.filter(|_| scope == Scope::WithBuiltIn);
        self.own().chain(built_in.map(|built_in| Tier::new(WordId::FIRST_BUILT_IN, &built_in.dictionary, &self.mask)))
    }

    /// Visits the index's own words within `edits` of the pattern, with their distances.
    pub fn near(&self, pattern: &Pattern, edits: u32, mut visit: impl FnMut(WordId, u32)) {
        for tier in self.own() {
            tier.near(pattern, edits, &mut visit);
        }
    }

    /// The index's own words that are these symbols in the other number.
    pub fn other_numbers(&self, symbols: &[u8]) -> ArrayVec<WordId, MOST_NUMBERS> {
        let mut words = ArrayVec::new();
        for other in self.language.plurals().other_numbers(symbols) {
            words.extend(self.spellings(&other).take(words.remaining_capacity()));
        }
        words
    }

    /// A word's singular, by which its two numbers meet. Of the several that it may have, the index's commonest is
    /// taken, or else the likeliest.
    pub fn lemma(&self, symbols: &[u8]) -> Spelled {
        let rank = |singular: &Spelled| self.spellings(singular).min().unwrap_or(WordId::UNKNOWN);
        let mut lemma = Spelled::try_from(&symbols[..symbols.len().min(LONGEST_WORD)]).unwrap_or_default();
        // A singular may itself look like a plural, as the German `lampe` does.
        for _ in 0..2 {
            if !self.language.plurals().may_be_plural(&lemma) {
                break;
            }
            let singulars: ArrayVec<Spelled, MOST_NUMBERS> =
                self.language.plurals().singulars(&lemma).take(MOST_NUMBERS).collect();
            lemma = match &singulars[..] {
                [] => break,
                [only] => only.clone(),
                several => several.iter().min_by_key(|singular| rank(singular)).unwrap_or(&lemma).clone(),
            };
        }
        lemma
    }

    pub fn same_lemma(&self, a: WordId, b: WordId) -> bool {
        let are_known = a != WordId::UNKNOWN && b != WordId::UNKNOWN;
        let start_alike = || self.head(a) >> 56 == self.head(b) >> 56;
        are_known && (a == b || start_alike() && self.language.plurals().same_lemma(self.symbols(a), self.symbols(b)))
    }

    #[inline]
    pub fn is_stop_word(&self, word: WordId) -> bool {
        self.traits(word).is_stop_word()
    }

    #[inline]
    pub fn is_number(&self, word: WordId) -> bool {
        self.traits(word).is_number()
    }

    /// The [`alphabet`] of a word.
    #[inline]
    pub fn alphabet(&self, word: WordId) -> u32 {
        if self.traits(word).is_latin() { 0 } else { alphabet(self.text(word)) }
    }

    /// The index's own words that have these symbols.
    #[inline]
    pub fn spellings<'a>(&'a self, symbols: &'a [u8]) -> impl Iterator<Item = WordId> + 'a {
        self.own().flat_map(|tier| tier.spellings(symbols))
    }

    #[inline]
    fn tier(&self, word: WordId) -> &Numbered {
        self.tiers
            .iter()
            .find(|tier| word.index() < tier.first as usize + tier.dictionary.len())
            .unwrap_or(&self.tiers[0])
    }

    /// The dictionary that holds a known word, and the word's number there.
    #[inline]
    fn locate(&self, word: WordId) -> (&Dictionary, u32) {
        if word.index() < self.built.len() {
            return (&self.built, word.0);
        }
        self.locate_other(word)
    }

    #[inline(never)]
    fn locate_other(&self, word: WordId) -> (&Dictionary, u32) {
        match self.built_in {
            Some(built_in) if !word.is_own() => (&built_in.dictionary, word.0 - WordId::FIRST_BUILT_IN),
            _ => {
                let tier = self.tier(word);
                (&tier.dictionary, word.0 - tier.first)
            }
        }
    }

    #[inline]
    pub fn text(&self, word: WordId) -> &str {
        let (dictionary, n) = self.locate(word);
        dictionary.key(n)
    }

    #[inline]
    pub fn symbols(&self, word: WordId) -> &[u8] {
        let (dictionary, n) = self.locate(word);
        dictionary.symbols(n)
    }

    /// The word's length in symbols and its set of letters.
    #[inline]
    pub fn shape(&self, word: WordId) -> (usize, u32) {
        let (dictionary, n) = self.locate(word);
        dictionary.shape(n)
    }

    /// The sound of a word, or 0 if it is too rare to have one stored.
    pub fn sound(&self, word: WordId) -> u32 {
        let (dictionary, n) = self.locate(word);
        dictionary.sound(n)
    }

    /// The [`head`] of a word's symbols.
    #[inline]
    pub fn head(&self, word: WordId) -> u64 {
        self.built.heads().get(word.index()).copied().unwrap_or_else(|| self.rare_head(word))
    }

    #[cold]
    fn rare_head(&self, word: WordId) -> u64 {
        head(self.symbols(word))
    }

    /// The word's size class, or 0 if it is not built in.
    #[inline]
    pub fn built_in_class(&self, word: WordId) -> u8 {
        self.built_in_grade(word).class
    }

    #[inline]
    pub fn built_in_grade(&self, word: WordId) -> Grade {
        self.traits(word).grade
    }

    #[inline]
    pub fn traits(&self, word: WordId) -> Traits {
        self.built_traits.get(word.index()).copied().unwrap_or_else(|| self.other_traits(word))
    }

    fn other_traits(&self, word: WordId) -> Traits {
        match self.built_in {
            _ if word.is_own() => {
                let tier = self.tier(word);
                tier.traits[(word.0 - tier.first) as usize]
            }
            Some(built_in) if word != WordId::UNKNOWN => built_in.traits[(word.0 - WordId::FIRST_BUILT_IN) as usize],
            _ => Traits::default(),
        }
    }

    /// The number of a key. The index's own comes before that of the same built-in word.
    pub fn find(&self, key: &str) -> WordId {
        if han_place(key).is_some() || is_own_symbols(key) {
            self.find_with(key, key.as_bytes())
        } else {
            self.find_with(key, &symbols(key))
        }
    }

    /// The number of a word as it was typed.
    pub fn find_typed(&self, word: &str) -> WordId {
        if word.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit()) {
            self.find_with(word, word.as_bytes())
        } else {
            self.find(&fold(word))
        }
    }

    /// [`find`](Self::find), given the key's symbols.
    pub fn find_with(&self, key: &str, symbols: &[u8]) -> WordId {
        self.tiers(Scope::WithBuiltIn).find_map(|tier| tier.find(key, symbols)).unwrap_or(WordId::UNKNOWN)
    }

    /// The index's own number for a built-in word, if it has one.
    pub fn canonical(&self, word: WordId) -> WordId {
        if word.is_own() {
            return word;
        }
        let (key, symbols) = (self.text(word), self.symbols(word));
        self.own().find_map(|tier| tier.find(key, symbols)).unwrap_or(word)
    }

    /// The memory that the words since the build take.
    pub fn bytes(&self) -> usize {
        self.tiers[1..].iter().map(|tier| Room::of(&tier.dictionary).on_heap + tier.traits.bytes()).sum()
    }
}
