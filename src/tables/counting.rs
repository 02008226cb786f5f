//! Counts entries into a [`Tally`] within a memory budget.
//!
//! Entries wait in a [`Spool`], which moves to disk as it grows. Each pass over it gathers the
//! occurrences of as many words as the budget holds, and sorts them on every core.

use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::Path;

use foldhash::HashMap;
use rayon::prelude::*;
use tempfile::SpooledTempFile;

use super::entry::Entry;
use super::tally::{Occurrence, Repeats, Tally, occurrences, phrases};
use super::vocabulary::WordId;
use crate::error::{Error, Result};

/// Entries in order, each as its length in four bytes and then its postcard form.
pub struct Spool {
    file: io::BufWriter<SpooledTempFile>,
    pub bytes: u64,
    pub entries: u32,
}

pub fn spool_error(cause: io::Error) -> Error {
    Error::Io { path: Path::new(&std::env::temp_dir()).into(), cause }
}

impl Spool {
    /// A spool that stays in memory up to `budget` bytes.
    pub fn new(budget: usize) -> Self {
        Self { file: io::BufWriter::with_capacity(1 << 16, SpooledTempFile::new(budget)), bytes: 0, entries: 0 }
    }

    pub fn push(&mut self, entry: &Entry) -> Result<()> {
        let packed = postcard::to_stdvec(entry).expect("an entry is plain data");
        self.file
            .write_all(&(packed.len() as u32).to_le_bytes())
            .and_then(|()| self.file.write_all(&packed))
            .map_err(spool_error)?;
        self.bytes += 4 + packed.len() as u64;
        self.entries += 1;
        Ok(())
    }

    /// Everything pushed. Nothing more may be pushed after this.
    pub fn reader(&mut self) -> Result<impl BufRead> {
        self.file.rewind().map_err(spool_error)?;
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
    let failed = |error: io::Error| error.downcast().unwrap_or_else(|_| Error::damaged("a stored document"));
    if reader.fill_buf().map_err(failed)?.is_empty() {
        return Ok(None);
    }
    let (mut length, mut packed) = ([0; 4], Vec::new());
    reader.read_exact(&mut length).map_err(failed)?;
    reader.take(u32::from_le_bytes(length).into()).read_to_end(&mut packed).map_err(failed)?;
    postcard::from_bytes(&packed).map(Some).map_err(|_| Error::damaged("a stored document"))
}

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
    let Plan { words, repeats, budget, with_grams } = plan;
    /// Words are sorted in runs of about this many occurrences, each on one core.
    const RUN: usize = 1 << 16;
    let mut tally = Tally { entry_count: spool.entries, ..Tally::default() };
    if spool.entries == 0 {
        return Ok(tally);
    }
    let mut starts = vec![0usize; words + 1];
    let mut whole: HashMap<Box<[WordId]>, u32> = HashMap::default();
    spool.each(|number, entry| {
        tally.filled_entries += u32::from(!entry.passages.is_empty());
        occurrences(&entry, number, |word, _| starts[word.index() + 1] += 1);
        for (phrase, weight) in phrases(&entry, repeats) {
            let count = whole.entry(phrase.into()).or_default();
            *count = count.saturating_add(weight);
        }
        Ok(())
    })?;
    let mut whole: Vec<_> = whole.into_iter().collect();
    whole.par_sort_unstable();
    for (phrase, count) in whole {
        tally.phrases.push_row(phrase.iter().map(|word| word.0));
        tally.phrase_counts.push(count);
    }
    (1..=words).for_each(|word| starts[word] += starts[word - 1]);
    Error::check_limit("the text of one index", starts[words], u32::MAX as usize, "words")?;
    // The end of the longest range of words from `first` that has at most `size` occurrences.
    let end_of =
        |first: usize, size: usize| (starts.partition_point(|&start| start <= starts[first] + size) - 1).max(first + 1);
    let (mut first, mut parts) = (0, Vec::new());
    while first < words {
        progress(starts[first] as f32 / starts[words].max(1) as f32)?;
        let end = end_of(first, budget / size_of::<Occurrence>());
        let mut gathered = vec![Occurrence::default(); starts[end] - starts[first]];
        let mut next: Vec<usize> = starts[first..end].iter().map(|start| start - starts[first]).collect();
        spool.each(|number, entry| {
            occurrences(&entry, number, |word, occurrence| {
                if let Some(next) = next.get_mut(word.index().wrapping_sub(first)) {
                    gathered[*next] =
                        if with_grams { occurrence } else { Occurrence { second: WordId::UNKNOWN.0, ..occurrence } };
                    *next += 1;
                }
            });
            Ok(())
        })?;
        let (mut runs, mut rest) = (Vec::new(), &mut gathered[..]);
        while first < end {
            let run_end = end_of(first, RUN).min(end);
            let run;
            (run, rest) = rest.split_at_mut(starts[run_end] - starts[first]);
            runs.push((first..run_end, run));
            first = run_end;
        }
        let count_run = |(words, run): (std::ops::Range<usize>, &mut [Occurrence])| {
            let (mut part, offset) = (Tally::default(), starts[words.start]);
            words.for_each(|word| part.push_word(&mut run[starts[word] - offset..starts[word + 1] - offset], repeats));
            // A copy has no spare capacity.
            part.clone()
        };
        parts.par_extend(runs.into_par_iter().map(count_run));
    }
    tally.join(parts);
    Ok(tally)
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
    tally.in_phrases = vec![0; words].into();
    tally
}
