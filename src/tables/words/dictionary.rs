//! A fixed list of words, commonest first, that can be searched by spelling, sound and prefix.
//! It holds forms and tags too. Terms have a trie and a deletion table of their own.

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use super::deletions::{Deletions, Found, would_find};
use super::trie::Trie;
use crate::parallel;
use crate::tables::layout::array::{Array, Text, prefetch};
use crate::tables::layout::image::mappable;
use crate::tables::layout::narrow::Narrow;
use crate::tables::layout::rows::Rows;
use crate::tables::layout::slots::Slots;
use crate::text::distance::Pattern;
use crate::text::symbols::{alphabet, head, letter_set, push_symbols};
use crate::text::terms::{FORM, is_identifier, is_name, is_term, is_word};
use crate::text::words::HAN;
use crate::text::{phonetic, words};

/// Words before this rank are found from two edits away and by sound, and the rest from one
/// edit away. A rarer word is seldom the best reading of a far typo.
const COMMON: usize = 75_000;
/// A word of fewer symbols is found from only one edit away, since two would leave little of it.
const TWO_DELETIONS_FROM: usize = 5;
/// So many searches through all the words take about as long as making the table that spares them.
const SCANS_FOR_A_TABLE: u32 = 32;

/// The stored form of a [`Dictionary`].
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct WordList {
    /// The keys, each ended by a newline.
    keys: Text,
    sounds: Array<u32>,
}

mappable!(WordList { keys, sounds });

impl WordList {
    /// Lists `keys`. Only the first `sounded` can be found by sound.
    pub fn new(keys: &[&str], sounded: usize) -> Self {
        let sound = |key: &&str| if is_word(key) { phonetic::sound(&crate::text::symbols::symbols(key)) } else { 0 };
        let sounds = parallel::map(&keys[..sounded.min(COMMON).min(keys.len())], sound).into();
        Self { keys: keys.iter().flat_map(|key| [key, "\n"]).collect::<String>().into(), sounds }
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.keys.split_terminator('\n')
    }

    /// Whether its last key is ended.
    pub fn is_sound(&self) -> bool {
        self.keys.is_empty() || self.keys.ends_with('\n')
    }

    /// Leaves only the first `length` words.
    pub fn truncate(&mut self, length: usize) {
        let end = self.keys().take(length).map(|key| key.len() + 1).sum();
        self.keys = self.keys[..end].to_owned().into();
        self.sounds.to_mut().truncate(length);
    }
}

/// Where a word's symbols start, beside the set of its letters, so one read rejects most words.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Shape {
    start: u32,
    letters: u32,
}

/// What a key is, which spares most lookups the reading of it.
mod sort {
    /// A word that is spelled just as its symbols are.
    pub const PLAIN_WORD: u8 = 0;
    pub const WORD: u8 = 1;
    pub const FORM: u8 = 2;
    pub const TAG: u8 = 3;
}

fn sort_of(key: &str, symbols: &[u8]) -> u8 {
    match key.starts_with(FORM) {
        true => sort::FORM,
        false if !is_word(key) => sort::TAG,
        false if key.as_bytes() == symbols => sort::PLAIN_WORD,
        false => sort::WORD,
    }
}

pub struct Dictionary {
    list: WordList,
    key_starts: Narrow,
    sorts: Array<u8>,
    symbols: Array<u8>,
    shapes: Array<Shape>,
    heads: Array<u64>,
    by_symbols: Slots,
    /// The number of each Han character, by its [`han_place`]. Dozens of them share each row of symbols.
    by_han: Array<u32>,
    /// Buckets of sounds, each followed by its word.
    by_sound: Rows,
    /// A [lean](Self::lean) one has none, and makes its table in memory once it has had enough searches.
    deletions: Option<Deletions>,
    later_deletions: OnceLock<Deletions>,
    scans: AtomicU32,
    trie: Trie,
    words: usize,
    in_other_alphabets: usize,
    /// The numbers from the first term on. In a build, words come before them.
    terms: Range<u32>,
    term_deletions: Deletions,
    term_trie: Trie,
}

mappable!(Dictionary { list, key_starts, sorts, symbols, shapes, heads, by_symbols, by_han, by_sound, deletions, trie, term_deletions, term_trie } packed { words, terms, in_other_alphabets } unstored { later_deletions, scans });

const WORDS_IN_A_SOUND_BUCKET: usize = 4;

const NOT_HELD: u32 = u32::MAX;

