//! The words of each entry in alphabetical order, so that those under a prefix lie side by side.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use crate::tables::counts::entry::Entry;
use crate::tables::counts::tally::Packed;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::layout::pages::Pages;
use crate::tables::layout::rows::{NarrowRows, Rows};
use crate::tables::layout::sorted::count_before;
use crate::tables::words::dictionary::Dictionary;
use crate::tables::words::vocabulary::{Vocabulary, WordId};
use crate::text::symbols::head;
use crate::text::terms::is_word;

#[derive(Default)]
struct DocumentWords {
    /// The words in the order of their [`head`]s, and those heads.
    words: Array<u32>,
    heads: Array<u64>,
    /// For each entry, its words' places in that order.
    places: NarrowRows,
}

mappable!(DocumentWords { words, heads, places });

#[derive(Clone, Default)]
pub struct Forward {
    built: Arc<DocumentWords>,
    /// For each entry since the build, its words with their heads.
    recent: Pages<Vec<(u64, WordId)>>,
}

mappable!(Forward { recent } flat { built });

/// How many of some entries hold each word.
#[derive(Default)]
pub struct Scanned {
    pub words: Vec<(WordId, u32)>,
    /// How many of the entries were read.
    pub entries: u32,
}

/// The heads of the words that start with `prefix`.
pub fn heads_under(prefix: &[u8]) -> RangeInclusive<u64> {
    head(prefix)..=head(prefix) | u64::MAX.checked_shr(8 * prefix.len() as u32).unwrap_or(0)
}

/// Where those lie among some sorted heads.
pub fn places_under(heads: &[u64], prefix: &[u8]) -> Range<usize> {
    let under = heads_under(prefix);
    count_before(heads, |head| head < *under.start())..count_before(heads, |head| head <= *under.end())
}

impl Forward {
    pub fn new(tally: &Packed, dictionary: &Dictionary) -> Self {
        let is_held = |&word: &u32| !tally.entries.row(word as usize).is_empty() && is_word(dictionary.key(word));
        let held = (0..tally.entries.len() as u32).filter(is_held);
        let mut sorted: Vec<(u64, u32)> = held.map(|word| (head(dictionary.symbols(word)), word)).collect();
        sorted.sort_unstable();
        let (heads, words): (Vec<u64>, Vec<u32>) = sorted.into_iter().unzip();
        let places = Rows::grouped(tally.entry_count as usize, |add| {
            for (place, &word) in (0..).zip(&words) {
                for entry in tally.entries.row(word as usize).iter() {
                    add(entry as usize, place);
                }
            }
        });
        Self {
            built: Arc::new(DocumentWords { words: words.into(), heads: heads.into(), places: places.narrow() }),
            recent: Pages::default(),
        }
    }

    pub fn add(&mut self, number: u32, entry: &Entry, vocabulary: &Vocabulary) {
        let words = entry.words().filter(|&word| is_word(vocabulary.text(word)));
        let mut words: Vec<_> = words.map(|word| (head(vocabulary.symbols(word)), word)).collect();
        words.sort_unstable();
        words.dedup();
        self.recent.edit(number as usize, || words);
    }

    /// For each of the first `most` words, those of some sorted entries that hold it.
    pub fn inverted(&self, entries: &[u32], most: usize) -> Rows {
        let (DocumentWords { words, places, .. }, mut held) = (&*self.built, Vec::new());
        places.prefetch(entries, 0.0);
        for &entry in entries {
            match self.recent.get(entry as usize) {
                Some(recent) => held.extend(recent.iter().map(|word| (word.1.0, entry))),
                None => held.extend(places.row(entry as usize).iter().map(|place| (words[place as usize], entry))),
            }
        }
        held.retain(|&(word, _)| (word as usize) < most);
        Rows::grouped(most, |add| held.iter().for_each(|&(word, entry)| add(word as usize, entry)))
    }

    /// Counts the words of `entries` whose first eight symbols agree with `prefix`. It stops after
    /// the entry in which it has seen `most`.
    pub fn scan(&self, entries: &[u32], prefix: &[u8], most: usize) -> Scanned {
        let (DocumentWords { words, heads, places }, under) = (&*self.built, heads_under(prefix));
        let Range { start, end } = places_under(heads, prefix);
        let (start, end) = (start as u32, end as u32);
        if start < end {
            places.prefetch(entries, start as f32 / heads.len() as f32);
        }
        let (mut seen, mut read) = (Vec::with_capacity(most), 0);
        for &entry in entries {
            if seen.len() >= most {
                break;
            }
            read += 1;
            if let Some(recent) = self.recent.get(entry as usize) {
                let from = &recent[recent.partition_point(|word| word.0 < *under.start())..];
                seen.extend(from.iter().take_while(|word| under.contains(&word.0)).map(|word| word.1));
            } else if start < end {
                seen.extend(places.row(entry as usize).within(start..end).map(|place| WordId(words[place as usize])));
            }
        }
        seen.sort_unstable();
        Scanned {
            words: seen.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)).collect(),
            entries: read,
        }
    }
}
