//! Each document's card, its title and its other names as words, its codes and its filterable values.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::id_key::IdKey;
use super::title::{Title, code_hash, symbols_in};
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

    pub fn get(&self, document: usize) -> Option<(String, Card)> {
        self.read(document)
    }

    /// A document's id and card, or only the id.
    fn read<'a, T: Deserialize<'a>>(&'a self, document: usize) -> Option<T> {
        let start = document.checked_sub(1).map_or(Some(&0), |before| self.ends.get(before))?;
        postcard::from_bytes(self.bytes.get(*start as usize..*self.ends.get(document)? as usize)?).ok()
    }
}

/// The codes of recent documents are kept in so many lists, by their hashes.
const CODE_LISTS: usize = 1 << 12;

/// Initials lie among the codes, and are none of them.
fn initials_hash(letters: &str) -> u64 {
    !code_hash(letters)
}

/// What is derived from a card.
#[derive(Clone, Default)]
struct Named {
    title: Title,
    /// The words of its title, and then those of each other name.
    names: Vec<Vec<WordId>>,
    /// The hashes of its codes and of its initials, and the key of its id.
    codes: Vec<u64>,
}

impl Named {
    fn of(id: &str, card: &Card, vocabulary: &Vocabulary) -> Self {
        // A word that the index lacks keeps its place.
        let numbers = |name: &str| words(name).map(|word| vocabulary.find_typed(&name[word])).collect();
        let codes = card.codes.iter().map(String::as_str).chain(symbols_in(&card.title)).map(code_hash);
        let initials = vocabulary.language().initials(&card.title).into_iter().map(|letters| initials_hash(&letters));
        Self {
            title: Title::of(card, vocabulary.language()),
            names: card.names().map(numbers).collect(),
            codes: codes.chain(initials).chain([IdKey::of(id).to_hash()]).collect(),
        }
    }
}

#[derive(Default)]
struct BuiltCards {
    record: CardRecord,
    has_boosts: bool,
    titles: Array<Title>,
    /// The words of each name, and for each document the number of its first.
    names: Rows,
    first_names: Array<u32>,
    /// The sorted hashes of all codes, and the document of each.
    codes: Array<u64>,
    coded: Array<u32>,
    /// For each document.
    tags: Rows,
}

mappable!(BuiltCards { record, titles, names, first_names, codes, coded, tags } packed { has_boosts });

/// A document that came since the build.
#[derive(Clone)]
struct Recent {
    id: String,
    card: Card,
    boost: f32,
    named: Named,
    tags: Vec<u32>,
}

#[derive(Clone, Default)]
pub struct CardTable {
    built: Arc<BuiltCards>,
    recent: Pages<Recent>,
    recent_codes: Pages<Vec<(u64, u32)>>,
}

mappable!(CardTable { recent, recent_codes } flat { built });

/// Whether a key is the tag of a field's value.
fn is_value(key: &str) -> bool {
    key.strip_prefix(TAG).is_some_and(|rest| !rest.starts_with('='))
}

impl CardTable {
    pub fn new(record: CardRecord, corpus: &Counted, vocabulary: &Vocabulary) -> Self {
        let of_document =
            |document| record.get(document).map(|(id, card)| Named::of(&id, &card, vocabulary)).unwrap_or_default();
        let (mut built, mut codes) = (BuiltCards::default(), Vec::new());
        for (document, named) in (0..).zip(parallel::map(0..record.ends.len(), of_document)) {
            built.titles.push(named.title);
            built.first_names.push(built.names.len() as u32);
            for name in named.names {
                built.names.push_row(name.iter().map(|word| word.0));
            }
            codes.extend(named.codes.into_iter().map(|code| (code, document)));
        }
        built.first_names.push(built.names.len() as u32);
        codes.sort_unstable();
        (built.codes, built.coded) =
            (codes.iter().map(|code| code.0).collect(), codes.iter().map(|code| code.1).collect());
        let values: Vec<u32> =
            (0..vocabulary.len() as u32).filter(|&word| is_value(vocabulary.text(WordId(word)))).collect();
        built.tags = Rows::grouped(if values.is_empty() { 0 } else { corpus.tally().entry_count as usize }, |add| {
            for &tag in &values {
                corpus.holders(WordId(tag))[0].iter().for_each(|document| add(document as usize, tag));
            }
        });
        (built.has_boosts, built.record) = (record.boosts.iter().any(|&boost| boost > 0.0), record);
        Self { built: built.into(), ..Self::default() }
    }

