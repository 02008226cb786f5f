//! The flat tables that counting a text gives.

use serde::{Deserialize, Serialize};

use super::entry::Entry;
use super::grams::Grams;
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::layout::rows::{CountedRows, NarrowRows, Rows};
use crate::tables::words::vocabulary::WordId;

/// Counts of words, pairs and triples, and where each word occurs. Rows go by word number.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally<G = CountedRows, E = Rows> {
    pub counts: Array<u32>,
    /// How often each word stands in a title, a name or the like.
    pub in_wholes: Array<u32>,
    /// The words that follow each word.
    pub pairs: G,
    /// The words that follow each pair, by the pair's place in `pairs`.
    pub triples: G,
    pub fields: CountedRows,
    /// The entries that hold each word.
    pub entries: E,
    /// Whole short values, one a row, sorted.
    pub wholes: Rows,
    pub whole_counts: Array<u32>,
    /// How many entries there were, and how many of them had any words.
    pub entry_count: u32,
    pub filled_entries: u32,
}

/// A finished tally, as queries read it.
pub type Packed = Tally<Grams, NarrowRows>;

mappable!(Packed { counts, in_wholes, pairs, triples, fields, entries, wholes, whole_counts } packed { entry_count, filled_entries });

/// Tables are sized by the number of entries, so a damaged one must not be believed. Those with no
/// words are the marks of deletions.
const MOST_EMPTY_ENTRIES: usize = 1 << 24;

/// How repeats inside one entry count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Repeats {
    /// Every occurrence counts, as in a document.
    #[default]
    Add,
    /// Only one does, so that a log's counts are numbers of distinct users.
    Once,
}

/// One place where a word stands.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Occurrence {
    pub second: u32,
    pub third: u32,
    pub entry: u32,
    pub weight: u32,
    /// The field's number, doubled, plus one in a whole.
    pub place: u32,
}

/// Visits each word of an entry with its occurrence.
pub fn occurrences(entry: &Entry, number: u32, mut visit: impl FnMut(WordId, Occurrence)) {
    for passage in &entry.passages {
        let place = passage.field.wrapping_mul(2) | u32::from(passage.is_whole);
        let word = |at: usize| passage.words.get(at).unwrap_or(&WordId::UNKNOWN).0;
        for (at, &first) in passage.words.iter().enumerate() {
            visit(
                first,
                Occurrence { second: word(at + 1), third: word(at + 2), entry: number, weight: passage.weight, place },
            );
        }
    }
}

/// An entry's distinct wholes, with their weights.
pub fn wholes(entry: &Entry, repeats: Repeats) -> Vec<(&[WordId], u32)> {
    let wholes = entry.passages.iter().filter(|passage| passage.is_whole && passage.weight > 0);
    let mut wholes: Vec<_> = wholes.map(|passage| (&passage.words[..], passage.weight)).collect();
    if repeats == Repeats::Once {
        wholes.sort_unstable_by_key(|&(words, weight)| (words, u32::MAX - weight));
        wholes.dedup_by_key(|whole| whole.0);
    }
    wholes
}

impl Repeats {
    /// Adds up what `weight` gives each occurrence. May reorder them.
    fn total(self, occurrences: &mut [Occurrence], weight: impl Fn(&Occurrence) -> u32) -> u32 {
        if self == Self::Add {
            return occurrences.iter().map(weight).fold(0, u32::saturating_add);
        }
        occurrences.sort_unstable_by_key(|occurrence| occurrence.entry);
        let entries = occurrences.chunk_by(|a, b| a.entry == b.entry);
        entries.filter_map(|same| same.iter().map(&weight).max()).fold(0, u32::saturating_add)
    }
}

impl Tally {
    /// Adds the next word's rows from all of its occurrences, which come in entry order.
    pub fn push_word(&mut self, occurrences: &mut [Occurrence], repeats: Repeats) {
        const END: u32 = WordId::UNKNOWN.0;
        self.entries.push_row(occurrences.chunk_by(|a, b| a.entry == b.entry).map(|same| same[0].entry));
        self.counts.push(repeats.total(occurrences, |o| o.weight));
        self.in_wholes.push(repeats.total(occurrences, |o| o.weight * (o.place & 1)));
        occurrences.sort_unstable_by_key(|o| o.place >> 1);
        for same in occurrences.chunk_by_mut(|a, b| a.place >> 1 == b.place >> 1) {
            self.fields.push(same[0].place >> 1, repeats.total(same, |o| o.weight.max(1)));
        }
        self.fields.rows.end_row();
        occurrences.sort_unstable_by_key(|o| u64::from(o.second) << 32 | u64::from(o.third));
        for pair in occurrences.chunk_by_mut(|a, b| a.second == b.second) {
            if pair[0].second == END || pair.iter().all(|o| o.weight == 0) {
                continue;
            }
            for triple in pair.chunk_by_mut(|a, b| a.third == b.third).filter(|triple| triple[0].third != END) {
                self.triples.push(triple[0].third, repeats.total(triple, |o| o.weight));
            }
            self.triples.rows.end_row();
            self.pairs.push(pair[0].second, repeats.total(pair, |o| o.weight));
        }
        self.pairs.rows.end_row();
    }

