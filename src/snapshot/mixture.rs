//! Every kind of evidence with its share, and the questions that the search asks of them all.
//!
//! The language model is their mixture, each smoothed toward the pooled probability of the shorter
//! context (qSpell §3). Nothing here knows a kind by anything but [`Evidence`](crate::Evidence), its [`Origin`] and its counts.

use std::sync::Arc;

use super::part::{Origin, Part, Weighted};
use super::settings::{Settings, Stage};
use super::smoothing::Pool;
use crate::evidence::{Context, Word};
use crate::tables::counts::counted::Side;
use crate::tables::documents::doc_set::DocSet;
use crate::tables::words::mask::Mask;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// Stands in for the probability of an unknown word where only a ratio is wanted.
pub const UNSEEN: f32 = 1e-9;
/// SCOWL's larger classes hold words so rare that they are more often typos.
const TRUSTED_CLASS: u8 = 60;

#[derive(Clone)]
pub struct Mixture {
    vocabulary: Vocabulary,
    settings: Settings,
    /// Every kind, whatever its weight.
    all: Vec<Weighted>,
    /// The kinds that have any weight, scaled so that it adds up to 1.
    shares: Vec<Weighted>,
    /// Those of them that may know word order.
    texts: Vec<Weighted>,
    /// The owner's word lists and evidence, whose words are right.
    owners: Vec<Weighted>,
    /// The documents that pass the request's filter.
    passing: Arc<DocSet>,
}

impl Mixture {
    pub(super) fn new(vocabulary: Vocabulary, settings: Settings) -> Self {
        Self {
            vocabulary,
            settings,
            all: Vec::new(),
            shares: Vec::new(),
            texts: Vec::new(),
            owners: Vec::new(),
            passing: Arc::new(DocSet::All),
        }
    }

    /// Puts these kinds in the place of those that it had.
    pub(super) fn mix(&mut self, all: Vec<Weighted>) {
        self.shares = all.iter().filter(|kind| kind.weight > 0.0).cloned().collect();
        let sum: f32 = self.shares.iter().map(|kind| kind.weight).sum();
        for kind in &mut self.shares {
            kind.weight /= sum;
        }
        self.texts = self.shares.iter().filter(|kind| !kind.origin.is_list()).cloned().collect();
        self.owners =
            all.iter().filter(|kind| matches!(kind.origin, Origin::Lexicon | Origin::Plugged)).cloned().collect();
        self.all = all;
    }

    #[inline]
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    pub(super) fn vocabulary_mut(&mut self) -> &mut Vocabulary {
        &mut self.vocabulary
    }

    #[inline]
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(super) fn set_settings(&mut self, settings: Settings) {
        self.settings = settings;
    }

