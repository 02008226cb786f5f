//! Makes the offers of one reading, and describes each in the same way, whichever source it is from.

use super::context::Context;
use super::features::OfferFeatures;
use super::finishes::{Finish, Finishes};
use super::fitness::{is_fit, is_secret};
use super::item::{Offer, SuggestionSource, Tail, Worth};
use crate::snapshot::UNSEEN;
use crate::tables::documents::phrases::Merit;
use crate::tables::words::vocabulary::WordId;
use crate::text::words::needs_space;
use crate::trees::named::{MISSING, flag};

/// The share that an offer starts from if it puts words before the typed ones.
const REORDERED: f32 = 0.02;
/// How many of a text's last words are looked up as a phrase.
const LONGEST_ENDING: usize = 8;

pub fn log(value: f32) -> f32 {
    value.max(UNSEEN).ln()
}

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
        let mut text = String::new();
        for (at, &word) in words.iter().enumerate() {
            if at > 0 && needs_space(vocabulary.text(words[at - 1]), vocabulary.text(word)) {
                text.push_str(if offer.has_ampersand_before(at) { " & " } else { " " });
            }
            text.push_str(vocabulary.text(word));
        }
        if context.query.is_shouted() {
            text = vocabulary.language().case().capitals(context.query.text(), &text);
        }
        offer.tail = Some(Tail { start: first.bytes().start, text, is_respelled: false });
        true
    }

    fn shared(&mut self) -> OfferFeatures {
        *self.shared.get_or_insert_with(|| describe_reading(self.context))
    }

    fn of_word(&mut self, word: WordId) -> Option<OfferFeatures> {
        if let Some(&(_, features)) = self.of_words.iter().find(|known| known.0 == word) {
            return features;
        }
        let features =
            self.finishes.get(self.context, word).map(|finish| describe_word(self.context, self.shared(), &finish));
        self.of_words.push((word, features));
        features
    }

    /// Describes how an offer ends, of whose words `added` are not typed whole.
    fn push(
        &mut self,
        words: Vec<WordId>,
        added: usize,
        documents: u32,
        source: SuggestionSource,
        mut features: OfferFeatures,
    ) -> &mut Offer {
        let (context, vocabulary, last) = (self.context, self.context.vocabulary(), words[words.len() - 1]);
        let mut ampersands = 0;
        if let Some((outside, merit)) = ending(context, &words) {
            let f = &mut features;
            (f.search, f.sense, f.closes, f.goes_on) = (merit.search, merit.sense, merit.closes, merit.goes_on);
            (f.whole, f.facet, f.boost, f.behind) =
                (merit.whole, merit.facet, merit.boost, merit.weight() - merit.boost);
            (f.ending_words, f.outside) = ((words.len() - outside) as f32, outside as f32);
            f.overlap = (words.len() - outside).saturating_sub(added) as f32;
            let shown = context.shown_ampersands(&words[outside..], merit.ampersands);
            ampersands = shown.checked_shl(outside as u32).unwrap_or(0);
        }
        if let Some((_, merit)) = ending(context, &[last]) {
            (features.last_sense, features.last_closes) = (merit.sense, merit.closes);
        }
        if let senses @ [noun, _, _, thing] = vocabulary.built_in_grade(last).senses
            && senses != [0; 4]
        {
            (features.last_noun, features.last_thing) = (noun.into(), thing.into());
        }
        features.last_is_function = flag(vocabulary.traits(last).is_function_word());
        features.last_has_digit = flag(vocabulary.traits(last).digits() > 0);
        features.is_title = flag(source == SuggestionSource::Title);
        if context.snapshot.documents().exist() {
            features.documents = (documents as f32).ln_1p();
            features.found_share = features.documents - features.holders;
        }
        let source =
            if documents == 0 && source == SuggestionSource::Document { SuggestionSource::Words } else { source };
        self.offers.push(Offer {
            documents,
            ampersands,
            ..Offer::new(context.place, words, source, Worth::Ranked(features.into()))
        });
        self.offers.last_mut().expect("one was just pushed")
    }

    /// The offers, each with how it stands among the others.
    pub fn finish(mut self) -> Vec<Offer> {
        let best = self
            .offers
            .iter_mut()
            .filter_map(Offer::features_mut)
            .map(|features| features.behind)
            .fold(MISSING, f32::max);
        for features in
            self.offers.iter_mut().filter_map(Offer::features_mut).filter(|features| features.behind != MISSING)
        {
            features.behind -= best;
        }
        self.offers
    }
}

