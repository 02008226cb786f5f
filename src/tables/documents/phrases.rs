//! The things that people may search for, in alphabetical order, each with the documents that hold it.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use super::forward::places_under;
use crate::order::Order;
use crate::plain::Role;
use crate::tables::counts::entry::{Entry, Passage};
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::layout::narrow::List;
use crate::tables::layout::pages::Pages;
use crate::tables::layout::ranked::Ranked;
use crate::tables::layout::rows::{NarrowRows, Rows};
use crate::tables::layout::sorted::count_before;
use crate::tables::words::dictionary::Dictionary;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::joint::Gap;
use crate::text::symbols::head;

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
    pub writing: Writing,
}

/// How a phrase is written. Bit `n` says that `&` goes before word `n`, and bit `16 + n` that it starts with a capital.
/// The last bit says that the capitals are known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(transparent)]
pub struct Writing(u32);

impl Writing {
    const MOST_WORDS: usize = 15;

    pub fn new(ampersands: u16, capitals: u16) -> Self {
        Self(1 << 31 | u32::from(capitals) << 16 | u32::from(ampersands))
    }

    pub fn has_ampersand_before(self, word: usize) -> bool {
        self.0 >> word & 1 == 1
    }

    pub fn has_capital(self, word: usize) -> Option<bool> {
        (self.0 >> 31 == 1).then_some(self.0 >> (16 + word) & 1 == 1)
    }
}

impl Merit {
    /// Trees level off for the commonest phrases, so this much of the log of its documents is added to `search`.
    pub const BY_DOCUMENTS: f32 = 0.25;

    /// The merit of a phrase that is judged by some of its documents alone. What all of them say of how it is used
    /// gives way to what is usual for a thing, or for a fragment.
    pub fn among(self, is_thing: bool, documents: u32, boost: f32) -> Self {
        let (sense, closes) = if is_thing { (2.0, 0.8) } else { (-1.0, 0.2) };
        let search = Self::BY_DOCUMENTS * (documents.max(1) as f32).ln();
        Self { search, sense, boost, closes, goes_on: 1.0 - closes, whole: 0.0, facet: 0.0, ..self }
    }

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
            && (0..self.words.len()).all(|n| (1..=Writing::MOST_WORDS).contains(&self.words.row(n).len()))
            && holds_phrases(&self.in_titles)
            && holds_phrases(&self.in_text)
    }
}

/// The alphabetical order of two words.
pub fn compare(dictionary: &Dictionary, a: u32, b: u32) -> Ordering {
    dictionary.symbols(a).cmp(dictionary.symbols(b)).then(a.cmp(&b))
}

/// A word's place in alphabetical order, from 1, and where the phrases that start with it begin and end.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Heading {
    place: u32,
    start: u32,
    end: u32,
}

/// The places of the words under some prefix.
pub struct Under(Range<u32>);

impl Under {
    /// For no prefix at all. It may only follow a word.
    pub const ANY: Self = Self(1..u32::MAX);
}

#[derive(Default)]
struct BuiltPhrases {
    words: Rows,
    merits: Array<Merit>,
    /// Each phrase's [`Merit::weight`], and the place of its second word or else 0. Most searches read only these.
    weights: Array<f32>,
    seconds: Array<u32>,
    in_titles: NarrowRows,
    /// By the number of the word.
    headings: Array<Heading>,
    /// The words that phrases have, in alphabetical order, and their heads.
    alphabetical: Array<u32>,
    heads: Array<u64>,
    /// For each word, the longer phrases that hold it, heaviest first.
    holding: Rows,
    /// For each phrase of several words, its documents. A single word has its own.
    documents: NarrowRows,
    ranked: Ranked,
    roles: Vec<Role>,
}

mappable!(BuiltPhrases {
    words, merits, weights, seconds, in_titles, headings, alphabetical, heads, holding, documents, ranked
} packed { roles });

/// Which phrases there are is settled by a build. Which documents hold them follows live changes.
#[derive(Clone, Default)]
pub struct PhraseTable {
    built: Arc<BuiltPhrases>,
    /// For each phrase, the documents since the build, and for each of those, the phrases of its titles.
    recent_documents: Pages<Vec<u32>>,
    recent_titles: Pages<Vec<u32>>,
}

