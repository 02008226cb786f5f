//! The things that people may search for, in alphabetical order, each with the documents that hold it.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use super::array::Array;
use super::dictionary::Dictionary;
use super::entry::{Entry, Passage};
use super::image::mappable;
use super::pages::Pages;
use super::ranked::Ranked;
use super::rows::Rows;
use super::vocabulary::{Vocabulary, WordId};
use crate::source::Role;
use crate::text::joint::Gap;

const NONE: u32 = u32::MAX;

/// What a build has found out about a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub struct Merit {
    /// The log odds that it is searched for, against those of any phrase, and the log odds that it makes sense alone.
    pub search: f32,
    pub sense: f32,
    /// The log of its documents' mean boost, against that of all.
    pub boost: f32,
    /// The shares of its uses that close a run of words, that go on with its commonest next word, that are a
    /// whole value, and that are in a facet.
    pub closes: f32,
    pub goes_on: f32,
    pub whole: f32,
    pub facet: f32,
    /// Bit `n` says that `&` is written before word `n`.
    pub ampersands: u32,
}

impl Merit {
    /// The log of its share among phrases, up to a constant.
    pub fn weight(&self) -> f32 {
        self.search - (-self.sense).exp().ln_1p() + self.boost
    }
}

/// The stored form. Its order of fields is the stored format.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct PhraseRecord {
    /// By the number of the field.
    pub roles: Vec<Role>,
    /// In the order of [`compare`].
    pub words: Rows,
    pub merits: Array<Merit>,
    /// For each document, the phrases of its titles and facets, and then the others of several words. Both are sorted.
    pub in_titles: Rows,
    pub in_text: Rows,
}

impl PhraseRecord {
    /// Whether it agrees with itself, and with so many words and documents.
    pub fn is_sound(&self, words: usize, documents: usize) -> bool {
        let holds_phrases =
            |rows: &Rows| rows.len() <= documents && rows.items.iter().all(|&n| (n as usize) < self.words.len());
        self.words.len() == self.merits.len()
            && self.words.items.iter().all(|&word| (word as usize) < words)
            && (0..self.words.len()).all(|n| (1..=u32::BITS as usize).contains(&self.words.row(n).len()))
            && holds_phrases(&self.in_titles)
            && holds_phrases(&self.in_text)
    }
}

/// The alphabetical order of two words.
pub fn compare(dictionary: &Dictionary, a: u32, b: u32) -> Ordering {
    dictionary.symbols(a).cmp(dictionary.symbols(b)).then(a.cmp(&b))
}

#[derive(Default)]
struct Built {
    words: Rows,
    merits: Array<Merit>,
    in_titles: Rows,
    /// For each word, its place in alphabetical order, and where the phrases that start with it begin and end.
    places: Array<u32>,
    starting: Array<[u32; 2]>,
    /// For each word, the longer phrases that hold it, heaviest first.
    holding: Rows,
    /// For each phrase of several words, its documents. A single word has its own.
    documents: Rows,
    ranked: Ranked,
    roles: Vec<Role>,
}

mappable!(Built { words, merits, in_titles, places, starting, holding, documents, ranked } packed { roles });

/// Which phrases there are is settled by a build. Which documents hold them follows live changes.
#[derive(Clone, Default)]
pub struct PhraseTable {
    built: Arc<Built>,
    /// For each phrase, the documents since the build, and for each of those, the phrases of its titles.
    recent_documents: Pages<Vec<u32>>,
    recent_titles: Pages<Vec<u32>>,
}

mappable!(PhraseTable { built, recent_documents, recent_titles });

impl PhraseTable {
    /// The record must be sound.
    pub fn new(record: &PhraseRecord, dictionary: &Dictionary) -> Self {
        let PhraseRecord { roles, words, merits, in_titles, in_text } = record;
        let mut used = words.items.to_vec();
        used.sort_unstable();
        used.dedup();
        let size = used.last().map_or(0, |&last| last as usize + 1);
        used.sort_unstable_by(|&a, &b| compare(dictionary, a, b));
        let (mut places, mut starting) = (vec![NONE; size], vec![[0, 0]; size]);
        for (place, &word) in (0..).zip(&used) {
            places[word as usize] = place;
        }
        for n in 0..words.len() as u32 {
            let [start, end] = &mut starting[words.row(n as usize)[0] as usize];
            (*start, *end) = (if *end == 0 { n } else { *start }, n + 1);
        }
        let mut order: Vec<u32> = (0..words.len() as u32).collect();
        order.sort_by(|&a, &b| merits[b as usize].weight().total_cmp(&merits[a as usize].weight()));
        let is_long = |&&n: &&u32| words.row(n as usize).len() > 1;
        let holding = Rows::grouped(size, |add| {
            for &n in order.iter().filter(is_long) {
                words.row(n as usize).iter().for_each(|&word| add(word as usize, n));
            }
        });
        let documents = Rows::grouped(words.len(), |add| {
            for document in 0..in_titles.len().max(in_text.len()) {
                for &n in in_titles.row(document).iter().chain(in_text.row(document)).filter(is_long) {
                    add(n as usize, document as u32);
                }
            }
        });
        let built = Built {
            words: words.clone(),
            merits: merits.clone(),
            in_titles: in_titles.clone(),
            places: places.into(),
            starting: starting.into(),
            holding,
            documents,
            ranked: Ranked::new(&order),
            roles: roles.clone(),
        };
        Self { built: built.into(), ..Self::default() }
    }

    /// A field that came since the build, or that of an older format, counts as a title.
    pub fn role(&self, field: u32) -> Role {
        self.built.roles.get(field as usize).copied().unwrap_or(Role::Title)
    }