/// A key's place among the unified Han characters, if it is one of them.
#[inline]
pub fn han_place(key: &str) -> Option<usize> {
    let only = key.chars().next().filter(|first| first.len_utf8() == key.len() && HAN.contains(first))?;
    Some(only as usize - *HAN.start() as usize)
}

fn sound_bucket(sound: u32, buckets: usize) -> usize {
    ((u64::from(sound.wrapping_mul(0x9E37_79B9)) * buckets as u64) >> 32) as usize
}

/// How many symbols may be deleted from the word of this number to find it.
fn depth(n: u32, key: &str, symbols: &[u8]) -> u32 {
    let is_far = symbols.len() >= TWO_DELETIONS_FROM && (n as usize) < COMMON;
    if is_correction(key) { 1 + u32::from(is_far) } else { 0 }
}

impl Dictionary {
    pub fn new(list: WordList) -> Self {
        let mut dictionary = Self::lean(list);
        dictionary.deletions = Some(dictionary.make_deletions());
        dictionary.heads = (0..dictionary.len().min(COMMON) as u32).map(|n| head(dictionary.symbols(n))).collect();
        dictionary
    }

    /// One without the tables that only make it quick, which are nearly half of its size.
    pub fn lean(list: WordList) -> Self {
        let (mut key_starts, mut sorts, mut symbols, mut shapes) = (vec![0], Vec::new(), Vec::new(), Vec::new());
        // Each word's number, and each term's with how many symbols may be deleted to find it.
        let (mut words, mut terms, mut by_han) = (Vec::new(), Vec::new(), Vec::new());
        for (key, n) in list.keys().zip(0u32..) {
            if let Some(place) = han_place(key) {
                by_han.resize(by_han.len().max(place + 1), NOT_HELD);
                by_han[place] = n;
            }
            let start = symbols.len();
            push_symbols(key, &mut symbols);
            key_starts.push(key_starts[n as usize] + key.len() as u32 + 1);
            sorts.push(sort_of(key, &symbols[start..]));
            shapes.push(Shape { start: start as u32, letters: letter_set(&symbols[start..]) });
            let is_long = symbols.len() - start >= TWO_DELETIONS_FROM;
            if is_word(key) {
                words.push(n);
            } else if let Some(form) = key.strip_prefix(FORM).filter(|form| is_term(form)) {
                terms.push((n, if is_long && (is_identifier(form) || is_name(form)) { 2 } else { 0 }));
            }
        }
        let count = shapes.len() as u32;
        shapes.push(Shape { start: symbols.len() as u32, letters: 0 });
        let word = |n: u32| &symbols[shapes[n as usize].start as usize..shapes[n as usize + 1].start as usize];
        let trie_of = |all: &mut dyn Iterator<Item = u32>| Trie::new(all.map(|n| (word(n), n)));
        let (trie, (term_deletions, term_trie, by_symbols)) = parallel::join(
            || trie_of(&mut words.iter().copied()),
            || {
                let deletions = Deletions::new(|| terms.iter().map(|&(n, depth)| (n, word(n), depth)));
                (deletions, trie_of(&mut terms.iter().map(|term| term.0)), Slots::new(count, word))
            },
        );
        let buckets = 1 + list.sounds.len() / WORDS_IN_A_SOUND_BUCKET;
        let by_sound = Rows::grouped(buckets, |add| {
            for (&sound, n) in list.sounds.iter().zip(0..count).filter(|&(&sound, _)| sound != 0) {
                add(sound_bucket(sound, buckets), sound);
                add(sound_bucket(sound, buckets), n);
            }
        });
        let (words, terms) = (words.len(), terms.first().map_or(count, |term| term.0)..count);
        let in_other_alphabets = list.keys().filter(|key| alphabet(key) != 0).count();
        Self {
            list,
            in_other_alphabets,
            key_starts: Narrow::new(&key_starts),
            sorts: sorts.into(),
            symbols: symbols.into(),
            shapes: shapes.into(),
            heads: Array::default(),
            by_symbols,
            by_han: by_han.into(),
            by_sound,
            deletions: None,
            later_deletions: OnceLock::new(),
            scans: AtomicU32::new(0),
            trie,
            words,
            terms,
            term_deletions,
            term_trie,
        }
    }

    fn make_deletions(&self) -> Deletions {
        let depths: Vec<u32> = (0..).zip(self.list.keys()).map(|(n, key)| depth(n, key, self.symbols(n))).collect();
        Deletions::new(|| (0..).zip(&depths).map(|(n, &depth)| (n, self.symbols(n), depth)))
    }

    /// Brings a lean one to its full speed.
    pub fn prepare(&self) {
        self.later_deletions.get_or_init(|| self.make_deletions());
    }

