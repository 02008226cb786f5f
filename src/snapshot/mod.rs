//! All of an index's evidence at one moment, as queries read it.
//!
//! A [`Snapshot`] never changes under a query. A live change makes a copy that shares nearly
//! all of its memory with the old one, and the copy is swapped in.

pub mod builder;
mod doubt;
pub mod entries;
mod gather;
pub mod language;
pub mod record;
pub mod rulebook;
pub mod settings;

use std::sync::Arc;

use self::doubt::Doubts;
use self::record::Record;
use self::rulebook::RuleBook;
use self::settings::{Settings, Switch};
use crate::evidence::Evidence;
use crate::evidence::counted::Counted;
use crate::evidence::dictionary::Dictionary;
use crate::evidence::english::{ENGLISH, EnglishEvidence};
use crate::evidence::entry::Entry;
use crate::evidence::letters::Letters;
use crate::evidence::lexicon::Lexicon;
use crate::evidence::reformulations::{Log, Reformulations};
use crate::evidence::tally::Repeats;
use crate::evidence::vocabulary::{Vocabulary, WordId};

/// A kind of evidence with its share of the mixture.
#[derive(Clone)]
pub struct Share {
    pub evidence: Arc<dyn Evidence>,
    pub share: f32,
    pub origin: Origin,
}

/// Where evidence comes from, as far as that matters outside it. A log's counts are numbers of
/// users, which are private while they are small.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Corpus,
    Log,
    Counts,
    Other,
}

/// The two texts that consist of entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Text {
    Corpus,
    Log,
}

#[derive(Clone)]
pub struct Snapshot {
    pub vocabulary: Vocabulary,
    pub corpus: Arc<Counted>,
    pub log: Arc<Counted>,
    pub counts: Arc<Counted>,
    pub pairs: Arc<Reformulations>,
    pub lexicon: Arc<Lexicon>,
    /// The corpus's field names, by number.
    pub fields: Arc<Vec<String>>,
    pub rules: Arc<RuleBook>,
    pub settings: Settings,
    /// Every kind of evidence that has anything to say. The search reads only this.
    pub mix: Vec<Share>,
    plugged: Vec<(Arc<dyn Evidence>, f32)>,
    /// The character model of an index that is not in English.
    letters: Option<Arc<Letters>>,
    doubts: Doubts,
}

impl Snapshot {
    pub fn new(record: Record, settings: Settings) -> Self {
        let Record { words, corpus, log, counts } = record;
        let (dictionary, [corpus, log, counts]) = rayon::join(
            || Arc::new(Dictionary::new(words.list)),
            || {
                let texts =
                    [("corpus", Repeats::Add, corpus), ("log", Repeats::Once, log), ("counts", Repeats::Add, counts)];
                texts.map(|(name, repeats, tally)| Arc::new(Counted::new(name, repeats, tally)))
            },
        );
        let is_english = match settings.english {
            Switch::Auto => words.is_english,
            switch => switch == Switch::On,
        };
        let mut pairs = Reformulations::default();
        words.pairs.iter().for_each(|pair| pairs.count(pair.from, pair.to, pair.users.into()));
        let mut snapshot = Self {
            letters: (!is_english).then(|| Arc::new(Letters::new(&dictionary))),
            doubts: Doubts::new(&words.doubts, dictionary.len()),
            vocabulary: Vocabulary::new(dictionary, is_english),
            corpus,
            log,
            counts,
            pairs: Arc::new(pairs),
            lexicon: Arc::new(Lexicon { words: words.lexicon }),
            fields: Arc::new(words.fields),
            rules: Arc::default(),
            settings,
            mix: Vec::new(),
            plugged: Vec::new(),
        };
        snapshot.remix();
        snapshot
    }

    /// Works out each kind's share again, after a change to the evidence or its weights.
    pub fn remix(&mut self) {
        /// A text of this many words gets half of its weight.
        const HALF_TRUSTED: f32 = 20.0;
        let trust = |text: &Counted| text.total as f32 / (text.total as f32 + HALF_TRUSTED);
        let share = |origin, evidence: Arc<dyn Evidence>, share: f32| Share { evidence, share, origin };
        let settings = &self.settings;
        // A young log must not outvote a whole corpus: ten searches would make each word a tenth of all text.
        let enough = (self.corpus.total + self.counts.total).min(20_000) as f32;
        let log_trust = trust(&self.log) * (self.log.total as f32 / enough.max(1.0)).min(1.0);
        self.mix = vec![
            share(Origin::Corpus, self.corpus.clone(), settings.corpus_weight * trust(&self.corpus)),
            share(Origin::Log, Arc::new(self.log_evidence()), settings.log_weight * log_trust),
            share(Origin::Counts, self.counts.clone(), settings.counts_weight * trust(&self.counts)),
            share(
                Origin::Other,
                self.lexicon.clone(),
                if self.lexicon.words.is_empty() { 0.0 } else { settings.lexicon_weight },
            ),
            share(
                Origin::Other,
                Arc::new(EnglishEvidence),
                self.vocabulary.english.map_or(0.0, |_| settings.english_weight),
            ),
        ];
        self.mix.extend(self.plugged.iter().map(|(evidence, weight)| share(Origin::Other, evidence.clone(), *weight)));
        self.mix.retain(|part| part.share > 0.0);
        let sum: f32 = self.mix.iter().map(|part| part.share).sum();
        self.mix.iter_mut().for_each(|part| part.share /= sum);
    }

