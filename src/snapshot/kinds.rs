//! The kinds of evidence that an index has, with their tables, and how much each counts.

use std::sync::Arc;

use super::log::public::{PublicLog, runs};
use super::part::{Origin, Weighted};
use super::settings::Settings;
use crate::evidence::background::Background;
use crate::evidence::corpus::Corpus;
use crate::evidence::counts::Counts;
use crate::evidence::english::English;
use crate::evidence::lexicon::Lexicon;
use crate::evidence::log::Log;
use crate::evidence::log::reformulations::Reformulations;
use crate::evidence::similarity::Company;
use crate::evidence::{Evidence, Ngrams};
use crate::tables::counts::counted::Counted;
use crate::tables::words::mask::Mask;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// A text of this many words gets half of its weight.
const HALF_TRUSTED: f32 = 20.0;
/// A log gets its whole weight once it has this many words, or as many as the other texts. A young
/// log must not outvote a corpus: ten searches would make each word a tenth of all text.
const GROWN_LOG: u64 = 20_000;

/// The two texts that consist of entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Text {
    Corpus,
    Log,
}

#[derive(Clone)]
pub struct Kinds {
    corpus: Arc<Counted>,
    log: PublicLog,
    counts: Arc<Counted>,
    lexicon: Arc<Lexicon>,
    background: Arc<Background>,
    /// The words of the owner's synonyms, replacements and pins.
    ruled: Arc<Lexicon>,
    plugged: Vec<Weighted>,
}

impl Kinds {
    pub(super) fn new(
        corpus: Counted,
        log: PublicLog,
        counts: Counted,
        lexicon: Arc<Lexicon>,
        background: Arc<Background>,
    ) -> Self {
        Self {
            corpus: corpus.into(),
            log,
            counts: counts.into(),
            lexicon,
            background,
            ruled: Arc::default(),
            plugged: Vec::new(),
        }
    }

    /// Every kind that has anything to say. A new kind of evidence gets its line here.
    pub(super) fn weighted(&self, vocabulary: &Vocabulary, settings: &Settings) -> Vec<Weighted> {
        let trust = |text: &Counted| text.total() as f32 / (text.total() as f32 + HALF_TRUSTED);
        let grown = (self.corpus.total() + self.counts.total()).min(GROWN_LOG) as f32;
        let log_trust = trust(self.log()) * (self.log().total() as f32 / grown.max(1.0)).min(1.0);

        let mut all = Vec::new();
        let mut add = |origin, evidence: Arc<dyn Evidence>, weight| {
            let counted = match origin {
                Origin::Corpus => Some(&self.corpus),
                Origin::Log => Some(self.log.counted()),
                Origin::Counts => Some(&self.counts),
                _ => None,
            };
            all.push(Weighted { origin, evidence, weight, counted: counted.cloned() });
        };
        if !self.corpus.is_empty() {
            let corpus = Ngrams(Corpus(self.corpus.clone()));
            add(Origin::Corpus, Arc::new(corpus), settings.corpus_weight * trust(&self.corpus));
        }
        if !self.log().is_empty() {
            add(Origin::Log, Arc::new(Ngrams(self.log_evidence())), settings.log_weight * log_trust);
        }
        if !self.counts.is_empty() {
            let counts = Ngrams(Counts(self.counts.clone()));
            add(Origin::Counts, Arc::new(counts), settings.counts_weight * trust(&self.counts));
        }
        for list in [&self.lexicon, &self.ruled].into_iter().filter(|list| !list.listed().is_empty()) {
            add(Origin::Lexicon, list.clone(), settings.lexicon_weight);
        }
        if !self.background.rarities().is_empty() {
            add(Origin::Background, self.background.clone(), settings.background_weight);
        }
        if vocabulary.language().has_built_in_words() {
            add(Origin::BuiltIn, Arc::new(English), settings.english_weight);
        }
        all.extend(self.plugged.iter().cloned());
        all
    }

    pub(super) fn set_mask(&mut self, mask: &Mask) {
        self.corpus = self.corpus.masked(mask.clone()).into();
        self.counts = self.counts.masked(mask.clone()).into();
        self.log.set_mask(mask.clone());
    }

    pub(super) fn set_ruled(&mut self, mut words: Vec<WordId>) {
        words.sort_unstable();
        words.dedup();
        self.ruled = Arc::new(Lexicon::new(words, Vec::new()));
    }

    pub(super) fn plug(&mut self, evidence: Arc<dyn Evidence>, weight: f32) {
        self.plugged.push(Weighted { origin: Origin::Plugged, evidence, weight, counted: None });
    }

    #[inline]
    pub fn corpus(&self) -> &Counted {
        &self.corpus
    }

    #[inline]
    pub fn log(&self) -> &Counted {
        self.log.counted()
    }

    #[inline]
    pub fn counts(&self) -> &Counted {
        &self.counts
    }

    /// Whether people have searched for some of these words, alone or in a row, that no document has so.
    pub fn has_only_searched(&self, words: &[WordId]) -> bool {
        runs(words).any(|run| self.log().count(run) > 0 && self.corpus.count(run) == 0)
    }

    pub fn pairs(&self) -> &Reformulations {
        self.log.pairs()
    }

    pub fn lexicon(&self) -> &Lexicon {
        &self.lexicon
    }

    pub fn background(&self) -> &Background {
        &self.background
    }

    pub fn log_evidence(&self) -> Log {
        Log::new(self.log.counted().clone(), self.log.pairs().clone(), self.corpus.clone(), self.lexicon.clone())
    }

    /// The neighbours by which a word is compared with others. Ready-made counts are left out,
    /// since they lack the rare pairs that a typo is in.
    pub fn company(&self, word: WordId) -> Company<'_> {
        Company::of(word, [&*self.corpus, self.log()])
    }

    pub(super) fn shared_corpus(&self) -> Arc<Counted> {
        self.corpus.clone()
    }

    pub(super) fn corpus_mut(&mut self) -> &mut Counted {
        Arc::make_mut(&mut self.corpus)
    }

    pub(super) fn log_mut(&mut self) -> &mut PublicLog {
        &mut self.log
    }
}
