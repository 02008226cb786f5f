//! Which documents hold some words, and what else those documents hold (Bast and Weber 2006).

use arrayvec::ArrayVec;

use super::filter::title_tag;
use super::mixture::Mixture;
use crate::order::Order;
use crate::parallel;
use crate::tables::counts::counted::Counted;
use crate::tables::counts::entry::Entry;
use crate::tables::documents::cards::CardTable;
use crate::tables::documents::doc_set::{DocSet, Postings};
use crate::tables::documents::forward::{Forward, Scanned};
use crate::tables::documents::impacts::Impacts;
use crate::tables::documents::phrases::{Merit, PhraseRecord, PhraseTable};
use crate::tables::documents::titles::Titles;
use crate::tables::layout::image::mappable;
use crate::tables::words::dictionary::Dictionary;
use crate::tables::words::mask::Visible;
use crate::tables::words::vocabulary::{MOST_NUMBERS, Vocabulary, WordId};
use crate::text::symbols::symbols;
use crate::text::words::join;

/// How many documents are read for their words, which bounds a keystroke's time.
const SAMPLE: usize = 32;
/// The reading stops at this many words.
const MOST_SCANNED: usize = 256;
/// Documents of at most this many words, on average, are short.
const SHORT: f32 = 40.0;
/// How many of a text's last words are looked up as a phrase.
const LONGEST_ENDING: usize = 8;

/// The tables that are derived from the corpus to find its documents and titles.
#[derive(Clone)]
pub struct Catalogue {
    pub(super) forward: Forward,
    titles: Titles,
    pub(super) phrases: PhraseTable,
    pub(super) cards: CardTable,
    pub(super) impacts: Impacts,
    /// The sorted hashes of the popular searches whose documents went before this build.
    pub(super) orphans: Vec<u64>,
}

mappable!(Catalogue { forward, titles, phrases, cards, impacts } packed { orphans });

impl Catalogue {
    pub(super) fn new(corpus: &Counted, dictionary: &Dictionary, phrases: &PhraseRecord) -> Self {
        let tag_of = |words: &[u32]| {
            let tag = title_tag(words.iter().map(|&word| dictionary.key(word)));
            dictionary.find(&tag, &symbols(&tag))
        };
        let (forward, titles) =
            parallel::join(|| Forward::new(corpus.tally(), dictionary), || Titles::new(corpus.tally(), tag_of));
        Self {
            forward,
            titles,
            phrases: PhraseTable::new(phrases, dictionary),
            cards: CardTable::default(),
            impacts: Impacts::default(),
            orphans: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, number: u32, entry: &Entry, vocabulary: &Vocabulary) {
        self.forward.add(number, entry, vocabulary);
        self.titles.add(entry);
        self.phrases.add(number, entry);
        self.cards.add(number, entry, vocabulary);
        self.impacts.add(number, entry, &self.cards);
    }
}

/// How closely a document must hold a word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Match {
    Exact,
    /// The singular and the plural stand for each other, as in most search engines.
    AnyNumber,
}

#[derive(Clone, Copy)]
pub struct Documents<'a> {
    corpus: &'a Counted,
    catalogue: &'a Catalogue,
    evidence: &'a Mixture,
}

impl<'a> Documents<'a> {
    pub(super) fn new(corpus: &'a Counted, catalogue: &'a Catalogue, evidence: &'a Mixture) -> Self {
        Self { corpus, catalogue, evidence }
    }

