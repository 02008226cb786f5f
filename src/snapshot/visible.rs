//! What one request's filter leaves to be seen.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use arrayvec::ArrayVec;

use super::documents::Catalogue;
use super::filter::title_tag;
use crate::order::Order;
use crate::tables::counts::counted::Counted;
use crate::tables::counts::entry::LONGEST_WHOLE;
use crate::tables::documents::cards::CardTable;
use crate::tables::documents::doc_set::{DocSet, Postings};
use crate::tables::documents::phrases::PhraseTable;
use crate::tables::layout::rows::Rows;
use crate::tables::words::mask::Visible;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::terms::is_word;

/// A query asks about the same few hundred words again and again, so this many answers are remembered.
const REMEMBERED: usize = 1 << 10;
/// The mean length is that of so many visible documents.
const MEASURED: usize = 256;
/// So many of a word's visible documents are asked whether they have it in a name.
const NAMES_ASKED: usize = 32;
/// So many of those that hold some words are read for a name that has them in a row.
const NAMES_READ: usize = 512;
/// As in a build, words in running text are a phrase only if so many documents have them.
const PHRASE_OF_TEXT: u32 = 2;
/// Visible documents with up to so many words in all get postings of their own, which takes under a millisecond.
/// Where more are visible, a search in the index's postings soon meets one.
const MOST_INVERTED: f32 = 100_000.0;
/// Those are of so many of the commonest words. A rarer word's postings are short as they are.
const COMMON: usize = 1 << 15;

/// Counts that have been worked out, each with its word's, pair's or phrase's number in the upper half.
struct Counts(Box<[AtomicU64]>);

impl Counts {
    fn new() -> Self {
        Self((0..REMEMBERED).map(|_| AtomicU64::new(u64::MAX << 32)).collect())
    }

    fn of(&self, number: u32, count: impl FnOnce() -> u32) -> u32 {
        let cell = &self.0[number as usize % REMEMBERED];
        let known = cell.load(Relaxed);
        if known >> 32 == u64::from(number) {
            return known as u32;
        }
        let count = count();
        cell.store(u64::from(number) << 32 | u64::from(count), Relaxed);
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
    vocabulary: Vocabulary,
    /// For each common word, its visible documents, if few are visible.
    inverted: Rows,
    shown: Counts,
    pairs: Counts,
    holders: Counts,
    names: Counts,
    phrase_holders: Counts,
}

impl Passing {
    pub fn new(
        documents: DocSet,
        is_private: bool,
        corpus: Arc<Counted>,
        catalogue: &Catalogue,
        vocabulary: Vocabulary,
    ) -> Self {
        let (phrases, cards, impacts) = (catalogue.phrases.clone(), catalogue.cards.clone(), &catalogue.impacts);
        let measured = if is_private { documents.sample(MEASURED) } else { Vec::new() };
        let length: f32 = measured.iter().map(|&document| impacts.length(document)).sum();
        let size = Postings::new(&corpus).size(&documents);
        let is_few = !matches!(documents, DocSet::All) && size as f32 * impacts.mean_length() <= MOST_INVERTED;
        let invert = || catalogue.forward.inverted(&documents.sample(size as usize), COMMON.min(vocabulary.len()));
        Self {
            inverted: if is_few { invert() } else { Rows::default() },
            mean_length: if measured.is_empty() { impacts.mean_length() } else { length / measured.len() as f32 },
            documents,
            is_private,
            corpus,
            phrases,
            cards,
            vocabulary,
            holders: Counts::new(),
            names: Counts::new(),
            shown: Counts::new(),
            pairs: Counts::new(),
            phrase_holders: Counts::new(),
        }
    }

    fn postings(&self) -> Postings<'_> {
        Postings::new(&self.corpus)
    }

    /// The visible documents that hold all of some words, if each of those is listed.
    fn listed_together(&self, words: &[WordId]) -> Option<impl Iterator<Item = u32>> {
        let mut lists: ArrayVec<&[u32], LONGEST_WHOLE> = ArrayVec::new();
        for &word in words {
            lists.try_push(self.listed(word)?).ok()?;
        }
        let rarest = lists.swap_remove((0..lists.len()).min_by_key(|&at| lists[at].len())?);
        Some(
            rarest
                .iter()
                .copied()
                .filter(move |document| lists.iter().all(|list| list.binary_search(document).is_ok())),
        )
    }

