//! All of an index's evidence at one moment, as queries read it.
//!
//! A [`Snapshot`] never changes under a query. A live change makes a copy that shares nearly
//! all of its memory with the old one, and the copy is swapped in.
//!
//! The search asks about words through the [`Mixture`]. The tables behind it are in [`Kinds`].

pub mod boilerplate;
pub mod builder;
mod documents;
mod doubt;
pub mod entries;
mod filter;
mod gather;
mod kinds;
mod ledger;
mod mixture;
mod part;
mod popular;
mod public;
mod ranking;
pub mod record;
pub mod rulebook;
mod searched;
pub mod settings;
pub mod smoothing;
mod tables;
mod terms;
mod visible;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::documents::Catalogue;
pub use self::documents::{Documents, Match};
use self::doubt::Doubts;
use crate::tables::holders::Postings;

pub use self::kinds::{Kinds, Text};
use self::ledger::Ledger;
pub use self::mixture::{Mixture, UNSEEN};
pub use self::part::{Origin, Part};
pub use self::popular::{Popular, Searched};
use self::public::PublicLog;
use self::rulebook::RuleBook;
pub use self::searched::Searchers;
use self::settings::{Settings, Stage};
pub use self::tables::Tables;
pub use self::terms::{Form, Terms};
use self::visible::Passing;
use crate::evidence::Evidence;
use crate::evidence::english::english;
use crate::evidence::letters::Letters;
use crate::evidence::log::reformulations::Reformulations;
use crate::evidence::log::searches::field;
use crate::evidence::morphology::Morphology;
use crate::evidence::obscenities::is_obscene;
use crate::evidence::similarity::Company;
use crate::tables::counted::Counted;
use crate::tables::entry::Entry;
use crate::tables::mask::Mask;
use crate::tables::romanised::Romanised;
use crate::tables::vocabulary::{Vocabulary, WordId};
use crate::text::han;
use crate::text::words::is_unspaced;

/// An index is in a script if any of its so many commonest words is.
const SCRIPT_AMONG: usize = 100;

#[derive(Clone)]
pub struct Snapshot {
    kinds: Kinds,
    evidence: Mixture,
    ledger: Ledger,
    catalogue: Catalogue,
    popular: Popular,
    filterable: Arc<[String]>,
    /// The corpus's field names, by number.
    fields: Arc<Vec<String>>,
    rules: Arc<RuleBook>,
    /// The character model of an index that is not in English.
    letters: Option<Arc<Letters>>,
    morphology: Arc<Morphology>,
    romanised: Arc<Romanised>,
    doubts: Doubts,
}

impl Snapshot {
    /// The settings must be those that the tables were made under.
    pub fn new(tables: Tables, settings: Settings) -> Self {
        let (ledger, vocabulary, dictionary) = (tables.ledger(), tables.vocabulary(), tables.dictionary);
        if dictionary.list().keys().take(SCRIPT_AMONG).any(|key| key.starts_with(is_unspaced)) {
            han::prepare();
        }
        let log = PublicLog::of_built(&ledger, tables.public_log, tables.public_pairs, settings.min_users);
        let mut snapshot = Self {
            catalogue: tables.catalogue,
            popular: tables.popular,
            filterable: Arc::default(),
            kinds: Kinds::new(tables.corpus, log, tables.counts, tables.lexicon, tables.background),
            ledger,
            morphology: tables.morphology,
            romanised: tables.romanised,
            letters: tables.letters,
            doubts: Doubts::new(&tables.doubts, dictionary.len()),
            evidence: Mixture::new(vocabulary, settings),
            fields: Arc::new(tables.fields),
            rules: Arc::default(),
        };
        snapshot.remix();
        snapshot
    }

    /// Works out each kind's share again, after a change to the evidence or its weights.
    fn remix(&mut self) {
        self.evidence.mix(self.kinds.weighted(self.vocabulary(), self.settings()));
    }

    #[inline]
    pub fn evidence(&self) -> &Mixture {
        &self.evidence
    }

    /// The tables of each kind, for storing them, training on them, and the ranker's features of
    /// one kind. The search does not read these.
    #[inline]
    pub fn kinds(&self) -> &Kinds {
        &self.kinds
    }

    /// Everyone's searches, for storing and changing them. Nothing in an answer may come from here.
    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    /// The counts of all of a text's entries.
    pub fn entries(&self, text: Text) -> &Counted {
        if text == Text::Corpus { self.kinds.corpus() } else { self.ledger.counted() }
    }

    /// The key of a word of one of a text's entries.
    pub fn spell(&self, text: Text, word: WordId) -> &str {
        if text == Text::Corpus { self.vocabulary().text(word) } else { self.ledger.text(word) }
    }

    /// How many words a text's stored entries may use.
    pub fn stored_words(&self, text: Text) -> usize {
        if text == Text::Corpus { self.vocabulary().built().len() } else { self.ledger.stored_words() }
    }

    #[inline]
    pub fn vocabulary(&self) -> &Vocabulary {
        self.evidence.vocabulary()
    }

    #[inline]
    pub fn settings(&self) -> &Settings {
        self.evidence.settings()
    }

