//! What one request's filter leaves to be seen.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::documents::Catalogue;
use super::filter::title_tag;
use crate::tables::counts::counted::Counted;
use crate::tables::documents::cards::CardTable;
use crate::tables::documents::doc_set::{DocSet, Postings};
use crate::tables::documents::impacts::{Impact, Impacts};
use crate::tables::documents::phrases::PhraseTable;
use crate::tables::words::mask::Visible;
use crate::tables::words::vocabulary::{Vocabulary, WordId};

/// A query asks about the same few hundred words again and again, so this many answers are remembered.
const REMEMBERED: usize = 1 << 10;
/// The mean length is that of so many visible documents.
const MEASURED: usize = 256;
/// As in a build, words in running text are a phrase only if so many documents have them.
const PHRASE_OF_TEXT: u32 = 2;

/// Counts that have been worked out, each with its word's number in the upper half.
struct Counts(Box<[AtomicU64]>);

impl Counts {
    fn new() -> Self {
        Self((0..REMEMBERED).map(|_| AtomicU64::new(u64::MAX << 32)).collect())
    }

    fn of(&self, word: WordId, count: impl FnOnce() -> u32) -> u32 {
        let cell = &self.0[word.index() % REMEMBERED];
        let known = cell.load(Relaxed);
        if known >> 32 == u64::from(word.0) {
            return known as u32;
        }
        let count = count();
        cell.store(u64::from(word.0) << 32 | u64::from(count), Relaxed);
        count
    }
}

/// The documents that pass, and the tables as they are with no mask.
pub struct Passing {
    documents: DocSet,
    is_private: bool,
    mean_length: f32,
    corpus: Arc<Counted>,
    phrases: PhraseTable,
    cards: CardTable,
    impacts: Impacts,
    vocabulary: Vocabulary,
    holders: Counts,
    names: Counts,
}

impl Passing {
    pub fn new(
        documents: DocSet,
        is_private: bool,
        corpus: Arc<Counted>,
        catalogue: &Catalogue,
        vocabulary: Vocabulary,
    ) -> Self {
        let (phrases, cards, impacts) = (catalogue.phrases.clone(), catalogue.cards.clone(), catalogue.impacts.clone());
        let measured = if is_private { documents.sample(MEASURED) } else { Vec::new() };
        let length: f32 = measured.iter().map(|&document| impacts.length(document)).sum();
        Self {
            mean_length: if measured.is_empty() { impacts.mean_length() } else { length / measured.len() as f32 },
            documents,
            is_private,
            corpus,
            phrases,
            cards,
            impacts,
            vocabulary,
            holders: Counts::new(),
            names: Counts::new(),
        }
    }

    fn postings(&self) -> Postings<'_> {
        Postings::new(&self.corpus)
    }

    /// The visible documents that have the word in a title or another name.
    fn naming(&self, word: WordId) -> impl Iterator<Item = u32> {
        let (documents, impacts) = self.impacts.built(&self.corpus, word);
        let all = documents.iter().copied().zip(impacts.iter().copied()).chain(self.impacts.recent(&self.corpus, word));
        let is_named = |&(document, impact): &(u32, Impact)| {
            (impact.is_in_title() || impact.is_in_name()) && self.documents.contains(document)
        };
        all.filter(is_named).map(|(document, _)| document)
    }

    /// How many visible documents have several words in a row, if those are a phrase. Of no others is that known.
    /// What only hidden documents have made a phrase is none.
    fn with_phrase(&self, words: &[WordId]) -> Option<u32> {
        let phrase = self.phrases.find(words)?;
        let all = self.phrases.documents(phrase).into_iter().flatten().copied();
        let mut visible = all.filter(|&document| self.documents.contains(document));
        let count = visible.clone().count() as u32;
        let is_in_title = |document| self.phrases.in_titles(document).contains(&phrase);
        (count >= PHRASE_OF_TEXT || visible.any(is_in_title)).then_some(count)
    }
}

impl Visible for Passing {
    fn is_private(&self) -> bool {
        self.is_private
    }

    fn documents(&self) -> u32 {
        self.postings().size(&self.documents)
    }

    fn mean_length(&self) -> f32 {
        self.mean_length
    }

    fn word(&self, word: WordId) -> u32 {
        self.holders.of(word, || match self.documents {
            _ if !word.is_own() => 0,
            // An estimate would depend on where the hidden documents lie.
            DocSet::Many { .. } if self.is_private => self.holding(&[word]),
            _ => self.postings().count(&self.documents, word),
        })
    }

    fn in_names(&self, word: WordId) -> u32 {
        self.names.of(word, || self.naming(word).count() as u32)
    }

    fn together(&self, words: &[WordId]) -> bool {
        words.iter().all(|&word| self.word(word) > 0) && self.postings().any_holds(&self.documents, words)
    }

    fn holding(&self, words: &[WordId]) -> u32 {
        let mut holders = Cow::Borrowed(&self.documents);
        for &word in words {
            holders = Cow::Owned(self.postings().narrow(&holders, &[word]));
        }
        self.postings().size(&holders)
    }

    fn in_a_row(&self, words: &[WordId]) -> u32 {
        match words {
            [only] => self.word(*only),
            _ if !self.together(words) => 0,
            _ => self.with_phrase(words).unwrap_or(1),
        }
    }

    fn is_written(&self, words: &[WordId]) -> bool {
        let has_them =
            |document| self.cards.names(document).any(|name| name.windows(words.len()).any(|run| run == words));
        let Some(&rarest) = words.iter().min_by_key(|&&word| self.word(word)).filter(|_| words.len() > 1) else {
            return true;
        };
        self.with_phrase(words).is_some() || self.naming(rarest).any(has_them)
    }

    fn title(&self, words: &[WordId]) -> u32 {
        let tag = || title_tag(words.iter().map(|&word| self.vocabulary.text(word)));
        if words.iter().all(|&word| self.word(word) > 0) { self.word(self.vocabulary.find(&tag())) } else { 0 }
    }
}