    fn holders(&self, words: &[WordId]) -> Cow<'_, DocSet> {
        if let Some(documents) = self.listed_together(words) {
            return Cow::Owned(DocSet::Few(documents.collect()));
        }
        let (mut holders, mut rarest_first) = (Cow::Borrowed(&self.documents), words.to_vec());
        rarest_first.order_by_key(|&word| self.corpus.totals(word).entries);
        for word in rarest_first {
            holders = Cow::Owned(self.postings().narrow(&holders, &[word]));
        }
        holders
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

    fn listed(&self, word: WordId) -> Option<&[u32]> {
        let list = (word.index() < self.inverted.len()).then(|| self.inverted.row(word.index()))?;
        // No form or tag is inverted.
        (!list.is_empty() || is_word(self.vocabulary.text(word))).then_some(list)
    }

    fn shows(&self, word: WordId) -> bool {
        let is_held = || u32::from(self.postings().any_holds(&self.documents, &[word]));
        self.listed(word).map_or_else(|| word.is_own() && self.shown.of(word.0, is_held) > 0, |list| !list.is_empty())
    }

    fn word(&self, word: WordId) -> u32 {
        let count = || if word.is_own() { self.postings().count_exactly(&self.documents, word) } else { 0 };
        self.listed(word).map_or_else(|| self.holders.of(word.0, count), |list| list.len() as u32)
    }

    fn in_names(&self, word: WordId) -> u32 {
        // The sample is of the visible documents alone, so it does not depend on where the hidden ones lie.
        self.names.of(word.0, || {
            let asked = self.holders(&[word]).sample(NAMES_ASKED);
            let is_named = |&&document: &&u32| self.cards.names(document).any(|name| name.contains(&word));
            (asked.iter().filter(is_named).count() * self.word(word) as usize / asked.len().max(1)) as u32
        })
    }

    fn together(&self, words: &[WordId]) -> bool {
        if let Some(mut documents) = self.listed_together(words) {
            return documents.next().is_some();
        }
        let is_held =
            || words.iter().all(|&word| self.shows(word)) && self.postings().any_holds(&self.documents, words);
        match *words {
            // Only common words take long, and two of their numbers fit in one. The lower bits choose the cell.
            [WordId(first), WordId(second)] if (first.max(second) as usize) < COMMON => {
                self.pairs.of(first << 16 | (first ^ second), || is_held().into()) > 0
            }
            _ => is_held(),
        }
    }

    fn holding(&self, words: &[WordId]) -> u32 {
        self.postings().size(&self.holders(words))
    }

    fn with_phrase(&self, words: &[WordId]) -> Option<u32> {
        /// A search in a list takes as long as reading so many of its documents.
        const SEARCH: usize = 32;
        if self.listed_together(words).is_some_and(|mut holders| holders.next().is_none()) {
            return None;
        }
        let phrase = self.phrases.find(words)?;
        let count = || {
            let [built, recent] = self.phrases.documents(phrase);
            let is_short = |&word: &WordId| self.listed(word).is_some_and(|list| SEARCH * list.len() < built.len());
            let visible: Vec<u32> = match self.listed_together(words).filter(|_| words.iter().any(is_short)) {
                Some(holders) => holders.filter(|&document| built.has(document) || recent.has(document)).collect(),
                None => {
                    built.iter().chain(recent.iter()).filter(|&document| self.documents.contains(document)).collect()
                }
            };
            let is_in_title = |&document: &u32| self.phrases.in_titles(document).has(phrase);
            if visible.len() as u32 >= PHRASE_OF_TEXT || visible.iter().any(is_in_title) {
                visible.len() as u32
            } else {
                0
            }
        };
        Some(self.phrase_holders.of(phrase, count)).filter(|&count| count > 0)
    }

    fn in_a_row(&self, words: &[WordId]) -> u32 {
        match words {
            [only] => self.word(*only),
            _ if self.together(words) => self.with_phrase(words).unwrap_or(1),
            _ => 0,
        }
    }

    fn is_written(&self, words: &[WordId]) -> bool {
        let has_them =
            |document| self.cards.names(document).any(|name| name.windows(words.len()).any(|run| run == words));
        words.len() < 2
            || self.with_phrase(words).is_some()
            || self.holders(words).sample(NAMES_READ).into_iter().any(has_them)
    }

    fn title(&self, words: &[WordId]) -> u32 {
        let tag = || title_tag(words.iter().map(|&word| self.vocabulary.text(word)));
        if words.iter().all(|&word| self.shows(word)) { self.word(self.vocabulary.find(&tag())) } else { 0 }
    }
}
