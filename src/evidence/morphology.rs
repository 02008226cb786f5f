//! Which endings are regular, learned from the index's own words.
//!
//! If most stems that take `-ing` also take `-er`, then `scooper` is plausible beside `scooping`,
//! though no document has it. Nothing here knows a language.

use std::collections::BTreeMap;

use arrayvec::ArrayVec;
use bytemuck::{Pod, Zeroable};
use foldhash::HashMap;

use crate::order::Order;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::words::dictionary::{Dictionary, is_correction};
use crate::tables::words::vocabulary::Vocabulary;

/// So many of the commonest words are learned from, which bounds the time.
const WORDS_LEARNED_FROM: usize = 60_000;
/// Words that share fewer symbols than this do so by chance.
const SHORTEST_STEM: usize = 3;
/// The most symbols by which two forms of one stem differ.
const LONGEST_ENDING: usize = 4;
/// The most symbols that are added to a whole word, as the last part of a compound is.
const LONGEST_SUFFIX: usize = 12;
/// A stem with more endings than this is only letters that many words start with.
const MOST_ENDINGS: usize = 24;
/// Two endings go together only if so many stems take both, since a few do by chance.
const FEWEST_STEMS: u32 = 5;
/// Those must also be this share of the stems that take the first ending.
const LEAST_SHARE: f32 = 0.03;
/// The most endings that are tried in the place of one.
const MOST_PARTNERS: usize = 10;

/// Up to four symbols, the first lowest, and then zeros.
type Ending = u32;

fn pack(symbols: &[u8]) -> Ending {
    symbols.iter().rev().fold(0, |packed, &symbol| packed << 8 | u32::from(symbol))
}

fn unpack(ending: Ending) -> impl Iterator<Item = u8> {
    ending.to_le_bytes().into_iter().take_while(|&symbol| symbol != 0)
}

/// Another ending that speaks for one, and the share of its stems that take that one too.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Partner {
    of: Ending,
    ending: Ending,
    share: f32,
    /// A word that has the ending `of`, and so shows its accents.
    example: u32,
}

/// A regular form of some word.
pub struct RegularForm<'a> {
    pub symbols: &'a [u8],
    /// How many of them are the word's stem.
    pub stem: usize,
    /// A built word that ends as the form does.
    pub example: u32,
}

pub struct Morphology {
    /// In the order of the endings that they speak for, and in that of their own.
    partners: Array<Partner>,
    by_ending: Array<Partner>,
    /// The hash of each suffix, in order, with the number of words that are another word and then it.
    suffixes: Array<[u32; 2]>,
    words: u32,
}

mappable!(Morphology { partners, by_ending, suffixes } packed { words });

/// The ways to cut a word into a stem and an ending.
fn cuts(symbols: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    (SHORTEST_STEM.max(symbols.len().saturating_sub(LONGEST_ENDING))..=symbols.len()).map(|at| symbols.split_at(at))
}

fn count_suffixes(dictionary: &Dictionary) -> (Vec<[u32; 2]>, u32) {
    let (mut hashes, mut words) = (Vec::new(), 0);
    for n in (0..dictionary.len() as u32).filter(|&n| is_correction(dictionary.key(n))).take(WORDS_LEARNED_FROM) {
        let symbols = dictionary.symbols(n);
        words += 1;
        dictionary.trie().words_at_start(symbols, |length, _| {
            if length > SHORTEST_STEM && (1..=LONGEST_SUFFIX).contains(&(symbols.len() - length)) {
                hashes.push(crc32fast::hash(&symbols[length..]));
            }
        });
    }
    hashes.sort_unstable();
    let counted = hashes.chunk_by(|a, b| a == b).map(|same| [same[0], same.len() as u32]);
    (counted.filter(|suffix| suffix[1] >= FEWEST_STEMS).collect(), words)
}

