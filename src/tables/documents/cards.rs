//! Each document's card, its titles and headings by their words, and its filterable values.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::titles::skip_to;
use crate::order::Order;
use crate::parallel;
use crate::tables::counts::card::Card;
use crate::tables::counts::counted::Counted;
use crate::tables::counts::entry::Entry;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::layout::pages::Pages;
use crate::tables::layout::rows::Rows;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::terms::TAG;
use crate::text::words::words;

/// The stored form. Its order of fields is the stored format.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct CardRecord {
    /// Each document's id and card, end to end, and where each ends.
    bytes: Array<u8>,
    ends: Array<u64>,
    boosts: Array<f32>,
}

mappable!(CardRecord { bytes, ends, boosts });

impl CardRecord {
    /// Adds the next document.
    pub fn push(&mut self, entry: &Entry) {
        if let Some(card) = &entry.card {
            self.bytes.to_mut().extend(postcard::to_stdvec(&(&entry.id, card)).expect("a card is plain data"));
        }
        self.ends.push(self.bytes.len() as u64);
        self.boosts.push(entry.boost);
    }

    /// Whether it agrees with so many documents.
    pub fn is_sound(&self, documents: usize) -> bool {
        self.ends.len() == self.boosts.len() && self.ends.len() <= documents
    }

    fn get(&self, document: usize) -> Option<(String, Card)> {
        let start = document.checked_sub(1).map_or(Some(&0), |before| self.ends.get(before))?;
        postcard::from_bytes(self.bytes.get(*start as usize..*self.ends.get(document)? as usize)?).ok()
    }
}

/// A title or a heading.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub document: u32,
    /// Its place among the [`names`](Card::names) of its card.
    pub place: u32,
    pub words: &'a [WordId],
}

#[derive(Default)]
struct BuiltCards {
    record: CardRecord,
    /// Names are numbered by falling boost, and then the shortest first. Each has its document and its place there.
    owners: Array<[u32; 2]>,
    words: Rows,
    /// For each word, the names that hold it.
    postings: Rows,
    /// For each document.
    tags: Rows,
}

mappable!(BuiltCards { record, owners, words, postings, tags });

/// A document that came since the build.
#[derive(Clone)]
struct Recent {
    id: String,
    card: Card,
    boost: f32,
    names: Vec<Vec<WordId>>,
    tags: Vec<u32>,
}

#[derive(Clone, Default)]
pub struct CardTable {
    built: Arc<BuiltCards>,
    recent: Pages<Recent>,
    /// For each word, the recent names that hold it.
    recent_postings: Pages<Vec<[u32; 2]>>,
}

mappable!(CardTable { built, recent, recent_postings });

fn names(card: &Card, vocabulary: &Vocabulary) -> Vec<Vec<WordId>> {
    let numbers =
        |name: &str| words(name).map(|word| vocabulary.find_typed(&name[word])).filter(|word| word.is_own()).collect();
    card.names().map(numbers).collect()
}

/// Whether a key is the tag of a field's value.
fn is_value(key: &str) -> bool {
    key.strip_prefix(TAG).is_some_and(|rest| !rest.starts_with('='))
}

fn distinct(words: &[WordId]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().filter(|&(at, word)| !words[..at].contains(word)).map(|(_, word)| word.index())
}

impl CardTable {
    pub fn new(record: CardRecord, corpus: &Counted, vocabulary: &Vocabulary) -> Self {
        let of_document = |document: usize| {
            let names = record.get(document).map(|(_, card)| names(&card, vocabulary)).unwrap_or_default();
            (0..).zip(names).map(move |(place, words)| ([document as u32, place], words))
        };
        let mut all: Vec<([u32; 2], Vec<WordId>)> =
            parallel::map(0..record.ends.len(), of_document).into_iter().flatten().collect();
        let boost = |owner: &[u32; 2]| record.boosts[owner[0] as usize];
        all.order_many_by(|a, b| boost(&b.0).total_cmp(&boost(&a.0)).then(a.1.len().cmp(&b.1.len())));
        let mut words = Rows::default();
        for (_, name) in &all {
            words.push_row(name.iter().map(|word| word.0));
        }
        let postings = Rows::grouped(vocabulary.len(), |add| {
            for (number, (_, name)) in (0..).zip(&all) {
                distinct(name).for_each(|word| add(word, number));
            }
        });
        let values: Vec<u32> =
            (0..vocabulary.len() as u32).filter(|&word| is_value(vocabulary.text(WordId(word)))).collect();
        let tags = Rows::grouped(if values.is_empty() { 0 } else { corpus.tally().entry_count as usize }, |add| {
            for &tag in &values {
                corpus.holders(WordId(tag))[0].iter().for_each(|&document| add(document as usize, tag));
            }
        });
        let owners = all.into_iter().map(|(owner, _)| owner).collect();
        Self { built: BuiltCards { record, owners, words, postings, tags }.into(), ..Self::default() }
    }