    #[inline]
    pub fn words(&self, phrase: u32) -> &[WordId] {
        bytemuck::cast_slice(self.built.words.row(phrase as usize))
    }

    #[inline]
    pub fn merit(&self, phrase: u32) -> &Merit {
        &self.built.merits[phrase as usize]
    }

    /// The built and the recent documents of a phrase of several words. Some may have been removed.
    pub fn documents(&self, phrase: u32) -> [&[u32]; 2] {
        [
            self.built.documents.row(phrase as usize),
            self.recent_documents.get(phrase as usize).map_or(&[], Vec::as_slice),
        ]
    }

    /// The phrases of a document's titles and facets, in order.
    pub fn in_titles(&self, document: u32) -> &[u32] {
        self.recent_titles.get(document as usize).map_or(self.built.in_titles.row(document as usize), Vec::as_slice)
    }

    /// The phrases of several words that hold this one, heaviest first.
    pub fn holding(&self, word: WordId) -> &[u32] {
        if word.is_own() { self.built.holding.row(word.index()) } else { &[] }
    }

    /// Where in a range the phrases stop passing `is_before`, which is given their word at `depth`, if any.
    #[inline]
    fn first_not(
        &self,
        Range { mut start, mut end }: Range<u32>,
        depth: usize,
        is_before: impl Fn(WordId) -> bool,
    ) -> u32 {
        while start < end {
            let middle = start.midpoint(end);
            if self.words(middle).get(depth).is_none_or(|&word| is_before(word)) {
                start = middle + 1
            } else {
                end = middle
            }
        }
        start
    }

    /// Of the phrases that share their first `depth` words, those that go on with this one.
    #[inline]
    fn narrow(&self, phrases: Range<u32>, depth: usize, word: WordId) -> Range<u32> {
        let places = &self.built.places;
        let Some(&place) = places.get(word.index()).filter(|&&place| place != NONE) else { return 0..0 };
        if depth == 0 {
            let [start, end] = self.built.starting[word.index()];
            return start..end;
        }
        let start = self.first_not(phrases.clone(), depth, |other| places[other.index()] < place);
        if start == phrases.end || self.words(start)[depth] != word {
            return 0..0;
        }
        start..self.first_not(start..phrases.end, depth, |other| other == word)
    }

    fn starting(&self, words: &[WordId]) -> Range<u32> {
        let all = 0..self.built.merits.len() as u32;
        words.iter().enumerate().fold(all, |phrases, (depth, &word)| self.narrow(phrases, depth, word))
    }

    /// The phrase that has just these words.
    pub fn find(&self, words: &[WordId]) -> Option<u32> {
        self.starting(words).next().filter(|&first| self.words(first).len() == words.len())
    }

    /// The phrases that start with `words`, and go on with a word under `prefix`.
    pub fn under(&self, words: &[WordId], prefix: &[u8], vocabulary: &Vocabulary) -> Range<u32> {
        let (phrases, depth) = (self.starting(words), words.len());
        let start = self.first_not(phrases.clone(), depth, |word| vocabulary.symbols(word) < prefix);
        start..self.first_not(start..phrases.end, depth, |word| vocabulary.symbols(word).starts_with(prefix))
    }

    /// Some phrases, heaviest first.
    pub fn best(&self, phrases: Range<u32>) -> impl Iterator<Item = u32> {
        self.built.ranked.best(phrases.start as usize..phrases.end as usize).map(|phrase| phrase as u32)
    }

    fn each_in(&self, passage: &Passage, mut visit: impl FnMut(u32)) {
        for start in 0..passage.words.len() {
            let mut phrases = 0..0;
            for (depth, at) in (start..passage.words.len()).enumerate() {
                phrases = self.narrow(phrases, depth, passage.words[at]);
                if phrases.is_empty() || (depth > 0 && passage.joint(at).gap() == Gap::Break) {
                    break;
                }
                if self.words(phrases.start).len() == depth + 1 {
                    visit(phrases.start);
                }
            }
        }
    }

    /// A document's phrases, as [`PhraseRecord`] has them.
    pub fn of_document(&self, entry: &Entry) -> [Vec<u32>; 2] {
        let (mut in_titles, mut in_text) = (Vec::new(), Vec::new());
        for passage in entry.passages.iter().filter(|passage| passage.weight > 0) {
            if self.role(passage.field) == Role::Text {
                self.each_in(passage, |phrase| in_text.extend((self.words(phrase).len() > 1).then_some(phrase)));
            } else {
                self.each_in(passage, |phrase| in_titles.push(phrase));
            }
        }
        for phrases in [&mut in_titles, &mut in_text] {
            phrases.sort_unstable();
            phrases.dedup();
        }
        in_text.retain(|phrase| in_titles.binary_search(phrase).is_err());
        [in_titles, in_text]
    }

    /// Notes which of the phrases a new document holds.
    pub fn add(&mut self, document: u32, entry: &Entry) {
        let [in_titles, in_text] = self.of_document(entry);
        for &phrase in in_titles.iter().chain(&in_text) {
            if self.words(phrase).len() > 1 {
                self.recent_documents.edit(phrase as usize, Vec::new).push(document);
            }
        }
        self.recent_titles.edit(document as usize, || in_titles);
    }

    pub fn bytes(&self) -> usize {
        let Built { words, merits, in_titles, places, starting, holding, documents, .. } = &*self.built;
        let rows = words.bytes() + in_titles.bytes() + holding.bytes() + documents.bytes();
        rows + merits.bytes() + places.bytes() + starting.bytes()
    }
}