    pub fn record(&self) -> &CardRecord {
        &self.built.record
    }

    pub fn add(&mut self, document: u32, entry: &Entry, vocabulary: &Vocabulary) {
        let Some(card) = entry.card.as_deref() else { return };
        let named = Named::of(&entry.id, card, vocabulary);
        for &code in &named.codes {
            self.recent_codes.edit(code as usize % CODE_LISTS, Vec::new).push((code, document));
        }
        let tags = entry.words().filter(|&word| is_value(vocabulary.text(word))).map(|word| word.0).collect();
        let recent = Recent { id: entry.id.clone(), card: card.clone(), boost: entry.boost, named, tags };
        self.recent.edit(document as usize, || recent);
    }

    /// A document's id and card.
    pub fn get(&self, document: u32) -> Option<(String, Card)> {
        let recent = self.recent.get(document as usize).map(|recent| (recent.id.clone(), recent.card.clone()));
        recent.or_else(|| self.built.record.get(document as usize))
    }

    pub fn id_key(&self, document: u32) -> Option<IdKey> {
        let recent = self.recent.get(document as usize).map(|recent| recent.id.as_str());
        recent.or_else(|| self.built.record.read(document as usize)).map(IdKey::of)
    }

    #[inline]
    pub fn boost(&self, document: u32) -> f32 {
        let built = self.built.record.boosts.get(document as usize).copied();
        built.or_else(|| Some(self.recent.get(document as usize)?.boost)).unwrap_or(0.0)
    }

    /// Whether any document of the build has a boost.
    pub fn has_boosts(&self) -> bool {
        self.built.has_boosts
    }

    /// The tags of a document's filterable values.
    pub fn tags(&self, document: u32) -> &[u32] {
        self.recent.get(document as usize).map_or(self.built.tags.row(document as usize), |recent| &recent.tags)
    }

    #[inline]
    pub fn title(&self, document: u32) -> Title {
        let built = self.built.titles.get(document as usize).copied();
        built.or_else(|| Some(self.recent.get(document as usize)?.named.title)).unwrap_or_default()
    }

    /// The words of each of a document's [`names`](Card::names).
    pub fn names(&self, document: u32) -> impl Iterator<Item = &[WordId]> {
        let (BuiltCards { names, first_names, .. }, at) = (&*self.built, document as usize);
        let built = first_names.get(at..at + 2).map_or(0..0, |ends| ends[0] as usize..ends[1] as usize);
        let recent = self.recent.get(at).into_iter().flat_map(|recent| &recent.named.names);
        built.map(|name| bytemuck::cast_slice(names.row(name))).chain(recent.map(Vec::as_slice))
    }

    /// The documents that have a code, or that have these symbols in their titles. They may have been removed.
    pub fn with_code(&self, code: &str) -> impl Iterator<Item = u32> {
        self.with_hash(code_hash(code))
    }

    /// The documents whose titles have these initials. They may have been removed.
    pub fn with_initials(&self, letters: &str) -> impl Iterator<Item = u32> {
        self.with_hash(initials_hash(letters))
    }

    /// The documents that have an id. They may have been removed.
    pub fn with_id(&self, key: IdKey) -> impl Iterator<Item = u32> {
        self.with_hash(key.to_hash())
    }

    fn with_hash(&self, hash: u64) -> impl Iterator<Item = u32> + use<'_> {
        let BuiltCards { codes, coded, .. } = &*self.built;
        let built = codes.partition_point(|&other| other < hash)..codes.partition_point(|&other| other <= hash);
        let recent = self.recent_codes.get(hash as usize % CODE_LISTS).into_iter().flatten();
        coded[built].iter().copied().chain(recent.filter(move |code| code.0 == hash).map(|code| code.1))
    }
}