    pub fn log_evidence(&self) -> Log {
        Log {
            counted: self.log.clone(),
            pairs: self.pairs.clone(),
            corpus: self.corpus.clone(),
            lexicon: self.lexicon.clone(),
        }
    }

    /// Adds a program's own evidence.
    pub fn plug(&mut self, evidence: Arc<dyn Evidence>, weight: f32) {
        let keys: Vec<String> = evidence.words().iter().flat_map(|text| crate::text::words::keys(text)).collect();
        self.vocabulary.extend(keys.iter().map(String::as_str));
        self.plugged.push((evidence, weight));
        self.doubts = Doubts::new(&[], self.vocabulary.len());
        self.remix();
    }

    /// Whether a lexicon, or evidence that a program added, vouches for the word.
    pub fn is_listed(&self, word: WordId) -> bool {
        /// SCOWL's larger classes hold words so rare that they are more often typos.
        const TRUSTED_CLASS: u8 = 60;
        (1..=TRUSTED_CLASS).contains(&self.vocabulary.english_class(word)) || self.is_owners(word)
    }

    /// Whether the owner's own lexicon or evidence holds the word.
    pub fn is_owners(&self, word: WordId) -> bool {
        self.lexicon.contains(word)
            || self.plugged.iter().any(|(evidence, _)| evidence.probability(self.vocabulary.word(word)) > 0.0)
    }

    /// Whether no text holds the word, nor any list of the owner's.
    pub fn is_only_english(&self, word: WordId) -> bool {
        !word.is_own() || !(self.texts().any(|text| text.totals(word).count > 0) || self.is_owners(word))
    }

    /// The word to use for one that a dictionary gave, if any. A word whose last document is gone
    /// stays in the index's dictionaries until the next fold, but counts only as English.
    #[inline]
    pub fn found(&self, word: WordId) -> Option<WordId> {
        let canonical = self.vocabulary.canonical(word);
        (word.is_own() != self.is_only_english(canonical)).then_some(canonical)
    }

    /// The index's own words that have these symbols.
    pub fn spellings<'a>(&'a self, symbols: &'a [u8]) -> impl Iterator<Item = WordId> + 'a {
        let all = self
            .vocabulary
            .own()
            .flat_map(|(first, dictionary)| dictionary.spellings(symbols).map(move |n| WordId(first + n)));
        all.filter(|&word| !self.is_only_english(word))
    }

    /// Each way to read `symbols` as two words that some text has together.
    pub fn halves(&self, symbols: &[u8]) -> Vec<[WordId; 2]> {
        let mut found = Vec::new();
        for (first, dictionary) in self.vocabulary.own() {
            dictionary.trie.words_opening(symbols, |length, left| {
                let pairs = self.spellings(&symbols[length..]).map(|right| [WordId(first + left), right]);
                found.extend(pairs.filter(|&[left, right]| self.texts().any(|text| text.pair(left, right) > 0)));
            });
        }
        found
    }

    pub fn letters(&self) -> &Letters {
        self.letters.as_deref().unwrap_or_else(|| &ENGLISH.letters)
    }

    /// The texts that have word pairs.
    pub fn texts(&self) -> impl Iterator<Item = &Counted> {
        let texts = [
            (&self.corpus, self.settings.corpus_weight),
            (&self.log, self.settings.log_weight),
            (&self.counts, self.settings.counts_weight),
        ];
        texts.into_iter().filter(|(text, weight)| !text.is_empty() && *weight > 0.0).map(|(text, _)| &**text)
    }

    pub fn text(&self, text: Text) -> &Counted {
        if text == Text::Corpus { &self.corpus } else { &self.log }
    }

    /// Counts entries out and in, and gives the numbers of the added ones.
    pub fn change(&mut self, text: Text, removed: &[(u32, Entry)], added: &[Entry]) -> Vec<u32> {
        // The mixture holds the texts too, and would force a copy of what is already ours.
        self.mix.clear();
        let counted = Arc::make_mut(if text == Text::Corpus { &mut self.corpus } else { &mut self.log });
        removed.iter().for_each(|(number, entry)| counted.remove(entry, *number));
        let numbers = added.iter().map(|entry| counted.add(entry)).collect();
        if text == Text::Log {
            let pairs = Arc::make_mut(&mut self.pairs);
            removed.iter().for_each(|(_, entry)| pairs.count_entry(entry, -1));
            added.iter().for_each(|entry| pairs.count_entry(entry, 1));
        }
        self.remix();
        self.forget_doubts(removed.iter().map(|(_, entry)| entry).chain(added));
        numbers
    }

    /// Roughly the memory that only this index uses.
    pub fn bytes(&self) -> usize {
        self.vocabulary.bytes() + self.corpus.bytes() + self.log.bytes() + self.counts.bytes()
    }
}