    pub fn record(&self) -> &CardRecord {
        &self.built.record
    }

    pub fn add(&mut self, document: u32, entry: &Entry, vocabulary: &Vocabulary) {
        let Some(card) = entry.card.as_deref() else { return };
        let names = names(card, vocabulary);
        for (place, name) in (0..).zip(&names) {
            distinct(name).for_each(|word| self.recent_postings.edit(word, Vec::new).push([document, place]));
        }
        let tags = entry.words().filter(|&word| is_value(vocabulary.text(word))).map(|word| word.0).collect();
        self.recent.edit(document as usize, || Recent {
            id: entry.id.clone(),
            card: card.clone(),
            boost: entry.boost,
            names,
            tags,
        });
    }

    /// A document's id and card.
    pub fn get(&self, document: u32) -> Option<(String, Card)> {
        let recent = self.recent.get(document as usize).map(|recent| (recent.id.clone(), recent.card.clone()));
        recent.or_else(|| self.built.record.get(document as usize))
    }

    pub fn boost(&self, document: u32) -> f32 {
        let recent = self.recent.get(document as usize).map(|recent| recent.boost);
        recent.or_else(|| self.built.record.boosts.get(document as usize).copied()).unwrap_or(0.0)
    }

    /// Whether any document of the build has a boost. Names are in the order of falling boost.
    pub fn has_boosts(&self) -> bool {
        self.built.owners.first().is_some_and(|&[document, _]| self.boost(document) > 0.0)
    }

    /// The tags of a document's filterable values.
    pub fn tags(&self, document: u32) -> &[u32] {
        self.recent.get(document as usize).map_or(self.built.tags.row(document as usize), |recent| &recent.tags)
    }

    /// How many built names hold a word.
    pub fn count(&self, word: WordId) -> usize {
        self.built.postings.row(word.index()).len()
    }

    /// The names that hold all of `words`: the recent ones, latest first, and the built ones, best first. Their
    /// documents may have been removed.
    pub fn holding<'a>(
        &'a self,
        words: &'a [WordId],
    ) -> (impl Iterator<Item = Name<'a>>, impl Iterator<Item = Name<'a>>) {
        let BuiltCards { owners, words: names, postings, .. } = &*self.built;
        let mut lists: Vec<&[u32]> = words.iter().map(|word| postings.row(word.index())).collect();
        lists.sort_unstable_by_key(|list| std::cmp::Reverse(list.len()));
        let rarest = lists.pop().unwrap_or_default();
        let built = rarest.iter().filter(move |&&name| lists.iter_mut().rev().all(|list| skip_to(list, name))).map(
            move |&name| {
                let [document, place] = owners[name as usize];
                Name { document, place, words: bytemuck::cast_slice(names.row(name as usize)) }
            },
        );
        let recent = words.last().and_then(|word| self.recent_postings.get(word.index())).into_iter().flatten().rev();
        let recent = recent.filter_map(|&[document, place]| {
            Some(Name { document, place, words: self.recent.get(document as usize)?.names.get(place as usize)? })
        });
        (recent.filter(move |name| words.iter().all(|word| name.words.contains(word))), built)
    }

    pub fn bytes(&self) -> usize {
        let BuiltCards { record, owners, words, postings, tags } = &*self.built;
        let stored = record.bytes.bytes() + record.ends.bytes() + record.boosts.bytes();
        stored + owners.bytes() + words.bytes() + postings.bytes() + tags.bytes()
    }
}
