//! Collects the offers of one reading from its sources, and has each described.

use super::context::Context;
use super::describe::{self, log};
use super::features::OfferFeatures;
use super::finishes::Finishes;
use super::fitness::{is_fit, is_secret};
use super::item::{Offer, SuggestionSource, Tail};
use crate::tables::words::vocabulary::WordId;
use crate::text::words::join;
use crate::trees::named::flag;

/// Once a reading has enough offers, a word that has less than this share of all readings starts no more phrases.
const WORTH_DESCRIBING: f32 = 0.02;
/// The share that an offer starts from if it puts words before the typed ones.
const REORDERED: f32 = 0.02;

pub struct Maker<'a> {
    pub context: &'a Context<'a>,
    pub finishes: &'a Finishes,
    pub offers: Vec<Offer>,
    /// The features that all of the reading's offers share, and those of each word that finishes its prefix.
    shared: Option<OfferFeatures>,
    of_words: Vec<(WordId, Option<OfferFeatures>)>,
}

impl<'a> Maker<'a> {
    pub fn new(context: &'a Context<'a>, finishes: &'a Finishes) -> Self {
        Self { context, finishes, offers: Vec::new(), shared: None, of_words: Vec::new() }
    }

    /// Whether words that the user has not begun may be brought in.
    pub fn may_add(&self, words: &[WordId]) -> bool {
        words.iter().all(|&word| is_fit(self.context.snapshot, word) && !is_secret(self.context.snapshot, word))
    }

    /// Whether a word that finishes the prefix is too unlikely for its phrases to be counted and described.
    pub fn is_hopeless(&mut self, word: WordId) -> bool {
        let least = log(WORTH_DESCRIBING / self.context.reading.probability());
        // Before any of it is typed, a word's share says little about its phrases.
        let has_enough = !self.context.prefix().is_empty() && self.offers.len() >= self.context.limit;
        has_enough && self.of_word(word).is_none_or(|own| own.prior < least)
    }

    /// Offers the reading's words and then some more, if those are fit, and tells whether they are offered.
    pub fn add(&mut self, added: &[WordId], documents: u32, source: SuggestionSource) -> bool {
        let begun = usize::from(!self.context.prefix().is_empty());
        is_fit(self.context.snapshot, added[0])
            && self.may_add(&added[begun..])
            && self.add_fit(added, documents, source).is_some()
    }

    /// The same for words that are known to be fit.
    pub fn add_fit(&mut self, added: &[WordId], documents: u32, source: SuggestionSource) -> Option<&mut Offer> {
        let (context, words) = (self.context, self.context.with(added));
        if let Some(at) = self.offers.iter().position(|offer| offer.words == words) {
            return Some(&mut self.offers[at]);
        }
        let mut features = self.of_word(added[0])?;
        let follows =
            (words.len() - added.len() + 1..words.len()).map(|at| context.in_context(&words[..at], words[at]));
        features.more = (added.len() - 1) as f32;
        if added.len() > 1 {
            features.more_symbols =
                added[1..].iter().map(|&word| context.vocabulary().symbols(word).len() as f32).sum();
            features.more_share = log(follows.product());
        }
        Some(self.push(words, added.len(), documents, source, features))
    }

    /// Offers words that hold the `typed` ones anywhere, in the place of the whole box.
    pub fn add_around(&mut self, words: &[WordId], typed: &[WordId], documents: u32, source: SuggestionSource) -> bool {
        let (context, vocabulary) = (self.context, self.context.vocabulary());
        let earlier = context.reading.words().len();
        if words.starts_with(typed) {
            return words.len() > earlier && self.add(&words[earlier..], documents, source);
        }
        let Some(first) = context.query.tokens().first() else { return false };
        let is_in_fields = |&word: &WordId| {
            first.fields().is_empty()
                || first.fields().iter().any(|&field| context.snapshot.about(word).is_in_field(field))
        };
        // A size must stay as it was typed.
        let keeps_size =
            |pair: &[WordId]| !vocabulary.is_number(pair[0]) || words.windows(2).any(|other| other == pair);
        let new: Vec<WordId> = words.iter().copied().filter(|word| !typed.contains(word)).collect();
        if !typed.iter().all(|word| words.contains(word))
            || !typed.windows(2).all(keeps_size)
            || !words.iter().all(is_in_fields)
            || !self.may_add(&new)
            || self.offers.iter().any(|offer| offer.words == words)
        {
            return false;
        }
        let mut features = typed
            .get(earlier)
            .and_then(|&word| self.of_word(word))
            .unwrap_or_else(|| OfferFeatures { prior: 0.0, ..self.shared() });
        (features.prior, features.is_reordered, features.more) =
            (features.prior + log(REORDERED), 1.0, new.len() as f32);
        let offer = self.push(words.to_vec(), new.len(), documents, source, features);
        let mut text = join(words.iter().map(|&word| vocabulary.text(word)));
        if context.query.is_shouted() {
            text = vocabulary.language().case().capitals(context.query.text(), &text);
        }
        offer.tail = Some(Tail { start: first.bytes().start, text, is_respelled: false });
        true
    }

    fn shared(&mut self) -> OfferFeatures {
        *self.shared.get_or_insert_with(|| describe::reading(self.context))
    }

    fn of_word(&mut self, word: WordId) -> Option<OfferFeatures> {
        if let Some(&(_, features)) = self.of_words.iter().find(|known| known.0 == word) {
            return features;
        }
        let features =
            self.finishes.get(self.context, word).map(|finish| describe::word(self.context, self.shared(), &finish));
        self.of_words.push((word, features));
        features
    }

    /// Offers the reading's words and then some that its prefix does not lead to, which may be none.
    pub fn add_whole(&mut self, added: &[WordId], documents: u32, source: SuggestionSource) -> &mut Offer {
        let features = OfferFeatures { prior: 0.0, more: added.len() as f32 - 1.0, ..self.shared() };
        self.push(self.context.with(added), added.len(), documents, source, features)
    }

    fn push(
        &mut self,
        words: Vec<WordId>,
        added: usize,
        documents: u32,
        source: SuggestionSource,
        mut features: OfferFeatures,
    ) -> &mut Offer {
        describe::ending(self.context, &mut features, &words, added, documents);
        features.is_title = flag(source == SuggestionSource::Title);
        let source =
            if documents == 0 && source == SuggestionSource::Document { SuggestionSource::Words } else { source };
        let reading = self.context.place;
        self.offers.push(Offer {
            reading,
            words,
            tail: None,
            source,
            documents,
            features,
            probability: 0.0,
            sense: 1.0,
        });
        self.offers.last_mut().expect("one was just pushed")
    }
}