impl Morphology {
    pub fn new(dictionary: &Dictionary) -> Self {
        let words = (0..dictionary.len() as u32).filter(|&n| is_correction(dictionary.key(n))).take(WORDS_LEARNED_FROM);
        let mut all: Vec<(u64, Ending, u32)> = Vec::new();
        for n in words {
            all.extend(
                cuts(dictionary.symbols(n)).map(|(stem, ending)| (xxhash_rust::xxh3::xxh3_64(stem), pack(ending), n)),
            );
        }
        all.sort_unstable();
        all.dedup_by_key(|cut| (cut.0, cut.1));
        let mut stems = HashMap::<Ending, u32>::default();
        for &(_, ending, _) in &all {
            *stems.entry(ending).or_default() += 1;
        }
        // For two endings: how many stems take both, and the commonest word with each.
        let mut both = HashMap::<(Ending, Ending), (u32, [u32; 2])>::default();
        for same in all.chunk_by(|a, b| a.0 == b.0).filter(|same| (2..=MOST_ENDINGS).contains(&same.len())) {
            let cuts: Vec<_> = same.iter().filter(|cut| stems[&cut.1] >= FEWEST_STEMS).collect();
            for (at, first) in cuts.iter().enumerate() {
                // Endings that start alike are counted at the longer stem.
                for second in cuts[at + 1..].iter().filter(|second| first.1 as u8 != second.1 as u8) {
                    let (count, examples) = both.entry((first.1, second.1)).or_insert((0, [u32::MAX; 2]));
                    (*count, *examples) = (*count + 1, [examples[0].min(first.2), examples[1].min(second.2)]);
                }
            }
        }
        let mut by_owner = BTreeMap::<Ending, Vec<(u32, Partner)>>::new();
        for ((first, second), (count, examples)) in both {
            for (of, ending, example) in [(first, second, examples[0]), (second, first, examples[1])] {
                let share = (count - 1) as f32 / stems[&ending] as f32;
                if count >= FEWEST_STEMS && share >= LEAST_SHARE {
                    by_owner.entry(of).or_default().push((count, Partner { of, ending, share, example }));
                }
            }
        }
        let mut partners = Vec::new();
        for mut counted in by_owner.into_values() {
            // The partners that most stems have are kept, since they are the likeliest to be there.
            counted.sort_unstable_by_key(|(count, partner)| (u32::MAX - count, partner.ending));
            partners.extend(counted.iter().take(MOST_PARTNERS).map(|&(_, partner)| partner));
        }
        let mut by_ending = partners.clone();
        by_ending.order_by_key(|partner| partner.ending);
        let (suffixes, words) = count_suffixes(dictionary);
        Self { partners: partners.into(), by_ending: by_ending.into(), suffixes: suffixes.into(), words }
    }

    /// The share of words that are another word and then these symbols, or 0 if few are. Unlike the endings, a
    /// suffix may be a whole row of them, as in Turkish and Korean.
    pub fn suffix_share(&self, symbols: &[u8]) -> f32 {
        let found = self.suffixes.binary_search_by_key(&crc32fast::hash(symbols), |suffix| suffix[0]);
        found.map_or(0.0, |at| self.suffixes[at][1] as f32 / self.words as f32)
    }

    /// Visits the regular forms of a word, whether or not any text has them.
    pub fn forms(&self, symbols: &[u8], mut visit: impl FnMut(RegularForm)) {
        let mut form = Vec::with_capacity(symbols.len() + LONGEST_ENDING);
        for (stem, ending) in cuts(symbols) {
            let from = &self.by_ending[self.by_ending.partition_point(|partner| partner.ending < pack(ending))..];
            for partner in from.iter().take_while(|partner| partner.ending == pack(ending)) {
                form.clear();
                form.extend(stem.iter().copied().chain(unpack(partner.of)));
                visit(RegularForm { symbols: &form, stem: stem.len(), example: partner.example });
            }
        }
    }

    /// Visits each of the index's words that would make this one a regular form, with the share of such
    /// words that have it.
    pub fn kin(&self, vocabulary: &Vocabulary, symbols: &[u8], mut visit: impl FnMut(&[u8], f32)) {
        let (mut other, mut stems) = (Vec::with_capacity(symbols.len() + LONGEST_ENDING), Vec::new());
        for (stem, ending) in cuts(symbols) {
            // Most endings make no word, which a trie shows a step or two past the stem.

            stems.clear();
            stems.extend(vocabulary.own().filter_map(|tier| Some((tier, tier.stem(stem)?))));
            if stems.is_empty() {
                return;
            }
            let of = pack(ending);
            let from = &self.partners[self.partners.partition_point(|partner| partner.of < of)..];
            for partner in from.iter().take_while(|partner| partner.of == of) {
                let ending: ArrayVec<u8, LONGEST_ENDING> = unpack(partner.ending).collect();
                if stems.iter().any(|(tier, stem)| tier.has_word(*stem, &ending)) {
                    other.clear();
                    other.extend(stem.iter().chain(&ending));
                    visit(&other, partner.share);
                }
            }
        }
    }
}
