//! Counts entries into a [`Tally`] within a memory budget.
//!
//! Entries wait in a [`Spool`], which moves to disk as it grows. Their words are cut into *shares*
//! whose occurrences the budget holds. One pass deals the occurrences out to a file for each share.
//! Each share is then sorted on every core, and its rows go straight to the finished tables.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::ops::Range;

use rayon::prelude::*;
use tempfile::SpooledTempFile;

use super::growing::{Growing, GrowingRows};
use super::sorter::Sorter;
use crate::error::{Error, Result};
use crate::parallel;
use crate::source::waiting::{read_row, temporary_error, write_row};
use crate::tables::counts::entry::Entry;
use crate::tables::counts::tally::{Occurrence, Repeats, Tally, occurrences, wholes};
use crate::tables::layout::array::Mapping;
use crate::tables::words::vocabulary::WordId;

/// Entries in order, as [`write_row`] writes them. A store keeps its documents in these bytes.
pub struct Spool {
    file: BufWriter<SpooledTempFile>,
    pub bytes: u64,
    pub entries: u32,
    /// Whether any entry has a boost.
    pub has_boost: bool,
}

impl Spool {
    /// A spool that stays in memory up to `budget` bytes.
    pub fn new(budget: usize) -> Self {
        Self {
            file: BufWriter::with_capacity(1 << 16, SpooledTempFile::new(budget)),
            bytes: 0,
            entries: 0,
            has_boost: false,
        }
    }

    pub fn push(&mut self, entry: &Entry) -> Result<()> {
        self.bytes += write_row(&mut self.file, entry).map_err(temporary_error)? as u64;
        self.entries += 1;
        self.has_boost |= entry.boost != 0.0;
        Ok(())
    }

    /// Everything pushed. Nothing more may be pushed after this.
    pub fn reader(&mut self) -> Result<impl BufRead> {
        self.file.rewind().map_err(temporary_error)?;
        Ok(BufReader::with_capacity(1 << 16, self.file.get_mut()))
    }

    pub fn each(&mut self, mut visit: impl FnMut(u32, Entry) -> Result<()>) -> Result<()> {
        let mut reader = self.reader()?;
        let mut number = 0;
        while let Some(entry) = read_entry(&mut reader)? {
            visit(number, entry)?;
            number += 1;
        }
        Ok(())
    }
}

/// The next entry in a spool's bytes.
pub fn read_entry(reader: &mut impl BufRead) -> Result<Option<Entry>> {
    let damaged = || Error::damaged("a stored document");
    let row = read_row(reader).map_err(|error| error.downcast().unwrap_or_else(|_| damaged()))?;
    row.map(|bytes| postcard::from_bytes(&bytes).map_err(|_| damaged())).transpose()
}

/// Words are sorted in runs of about this many occurrences, each on one core.
const RUN: usize = 1 << 16;
/// How many shares are dealt out in one pass, each to a file of its own.
const MOST_FILES: usize = 128;
/// The most bytes that a word and its occurrence take in such a file.
const LONGEST_DEALT: usize = 32;

#[derive(Clone, Copy)]
pub struct Plan {
    /// The size of the vocabulary.
    pub words: usize,
    pub repeats: Repeats,
    /// About how many bytes of occurrences to hold at a time.
    pub budget: usize,
    /// Whether to count pairs and triples too.
    pub with_grams: bool,
}