mappable!(PhraseTable { recent_documents, recent_titles } flat { built });

impl PhraseTable {
    /// The record must be sound.
    pub fn new(record: &PhraseRecord, dictionary: &Dictionary) -> Self {
        let PhraseRecord { roles, words, merits, in_titles, in_text } = record;
        let mut used = words.items.to_vec();
        used.sort_unstable();
        used.dedup();
        let size = used.last().map_or(0, |&last| last as usize + 1);
        used.sort_unstable_by(|&a, &b| compare(dictionary, a, b));
        let (mut headings, mut reached) = (vec![Heading::default(); size], 0);
        for n in 0..words.len() as u32 {
            let Heading { start, end, .. } = &mut headings[words.row(n as usize)[0] as usize];
            (*start, *end) = (if *end == 0 { n } else { *start }, n + 1);
        }
        for (place, &word) in (1..).zip(&used) {
            let heading = &mut headings[word as usize];
            let (start, end) = if heading.end == 0 { (reached, reached) } else { (heading.start, heading.end) };
            (*heading, reached) = (Heading { place, start, end }, end);
        }
        let second = |n: usize| words.row(n).get(1).map_or(0, |&word| headings[word as usize].place);
        let weights: Vec<f32> = merits.iter().map(Merit::weight).collect();
        let mut order: Vec<u32> = (0..words.len() as u32).collect();
        order.best_first(|&n| weights[n as usize]);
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
        let built = BuiltPhrases {
            words: words.clone(),
            merits: merits.clone(),
            in_titles: in_titles.narrow(),
            weights: weights.into(),
            seconds: (0..words.len()).map(second).collect(),
            headings: headings.into(),
            heads: used.iter().map(|&word| head(dictionary.symbols(word))).collect(),
            alphabetical: used.into(),
            holding,
            documents: documents.narrow(),
            ranked: Ranked::new(&order),
            roles: roles.clone(),
        };
        Self { built: built.into(), ..Self::default() }
    }

    /// A field that came since the build counts as a title.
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
    pub fn documents(&self, phrase: u32) -> [List<'_>; 2] {
        [
            self.built.documents.row(phrase as usize),
            self.recent_documents.get(phrase as usize).map_or_else(List::default, |recent| recent[..].into()),
        ]
    }

    /// As [`Merit::weight`].
    #[inline]
    pub fn weight(&self, phrase: u32) -> f32 {
        self.built.weights[phrase as usize]
    }