    /// How many of its keys are words.
    pub fn words(&self) -> usize {
        self.words
    }

    /// How many keys are not in the Latin alphabet.
    pub fn in_other_alphabets(&self) -> usize {
        self.in_other_alphabets
    }

    pub fn term_trie(&self) -> &Trie {
        &self.term_trie
    }

    pub fn list(&self) -> &WordList {
        &self.list
    }

    pub fn trie(&self) -> &Trie {
        &self.trie
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.shapes.len() - 1
    }

    #[inline]
    pub fn key(&self, n: u32) -> &str {
        let starts = self.key_starts.all();
        &self.list.keys[starts.at(n as usize) as usize..starts.at(n as usize + 1) as usize - 1]
    }

    #[inline]
    pub fn symbols(&self, n: u32) -> &[u8] {
        &self.symbols[self.shapes[n as usize].start as usize..self.shapes[n as usize + 1].start as usize]
    }

    /// The word's length in symbols and its set of letters.
    #[inline]
    pub fn shape(&self, n: u32) -> (usize, u32) {
        let shape = self.shapes[n as usize];
        ((self.shapes[n as usize + 1].start - shape.start) as usize, shape.letters)
    }

    /// The [`head`] of each common word. A keystroke looks through them by the thousand.
    #[inline]
    pub fn heads(&self) -> &[u64] {
        &self.heads
    }

    pub fn sound(&self, n: u32) -> u32 {
        self.list.sounds.get(n as usize).copied().unwrap_or(0)
    }

    /// The keys of some sorts that have these symbols.
    #[inline]
    fn with_symbols<'a>(&'a self, symbols: &'a [u8], sorts: RangeInclusive<u8>) -> impl Iterator<Item = u32> + 'a {
        let is_wanted = move |&n: &u32| sorts.contains(&self.sorts[n as usize]) && self.symbols(n) == symbols;
        self.by_symbols.find(symbols).filter(is_wanted)
    }

    /// The words with these symbols: `resume` and `résumé`.
    pub fn spellings<'a>(&'a self, symbols: &'a [u8]) -> impl Iterator<Item = u32> + 'a {
        self.with_symbols(symbols, sort::PLAIN_WORD..=sort::WORD)
    }

    /// The forms with these symbols: `WD-40` and `WD40`.
    pub fn forms<'a>(&'a self, symbols: &'a [u8]) -> impl Iterator<Item = u32> + 'a {
        self.with_symbols(symbols, sort::FORM..=sort::FORM)
    }

    /// A Han character is found without its symbols.
    pub fn find(&self, key: &str, symbols: &[u8]) -> Option<u32> {
        if let Some(place) = han_place(key) {
            return self.by_han.get(place).copied().filter(|&n| n != NOT_HELD);
        }
        let sort = sort_of(key, symbols);
        self.with_symbols(symbols, sort..=sort).find(|&n| sort == sort::PLAIN_WORD || self.key(n) == key)
    }

    /// Visits the identifiers and hyphenated names within `edits` of the pattern, with their distances.
    pub fn near_terms(&self, pattern: &Pattern, edits: u32, visit: impl FnMut(u32, u32)) {
        self.search(&self.term_deletions, pattern, edits, u32::MAX, visit);
    }

    /// The keys that have `symbols` inside them and not at their start, each with the offset. Only
    /// the `most` commonest words and as many terms are searched.
    pub fn holding<'a>(&'a self, symbols: &'a [u8], most: u32) -> impl Iterator<Item = (u32, usize)> + 'a {
        let terms = self.terms.start..self.terms.end.min(self.terms.start + most);
        [0..most.min(terms.start), terms].into_iter().flat_map(move |keys| {
            let [start, end] = [keys.start, keys.end].map(|n| self.shapes[n as usize].start as usize);
            memchr::memmem::find_iter(&self.symbols[start..end], symbols).filter_map(move |at| {
                let n = self.shapes.partition_point(|shape| shape.start as usize <= start + at) as u32 - 1;
                let offset = start + at - self.shapes[n as usize].start as usize;
                (offset > 0 && offset + symbols.len() <= self.shape(n).0).then_some((n, offset))
            })
        })
    }

    /// Visits words within `edits` of the pattern, with their distances. Past two edits, only
    /// those are found that have at most two in their first seven symbols.
    pub fn near(&self, pattern: &Pattern, edits: u32, visit: impl FnMut(u32, u32)) {
        self.near_among(pattern, edits, u32::MAX, visit);
    }