/// Counts a spool. `progress` hears the share done, and can stop the work with an error.
pub fn count(spool: &mut Spool, plan: Plan, progress: &mut dyn FnMut(f32) -> Result<()>) -> Result<Tally> {
    let Plan { words, repeats, budget, .. } = plan;
    let mut tally = Tally { entry_count: spool.entries, ..Tally::default() };
    if spool.entries == 0 {
        return Ok(tally);
    }
    let mut starts = vec![0usize; words + 1];
    let mut sorter = Sorter::<Box<[WordId]>, u32>::new(budget);
    spool.each(|number, entry| {
        tally.filled_entries += u32::from(!entry.passages.is_empty());
        occurrences(&entry, number, |word, _| starts[word.index() + 1] += 1);
        for (whole, weight) in wholes(&entry, repeats) {
            sorter.push(whole.into(), weight, size_of_val(whole))?;
        }
        Ok(())
    })?;
    let mut distinct = GrowingRows::default();
    sorter.each_sum(|whole, count| distinct.push_row(bytemuck::cast_slice(&whole), &[count]))?;
    let distinct = distinct.finish()?;
    (tally.wholes, tally.whole_counts) = (distinct.rows, distinct.counts);
    (1..=words).for_each(|word| starts[word] += starts[word - 1]);
    Error::check_limit("the text of one index", starts[words], u32::MAX as usize, "words")?;
    let (shares, mut growing) = (cut(&starts, 0..words, budget / size_of::<Occurrence>()), Growing::default());
    for shares in shares.chunks(MOST_FILES) {
        let mut files = if shares.len() > 1 { deal(spool, shares)? } else { Vec::new() }.into_iter();
        for share in shares {
            progress(starts[share.start] as f32 / starts[words].max(1) as f32)?;
            let mut gathered = gather(spool, files.next(), &starts, share)?;
            for part in count_share(&mut gathered, &starts, share.clone(), plan) {
                growing.extend(&part)?;
            }
        }
    }
    growing.finish(tally)
}

/// Cuts some words into ranges of at most `size` occurrences, or of one word that has more.
/// `starts` has the number of occurrences before each word.
fn cut(starts: &[usize], words: Range<usize>, size: usize) -> Vec<Range<usize>> {
    let (mut ranges, mut first) = (Vec::new(), words.start);
    while first < words.end {
        let end = (starts.partition_point(|&start| start <= starts[first] + size) - 1).clamp(first + 1, words.end);
        ranges.push(first..end);
        first = end;
    }
    ranges
}

/// Writes the occurrences of each share to a file of its own.
fn deal(spool: &mut Spool, shares: &[Range<usize>]) -> Result<Vec<File>> {
    let new_file = |_| tempfile::tempfile().map(|file| BufWriter::with_capacity(1 << 17, file));
    let mut files: Vec<_> = shares.iter().map(new_file).collect::<io::Result<_>>().map_err(temporary_error)?;
    let (first, mut share_of) = (shares[0].start, Vec::new());
    for (n, share) in shares.iter().enumerate() {
        share_of.resize(share.end - first, n as u8);
    }
    spool.each(|number, entry| {
        let (mut written, mut bytes) = (Ok(()), [0; LONGEST_DEALT]);
        occurrences(&entry, number, |word, occurrence| {
            if let (Some(&share), Ok(())) = (share_of.get(word.index().wrapping_sub(first)), &written) {
                let packed = postcard::to_slice(&(word, occurrence), &mut bytes).expect("six numbers fit");
                written = files[usize::from(share)].write_all(packed);
            }
        });
        written.map_err(temporary_error)
    })?;
    let rewound = |mut file: BufWriter<File>| file.rewind().and_then(|()| Ok(file.into_inner()?));
    files.into_iter().map(rewound).collect::<io::Result<_>>().map_err(temporary_error)
}

/// A share's occurrences in the order of their words, from its file if it has one.
fn gather(spool: &mut Spool, dealt: Option<File>, starts: &[usize], share: &Range<usize>) -> Result<Vec<Occurrence>> {
    let mut gathered = vec![Occurrence::default(); starts[share.end] - starts[share.start]];
    let mut next: Vec<usize> = starts[share.clone()].iter().map(|start| start - starts[share.start]).collect();
    let mut place = |word: WordId, occurrence| {
        if let Some(next) = next.get_mut(word.index().wrapping_sub(share.start)) {
            gathered[*next] = occurrence;
            *next += 1;
        }
    };
    match dealt {
        Some(file) => {
            let mapping = Mapping::new(&file).map_err(temporary_error)?;
            let mut rest = mapping.bytes();
            while let Ok(((word, occurrence), after)) = postcard::take_from_bytes(rest) {
                place(word, occurrence);
                rest = after;
            }
        }
        None => spool.each(|number, entry| {
            occurrences(&entry, number, &mut place);
            Ok(())
        })?,
    }
    Ok(gathered)
}

