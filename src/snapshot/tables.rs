//! Everything that is derived from a [`Record`] for queries to read. It is what an index's image holds.

use std::sync::Arc;

use super::documents::Catalogue;
use super::language;
use super::log::clicks::PublicClicks;
use super::log::ledger::Ledger;
use super::log::popular::Popular;
use super::log::public::PublicLog;
use super::record::Record;
use super::settings::Settings;
use crate::evidence::accents::Accents;
use crate::evidence::background::Background;
use crate::evidence::english::english;
use crate::evidence::letters::Letters;
use crate::evidence::lexicon::Lexicon;
use crate::evidence::log::outcomes::Outcomes;
use crate::evidence::log::reformulations::Reformulations;
use crate::evidence::morphology::Morphology;
use crate::language::Language;
use crate::parallel;
use crate::tables::counts::counted::Counted;
use crate::tables::counts::tally::Repeats;
use crate::tables::documents::cards::CardTable;
use crate::tables::documents::impacts::Impacts;
use crate::tables::documents::phrases::{PhraseRecord, PhraseTable};
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::words::dictionary::{Dictionary, is_correction};
use crate::tables::words::names::{NameTable, Names};
use crate::tables::words::romanised::Romanised;
use crate::tables::words::traits::Traits;
use crate::tables::words::vocabulary::{Vocabulary, WordId, traits_of};

/// Copies share all but the last few fields.
#[derive(Clone)]
pub struct Tables {
    pub(super) dictionary: Arc<Dictionary>,
    traits: Arc<Array<Traits>>,
    language: Language,
    pub(super) corpus: Counted,
    log: Counted,
    /// What `min-users` people have searched, unless that is the whole log.
    pub(super) public_log: Option<Counted>,
    pub(super) counts: Counted,
    outcomes: Outcomes,
    clicks: Outcomes,
    marks: Outcomes,
    pub(super) catalogue: Catalogue,
    pub(super) lexicon: Arc<Lexicon>,
    pub(super) background: Arc<Background>,
    pub(super) morphology: Arc<Morphology>,
    pub(super) accents: Arc<Accents>,
    /// The share of the words in people's searches that the corpus lacks.
    pub(super) lacked: Option<f32>,
    pub(super) romanised: Arc<Romanised>,
    /// The character model of a language whose words are not built in.
    pub(super) letters: Option<Arc<Letters>>,
    /// The words that only a few people's searches hold.
    private_words: Arc<NameTable>,
    pub(super) doubts: Array<u8>,
    pairs: Reformulations,
    pub(super) public_pairs: Reformulations,
    pub(super) popular: Popular,
    pub(super) public_clicks: PublicClicks,
    pub(super) fields: Vec<String>,
}

mappable!(Tables {
    dictionary, traits, corpus, log, public_log, counts, outcomes, lexicon, background, morphology, accents,
    romanised, letters, private_words, doubts, pairs, public_pairs, popular, marks, clicks, public_clicks
} flat { catalogue } packed { fields, language, lacked });

impl Tables {
    pub fn new(record: Record, settings: &Settings) -> Self {
        let public_words = record.public_words(settings.min_users);
        let Record { mut words, corpus, log, outcomes, clicks, marks, counts, phrases, cards, uses } = record;
        let private_words = NameTable::new(words.list.keys().skip(public_words));
        words.list.truncate(public_words);
        let tallies = [(Repeats::Add, corpus), (Repeats::Once, log), (Repeats::Add, counts)];
        let (dictionary, [corpus, log, counts]) = parallel::join(
            || Dictionary::new(words.list),
            || tallies.map(|(repeats, tally)| Counted::new(repeats, tally)),
        );
        let (catalogue, (morphology, romanised)) = parallel::join(
            || Catalogue::new(&corpus, &dictionary, &phrases),
            || (Morphology::new(&dictionary), Romanised::new(&dictionary)),
        );
        let public_log = (settings.min_users > 1).then(|| log.built_at_least(settings.min_users));
        let background = Background::new(words.background);
        let texts = [&corpus, public_log.as_ref().unwrap_or(&log), &counts];
        let language = language::settle(settings, &dictionary, texts, &background);
        let is_built_in = language.has_built_in_words();
        let mut tables = Self {
            accents: Arc::new(if language.accents_matter() { Accents::new(&dictionary) } else { Accents::default() }),
            lacked: lacked(&dictionary, &corpus, public_log.as_ref().unwrap_or(&log)),
            traits: Arc::new(traits_of(&dictionary, &language, is_built_in.then(|| &english().words))),
            language,
            letters: (!is_built_in).then(|| Arc::new(Letters::new(&dictionary))),
            dictionary: dictionary.into(),
            public_log,
            corpus,
            log,
            counts,
            outcomes: Outcomes::new(outcomes),
            clicks: Outcomes::new(clicks),
            marks: Outcomes::new(marks),
            catalogue,
            lexicon: Lexicon::new(words.lexicon, words.unsuggested).into(),
            background: background.into(),
            morphology: morphology.into(),
            romanised: romanised.into(),
            private_words: private_words.into(),
            doubts: words.doubts.into(),
            public_pairs: PublicLog::built_pairs(&words.pairs, public_words, settings.min_users),
            pairs: Reformulations::new(words.pairs),
            popular: Popular::default(),
            public_clicks: PublicClicks::default(),
            fields: words.fields,
        };
        tables.catalogue.cards = CardTable::new(cards, &tables.corpus, &tables.vocabulary());
        tables.catalogue.impacts = Impacts::new(&uses, &tables.corpus, &tables.catalogue.cards);
        tables.popular = Popular::new(&tables.ledger(), &tables.vocabulary(), settings);
        tables.public_clicks = PublicClicks::new(&tables.ledger(), settings);
        tables
    }

    /// Gives it the phrases, which a build finds with the help of the other tables.
    pub fn set_phrases(&mut self, phrases: &PhraseRecord) {
        self.catalogue.phrases = PhraseTable::new(phrases, &self.dictionary);
    }

    pub(super) fn ledger(&self) -> Ledger {
        let (shared, own) = (self.dictionary.clone(), Names::new(self.private_words.clone()));
        Ledger::new(
            shared,
            own,
            self.log.clone(),
            self.pairs.clone(),
            self.outcomes.clone(),
            self.clicks.clone(),
            self.marks.clone(),
        )
    }

    pub(super) fn vocabulary(&self) -> Vocabulary {
        let built_in = self.has_built_in_words().then(|| &english().words);
        Vocabulary::new(self.dictionary.clone(), self.traits.clone(), built_in, self.language.clone())
    }

    pub fn has_built_in_words(&self) -> bool {
        self.language.has_built_in_words()
    }
}

/// What a log shows with no labels: how much of what people ask for the corpus has no word for.
fn lacked(dictionary: &Dictionary, corpus: &Counted, log: &Counted) -> Option<f32> {
    /// A smaller log says too little.
    const FEWEST_WORDS: u64 = 2_000;
    /// No share is taken to be lower, since the next search may always have a new word.
    const LEAST_SHARE: f32 = 0.005;
    if corpus.is_empty() || log.total() < FEWEST_WORDS {
        return None;
    }
    let lacked = (0..dictionary.len() as u32)
        .filter(|&n| corpus.totals(WordId(n)).entries == 0 && is_correction(dictionary.key(n)));
    let uses: u64 = lacked.map(|n| u64::from(log.totals(WordId(n)).count)).sum();
    Some((uses as f32 / log.total() as f32).max(LEAST_SHARE))
}
