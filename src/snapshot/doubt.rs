//! Which of the index's own words are typos: `atachment` twice, beside `attachment` 64 times.
//!
//! A word is in doubt when no lexicon has it, a far commoner word is one edit away, and the two
//! keep the same company. The answer is worked out once for each word and remembered.

use std::sync::Arc;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::Snapshot;
use crate::evidence::dictionary::is_correction;
use crate::evidence::entry::Entry;
use crate::evidence::searches::field;
use crate::evidence::similarity::Company;
use crate::evidence::vocabulary::WordId;
use crate::text::distance::Pattern;

const UNSETTLED: u8 = u8::MAX;
/// Doubt is kept in tenths of a nat.
const UNIT: f32 = 0.1;
/// Shorter words are one edit from too many others for that to mean anything.
const SHORTEST: usize = 4;
/// How many times commoner a rival must be: to raise doubt, to raise it with no context to go
/// by, and to make the word a typo.
const RIVAL: f32 = 4.0;
const RIVAL_WITHOUT_CONTEXT: f32 = 30.0;
const TYPO: f32 = 8.0;

fn stored(ratio: f32) -> u8 {
    ((ratio.ln() / UNIT).ceil() as u8).min(UNSETTLED - 1)
}

#[derive(Clone)]
pub struct Doubts(Arc<[AtomicU8]>);

impl Doubts {
    pub fn new(known: &[u8], words: usize) -> Self {
        Self((0..words).map(|word| AtomicU8::new(known.get(word).copied().unwrap_or(UNSETTLED))).collect())
    }
}

impl Snapshot {
    /// The log of how many times commoner the word's rival is, or 0 if it has none.
    #[inline]
    pub fn doubt(&self, word: WordId) -> f32 {
        let Some(cell) = self.doubts.0.get(word.index()) else { return 0.0 };
        if cell.load(Relaxed) == UNSETTLED {
            cell.store(self.weigh_doubt(word), Relaxed);
        }
        f32::from(cell.load(Relaxed)) * UNIT
    }

    /// Whether the word should never be offered: it is in doubt, or its users mostly abandon it.
    pub fn is_typo(&self, word: WordId) -> bool {
        let abandoned =
            || self.log.in_field(word, field::ABANDONED) > self.log.totals(word).count + self.corpus.totals(word).count;
        self.doubt(word) >= TYPO.ln()
            || (!self.log.is_empty() && abandoned() && !self.is_listed(word))
            || self.is_fruitless(word)
    }

    /// Whether only the log has the word, and no search for it ever led to a click.
    pub fn is_fruitless(&self, word: WordId) -> bool {
        let is_elsewhere =
            || self.corpus.totals(word).count + self.counts.totals(word).count.min(1) > 0 || self.is_listed(word);
        self.log.totals(word).count > 0 && !is_elsewhere() && self.log.in_field(word, field::SEARCHED) == 0
    }

    /// Works out every word's doubt, and gives them as they are stored.
    pub(super) fn settle_doubts(&mut self) -> Vec<u8> {
        let all: Vec<u8> =
            (0..self.vocabulary.len() as u32).into_par_iter().map(|word| self.weigh_doubt(WordId(word))).collect();
        self.doubts = Doubts::new(&all, all.len());
        all
    }

    fn weigh_doubt(&self, word: WordId) -> u8 {
        let (symbols, probability) = (self.vocabulary.symbols(word), self.probability(word));
        if symbols.len() < SHORTEST
            || probability == 0.0
            || self.is_listed(word)
            || !is_correction(self.vocabulary.text(word))
        {
            return 0;
        }
        // Two words run together have their pair as a rival: `detroittigers`.
        let apart = |[left, right]: [WordId; 2]| {
            let (apart, together) = self.texts().fold((0.0, 0.0), |(apart, together), text| {
                (
                    apart + text.pair(left, right) as f32 / text.total as f32,
                    together + text.totals(word).count as f32 / text.total as f32,
                )
            });
            apart / together
        };
        let halves = self
            .halves(symbols)
            .into_iter()
            .filter(|halves| halves.iter().all(|&half| self.vocabulary.symbols(half).len() > 2));
        if let Some(ratio) = halves.map(apart).find(|&ratio| ratio >= TYPO) {
            return stored(ratio);
        }
        let mut rivals = Vec::new();
        self.one_edit_from(word, |other| {
            let (theirs, ratio) = (self.vocabulary.symbols(other), self.probability(other) / probability);
            let is_plural = symbols.strip_suffix(b"s") == Some(theirs) || theirs.strip_suffix(b"s") == Some(symbols);
            if ratio >= RIVAL && !self.is_only_english(other) && !is_plural && theirs != symbols {
                rivals.push((ratio, other));
            }
        });
        if rivals.is_empty() {
            return 0;
        }
        let company = Company::of(word, [&*self.corpus, &*self.log]);
        let agrees = |&&(ratio, rival): &&(f32, WordId)| {
            company.compare(rival).map_or(ratio >= RIVAL_WITHOUT_CONTEXT, |alike| alike.shared >= 0.75)
        };
        rivals.sort_by(|a, b| b.0.total_cmp(&a.0));
        rivals.iter().take(4).find(agrees).map_or(0, |&(ratio, _)| stored(ratio))
    }

    fn one_edit_from(&self, word: WordId, mut visit: impl FnMut(WordId)) {
        if let Some(pattern) = Pattern::new(self.vocabulary.symbols(word)) {
            for (first, dictionary) in self.vocabulary.own() {
                dictionary.near(&pattern, 1, |n, _| visit(WordId(first + n)));
            }
        }
    }

    /// Unsettles the doubt of the words of changed entries, and of those they may be rivals of.
    pub(super) fn forget_doubts<'a>(&mut self, entries: impl Iterator<Item = &'a Entry> + Clone) {
        let mut changed: Vec<WordId> = entries.clone().flat_map(Entry::words).collect();
        changed.sort_unstable();
        changed.dedup();
        let mut known: Vec<u8> = self.doubts.0.iter().map(|cell| cell.load(Relaxed)).collect();
        let mut forget = |word: WordId| known.get_mut(word.index()).into_iter().for_each(|doubt| *doubt = UNSETTLED);
        for word in changed {
            forget(word);
            self.one_edit_from(word, &mut forget);
        }
        for pair in entries.flat_map(|entry| &entry.passages).flat_map(|passage| passage.words.windows(2)) {
            self.spellings(&[self.vocabulary.symbols(pair[0]), self.vocabulary.symbols(pair[1])].concat())
                .for_each(&mut forget);
        }
        self.doubts = Doubts::new(&known, self.vocabulary.len());
    }
}