    /// Whether the tables agree with each other and with a vocabulary of `words`.
    pub fn is_sound(&self, words: usize) -> bool {
        let below = |items: &[u32], end: usize| items.iter().all(|&item| (item as usize) < end);
        self.counts.len() <= words
            && self.in_wholes.len() == self.counts.len()
            && self.pairs.rows.len() == self.counts.len()
            && self.wholes.len() == self.whole_counts.len()
            && [&self.pairs, &self.triples, &self.fields]
                .iter()
                .all(|table| table.counts.len() == table.rows.items.len())
            && [&self.pairs.rows, &self.triples.rows, &self.wholes]
                .iter()
                .all(|rows| below(&rows.items, self.counts.len()))
            && below(&self.entries.items, self.entry_count as usize)
            && self.entry_count as usize <= self.entries.items.len() + MOST_EMPTY_ENTRIES
    }

    /// Whether each pair, triple and whole that has at least this count is of the first `words` words.
    /// The tally must be sound.
    pub fn keeps_to(&self, words: usize, least: u32) -> bool {
        let fits = |word: u32, count: u32| count < least || (word as usize) < words;
        let all_fit = |table: &CountedRows| {
            table.rows.items.iter().zip(table.counts.iter()).all(|(&word, &count)| fits(word, count))
        };
        let whole_fits = |(at, &count): (usize, &u32)| self.wholes.row(at).iter().all(|&word| fits(word, count));
        all_fit(&self.pairs) && all_fit(&self.triples) && self.whole_counts.iter().enumerate().all(whole_fits)
    }

    /// The tally must be sound.
    pub fn pack(self) -> Packed {
        let Self { counts, in_wholes, pairs, triples, fields, entries, wholes, whole_counts, .. } = self;
        Packed {
            pairs: Grams::new(pairs, counts.len()),
            triples: Grams::new(triples, counts.len()),
            counts,
            in_wholes,
            fields,
            entries: entries.narrow(),
            wholes,
            whole_counts,
            entry_count: self.entry_count,
            filled_entries: self.filled_entries,
        }
    }
}

impl<G, I> Tally<G, Rows<I>> {
    /// Whether the word has at least this count, or is in at least so many entries.
    pub fn has_at_least(&self, word: usize, least: u32) -> bool {
        self.counts.get(word).is_some_and(|&count| count >= least) || self.entries.range(word).len() >= least as usize
    }
}

impl Packed {
    /// The words, pairs, triples and wholes that have at least this count, with no entries.
    pub fn at_least(&self, least: u32) -> Tally {
        let kept = |count: u32| if count >= least { count } else { 0 };
        let mut tally = Tally::<CountedRows>::default();
        for word in 0..self.counts.len() {
            tally.counts.push(kept(self.counts[word]));
            tally.in_wholes.push(kept(self.in_wholes[word]));
            for (field, count) in self.fields.row(word).filter(|_| self.has_at_least(word, least)) {
                tally.fields.push(field, count);
            }
            tally.fields.rows.end_row();
            for (pair, (second, count)) in self.pairs.range(word).zip(self.pairs.row(word)) {
                if count >= least {
                    tally.pairs.push(second, count);
                    for (third, count) in self.triples.row(pair) {
                        tally.triples.push(third, kept(count));
                    }
                    tally.triples.rows.end_row();
                }
            }
            tally.pairs.rows.end_row();
        }
        for (whole, &count) in self.whole_counts.iter().enumerate().filter(|(_, count)| **count >= least) {
            tally.wholes.push_row(self.wholes.row(whole).iter().copied());
            tally.whole_counts.push(count);
        }
        tally
    }

    /// Visits each word, pair and triple with its count. Unused places are unknown words.
    pub fn each_gram(&self, mut visit: impl FnMut([WordId; 3], u32)) {
        const END: u32 = WordId::UNKNOWN.0;
        for (first, &count) in self.counts.iter().enumerate() {
            let mut visit = |second, third, count| visit([first as u32, second, third].map(WordId), count);
            if count > 0 {
                visit(END, END, count);
            }
            for (pair, (second, count)) in self.pairs.range(first).zip(self.pairs.row(first)) {
                visit(second, END, count);
                self.triples.row(pair).for_each(|(third, count)| visit(second, third, count));
            }
        }
    }
}
