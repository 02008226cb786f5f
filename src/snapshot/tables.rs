//! Everything that is derived from a [`Record`] for queries to read. It is what an index's image holds.

use std::sync::Arc;

use super::documents::Catalogue;
use super::record::Record;
use super::settings::{Settings, Switch};
use crate::evidence::background::Background;
use crate::evidence::english::english;
use crate::evidence::letters::Letters;
use crate::evidence::lexicon::Lexicon;
use crate::evidence::log::outcomes::Outcomes;
use crate::evidence::log::reformulations::Pair;
use crate::evidence::morphology::Morphology;
use crate::tables::array::{Array, Text};
use crate::tables::counted::Counted;
use crate::tables::dictionary::Dictionary;
use crate::tables::image::mappable;
use crate::tables::romanised::Romanised;
use crate::tables::tally::Repeats;
use crate::tables::vocabulary::Grade;

/// Copies share all but the last few fields.
#[derive(Clone)]
pub struct Tables {
    pub(super) dictionary: Arc<Dictionary>,
    pub(super) english_grades: Arc<Array<Grade>>,
    pub(super) corpus: Counted,
    pub(super) log: Counted,
    /// What `min-users` people have searched, unless that is the whole log.
    pub(super) public_log: Option<Counted>,
    pub(super) counts: Counted,
    pub(super) outcomes: Outcomes,
    pub(super) catalogue: Catalogue,
    pub(super) lexicon: Arc<Lexicon>,
    pub(super) background: Arc<Background>,
    pub(super) morphology: Arc<Morphology>,
    pub(super) romanised: Arc<Romanised>,
    /// The character model of an index that is not in English.
    pub(super) letters: Option<Arc<Letters>>,
    /// The words that only a few people's searches hold, each ended by a newline.
    pub(super) private_words: Arc<Text>,
    pub(super) doubts: Array<u8>,
    pub(super) pairs: Vec<Pair>,
    pub(super) fields: Vec<String>,
}

mappable!(Tables {
    dictionary, english_grades, corpus, log, public_log, counts, outcomes, catalogue, lexicon, background, morphology,
    romanised, letters, private_words, doubts
} packed { pairs, fields });

impl Tables {
    pub fn new(record: Record, settings: &Settings) -> Self {
        let public_words = record.public_words(settings.min_users);
        let Record { mut words, corpus, log, outcomes, counts } = record;
        let private_words: String = words.list.keys().skip(public_words).flat_map(|key| [key, "\n"]).collect();
        words.list.truncate(public_words);
        let tallies = [(Repeats::Add, corpus), (Repeats::Once, log), (Repeats::Add, counts)];
        let (dictionary, [corpus, log, counts]) = rayon::join(
            || Dictionary::new(words.list),
            || tallies.map(|(repeats, tally)| Counted::new(repeats, tally)),
        );
        let (catalogue, (morphology, romanised)) = rayon::join(
            || Catalogue::new(&corpus, &dictionary),
            || (Morphology::new(&dictionary), Romanised::new(&dictionary)),
        );
        let is_english = match settings.english {
            Switch::Auto => words.is_english,
            switch => switch == Switch::On,
        };
        Self {
            english_grades: Arc::new(if is_english { english().words.grades(&dictionary) } else { Array::default() }),
            letters: (!is_english).then(|| Arc::new(Letters::new(&dictionary))),
            dictionary: dictionary.into(),
            public_log: (settings.min_users > 1).then(|| log.built_at_least(settings.min_users)),
            corpus,
            log,
            counts,
            outcomes: Outcomes::new(outcomes),
            catalogue,
            lexicon: Lexicon::new(words.lexicon, words.added.unsuggested).into(),
            background: Background::new(words.added.background).into(),
            morphology: morphology.into(),
            romanised: romanised.into(),
            private_words: Arc::new(private_words.into()),
            doubts: words.doubts.into(),
            pairs: words.pairs,
            fields: words.fields,
        }
    }

    pub fn is_english(&self) -> bool {
        self.letters.is_none()
    }
}
