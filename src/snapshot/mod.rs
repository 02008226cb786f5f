//! All of an index's evidence at one moment, as queries read it.
//!
//! A [`Snapshot`] never changes under a query. A live change makes a copy that shares nearly
//! all of its memory with the old one, and the copy is swapped in.
//!
//! The search asks about words through the [`Mixture`]. The tables behind it are in [`Kinds`].

mod about;
mod documents;
mod doubt;
mod edit;
pub mod filter;
mod kinds;
pub mod language;
mod log;
mod marks;
mod mixture;
mod part;
pub mod record;
pub mod rulebook;
pub mod settings;
pub mod smoothing;
mod stored;
mod tables;
mod terms;
mod visible;

use std::sync::Arc;

use self::about::About;
use self::documents::Catalogue;
pub use self::documents::{Documents, Match};
use self::doubt::Doubts;
use crate::evidence::accents::Accents;
use crate::language::Language;
use crate::text::distance::shared_ends;

pub use self::kinds::{Kinds, Text};
use self::log::clicks::PublicClicks;
pub use self::log::clicks::{Clicked, Clicks};
use self::log::ledger::Ledger;
pub use self::log::outcome::Outcome;
pub use self::log::popular::{Popular, Searched};
use self::log::public::PublicLog;
pub use self::log::searched::Searchers;
pub use self::mixture::{Mixture, UNSEEN};
pub use self::part::{Origin, Part};
use self::rulebook::RuleBook;
use self::settings::{Settings, Stage};
pub use self::tables::Tables;
pub use self::terms::{Form, Terms, Typed};
use crate::evidence::english::english;
use crate::evidence::letters::Letters;
use crate::evidence::log::reformulations::Reformulations;
use crate::evidence::morphology::Morphology;

use crate::tables::layout::image::Room;
use crate::tables::words::romanised::Romanised;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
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
    clicks: PublicClicks,
    filterable: Arc<[String]>,
    permissions: Arc<[String]>,
    /// The corpus's field names, by number.
    fields: Arc<Vec<String>>,
    rules: Arc<RuleBook>,
    /// The character model of an index that is not in English.
    letters: Option<Arc<Letters>>,
    morphology: Arc<Morphology>,
    accents: Arc<Accents>,
    lacked: Option<f32>,
    base_url: Arc<str>,
    romanised: Arc<Romanised>,
    doubts: Doubts,
    room: Arc<Room>,
}

impl Snapshot {
    /// The settings must be those that the tables were made under.
    pub fn new(tables: Tables, settings: Settings) -> Self {
        let room = Room::of(&tables).into();
        let (ledger, vocabulary, dictionary) = (tables.ledger(), tables.vocabulary(), tables.dictionary);
        if dictionary.list().keys().take(SCRIPT_AMONG).any(|key| key.starts_with(is_unspaced)) {
            han::prepare();
        }
        let log = PublicLog::of_built(&ledger, tables.public_log, tables.public_pairs, settings.min_users);
        let mut snapshot = Self {
            catalogue: tables.catalogue,
            popular: tables.popular,
            clicks: tables.public_clicks,
            filterable: Arc::default(),
            permissions: Arc::default(),
            kinds: Kinds::new(tables.corpus, log, tables.counts, tables.lexicon, tables.background),
            ledger,
            morphology: tables.morphology,
            accents: tables.accents,
            lacked: tables.lacked,
            base_url: Arc::default(),
            romanised: tables.romanised,
            letters: tables.letters,
            doubts: Doubts::new(&tables.doubts, dictionary.len()),
            evidence: Mixture::new(vocabulary, settings),
            fields: Arc::new(tables.fields),
            rules: Arc::default(),
            room,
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

    #[inline]
    pub fn about(&self, word: WordId) -> About<'_> {
        About { word, evidence: &self.evidence, kinds: &self.kinds, doubts: &self.doubts, rules: &self.rules }
    }

    #[inline]
    pub fn language(&self) -> &Language {
        self.vocabulary().language()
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

    pub fn clicks(&self) -> Clicks<'_> {
        Clicks::new(&self.clicks, self.documents(), self.vocabulary())
    }

    pub fn outcome(&self, search: &[WordId]) -> Outcome {
        Outcome::of(search, &self.ledger, self.vocabulary(), self.settings().min_users)
    }

    /// The fields that requests may filter by.
    pub fn filterable(&self) -> &[String] {
        &self.filterable
    }

    /// Those of them that say who may see a document.
    pub fn permissions(&self) -> &[String] {
        &self.permissions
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

    /// What the links of its pages start with.
    pub fn base_url(&self) -> &str {
        &self.base_url
    }

    pub fn accents(&self) -> &Accents {
        &self.accents
    }

    /// The share of the words in people's searches that the corpus lacks, if there are enough of both to tell.
    pub fn lacked(&self) -> Option<f32> {
        self.lacked
    }

    /// The words of other alphabets, by how they are typed in the Latin one.
    pub fn romanised(&self) -> &Romanised {
        &self.romanised
    }

    pub fn letters(&self) -> &Letters {
        self.letters.as_deref().unwrap_or_else(|| &english().letters)
    }

    /// Every pair that users have retyped, whatever the reformulation paper's rules say of it.
    pub fn retyped(&self) -> &Reformulations {
        self.kinds.pairs()
    }

    /// Some of the corpus's own typos, each with the word that it stands for. Those in a word's ending are left out,
    /// since most are other forms of it.
    pub fn corpus_typos(&self) -> Vec<(WordId, WordId)> {
        /// Each takes a search for its rival, so this bounds the time.
        const MOST_TYPOS: usize = 1_000;
        /// A typo shares at least so many last symbols with its word.
        const ENDING: usize = 2;
        let (vocabulary, mut typos) = (self.vocabulary(), Vec::new());
        let words =
            (0..vocabulary.built().len() as u32).map(WordId).filter(|&word| self.kinds.corpus().totals(word).count > 0);
        for word in words.filter(|&word| self.about(word).doubt() >= doubt::TYPO.ln()).take(MOST_TYPOS) {
            if let Some((_, rival)) = doubt::rival_word(word, &self.evidence, &self.kinds)
                && shared_ends(vocabulary.symbols(word), vocabulary.symbols(rival)).1 >= ENDING
            {
                typos.push((word, rival));
            }
        }
        typos
    }

    /// The pairs of single words, typed and meant, that pass those rules.
    pub fn mined_typos(&self) -> Vec<(WordId, WordId)> {
        let log = self.kinds.log_evidence();
        let accepted = self.retyped().all().filter(|pair| log.accepts(pair, self.vocabulary()));
        accepted.filter_map(|pair| pair.from.word().zip(pair.to.word())).collect()
    }

    /// Roughly the memory that only this index uses, mapped files aside.
    pub fn bytes(&self) -> usize {
        /// What any open index takes. It also keeps the number of mappings within the kernel's limit.
        const LEAST: usize = 32 << 10;
        LEAST + self.room.on_heap + self.vocabulary().len() + self.vocabulary().bytes() + self.ledger.bytes()
    }

    /// What its built tables take.
    pub fn room(&self) -> &Room {
        &self.room
    }
}