/// The rows of a share's words, as a tally for each run of them.
fn count_share(mut gathered: &mut [Occurrence], starts: &[usize], share: Range<usize>, plan: Plan) -> Vec<Tally> {
    let mut runs = Vec::new();
    for words in cut(starts, share, RUN) {
        let run;
        (run, gathered) = gathered.split_at_mut(starts[words.end] - starts[words.start]);
        runs.push((words, run));
    }
    let count_run = |(words, run): (Range<usize>, &mut [Occurrence])| {
        if !plan.with_grams {
            run.iter_mut().for_each(|occurrence| occurrence.second = WordId::UNKNOWN.0);
        }
        let (mut part, offset) = (Tally::default(), starts[words.start]);
        for word in words {
            part.push_word(&mut run[starts[word] - offset..starts[word + 1] - offset], plan.repeats);
        }
        part
    };
    parallel::map(runs, count_run)
}

/// Lays out ready-made counts of words, pairs and triples, whose unused places are unknown
/// words. A word or pair with no count of its own gets the sum of those that contain it.
pub fn from_grams(mut grams: Vec<([WordId; 3], u64)>, words: usize) -> Tally {
    const END: WordId = WordId::UNKNOWN;
    let mut tally = Tally::default();
    if grams.is_empty() {
        return tally;
    }
    grams.par_sort_unstable();
    let sum = |grams: &[([WordId; 3], u64)]| grams.iter().map(|gram| gram.1).fold(0, u64::saturating_add);
    let mut places = vec![[0u64; 4]; words];
    for (gram, count) in &grams {
        for (at, word) in gram.iter().enumerate().filter(|(_, word)| **word != END) {
            let place = &mut places[word.index()][if gram[1] == END { 3 } else { at }];
            *place = place.saturating_add(*count);
        }
    }
    let word_count =
        |places: &[u64; 4]| if places[3] > 0 { places[3] } else { places[0].max(places[1]).max(places[2]) };
    let scale = places.iter().flatten().max().map_or(1, |most| most / u64::from(u32::MAX) + 1);
    let scaled = |count: u64| u32::try_from(count.div_ceil(scale)).unwrap_or(u32::MAX);
    let mut rest = &grams[..];
    for (word, places) in places.iter().enumerate() {
        let own;
        (own, rest) = rest.split_at(rest.iter().take_while(|gram| gram.0[0].index() == word).count());
        for pair in own.chunk_by(|a, b| a.0[1] == b.0[1]).filter(|pair| pair[0].0[1] != END && sum(pair) > 0) {
            let (triples, alone) = pair.split_at(pair.partition_point(|gram| gram.0[2] != END));
            triples.chunk_by(|a, b| a.0 == b.0).for_each(|same| tally.triples.push(same[0].0[2].0, scaled(sum(same))));
            tally.triples.rows.end_row();
            tally.pairs.push(pair[0].0[1].0, scaled(if sum(alone) > 0 { sum(alone) } else { sum(triples) }));
        }
        tally.pairs.rows.end_row();
        tally.counts.push(scaled(word_count(places)));
    }
    tally.in_wholes = vec![0; words].into();
    tally
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::counts::entry::Passage;
    use crate::tables::layout::rows::Rows;

    #[test]
    fn the_tables_are_the_same_in_any_budget() {
        const WORDS: u32 = 400;
        let counted = |budget| {
            let (mut spool, mut random) = (Spool::new(budget), fastrand::Rng::with_seed(1));
            for _ in 0..200 {
                let words = (0..random.usize(1..30)).map(|_| WordId(random.u32(..WORDS).min(random.u32(..WORDS))));
                let passages = vec![Passage::new(0, 1, false, words.collect())];
                spool.push(&Entry { passages, ..Entry::default() }).unwrap();
            }
            let plan = Plan { words: WORDS as usize, repeats: Repeats::Add, budget, with_grams: true };
            count(&mut spool, plan, &mut |_| Ok(())).unwrap()
        };
        let whole = counted(1 << 20);
        assert!(whole.is_sound(WORDS as usize) && whole.pairs.counts.len() > 2_000);
        assert_eq!(whole.pairs.counts.bytes(), 0, "it has moved to a file");
        // The smallest needs more files than one pass has.
        for budget in [100, 5_000] {
            assert!(counted(budget) == whole, "{budget}");
        }
        let again = Rows::grouped(whole.entries.len(), |add| {
            (0..whole.entries.len()).for_each(|row| whole.entries.row(row).iter().for_each(|&item| add(row, item)));
        });
        assert!(again == whole.entries && again.items.bytes() == 0);
    }
}
