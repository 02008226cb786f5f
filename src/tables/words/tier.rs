//! One of a vocabulary's dictionaries, searched by word number.

use super::dictionary::Dictionary;
use super::mask::Mask;
use super::trie::Prefix;
use super::word_id::WordId;
use crate::text::distance::Pattern;

/// Searches go tier by tier, since only within one are the words in order of frequency. None of
/// them gives a word that the mask hides.
#[derive(Clone, Copy)]
pub struct Tier<'a> {
    first: u32,
    dictionary: &'a Dictionary,
    mask: &'a Mask,
}

impl<'a> Tier<'a> {
    #[inline]
    pub fn new(first: u32, dictionary: &'a Dictionary, mask: &'a Mask) -> Self {
        Self { first, dictionary, mask }
    }

    /// Whether it holds the index's own words, as against the built-in lexicon.
    #[inline]
    pub fn is_own(self) -> bool {
        WordId(self.first).is_own()
    }

    #[inline]
    fn shown(self, n: u32) -> Option<WordId> {
        Some(WordId(self.first + n)).filter(|&word| self.mask.shows(word))
    }

    /// A trie has one word for each row of symbols. If that one is hidden, another spelling may not be.
    #[inline]
    fn shown_spelling(self, n: u32) -> Option<WordId> {
        self.shown(n).or_else(|| self.spellings(self.dictionary.symbols(n)).next())
    }

    /// The number of a key, even if it is hidden.
    #[inline]
    pub fn find(self, key: &str, symbols: &[u8]) -> Option<WordId> {
        Some(WordId(self.first + self.dictionary.find(key, symbols)?))
    }

    /// The words with these symbols: `resume` and `résumé`.
    #[inline]
    pub fn spellings(self, symbols: &'a [u8]) -> impl Iterator<Item = WordId> + 'a {
        self.dictionary.spellings(symbols).filter_map(move |n| self.shown(n))
    }

    /// The forms with these symbols: `WD-40` and `WD40`.
    pub fn forms(self, symbols: &'a [u8]) -> impl Iterator<Item = WordId> + 'a {
        self.dictionary.forms(symbols).filter_map(move |n| self.shown(n))
    }

    fn under(self, prefixes: impl IntoIterator<Item = Prefix>) -> impl Iterator<Item = WordId> {
        self.dictionary.trie().commonest(prefixes).filter_map(move |n| self.shown_spelling(n))
    }

    /// The words that start with these symbols, commonest first, and one spelling of each.
    pub fn starting(self, symbols: &[u8]) -> impl Iterator<Item = WordId> + use<'a> {
        self.under(self.dictionary.trie().prefix(symbols))
    }

    /// The same for those that start one edit from the symbols.
    pub fn starting_near(self, symbols: &[u8]) -> impl Iterator<Item = WordId> + use<'a> {
        self.under(self.dictionary.trie().near_prefixes(symbols))
    }

    /// Visits each word that `symbols` starts with, after its length.
    #[inline]
    pub fn at_start(self, symbols: &[u8], mut visit: impl FnMut(usize, WordId)) {
        self.dictionary.trie().words_at_start(symbols, |length, n| {
            if let Some(word) = self.shown_spelling(n) {
                visit(length, word);
            }
        });
    }

    /// Visits the words within `edits` of the pattern, with their distances.
    pub fn near(self, pattern: &Pattern, edits: u32, visit: impl FnMut(WordId, u32)) {
        self.near_among(pattern, edits, u32::MAX, visit);
    }

    /// The same among the build's `commonest` words. Later words have no such order, and are all searched.
    #[inline]
    pub fn near_among(self, pattern: &Pattern, edits: u32, commonest: u32, mut visit: impl FnMut(WordId, u32)) {
        let commonest = if self.first == 0 && !self.mask.hides_any() { commonest } else { u32::MAX };
        self.dictionary.near_among(pattern, edits, commonest, |n, distance| {
            if let Some(word) = self.shown(n) {
                visit(word, distance);
            }
        });
    }

    pub fn sounding(self, sound: u32) -> impl Iterator<Item = WordId> + use<'a> {
        self.dictionary.sounding(sound).filter_map(move |n| self.shown(n))
    }

    /// The keys that have `symbols` inside them, each with the offset, among the `most` commonest
    /// words and as many terms.
    pub fn holding(self, symbols: &'a [u8], most: u32) -> impl Iterator<Item = (WordId, usize)> + 'a {
        self.dictionary.holding(symbols, most).filter_map(move |(n, offset)| Some((self.shown(n)?, offset)))
    }

    fn terms_under(self, prefixes: impl IntoIterator<Item = Prefix>) -> impl Iterator<Item = WordId> {
        let shown = move |n| self.shown(n).or_else(|| self.forms(self.dictionary.symbols(n)).next());
        self.dictionary.term_trie().commonest(prefixes).filter_map(shown)
    }

    /// The terms that start with these symbols, commonest first, and one form of each.
    pub fn terms_starting(self, symbols: &[u8]) -> impl Iterator<Item = WordId> + use<'a> {
        self.terms_under(self.dictionary.term_trie().prefix(symbols))
    }

    /// The same for those that start one edit from the symbols.
    pub fn terms_starting_near(self, symbols: &[u8]) -> impl Iterator<Item = WordId> + use<'a> {
        self.terms_under(self.dictionary.term_trie().near_prefixes(symbols))
    }

    /// Visits the length of each term that `symbols` starts with. Some may be hidden.
    pub fn term_lengths_at_start(self, symbols: &[u8], mut visit: impl FnMut(usize)) {
        self.dictionary.term_trie().words_at_start(symbols, |length, _| visit(length));
    }

    /// Visits the identifiers and hyphenated names within `edits` of the pattern, with their distances.
    pub fn near_terms(self, pattern: &Pattern, edits: u32, mut visit: impl FnMut(WordId, u32)) {
        self.dictionary.near_terms(pattern, edits, |n, distance| {
            if let Some(form) = self.shown(n) {
                visit(form, distance);
            }
        });
    }

    /// A place from which [`has_word`](Self::has_word) tries endings.
    #[inline]
    pub fn stem(self, symbols: &[u8]) -> Option<Prefix> {
        self.dictionary.trie().prefix(symbols)
    }

    /// Whether some word, which may be hidden, is a stem and then an ending.
    #[inline]
    pub fn has_word(self, stem: Prefix, ending: &[u8]) -> bool {
        self.dictionary.trie().has_word(stem, ending)
    }
}