/// The longest phrase that some words end on, after how many of them come before it.
fn ending(context: &Context, words: &[WordId]) -> Option<(usize, Merit)> {
    let documents = context.snapshot.documents();
    // That only hidden documents have some words in a row must not show.
    let is_visible = |&phrase: &u32| {
        !context.snapshot.evidence().is_filtered() || documents.count_phrase(documents.passing(), phrase) > 0
    };
    let find = |outside: usize| {
        Some((outside, documents.merit(documents.phrases().find(&words[outside..]).filter(is_visible)?)))
    };
    (words.len().saturating_sub(LONGEST_ENDING)..words.len()).find_map(find)
}

fn describe_reading(context: &Context) -> OfferFeatures {
    let (words, documents) = (context.reading.words(), context.snapshot.documents());
    let is_seen = |pair: &[WordId]| context.snapshot.evidence().is_seen([pair[0], pair[1]]);
    let mut features = OfferFeatures {
        edits: context.reading.edits(),
        earlier: words.len() as f32,
        stop_words: words.iter().filter(|&&word| context.vocabulary().is_stop_word(word)).count() as f32,
        is_running: if words.len() < 2 { MISSING } else { flag(words.windows(2).all(is_seen)) },
        typed: context.prefix().len() as f32,
        is_reordered: 0.0,
        boost: 0.0,
        ..OfferFeatures::default()
    };
    if documents.exist() {
        features.holders = (documents.size(context.holders) as f32).ln_1p();
        // In whole nats, so that trees cannot tell one index from another by it.
        features.length = documents.mean_length().ln().round();
    }
    if let Some((outside, merit)) = ending(context, words) {
        (features.box_search, features.box_sense, features.box_closes) = (merit.search, merit.sense, merit.closes);
        (features.box_facet, features.box_outside) = (merit.facet, outside as f32);
    }
    features
}

/// The reading's features, and a word's own.
fn describe_word(context: &Context, mut features: OfferFeatures, finish: &Finish) -> OfferFeatures {
    let (snapshot, vocabulary, word) = (context.snapshot, context.vocabulary(), finish.word);
    let (corpus, searches) = (snapshot.kinds().corpus(), snapshot.kinds().log());
    [features.prior, features.context_share, features.document_share] = finish.shares.map(log);
    features.added = vocabulary.symbols(word).len().saturating_sub(context.prefix().len()) as f32;
    features.frequency = log(snapshot.evidence().probability(word));
    features.in_context = log(finish.in_context);
    features.is_stop = flag(vocabulary.is_stop_word(word));
    features.has_digit = flag(vocabulary.traits(word).digits() > 0);
    if let [.., last] = *context.reading.words() {
        features.pair = (context.count([last, word]) as f32).ln_1p();
        if !searches.is_empty() {
            features.logged_pair = (searches.pair(last, word) as f32).ln_1p();
        }
    }
    if let [.., first, second] = *context.reading.words() {
        features.triple = (context.count([first, second, word]) as f32).ln_1p();
    }
    let totals = corpus.totals(word);
    if totals.count > 0 {
        features.titled = totals.in_wholes as f32 / totals.count as f32;
        features.together = log(finish.documents as f32 / snapshot.documents().size(context.holders).max(1) as f32);
        features.lift = features.together - log(totals.entries.max(1) as f32 / corpus.entries() as f32);
        features.in_their_titles = finish.in_titles.map_or(MISSING, log);
        if !searches.is_empty() {
            let in_searches = (searches.totals(word).count as f32 + 0.5) / searches.total() as f32;
            features.logged = log(in_searches / (totals.count as f32 / corpus.total() as f32));
        }
    }
    features
}