    fn postings(self) -> Postings<'a> {
        Postings::new(self.corpus)
    }

    /// Whether the index has any documents.
    pub fn exist(self) -> bool {
        self.corpus.entries() > 0
    }

    /// Whether they are titles or the like, as against pages or messages.
    pub fn are_short(self) -> bool {
        self.mean_length() <= SHORT
    }

    pub fn mean_length(self) -> f32 {
        (self.corpus.total() as f32 / self.corpus.entries().max(1) as f32).max(1.0)
    }

    /// A document's length against the mean, which under a private mask is that of the visible ones.
    #[inline]
    pub fn relative_length(self, document: u32) -> f32 {
        let mean = self.corpus.recounted().map_or(self.impacts().mean_length(), Visible::mean_length);
        self.impacts().length(document) / mean.max(1.0)
    }

    /// The documents that pass the filter and hold all of `words`.
    pub fn holding(self, words: &[WordId], closeness: Match) -> DocSet {
        self.narrow(self.passing(), words, closeness)
    }

    /// The documents that pass the filter and hold any of `words`.
    pub fn holding_any(self, words: &[WordId]) -> DocSet {
        self.postings().narrow(self.passing(), words)
    }

    /// Those of `set` that hold all of `words`.
    pub fn narrow(self, set: &DocSet, words: &[WordId], closeness: Match) -> DocSet {
        if set.is_empty() || words.contains(&WordId::UNKNOWN) {
            return DocSet::NONE;
        }
        let mut rarest_first = words.to_vec();
        rarest_first.order_by_key(|&word| self.corpus.totals(word).entries);
        let mut narrowed: Option<DocSet> = None;
        for word in rarest_first {
            let set = narrowed.as_ref().unwrap_or(set);
            if set.is_empty() {
                break;
            }
            narrowed = Some(self.postings().narrow(set, &self.alike(word, closeness)));
        }
        narrowed.unwrap_or_else(|| set.clone())
    }

    /// The words that a document may hold in place of this one.
    fn alike(self, word: WordId, closeness: Match) -> ArrayVec<WordId, { MOST_NUMBERS + 1 }> {
        let (vocabulary, mut words) = (self.evidence.vocabulary(), ArrayVec::from_iter(word.is_own().then_some(word)));
        if closeness == Match::AnyNumber {
            words.extend(vocabulary.other_numbers(vocabulary.symbols(word)));
        }
        words
    }

    /// Whether one of `set` holds the word.
    pub fn any_of(self, set: &DocSet, word: WordId, closeness: Match) -> bool {
        !set.is_empty() && self.alike(word, closeness).iter().any(|&word| self.postings().any_holds(set, &[word]))
    }

    /// Whether one document that passes the filter holds all of the words.
    pub fn any_holds(self, words: &[WordId]) -> bool {
        !words.is_empty() && self.postings().any_holds(self.passing(), words)
    }

    pub fn size(self, set: &DocSet) -> u32 {
        self.postings().size(set)
    }

    /// About how many of `set` hold the word or the form. It is 0 only if none does.
    pub fn count(self, set: &DocSet, word: WordId) -> u32 {
        if word.is_own() { self.postings().count(set, word) } else { 0 }
    }

    /// Just how many of `set` hold any of the words.
    pub fn count_any(self, set: &DocSet, words: &[WordId]) -> u32 {
        self.size(&self.postings().narrow(set, words))
    }

    /// About how many hold all of them.
    pub fn count_all(self, set: &DocSet, words: &[WordId]) -> u32 {
        let commonest = (0..words.len()).max_by_key(|&at| self.corpus.totals(words[at]).entries);
        match commonest {
            None => self.size(set),
            Some(0) if words.len() == 1 => self.count(set, words[0]),
            Some(at) => {
                self.count(&self.narrow(set, &[&words[..at], &words[at + 1..]].concat(), Match::Exact), words[at])
            }
        }
    }

    /// The documents that pass the filter.
    pub fn passing(self) -> &'a DocSet {
        self.evidence.passing()
    }

    /// Whether a document is still there, and passes the filter.
    pub fn is_visible(self, document: u32) -> bool {
        !self.corpus.is_removed(document) && self.passing().contains(document)
    }

    pub fn cards(self) -> &'a CardTable {
        &self.catalogue.cards
    }

    pub fn impacts(self) -> &'a Impacts {
        &self.catalogue.impacts
    }

    pub fn phrases(self) -> &'a PhraseTable {
        &self.catalogue.phrases
    }

    /// About how many of `set` hold the phrase. It is 0 only if none does.
    pub fn count_phrase(self, set: &DocSet, phrase: u32) -> u32 {
        match self.phrases().words(phrase) {
            [only] => self.count(set, *only),
            words => {
                let found = self.postings().count_listed(set, self.phrases().documents(phrase));
                if found > 0 && self.corpus.recounted().is_some_and(|seen| !seen.is_written(words)) { 0 } else { found }
            }
        }
    }

    /// The longest phrase that some words end on, after how many of them come before it. That only hidden documents
    /// have some words in a row does not show.
    pub fn ending(self, words: &[WordId]) -> Option<(usize, u32)> {
        let is_visible = |&phrase: &u32| !self.evidence.is_filtered() || self.count_phrase(self.passing(), phrase) > 0;
        let find = |outside: usize| Some((outside, self.phrases().find(&words[outside..]).filter(is_visible)?));
        (words.len().saturating_sub(LONGEST_ENDING)..words.len()).find_map(find)
    }

    /// What speaks for a phrase. Under a private mask, hidden documents have no say in it.
    pub fn merit(self, phrase: u32) -> Merit {
        let merit = *self.phrases().merit(phrase);
        if !self.evidence.is_private() {
            return merit;
        }
        let (words, vocabulary) = (self.phrases().words(phrase), self.evidence.vocabulary());
        let is_thing = match words {
            [only] => !vocabulary.traits(*only).is_function_word() && !vocabulary.is_number(*only),
            _ => merit.sense > 0.0,
        };
        let mut boost = 0.0;
        if self.catalogue.cards.has_boosts() {
            boost = (self.mean_boost(&self.holding(words, Match::Exact)) / self.mean_boost(self.passing())).ln();
        }
        merit.among(is_thing, self.count_phrase(self.passing(), phrase), boost)
    }

    fn mean_boost(self, set: &DocSet) -> f32 {
        let sample = set.sample(SAMPLE);
        1.0 + sample.iter().map(|&document| self.cards().boost(document)).sum::<f32>() / sample.len().max(1) as f32
    }

    /// Whether documents have held all the words of a search, now or before they were deleted.
    pub fn have_held(self, search: &[WordId]) -> bool {
        self.catalogue.orphans.binary_search(&self.hash(search)).is_ok() || self.postings().any_built_held(search)
    }

    /// What stands for a search from one generation to the next.
    pub fn hash(self, search: &[WordId]) -> u64 {
        let keys = search.iter().map(|&word| self.evidence.vocabulary().text(word));
        xxhash_rust::xxh3::xxh3_64(join(keys).as_bytes())
    }

    /// The words that a sample of `set` has under a prefix. Only its first eight symbols count.
    pub fn words_in(self, set: &DocSet, prefix: &[u8]) -> Scanned {
        self.catalogue.forward.scan(&set.sample(SAMPLE), prefix, MOST_SCANNED)
    }

    /// About `most` of the heaviest titles and names that hold all of `words`.
    pub fn titles(self, words: &[WordId], most: usize) -> Vec<(&'a [u32], u32)> {
        /// With more visible documents than this, it is quicker to pass over the hidden titles.
        const FEW: usize = 2_048;
        let holders = self.evidence.is_filtered().then(|| self.holding(words, Match::Exact));
        let among = holders.filter(|holders| self.size(holders) as usize <= FEW).map(|holders| holders.sample(FEW));
        self.catalogue.titles.holding(self.corpus, words, among.as_deref(), most)
    }
}