    #[inline]
    pub fn word(&self, word: WordId) -> Word<'_> {
        Word::new(&self.vocabulary, word)
    }

    #[inline]
    fn as_parts<'a>(&'a self, kinds: &'a [Weighted]) -> impl DoubleEndedIterator<Item = Part<'a>> {
        kinds.iter().map(|kind| Part::new(kind, &self.vocabulary))
    }

    /// Every kind of evidence. A weight of 0 takes a kind out of the language model, but its
    /// documents and phrases are still there.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = Part<'_>> {
        self.as_parts(&self.all)
    }

    /// The kinds that have a share in the language model.
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        self.as_parts(&self.shares)
    }

    /// Those of the parts that may know word order.
    #[inline]
    pub fn texts(&self) -> impl Iterator<Item = Part<'_>> {
        self.as_parts(&self.texts)
    }

    pub fn has(&self, origin: Origin) -> bool {
        self.all.iter().any(|kind| kind.origin == origin)
    }

    pub fn is_filtered(&self) -> bool {
        self.vocabulary.mask().hides_any()
    }

    /// Whether the filter is a permission or a token's, so that nothing may depend on what it hides.
    pub fn is_private(&self) -> bool {
        self.vocabulary.mask().private().is_some()
    }

    pub(super) fn passing(&self) -> &DocSet {
        &self.passing
    }

    pub(super) fn set_filter(&mut self, passing: DocSet, mask: Mask) {
        self.passing = Arc::new(passing);
        self.vocabulary.set_mask(mask);
    }

    /// Whether the word may be brought into an answer: any may, unless there is a filter.
    #[inline]
    pub fn admits(&self, word: WordId) -> bool {
        self.vocabulary.mask().shows(word)
    }

    /// The word's share of all text. It is 0 for a word that no evidence holds. Of a word that the
    /// filter keeps out, only lexicons know.
    #[inline]
    pub fn probability(&self, word: WordId) -> f32 {
        if word == WordId::UNKNOWN {
            return 0.0;
        }
        let by = |kind: &Weighted| match &kind.counted {
            Some(text) => text.share(word),
            None => kind.evidence.probability(self.word(word)),
        };
        self.shares.iter().map(|kind| kind.weight * by(kind)).sum()
    }

    /// Visits the origin, the share and the counts of each kind of evidence that
    /// knows what follows `before`.
    #[inline]
    pub fn contexts(&self, before: &[WordId], word: WordId, mut visit: impl FnMut(Origin, f32, &Context)) {
        if before.contains(&WordId::UNKNOWN) || !self.settings.runs(Stage::Context) {
            return;
        }
        let Some((&last, earlier)) = before.split_last() else { return };
        let words = [*earlier.last().unwrap_or(&last), last].map(|word| self.word(word));
        let before = &words[usize::from(earlier.is_empty())..];
        for kind in &self.texts {
            if let Some(context) = kind.evidence.context(before, self.word(word)) {
                visit(kind.origin, kind.weight, &context);
            }
        }
    }

    /// The probability of `word` after `before`, given its probability in the shorter context,
    /// and whether any evidence has seen it there.
    #[inline]
    pub fn follow(&self, before: &[WordId], word: WordId, shorter: f32) -> (f32, bool) {
        let (mut pool, mut seen) = (Pool::new(shorter), false);
        self.contexts(before, word, |_, share, context| {
            pool.add(share, self.settings.smoothing.probability(context, shorter));
            seen |= context.count > 0.0;
        });
        (pool.probability(), seen)
    }

    /// The word's probability after the last two of `before`.
    pub fn in_context(&self, before: &[WordId], word: WordId) -> f32 {
        let mut probability = self.probability(word);
        for length in 1..=before.len().min(2) {
            probability = self.follow(&before[before.len() - length..], word, probability).0;
        }
        probability
    }

    /// Whether some text has these one, two or three words in a row.
    #[inline]
    pub fn is_seen<const N: usize>(&self, words: [WordId; N]) -> bool {
        self.texts().any(|text| text.count(words) > 0)
    }

    /// Says that [`is_beside`](Self::is_beside) will soon be asked, so that the cache misses of several words overlap.
    #[inline]
    pub fn prefetch_beside(&self, word: WordId, side: Side, neighbour: WordId) {
        let [first, second] = side.pair(word, neighbour);
        for text in self.texts.iter().filter_map(|kind| kind.counted.as_ref()) {
            text.prefetch_pair(first, second);
        }
    }

    /// Whether some text has `word` with `neighbour` on the given side of it.
    #[inline]
    pub fn is_beside(&self, word: WordId, side: Side, neighbour: WordId) -> bool {
        self.is_seen(side.pair(word, neighbour))
    }

    /// Whether a lexicon, or evidence that a program added, vouches for the word.
    #[inline]
    pub fn is_listed(&self, word: WordId) -> bool {
        (1..=TRUSTED_CLASS).contains(&self.vocabulary.built_in_class(word)) || self.is_owners(word)
    }

    /// Whether the owner's own lexicon or evidence holds the word.
    #[inline]
    pub fn is_owners(&self, word: WordId) -> bool {
        self.owners.iter().any(|kind| kind.evidence.probability(self.word(word)) > 0.0)
    }

    /// Whether no text holds the word, nor any list of the owner's.
    #[inline]
    pub fn is_only_built_in(&self, word: WordId) -> bool {
        !word.is_own() || !(self.is_seen([word]) || self.is_owners(word))
    }

    /// Whether any evidence but English holds the word.
    #[inline]
    pub fn is_held(&self, word: WordId) -> bool {
        let is_in =
            |kind: &Weighted| kind.origin == Origin::Background && kind.evidence.probability(self.word(word)) > 0.0;
        !self.is_only_built_in(word) || (word.is_own() && self.all.iter().any(is_in))
    }

    /// The word to use for one that a dictionary gave, if any. A word whose last document is gone
    /// stays in the index's dictionaries until the next fold, but counts only as English.
    #[inline]
    pub fn found(&self, word: WordId) -> Option<WordId> {
        let canonical = self.vocabulary.canonical(word);
        (word.is_own() == self.is_held(canonical)).then_some(canonical)
    }

    /// Whether a word measures a number before it: the language says so, or the foremost text mostly has it so.
    pub fn is_unit(&self, key: &str) -> bool {
        /// A word of more symbols is not taken for a unit.
        const LONGEST_UNIT: usize = 5;
        /// How many of the words that come before it are looked at.
        const LEADERS: usize = 16;
        /// A unit follows a number in this share of its uses.
        const AFTER_NUMBERS: f32 = 0.6;
        let vocabulary = &self.vocabulary;
        if vocabulary.language().is_unit(key) {
            return true;
        }
        let word = vocabulary.find(key);
        let Some(text) = self.texts().next().filter(|_| word != WordId::UNKNOWN) else { return false };
        let (mut numbers, mut after_numbers, mut all) = (0, 0.0, 0.0);
        if vocabulary.symbols(word).len() <= LONGEST_UNIT {
            text.neighbours(word, Side::Before).each(
                LEADERS,
                |_| true,
                |leader, count| {
                    all += count as f32;
                    if vocabulary.is_number(leader) {
                        (numbers, after_numbers) = (numbers + 1, after_numbers + count as f32);
                    }
                },
            );
        }
        numbers > 1 && after_numbers >= AFTER_NUMBERS * all
    }

    /// The index's own words that have these symbols.
    pub fn spellings<'a>(&'a self, symbols: &'a [u8]) -> impl Iterator<Item = WordId> + 'a {
        self.vocabulary.spellings(symbols).filter(|&word| self.is_held(word))
    }

    /// Each way to read `symbols` as two words that some text has together.
    pub fn halves(&self, symbols: &[u8]) -> Vec<[WordId; 2]> {
        let mut found = Vec::new();
        for tier in self.vocabulary.own() {
            tier.at_start(symbols, |length, left| {
                let pairs = self.spellings(&symbols[length..]).map(|right| [left, right]);
                found.extend(pairs.filter(|&pair| self.is_seen(pair)));
            });
        }
        found
    }
}
