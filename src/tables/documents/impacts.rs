//! How each document uses each of its words: how often, and whether in its title or another name.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::cards::CardTable;
use crate::tables::counts::counted::Counted;
use crate::tables::counts::entry::Entry;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::layout::narrow::List;
use crate::tables::layout::pages::Pages;
use crate::tables::layout::rows::Rows;
use crate::tables::words::vocabulary::WordId;

/// Three flags, and the number of uses in the bits below them.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(transparent)]
pub struct Impact(u8);

const IN_TITLE: u8 = 1 << 7;
const IS_NOUN: u8 = 1 << 6;
const IN_NAME: u8 = 1 << 5;
const MOST_USES: u8 = IN_NAME - 1;

impl Impact {
    #[inline]
    pub fn is_in_title(self) -> bool {
        self.0 & IN_TITLE != 0
    }

    /// Whether it is the word of the title that says what the thing is.
    #[inline]
    pub fn is_noun(self) -> bool {
        self.0 & IS_NOUN != 0
    }

    /// Whether a heading or a term has it.
    #[inline]
    pub fn is_in_name(self) -> bool {
        self.0 & IN_NAME != 0
    }

    #[inline]
    pub fn uses(self) -> u8 {
        self.0 & MOST_USES
    }
}

/// Each word of a document in order, with its uses. One that is only quoted has one.
pub fn uses(entry: &Entry) -> Vec<(WordId, Impact)> {
    let passages = entry.passages.iter();
    let mut all: Vec<_> =
        passages.flat_map(|passage| passage.words.iter().map(|&word| (word, passage.weight > 0))).collect();
    all.sort_unstable();
    let count = |same: &[(WordId, bool)]| same.iter().filter(|one| one.1).count().clamp(1, MOST_USES.into()) as u8;
    all.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, Impact(count(same)))).collect()
}

/// Collects the uses of a build's documents, which come in order, into one byte for each item of its `postings`.
pub struct UseCounter {
    bytes: Vec<u8>,
    /// For each word, the place of its next document.
    next: Vec<u32>,
}

impl UseCounter {
    pub fn new(postings: &Rows) -> Self {
        let next = (0..postings.len()).map(|word| postings.range(word).start as u32).collect();
        Self { bytes: vec![0; postings.items.len()], next }
    }

    pub fn add(&mut self, entry: &Entry) {
        for (word, impact) in uses(entry) {
            self.bytes[self.next[word.index()] as usize] = impact.0;
            self.next[word.index()] += 1;
        }
    }

    pub fn finish(self) -> Array<u8> {
        self.bytes.into()
    }
}

/// Visits the words of a document's names, each with its flag.
fn each_flag(cards: &CardTable, document: u32, mut visit: impl FnMut(WordId, u8)) {
    let noun = usize::from(cards.title(document).noun);
    for (place, name) in cards.names(document).enumerate() {
        for (at, &word) in name.iter().enumerate() {
            visit(word, if place > 0 { IN_NAME } else { IN_TITLE | if at == noun { IS_NOUN } else { 0 } });
        }
    }
}

#[derive(Clone, Default)]
pub struct Impacts {
    /// One for each item of the corpus's postings.
    built: Arc<Array<u8>>,
    /// The uses of all of each document's words, and their mean.
    lengths: Arc<Array<u32>>,
    mean_length: f32,
    recent: Pages<(u32, Vec<(WordId, Impact)>)>,
}

mappable!(Impacts { lengths, recent } flat { built } packed { mean_length });

impl Impacts {
    /// A word whose `uses` are not given has one.
    pub fn new(uses: &[u8], corpus: &Counted, cards: &CardTable) -> Self {
        let (postings, documents) = (&corpus.tally().entries, corpus.tally().entry_count);
        let (mut built, mut lengths) = (vec![1; postings.items.all().len()], vec![0; documents as usize]);
        for (byte, &uses) in built.iter_mut().zip(uses) {
            *byte = Impact(uses).uses();
        }
        for (document, &uses) in postings.items.all().iter().zip(&built) {
            lengths[document as usize] += u32::from(uses);
        }
        for document in 0..documents {
            each_flag(cards, document, |word, flag| {
                if let Some(at) = postings.find(word.index(), document) {
                    built[at] |= flag;
                }
            });
        }
        let mean_length =
            lengths.iter().map(|&length| f64::from(length)).sum::<f64>() / f64::from(corpus.entries().max(1));
        Self {
            built: Arc::new(built.into()),
            lengths: Arc::new(lengths.into()),
            mean_length: mean_length as f32,
            recent: Pages::default(),
        }
    }

    /// What is stored.
    pub fn record(&self) -> &Array<u8> {
        &self.built
    }

    /// Adds a document that `cards` has already.
    pub fn add(&mut self, document: u32, entry: &Entry, cards: &CardTable) {
        let mut words = uses(entry);
        each_flag(cards, document, |word, flag| {
            if let Ok(at) = words.binary_search_by_key(&word, |found| found.0) {
                words[at].1.0 |= flag;
            }
        });
        let length: u32 = words.iter().map(|word| u32::from(word.1.uses())).sum();
        if self.lengths.is_empty() {
            // An index that was filled live has no other measure.
            self.mean_length += (length as f32 - self.mean_length) / (document + 1) as f32;
        }
        self.recent.edit(document as usize, || (length, words));
    }

    /// The built documents that hold a word, in order, and the impact in each. They may have been removed.
    pub fn built<'a>(&'a self, corpus: &'a Counted, word: WordId) -> (List<'a>, &'a [Impact]) {
        let documents = corpus.holders(word)[0];
        let start = corpus.tally().entries.range(word.index()).start;
        (documents, bytemuck::cast_slice(self.built.get(start..start + documents.len()).unwrap_or_default()))
    }

    /// The same for the documents that came since, whose numbers are higher.
    pub fn recent(&self, corpus: &Counted, word: WordId) -> impl Iterator<Item = (u32, Impact)> {
        corpus.holders(word)[1].iter().filter_map(move |document| Some((document, self.in_recent(document, word)?)))
    }

    fn in_recent(&self, document: u32, word: WordId) -> Option<Impact> {
        let words = &self.recent.get(document as usize)?.1;
        words.binary_search_by_key(&word, |found| found.0).ok().map(|at| words[at].1)
    }

    /// A word's impact in one document, if that holds it.
    pub fn of(&self, corpus: &Counted, word: WordId, document: u32) -> Option<Impact> {
        let built = corpus.tally().entries.find(word.index(), document).and_then(|at| self.built.get(at));
        built.map(|&byte| Impact(byte)).or_else(|| self.in_recent(document, word))
    }

    /// The uses of all of a document's words.
    #[inline]
    pub fn length(&self, document: u32) -> f32 {
        let built = self.lengths.get(document as usize).copied();
        built.or_else(|| Some(self.recent.get(document as usize)?.0)).unwrap_or(0) as f32
    }

    pub fn mean_length(&self) -> f32 {
        self.mean_length
    }
}