    #[inline]
    pub fn runs(&self, stage: Stage) -> bool {
        self.settings().runs(stage)
    }

    pub fn terms(&self) -> Terms<'_> {
        Terms::new(&self.evidence, &self.kinds)
    }

    pub fn documents(&self) -> Documents<'_> {
        Documents::new(self.kinds.corpus(), &self.catalogue, &self.evidence)
    }

    pub fn popular(&self) -> &Popular {
        &self.popular
    }

    /// Every search that enough people made. `days` is the length of the periods that are compared.
    pub fn public_searches(&self, days: u32) -> BTreeMap<Vec<WordId>, Searchers> {
        let (periods, min_users) = ((self.popular.today(), days), self.settings().min_users);
        searched::public_searches(&self.ledger, self.kinds.log(), self.vocabulary(), periods, min_users)
    }

    /// The fields that requests may filter by.
    pub fn filterable(&self) -> &[String] {
        &self.filterable
    }

    pub fn set_filterable(&mut self, fields: &[String]) {
        self.filterable = fields.into();
    }

    /// Masks the vocabulary and every text, so that they hold only what the documents that pass the filters do.
    pub fn set_filter(&mut self, filters: &[&[(String, String)]]) {
        let (corpus, bitmaps) = (self.kinds.shared_corpus(), self.catalogue.bitmaps().clone());
        let passing = filter::passing(Postings::new(&corpus, &bitmaps), self.vocabulary(), filters);
        let mask = Mask::new(Arc::new(Passing::new(passing.clone(), corpus, bitmaps, self.vocabulary().clone())));
        self.kinds.set_mask(&mask);
        self.evidence.set_filter(passing, mask);
        self.remix();
    }

    pub fn fields(&self) -> &[String] {
        &self.fields
    }

    pub fn rules(&self) -> &RuleBook {
        &self.rules
    }

    pub fn morphology(&self) -> &Morphology {
        &self.morphology
    }

    /// The words of other alphabets, by how they are typed in the Latin one.
    pub fn romanised(&self) -> &Romanised {
        &self.romanised
    }

    pub fn letters(&self) -> &Letters {
        self.letters.as_deref().unwrap_or_else(|| &english().letters)
    }

    /// The log of how many times commoner a word is that keeps this one's company and that it may be a typo of, or 0.
    #[inline]
    pub fn doubt(&self, word: WordId) -> f32 {
        if self.runs(Stage::Similarity) { self.doubts.of(word, &self.evidence, &self.kinds) } else { 0.0 }
    }

    /// Whether the word should never be offered: it is in doubt, or its users mostly abandon it.
    pub fn is_typo(&self, word: WordId) -> bool {
        let (corpus, log) = (self.kinds.corpus(), self.kinds.log());
        let is_abandoned = || log.in_field(word, field::ABANDONED) > log.totals(word).count + corpus.totals(word).count;
        self.doubt(word) >= doubt::TYPO.ln()
            || (!log.is_empty() && is_abandoned() && !self.evidence.is_listed(word))
            || self.is_fruitless(word)
    }

    pub fn is_blocked(&self, word: WordId) -> bool {
        let blocked = &self.rules.blocked;
        !blocked.is_empty() && blocked.at_start([self.vocabulary().text(word)].into_iter()).is_some()
    }

    /// Whether the word is a slur, an obscenity or one that a lexicon does not suggest, and no document holds it.
    pub fn is_offensive(&self, word: WordId) -> bool {
        let is_listed_as_such = || self.kinds.lexicon().unsuggested().binary_search(&word).is_ok();
        let is_english = || {
            self.vocabulary().has_english()
                && is_obscene(self.vocabulary().text(word))
                && !self.evidence.is_owners(word)
        };
        self.kinds.corpus().totals(word).entries == 0 && (is_listed_as_such() || is_english())
    }

    /// Whether only the log has the word, and no search for it ever led to a click.
    pub fn is_fruitless(&self, word: WordId) -> bool {
        let kinds = &self.kinds;
        let is_elsewhere = || {
            kinds.corpus().totals(word).count > 0
                || kinds.counts().totals(word).count > 0
                || self.evidence.is_listed(word)
        };
        kinds.log().totals(word).count > 0 && !is_elsewhere() && kinds.log().in_field(word, field::SEARCHED) == 0
    }

    /// Whether nothing speaks for the word but one search.
    pub fn is_logged_once(&self, word: WordId) -> bool {
        let kinds = &self.kinds;
        kinds.log().totals(word).count == 1
            && kinds.corpus().totals(word).entries == 0
            && kinds.counts().totals(word).count == 0
            && self.vocabulary().english_class(word) == 0
            && kinds.background().of(word) == 0.0
            && !self.evidence.is_listed(word)
    }

    /// Whether the index has documents, and only people's searches have the word.
    pub fn is_only_searched(&self, word: WordId) -> bool {
        let corpus = self.kinds.corpus();
        !corpus.is_empty() && corpus.totals(word).count == 0 && self.kinds.log().totals(word).count > 0
    }

    /// Whether more users have searched for the word than the corpus has it.
    pub fn is_mostly_searched(&self, word: WordId) -> bool {
        self.kinds.log().totals(word).count > self.kinds.corpus().totals(word).count
    }

    /// Whether some document has the word in a title, a name or the like.
    pub fn is_in_title(&self, word: WordId) -> bool {
        self.kinds.corpus().totals(word).in_phrases > 0
    }

    pub fn is_in_field(&self, word: WordId, field: u32) -> bool {
        self.kinds.corpus().in_field(word, field) > 0
    }

    /// Whether one document holds all of the words.
    pub fn is_in_one_document(&self, words: &[WordId]) -> bool {
        self.kinds.corpus().together(words, usize::MAX) > 0.0
    }

    /// Every pair that users have retyped, whatever the reformulation paper's rules say of it.
    pub fn retyped(&self) -> &Reformulations {
        self.kinds.pairs()
    }

    /// The pairs of single words, typed and meant, that pass those rules.
    pub fn mined_typos(&self) -> Vec<(WordId, WordId)> {
        let log = self.kinds.log_evidence();
        let accepted = self.retyped().all().filter(|pair| log.accepts(pair, self.vocabulary()));
        accepted.filter_map(|pair| pair.from.word().zip(pair.to.word())).collect()
    }

    /// The neighbours by which distributional similarity compares the word with others.
    pub fn company(&self, word: WordId) -> Company<'_> {
        self.kinds.company(word)
    }

    pub fn set_settings(&mut self, settings: Settings) {
        if settings.min_users != self.settings().min_users {
            *self.kinds.log_mut() =
                PublicLog::of_changed(&self.ledger, self.evidence.vocabulary_mut(), settings.min_users);
            self.doubts = Doubts::new(&[], self.vocabulary().len());
        }
        if (settings.min_users, settings.half_life) != (self.settings().min_users, self.settings().half_life) {
            self.popular = Popular::new(&self.ledger, self.vocabulary(), &settings);
        }
        self.evidence.set_settings(settings);
        self.remix();
    }

    pub fn set_rules(&mut self, rules: Arc<RuleBook>) {
        self.rules = rules;
    }

    /// Gives a number to each of these keys that has none yet.
    pub fn learn<'a>(&mut self, keys: impl IntoIterator<Item = &'a str>) {
        self.evidence.vocabulary_mut().extend(keys);
    }

    /// Numbers the fields of a document's entry by their `names`, and learns any new ones.
    pub fn number_fields(&mut self, entry: &mut Entry, names: &[&str]) {
        entries::number_fields(entry, names, Arc::make_mut(&mut self.fields));
    }

    /// Adds a program's own evidence.
    pub fn plug(&mut self, evidence: Arc<dyn Evidence>, weight: f32) {
        let keys: Vec<String> = evidence.words().iter().flat_map(|text| crate::text::words::keys(text)).collect();
        self.learn(keys.iter().map(String::as_str));
        self.kinds.plug(evidence, weight);
        self.doubts = Doubts::new(&[], self.vocabulary().len());
        self.remix();
    }

    /// The number in the ledger of a word that someone has searched for.
    pub fn learn_searched(&mut self, key: &str) -> WordId {
        self.ledger.learn(key)
    }

    /// Counts entries out and in, and gives the numbers of the added ones.
    pub fn change(&mut self, text: Text, removed: &[(u32, Entry)], added: &[Entry]) -> Vec<u32> {
        // The mixture holds the texts too, and would force a copy of what is already ours.
        self.evidence.mix(Vec::new());
        let entries = || removed.iter().map(|(_, entry)| entry).chain(added);
        let (numbers, changed) = match text {
            Text::Corpus => {
                let numbers = self.kinds.corpus_mut().replace(removed, added);
                for (&number, entry) in numbers.iter().zip(added) {
                    self.catalogue.add(number, entry, self.evidence.vocabulary());
                }
                (numbers, entries().flat_map(|entry| &entry.passages).map(|passage| passage.words.clone()).collect())
            }
            Text::Log => {
                let numbers = self.ledger.change(removed, added);
                let changed = self.kinds.log_mut().follow(&self.ledger, self.evidence.vocabulary_mut(), removed, added);
                self.popular.follow(&self.ledger, self.evidence.vocabulary(), self.evidence.settings(), entries());
                (numbers, changed)
            }
        };
        self.remix();
        self.doubts = self.doubts.without(&changed, &self.evidence);
        numbers
    }

    /// Works out every word's doubt, and gives them as they are stored.
    fn settle_doubts(&mut self) -> Vec<u8> {
        let all = doubt::weigh_all(&self.evidence, &self.kinds);
        self.doubts = Doubts::new(&all, all.len());
        all
    }

    /// Roughly the memory that only this index uses, mapped files aside.
    pub fn bytes(&self) -> usize {
        /// What any open index takes. It also keeps the number of mappings within the kernel's limit.
        const LEAST: usize = 32 << 10;
        LEAST
            + self.vocabulary().len()
            + self.vocabulary().bytes()
            + self.kinds.bytes()
            + self.ledger.bytes()
            + self.catalogue.bytes()
            + self.popular.bytes()
    }
}
