//! Which endings are regular, learned from the index's own words.
//!
//! If most stems that take `-ing` also take `-er`, then `scooper` is plausible beside `scooping`,
//! though no document has it. Nothing here knows a language.

use std::collections::BTreeMap;

use bytemuck::{Pod, Zeroable};
use foldhash::HashMap;

use crate::tables::array::Array;
use crate::tables::dictionary::{Dictionary, is_correction};
use crate::tables::image::mappable;

/// How many of the commonest words are learned from.
const WORDS: usize = 60_000;
const SHORTEST_STEM: usize = 3;
const LONGEST_ENDING: usize = 4;
/// A stem with more endings than this is only letters that many words start with.
const MOST_ENDINGS: usize = 24;
/// Two endings go together if so many stems, and this share of those that take the one, take both.
const FEWEST_STEMS: u32 = 5;
const LEAST_SHARE: f32 = 0.03;
const MOST_PARTNERS: usize = 10;

/// Up to four symbols, the first lowest, and then zeros.
type Ending = u32;

fn pack(symbols: &[u8]) -> Ending {
    symbols.iter().rev().fold(0, |packed, &symbol| packed << 8 | u32::from(symbol))
}

/// Another ending that speaks for one, and the share of its stems that take that one too.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Partner {
    of: Ending,
    ending: Ending,
    share: f32,
}

pub struct Morphology {
    /// In the order of the endings that they speak for.
    partners: Array<Partner>,
}

mappable!(Morphology { partners });

/// The ways to cut a word into a stem and an ending.
fn cuts(symbols: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    (SHORTEST_STEM.max(symbols.len().saturating_sub(LONGEST_ENDING))..=symbols.len()).map(|at| symbols.split_at(at))
}

impl Morphology {
    pub fn new(dictionary: &Dictionary) -> Self {
        let words = (0..dictionary.len() as u32).filter(|&n| is_correction(dictionary.key(n))).take(WORDS);
        let mut all: Vec<(u64, Ending)> = Vec::new();
        for n in words {
            all.extend(
                cuts(dictionary.symbols(n)).map(|(stem, ending)| (xxhash_rust::xxh3::xxh3_64(stem), pack(ending))),
            );
        }
        all.sort_unstable();
        all.dedup();
        let mut stems = HashMap::<Ending, u32>::default();
        for &(_, ending) in &all {
            *stems.entry(ending).or_default() += 1;
        }
        let mut both = HashMap::<(Ending, Ending), u32>::default();
        for same in all.chunk_by(|a, b| a.0 == b.0).filter(|same| (2..=MOST_ENDINGS).contains(&same.len())) {
            let endings: Vec<Ending> =
                same.iter().map(|cut| cut.1).filter(|ending| stems[ending] >= FEWEST_STEMS).collect();
            for (at, &first) in endings.iter().enumerate() {
                // Endings that start alike are counted at the longer stem.
                for &second in endings[at + 1..].iter().filter(|&&second| first as u8 != second as u8) {
                    *both.entry((first, second)).or_default() += 1;
                }
            }
        }
        let mut partners = BTreeMap::<Ending, Vec<(Ending, f32)>>::new();
        for ((first, second), count) in both.into_iter().filter(|&(_, count)| count >= FEWEST_STEMS) {
            for (ending, partner) in [(first, second), (second, first)] {
                let share = (count - 1) as f32 / stems[&partner] as f32;
                if share >= LEAST_SHARE {
                    partners.entry(ending).or_default().push((partner, share));
                }
            }
        }
        for partners in partners.values_mut() {
            // The partners that most stems have are kept, since they are the likeliest to be there.
            let stems_with_both = |partner: &(Ending, f32)| (partner.1 * stems[&partner.0] as f32).round() as u32;
            partners.sort_unstable_by_key(|partner| (u32::MAX - stems_with_both(partner), partner.0));
            partners.truncate(MOST_PARTNERS);
        }
        let of_ending = |(of, partners): (_, Vec<_>)| {
            partners.into_iter().map(move |(ending, share)| Partner { of, ending, share })
        };
        Self { partners: partners.into_iter().flat_map(of_ending).collect() }
    }

    /// Visits each word that would make this one a regular form, with the share of such words that have it.
    pub fn kin(&self, symbols: &[u8], mut visit: impl FnMut(&[u8], f32)) {
        let mut other = Vec::with_capacity(symbols.len() + LONGEST_ENDING);
        for (stem, ending) in cuts(symbols) {
            let from = &self.partners[self.partners.partition_point(|partner| partner.of < pack(ending))..];
            for partner in from.iter().take_while(|partner| partner.of == pack(ending)) {
                other.clear();
                other.extend(stem);
                other.extend(partner.ending.to_le_bytes().into_iter().take_while(|&symbol| symbol != 0));
                visit(&other, partner.share);
            }
        }
    }
}