    /// Like [`near`](Self::near), among only the `commonest` words.
    pub fn near_among(&self, pattern: &Pattern, edits: u32, commonest: u32, mut visit: impl FnMut(u32, u32)) {
        if let Some(table) = self.deletions.as_ref().or_else(|| self.later_deletions.get()) {
            return self.search(table, pattern, edits, commonest, visit);
        }
        for n in 0..commonest.min(self.len() as u32) {
            let (length, letters) = self.shape(n);
            if pattern.may_match(length, letters, edits) {
                let (symbols, distance) = (self.symbols(n), pattern.distance(self.symbols(n)));
                if distance <= edits && would_find(pattern.symbols(), symbols, edits, depth(n, self.key(n), symbols)) {
                    visit(n, distance);
                }
            }
        }
        if self.scans.fetch_add(1, Relaxed) == SCANS_FOR_A_TABLE {
            self.prepare();
        }
    }

    fn search(&self, table: &Deletions, pattern: &Pattern, edits: u32, end: u32, mut visit: impl FnMut(u32, u32)) {
        let mut found = Found::new();
        table.find(pattern.symbols(), edits.min(2), end, &mut found);
        // The time goes to cache misses, so each pass starts all of its reads before it uses any.
        found.iter().for_each(|&n| prefetch(&self.shapes, n as usize));
        let mut kept = 0;
        for at in 0..found.len() {
            let (length, letters) = self.shape(found[at]);
            found[kept] = found[at];
            kept += usize::from(pattern.may_match(length, letters, edits));
        }
        let found = &found[..kept];
        found.iter().for_each(|&n| prefetch(self.symbols(n), 0));
        for &n in found {
            let distance = pattern.distance(self.symbols(n));
            if distance <= edits {
                visit(n, distance);
            }
        }
    }

    pub fn sounding(&self, sound: u32) -> impl Iterator<Item = u32> {
        let (entries, _) = self.by_sound.row(sound_bucket(sound, self.by_sound.len())).as_chunks::<2>();
        entries.iter().filter(move |entry| entry[0] == sound).map(|entry| entry[1])
    }
}

/// Whether a typo may be corrected to this word. Numbers and part numbers are not guessed at.
pub fn is_correction(key: &str) -> bool {
    is_word(key) && (words::is_address(key) || !key.contains(|c: char| c.is_numeric() || words::is_unspaced(c)))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::seeded;

    fn dictionary(words: &BTreeSet<String>) -> Dictionary {
        Dictionary::new(WordList::new(&words.iter().map(String::as_str).collect::<Vec<_>>(), 0))
    }

    proptest! {
        #![proptest_config(seeded(128))]

        #[test]
        fn finds_every_near_word(words in prop::collection::btree_set("[a-c]{5,9}", 0..60), typed in "[a-c]{3,10}", edits in 1..=2u32) {
            let (dictionary, mut found) = (dictionary(&words), BTreeSet::new());
            dictionary.near(&Pattern::new(typed.as_bytes()).unwrap(), edits, |n, _| _ = found.insert(dictionary.key(n).to_owned()));
            let expected = words.iter().filter(|word| strsim::osa_distance(word, &typed) <= edits as usize);
            prop_assert_eq!(found, expected.cloned().collect::<BTreeSet<_>>());
        }

        #[test]
        fn a_lean_one_finds_the_same_with_its_table_and_without(words in prop::collection::btree_set("[a-c]{1,10}", 0..200), typed in "[a-c]{2,10}", edits in 1..=2u32) {
            let near = |dictionary: &Dictionary| {
                let mut found = BTreeSet::new();
                dictionary.near(&Pattern::new(typed.as_bytes()).unwrap(), edits, |n, distance| _ = found.insert((n, distance)));
                found
            };
            let full = dictionary(&words);
            let lean = Dictionary::lean(full.list.clone());
            for _ in 0..SCANS_FOR_A_TABLE + 2 {
                prop_assert_eq!(near(&lean), near(&full));
            }
            prop_assert!(lean.later_deletions.get().is_some());
        }

        #[test]
        fn finds_every_near_prefix_in_order(words in prop::collection::btree_set("[a-c]{1,6}", 0..60), typed in "[a-c]{2,5}") {
            let dictionary = dictionary(&words);
            let found = dictionary.trie.commonest(dictionary.trie.near_prefixes(typed.as_bytes()));
            let opens = |word: &&String| (0..=word.len()).any(|end| strsim::osa_distance(&word[..end], &typed) <= 1);
            prop_assert_eq!(found.map(|n| dictionary.key(n)).collect::<Vec<_>>(), words.iter().filter(opens).collect::<Vec<_>>());
        }
    }
}