    /// The phrases of a document's titles and facets, in order.
    pub fn in_titles(&self, document: u32) -> List<'_> {
        self.recent_titles
            .get(document as usize)
            .map_or(self.built.in_titles.row(document as usize), |recent| recent[..].into())
    }

    /// Those of some phrases that stand in the titles and facets of some documents, once for each document.
    pub fn among_titles(&self, phrases: Range<u32>, documents: &[u32]) -> Vec<u32> {
        self.built.in_titles.prefetch(documents, phrases.start as f32 / self.built.merits.len().max(1) as f32);
        let mut found = Vec::with_capacity(4 * documents.len());
        for &document in documents {
            found.extend(self.in_titles(document).within(phrases.clone()));
        }
        found
    }

    /// The phrases of several words that hold this one, heaviest first.
    pub fn holding(&self, word: WordId) -> &[u32] {
        if word.is_own() { self.built.holding.row(word.index()) } else { &[] }
    }

    /// Of the phrases that share their first `depth` words, which are one or more, those whose next has one of these places.
    #[inline]
    fn going_on(&self, phrases: Range<u32>, depth: usize, places: Range<u32>) -> Range<u32> {
        let place_of = |phrase: u32| match depth {
            1 => self.built.seconds[phrase as usize],
            _ => self.words(phrase).get(depth).map_or(0, |&word| self.heading(word).place),
        };
        let first_from = |place: u32, Range { mut start, mut end }: Range<u32>| {
            if depth == 1 {
                let seconds = &self.built.seconds[start as usize..end as usize];
                return start + count_before(seconds, |second| second < place) as u32;
            }
            while start < end {
                let middle = start.midpoint(end);
                if place_of(middle) < place { start = middle + 1 } else { end = middle }
            }
            start
        };
        let start = first_from(places.start, phrases.clone());
        if start == phrases.end || place_of(start) >= places.end {
            return start..start;
        }
        start..first_from(places.end, start..phrases.end)
    }

    #[inline]
    fn heading(&self, word: WordId) -> Heading {
        self.built.headings.get(word.index()).copied().unwrap_or_default()
    }

    /// Of the phrases that share their first `depth` words, those that go on with this one.
    #[inline]
    fn narrow(&self, phrases: Range<u32>, depth: usize, word: WordId) -> Range<u32> {
        if depth > 0 && phrases.is_empty() {
            return phrases;
        }
        let Heading { place, start, end } = self.heading(word);
        if depth == 0 || place == 0 { start..end } else { self.going_on(phrases, depth, place..place + 1) }
    }

    fn starting(&self, words: &[WordId]) -> Range<u32> {
        let all = 0..self.built.merits.len() as u32;
        words.iter().enumerate().fold(all, |phrases, (depth, &word)| self.narrow(phrases, depth, word))
    }

    /// The phrase that has just these words.
    pub fn find(&self, words: &[WordId]) -> Option<u32> {
        self.starting(words).next().filter(|&first| self.words(first).len() == words.len())
    }

    /// The words of phrases that start with a prefix.
    pub fn under(&self, prefix: &[u8], vocabulary: &Vocabulary) -> Under {
        let BuiltPhrases { alphabetical, heads, .. } = &*self.built;
        let Range { mut start, mut end } = places_under(heads, prefix);
        if prefix.len() > size_of::<u64>() {
            let symbols = |&word: &u32| vocabulary.symbols(WordId(word));
            start += alphabetical[start..end].partition_point(|word| symbols(word) < prefix);
            end = start + alphabetical[start..end].partition_point(|word| symbols(word).starts_with(prefix));
        }
        Under(start as u32 + 1..end as u32 + 1)
    }

    /// The phrases that start with `words`, and go on with one that is under a prefix.
    pub fn starting_so(&self, words: &[WordId], Under(places): &Under) -> Range<u32> {
        let heading = |place: u32| self.heading(WordId(self.built.alphabetical[place as usize - 1]));
        match words {
            _ if places.is_empty() => 0..0,
            [] => heading(places.start).start..heading(places.end - 1).end,
            _ => self.going_on(self.starting(words), words.len(), places.clone()),
        }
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
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::language::Language;
    use crate::tables::words::dictionary::WordList;
    use crate::tables::words::vocabulary::traits_of;

    /// In alphabetical order. The long ones share their heads.
    const KEYS: [&str; 7] = ["a", "ab", "abcdefgh", "abcdefgha", "abcdefghab", "abcdefghb", "b"];

    proptest! {
        #![proptest_config(crate::seeded(128))]

        #[test]
        fn the_phrases_under_a_prefix_are_those_that_a_scan_finds(
            all in prop::collection::btree_set(prop::collection::vec(0..7u32, 1..5), 0..60),
            start in prop::collection::vec(0..7u32, 0..3),
            (key, typed) in (0..7usize, 0..11usize),
        ) {
            let (dictionary, language) = (Arc::new(Dictionary::new(WordList::new(&KEYS, 0))), Language::built_in());
            let traits = traits_of(&dictionary, &language, None).into();
            let (vocabulary, mut record) = (Vocabulary::new(dictionary, traits, None, language), PhraseRecord::default());
            for phrase in &all {
                record.words.push_row(phrase.iter().copied());
                record.merits.push(Merit::zeroed());
            }
            let (table, prefix) = (PhraseTable::new(&record, vocabulary.built()), &KEYS[key][..typed.min(KEYS[key].len())]);

            let found = table.starting_so(bytemuck::cast_slice(&start), &table.under(prefix.as_bytes(), &vocabulary));
            let goes_on = |phrase: &&Vec<u32>| {
                phrase.starts_with(&start) && phrase.get(start.len()).is_some_and(|&word| KEYS[word as usize].starts_with(prefix))
            };
            let found: BTreeSet<_> = found.map(|phrase| record.words.row(phrase as usize).to_vec()).collect();
            prop_assert_eq!(found, all.iter().filter(goes_on).cloned().collect());
            prop_assert_eq!(table.find(bytemuck::cast_slice(&start)).is_some(), all.contains(&start));
        }
    }
}
