//! A counted text as queries see it: a fixed [`Tally`], with recent changes laid over it.
//!
//! Every count is exact after any additions and removals. A changed word gets a [`Touched`]
//! that holds its new values; anything it does not list is still read from the tally.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::bitmaps::Bitmaps;
use super::entry::Entry;
use super::grams::Grams;
use super::pair_filter::{PairFilter, RecentFilter};
use super::tally::{self, Occurrence, Packed, Repeats, Tally};
use crate::tables::layout::array::Array;
use crate::tables::layout::image::mappable;
use crate::tables::layout::narrow::List;
use crate::tables::layout::pages::Pages;
use crate::tables::layout::rows::{NarrowRows, Rows};
use crate::tables::layout::sorted::Sorted;
use crate::tables::words::mask::{Mask, Visible};
use crate::tables::words::vocabulary::WordId;

/// Which neighbours of a word are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The words that come just before it.
    Before,
    /// The words that come just after it.
    After,
}

impl Side {
    pub(crate) fn opposite(self) -> Self {
        if self == Self::After { Self::Before } else { Self::After }
    }

    /// A word and its neighbour on this side, in the order of the text.
    #[inline]
    pub(crate) fn pair(self, word: WordId, neighbour: WordId) -> [WordId; 2] {
        if self == Self::After { [word, neighbour] } else { [neighbour, word] }
    }
}

/// What is known of one word, in half a cache line.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Totals {
    pub count: u32,
    pub in_wholes: u32,
    pub entries: u32,
    /// How often any word follows it.
    pub followed: u32,
    /// How many distinct words follow it, and how many precede it.
    pub followers: u32,
    pub leaders: u32,
    /// The sum of the squared counts of its pairs: the squared length of its context vector.
    pub squares: f64,
}

impl Totals {
    /// What is left of them if the word stands once in each visible document that has it.
    fn among(self, visible: &dyn Visible, word: WordId) -> Self {
        let entries = visible.word(word);
        let count = self.count.min(entries);
        Self {
            count,
            in_wholes: if self.in_wholes > 0 { self.in_wholes.min(visible.in_names(word)) } else { 0 },
            entries,
            followed: count,
            followers: count,
            leaders: count,
            squares: self.squares.min(2.0 * f64::from(count).powi(2)),
        }
    }
}

/// The tally and what is derived from it.
#[derive(Default)]
struct Base {
    tally: Packed,
    totals: Array<Totals>,
    leaders: NarrowRows,
    pair_filter: PairFilter,
    bitmaps: Bitmaps,
    /// For each word, the first whole that starts with it or with a later word.
    first_wholes: Array<u32>,
}

mappable!(Base { totals, leaders, pair_filter, bitmaps, first_wholes } flat { tally });

impl Base {
    /// The pair's place among all pairs.
    #[inline]
    fn find_pair(&self, first: WordId, second: WordId) -> Option<usize> {
        if self.pair_filter.may_hold(first, second) { self.tally.pairs.find(first.index(), second.0) } else { None }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Pair {
    pub count: u32,
    /// How many distinct words follow the pair.
    pub followers: u32,
}

#[derive(Clone, Default)]
struct Touched {
    totals: Totals,
    pairs: Sorted<u32, Pair>,
    triples: Sorted<(u32, u32), u32>,
    /// Words that have come to precede this one.
    leaders: Sorted<u32, ()>,
    fields: Sorted<u32, u32>,
    /// Recent entries that hold the word, in order.
    entries: Vec<u32>,
    /// The wholes that start with the word.
    wholes: Sorted<Arc<[u32]>, u32>,
}

#[derive(Clone)]
pub struct Counted {
    repeats: Repeats,
    base: Arc<Base>,
    touched: Pages<Touched>,
    recent_pairs: RecentFilter,
    /// Removed entries, as bits.
    removed: Pages<u64>,
    next_entry: u32,
    /// Running words, entries that have any, and distinct pairs.
    total: u64,
    entries: u32,
    distinct_pairs: u32,
    /// The least count that a word can have, and how many words have it.
    least: u32,
    rarest: u32,
    mask: Mask,
}

mappable!(Counted {} flat { base } packed { repeats, next_entry, total, entries, distinct_pairs, least, rarest } unstored { touched, recent_pairs, removed, mask });

impl Counted {
    pub fn new(repeats: Repeats, tally: Tally) -> Self {
        Self::with_least(repeats, tally, 1)
    }

    /// What was built, without anything that has a lower count than `least`, and with no entries.
    pub fn built_at_least(&self, least: u32) -> Self {
        Self::with_least(self.repeats, self.tally().at_least(least), least)
    }

    /// A text whose counts are set one by one, and are never lower than `least`.
    pub fn empty(least: u32) -> Self {
        Self::with_least(Repeats::Once, Tally::default(), least)
    }

    fn with_least(repeats: Repeats, tally: Tally, least: u32) -> Self {
        let (words, tally) = (tally.counts.len(), tally.pack());
        let mut totals = vec![Totals::default(); words];
        let mut pair_filter = PairFilter::new(tally.pairs.len());
        for word in 0..words {
            for (follower, count) in tally.pairs.row(word) {
                pair_filter.add(WordId(word as u32), WordId(follower));
                let square = f64::from(count).powi(2);
                totals[follower as usize].leaders += 1;
                totals[follower as usize].squares += square;
                totals[word].squares += square;
                totals[word].followers += 1;
                totals[word].followed = totals[word].followed.saturating_add(count);
            }
            totals[word].count = tally.counts[word];
            totals[word].in_wholes = tally.in_wholes[word];
            totals[word].entries = tally.entries.row(word).len() as u32;
        }
        let leaders = Rows::grouped(words, |add| {
            (0..words)
                .for_each(|word| tally.pairs.words(word).for_each(|follower| add(follower as usize, word as u32)));
        });
        let mut first_wholes = Vec::new();
        for whole in 0..tally.wholes.len() {
            let first = tally.wholes.row(whole).first().map_or(0, |&word| word as usize + 1);
            first_wholes.resize(first_wholes.len().max(first), whole as u32);
        }
        Self {
            repeats,
            next_entry: tally.entry_count,
            total: tally.counts.iter().map(|&count| u64::from(count)).sum(),
            entries: tally.filled_entries,
            distinct_pairs: tally.pairs.len() as u32,
            least,
            rarest: tally.counts.iter().filter(|&&count| count == least).count() as u32,
            base: Arc::new(Base {
                bitmaps: Bitmaps::new(&tally),
                tally,
                totals: totals.into(),
                leaders: leaders.narrow(),
                pair_filter,
                first_wholes: first_wholes.into(),
            }),
            touched: Pages::default(),
            recent_pairs: RecentFilter::default(),
            removed: Pages::default(),
            mask: Mask::default(),
        }
    }

    /// The same text, with no count for what the mask hides.
    pub fn masked(&self, mask: Mask) -> Self {
        /// By Heaps' law, a text has about so many times the root of its length in words that it uses once.
        const USED_ONCE: f32 = 10.0;
        let mut masked = Self { mask, ..self.clone() };
        if let Some((documents, length)) = masked.recounted().map(|seen| (seen.documents(), seen.mean_length())) {
            let total = documents as f32 * length;
            (masked.entries, masked.total, masked.distinct_pairs) = (documents, total as u64, total as u32);
            masked.rarest = (USED_ONCE * total.sqrt()).min(total / 2.0) as u32;
        }
        masked
    }

    /// What is visible, if this is a corpus under a private mask. It is not known how often each document has a word,
    /// so the word then counts once for each visible one.
    #[inline]
    pub fn recounted(&self) -> Option<&dyn Visible> {
        self.mask.private().filter(|_| self.repeats == Repeats::Add && self.entries > 0)
    }

    /// What the mask leaves of the count of some words in a row.
    #[inline]
    fn seen(&self, words: &[WordId], count: u32) -> u32 {
        if count == 0 || !self.mask.hides_any() {
            return count;
        }
        match (self.recounted(), self.repeats) {
            (Some(visible), _) if count > 1 => count.min(visible.in_a_row(words)),
            (_, Repeats::Add) => count * u32::from(self.mask.shows_together(words)),
            (_, Repeats::Once) => count * u32::from(self.mask.shows_search(words)),
        }
    }

    /// What the mask leaves of a word's count, which is the most that it leaves of any words that include it.
    #[inline]
    fn seen_word(&self, word: WordId, count: u32) -> u32 {
        match self.recounted() {
            Some(visible) => count.min(visible.word(word)),
            None => count * u32::from(self.mask.shows(word)),
        }
    }

    /// Whether the mask shows some words that the text has in a row.
    #[inline]
    fn shows(&self, words: &[WordId]) -> bool {
        self.seen(words, 1) > 0
    }

    /// What the mask leaves of the count of a whole value. In a document, its words alone are not enough for that.
    #[inline]
    pub fn seen_whole(&self, value: &[u32], count: u32) -> u32 {
        let words = bytemuck::cast_slice(value);
        match (self.recounted(), self.repeats) {
            (Some(visible), _) => count.min(visible.title(words)),
            (None, Repeats::Add) => count * u32::from(self.mask.shows_title(words)),
            (None, Repeats::Once) => self.seen(words, count),
        }
    }

    /// The counts as they were built, without recent changes.
    pub fn tally(&self) -> &Packed {
        &self.base.tally
    }

    pub fn is_empty(&self) -> bool {
        self.total == 0
    }

    /// The number of running words.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The number of entries that have any words.
    pub fn entries(&self) -> u32 {
        self.entries
    }

    pub fn distinct_pairs(&self) -> u32 {
        self.distinct_pairs
    }

    /// Good and Turing's estimate of the share of new text that is words not seen here.
    pub fn unseen(&self) -> f32 {
        (self.least as f32 * self.rarest as f32 + 1.0) / (self.total + 1) as f32
    }

    #[inline]
    pub fn totals(&self, word: WordId) -> Totals {
        if !self.mask.shows(word) {
            return Totals::default();
        }
        let totals = match self.touched.get(word.index()) {
            Some(touched) => touched.totals,
            None => self.base.totals.get(word.index()).copied().unwrap_or_default(),
        };
        self.recounted().map_or(totals, |visible| totals.among(visible, word))
    }

    /// How often one, two or three words were seen in a row. Of more, the last three count.
    #[inline]
    pub fn count(&self, words: &[WordId]) -> u32 {
        match *words {
            [] => 0,
            // Many more words are asked for their counts than for their totals, and counts lie closer together.
            [only] if self.is_touched(only) => self.totals(only).count,
            [only] => self.seen_word(only, self.base.tally.counts.get(only.index()).copied().unwrap_or(0)),
            [first, second] => self.pair(first, second),
            [.., first, second, third] => self.triple([first, second, third]),
        }
    }

    /// The word's share of the running words.
    #[inline]
    pub fn share(&self, word: WordId) -> f32 {
        self.count(&[word]) as f32 / self.total.max(1) as f32
    }

    /// Says that a pair will soon be asked for.
    #[inline]
    pub fn prefetch_pair(&self, first: WordId, second: WordId) {
        self.base.pair_filter.prefetch(first, second);
        std::hint::black_box(self.recent_pairs.may_hold(first, second));
    }

    #[inline]
    pub fn pair(&self, first: WordId, second: WordId) -> u32 {
        let count = match self.recent_pair(first, second) {
            Some((pair, _)) => pair.count,
            None => self.base.find_pair(first, second).map_or(0, |at| self.base.tally.pairs.count_at(at)),
        };
        self.seen(&[first, second], count)
    }

    #[inline]
    fn recent_pair(&self, first: WordId, second: WordId) -> Option<(Pair, &Touched)> {
        if !self.has_changes() {
            return None;
        }
        self.base.pair_filter.prefetch(first, second);
        let touched = self.recent_pairs.may_hold(first, second).then(|| self.touched.get(first.index()))??;
        Some((touched.pairs.get(&second.0)?, touched))
    }

    /// The pair of the first two words, and the count of all three.
    #[inline]
    pub fn pair_and_triple(&self, [first, second, third]: [WordId; 3]) -> (Pair, u32) {
        let Tally { pairs, triples, .. } = &self.base.tally;
        let built = || {
            let Some(at) = self.base.find_pair(first, second) else { return Default::default() };
            (Pair { count: pairs.count_at(at), followers: triples.range(at).len() as u32 }, triples.count(at, third.0))
        };
        let (pair, triple) = match self.recent_pair(first, second) {
            Some((pair, touched)) => (pair, touched.triples.get(&(second.0, third.0)).unwrap_or_else(|| built().1)),
            None => built(),
        };
        if !self.mask.hides_any() {
            return (pair, triple);
        }
        let count = self.seen(&[first, second], pair.count);
        (Pair { count, followers: pair.followers.min(count) }, self.seen(&[first, second, third], triple).min(count))
    }

    pub fn triple(&self, words: [WordId; 3]) -> u32 {
        self.pair_and_triple(words).1
    }

    /// The count of `word` beside `neighbour`, which stands on the given side of it.
    #[inline]
    pub fn beside(&self, word: WordId, side: Side, neighbour: WordId) -> u32 {
        let [first, second] = side.pair(word, neighbour);
        self.pair(first, second)
    }

    /// The built and then the recent words on one side of `word`, each commonest first. A count may
    /// have fallen to zero.
    pub fn neighbours(&self, word: WordId, side: Side) -> impl Iterator<Item = WordId> {
        let [before, after] = [Side::Before, Side::After].map(|own| if own == side { word } else { WordId::UNKNOWN });
        let ([leaders, recent_leaders], pairs) = (self.leader_lists(before), &self.base.tally.pairs);
        let recent_leaders = recent_leaders.iter().filter(move |&leader| !leaders.has(leader));
        let recent_followers = self.touched.get(after.index()).map_or(&[][..], |touched| touched.pairs.keys());
        let recent_followers =
            recent_followers.iter().filter(move |&&other| pairs.find(after.index(), other).is_none());
        let built = leaders.iter().chain(pairs.words(after.index()));
        let all = built.chain(recent_leaders.chain(recent_followers.copied())).map(WordId);
        all.filter(move |&other| self.shows(&side.pair(word, other)))
    }

    /// The built and the recent words that precede `word`. One may be in both.
    #[inline]
    fn leader_lists(&self, word: WordId) -> [List<'_>; 2] {
        let touched = self.touched.get(word.index());
        [
            self.base.leaders.row(word.index()),
            touched.map_or_else(List::default, |touched| touched.leaders.keys().into()),
        ]
    }

    /// Up to `most` built and `most` recent followers of a word or a pair that pass `wanted`, with counts. `wanted` is told
    /// what a count is at most, since under a mask it takes long to find out just what it is.
    #[inline]
    pub fn followers(
        &self,
        before: &[WordId],
        most: usize,
        mut wanted: impl FnMut(WordId, u32) -> bool,
        mut visit: impl FnMut(WordId, u32),
    ) {
        let (Tally { pairs, triples, .. }, recent) = (&self.base.tally, self.touched.get(before[0].index()));
        // Hidden ones must not use up the number.
        let most = if self.mask.hides_any() { usize::MAX } else { most };
        let is_changed = |follower: u32| match *before {
            [_, second] => recent.is_some_and(|recent| recent.triples.get(&(second.0, follower)).is_some()),
            _ => recent.is_some_and(|recent| recent.pairs.get(&follower).is_some()),
        };
        let mut offer = |follower: u32, mut count: u32, is_built: bool| {
            let word = WordId(follower);
            if !wanted(word, count) || (is_built && is_changed(follower)) {
                return;
            }
            if self.mask.hides_any() {
                let (bound, mut words) = (self.seen_word(word, count), [before[0], before[before.len() - 1], word]);
                words[before.len()] = word;
                let words = &words[..=before.len()];
                count = match self.recounted() {
                    _ if bound < count && !wanted(word, bound) => 0,
                    // What is no phrase counts once at most.
                    Some(visible) if bound > 1 && !wanted(word, 1) => {
                        bound.min(visible.with_phrase(words).unwrap_or(0))
                    }
                    _ => self.seen(words, bound),
                };
            }
            if count > 0 {
                visit(word, count);
            }
        };
        let built = match *before {
            [first, second] => triples.row(self.base.find_pair(first, second).unwrap_or(pairs.len())),
            _ => pairs.row(before[0].index()),
        };
        for (follower, count) in built.take(most) {
            offer(follower, count, true);
        }
        match (recent, before) {
            (None, _) => {}
            (Some(Touched { triples, .. }), [_, second]) => {
                let [start, end] = [second.0, second.0.saturating_add(1)]
                    .map(|word| triples.keys().partition_point(|key| key.0 < word));
                (start..end).take(most).for_each(|at| offer(triples.keys()[at].1, triples.values()[at], false));
            }
            (Some(Touched { pairs, .. }), _) => {
                pairs
                    .keys()
                    .iter()
                    .zip(pairs.values())
                    .take(most)
                    .for_each(|(&word, pair)| offer(word, pair.count, false));
            }
        }
    }

    /// The table and the row of the words that follow a word or a pair, unless any of that may have changed.
    #[inline]
    pub fn built_followers(&self, words: &[WordId]) -> Option<(&Grams, usize)> {
        let Tally { pairs, triples, .. } = &self.base.tally;
        match *words {
            [first, ..] if self.is_touched(first) || self.mask.hides_any() => None,
            [only] => Some((pairs, only.index())),
            [first, second] => Some((triples, self.base.find_pair(first, second).unwrap_or(pairs.len()))),
            _ => None,
        }
    }

    /// Up to `most` built and `most` recent words that precede `word` and pass `wanted`, with counts.
    #[inline]
    pub fn leaders(
        &self,
        word: WordId,
        most: usize,
        mut wanted: impl FnMut(WordId) -> bool,
        mut visit: impl FnMut(WordId, u32),
    ) {
        for leaders in self.leader_lists(word) {
            for leader in leaders.iter().map(WordId).filter(|&leader| self.mask.shows(leader)).take(most) {
                let count = if wanted(leader) { self.pair(leader, word) } else { 0 };
                if count > 0 {
                    visit(leader, count);
                }
            }
        }
    }

    pub fn in_field(&self, word: WordId, field: u32) -> u32 {
        let recent = self.touched.get(word.index()).and_then(|touched| touched.fields.get(&field));
        self.seen(&[word], recent.unwrap_or_else(|| self.base.tally.fields.count(word.index(), field)))
    }

    /// Up to `most` built and `most` recent wholes that start with `words`, in order, with
    /// their counts.
    pub fn wholes_starting<'a>(&'a self, words: &[u32], most: usize) -> impl Iterator<Item = (&'a [u32], u32)> {
        let Tally { wholes, whole_counts, .. } = &self.base.tally;
        let first = words.first().map_or(usize::MAX - 1, |&word| word as usize);
        let bound = |word: usize| self.base.first_wholes.get(word).map_or(wholes.len(), |&at| at as usize);
        let (mut low, mut high) = (bound(first), bound(first + 1));
        let end = high;
        while low < high {
            let middle = low.midpoint(high);
            if wholes.row(middle) < words { low = middle + 1 } else { high = middle }
        }
        let recent = self.touched.get(first).map(|touched| &touched.wholes);
        let built =
            (low..end).map(|at| (wholes.row(at), whole_counts[at])).take_while(|(whole, _)| whole.starts_with(words));
        let is_shown = |(whole, _): &(&[u32], u32)| self.seen_whole(whole, 1) > 0;
        let built = built.filter(is_shown).take(most).filter(move |(whole, _)| {
            recent.is_none_or(|recent| recent.keys().binary_search_by(|key| (**key).cmp(whole)).is_err())
        });
        let recent = recent.into_iter().flat_map(move |recent| {
            let start = recent.keys().partition_point(|whole| **whole < *words);
            let wholes =
                recent.keys()[start..].iter().map(|whole| &**whole).zip(recent.values()[start..].iter().copied());
            wholes.take_while(|(whole, _)| whole.starts_with(words)).filter(is_shown).take(most)
        });
        built.chain(recent).filter(|&(_, count)| count > 0).map(|(whole, count)| (whole, self.seen_whole(whole, count)))
    }

    /// How often `words` are a whole title, name or search.
    pub fn whole(&self, words: &[u32]) -> u32 {
        if self.seen_whole(words, 1) == 0 {
            return 0;
        }
        self.wholes_starting(words, 1).find(|(whole, _)| *whole == words).map_or(0, |(_, count)| count)
    }

    /// The built and the recent entries that hold a word. Built ones may have been removed.
    pub fn holders(&self, word: WordId) -> [List<'_>; 2] {
        if !self.mask.shows(word) {
            return Default::default();
        }
        [
            self.base.tally.entries.row(word.index()),
            self.touched.get(word.index()).map_or_else(List::default, |touched| touched.entries[..].into()),
        ]
    }

    pub fn bitmaps(&self) -> &Bitmaps {
        &self.base.bitmaps
    }

    pub fn mask(&self) -> &Mask {
        &self.mask
    }

    /// How many entries have had a number.
    pub fn numbered(&self) -> u32 {
        self.next_entry
    }

    /// Whether anything has changed since the build.
    pub fn has_changes(&self) -> bool {
        !self.touched.is_empty()
    }

    /// Whether anything about the word has changed since the build.
    #[inline]
    pub fn is_touched(&self, word: WordId) -> bool {
        self.touched.get(word.index()).is_some()
    }

    /// Takes the removed entries out of a bitmap.
    pub fn clear_removed(&self, bits: &mut [u64]) {
        for (at, removed) in self.removed.slots() {
            bits[at] &= !removed;
        }
    }

    pub fn is_removed(&self, entry: u32) -> bool {
        self.removed.get(entry as usize / 64).is_some_and(|bits| bits >> (entry % 64) & 1 == 1)
    }

    /// Counts some entries out, each by its number, and others in. Gives the numbers of those.
    pub fn replace(&mut self, removed: &[(u32, Entry)], added: &[Entry]) -> Vec<u32> {
        for &(number, ref entry) in removed {
            *self.removed.edit(number as usize / 64, || 0) |= 1 << (number % 64);
            self.change(entry, number, -1);
        }
        let first = self.next_entry;
        for entry in added {
            self.change(entry, self.next_entry, 1);
            self.next_entry += 1;
        }
        (first..self.next_entry).collect()
    }

    fn touch(&mut self, word: WordId) -> &mut Touched {
        let totals = self.totals(word);
        self.touched.edit(word.index(), || Touched { totals, ..Touched::default() })
    }

    fn change(&mut self, entry: &Entry, number: u32, sign: i64) {
        let moved = |count: u32, by: u32| (i64::from(count) + sign * i64::from(by)).clamp(0, u32::MAX.into()) as u32;
        self.entries = moved(self.entries, u32::from(!entry.passages.is_empty()));
        let mut all = Vec::new();
        tally::occurrences(entry, number, |word, occurrence| all.push((word, occurrence)));
        all.sort_unstable_by_key(|&(word, _)| word);
        for same in all.chunk_by(|a, b| a.0 == b.0) {
            let (word, mut by): (_, Tally) = (same[0].0, Tally::default());
            by.push_word(&mut same.iter().map(|pair| pair.1).collect::<Vec<Occurrence>>(), self.repeats);
            for (field, by) in by.fields.row(0) {
                self.set_in_field(word, field, moved(self.in_field(word, field), by));
            }
            for (at, (second, pair_by)) in by.pairs.row(0).enumerate() {
                let second = WordId(second);
                for (third, by) in by.triples.row(at) {
                    let words = [word, second, WordId(third)];
                    self.set_triple(words, moved(self.triple(words), by));
                }
                self.set_pair(word, second, moved(self.pair(word, second), pair_by));
            }
            let Totals { count, in_wholes, .. } = self.totals(word);
            self.set_word(word, moved(count, by.counts[0]), moved(in_wholes, by.in_wholes[0]));
            let Touched { totals, entries, .. } = self.touch(word);
            totals.entries = moved(totals.entries, 1);
            match entries.binary_search(&number) {
                Ok(at) => _ = entries.remove(at),
                Err(at) if sign > 0 => entries.insert(at, number),
                Err(_) => {}
            }
        }
        for (words, weight) in tally::wholes(entry, self.repeats).into_iter().filter(|whole| !whole.0.is_empty()) {
            let whole: Vec<u32> = words.iter().map(|word| word.0).collect();
            self.set_whole(&whole, moved(self.whole(&whole), weight));
        }
    }

    pub fn set_word(&mut self, word: WordId, count: u32, in_wholes: u32) {
        let totals = &mut self.touch(word).totals;
        let old = std::mem::replace(&mut totals.count, count);
        totals.in_wholes = in_wholes;
        self.total = self.total + u64::from(count) - u64::from(old);
        self.rarest = self.rarest + u32::from(count == self.least) - u32::from(old == self.least);
    }

    pub fn set_in_field(&mut self, word: WordId, field: u32, count: u32) {
        self.touch(word).fields.set(field, count);
    }

    pub fn set_pair(&mut self, first: WordId, second: WordId, count: u32) {
        let (pair, _) = self.pair_and_triple([first, second, WordId::UNKNOWN]);
        let squares = f64::from(count).powi(2) - f64::from(pair.count).powi(2);
        self.distinct_pairs = distinct(self.distinct_pairs, pair.count, count);
        self.recent_pairs.add(first, second, self.base.tally.pairs.len());
        let Touched { totals, pairs, .. } = self.touch(first);
        pairs.set(second.0, Pair { count, ..pair });
        totals.followed = totals.followed.saturating_sub(pair.count).saturating_add(count);
        totals.followers = distinct(totals.followers, pair.count, count);
        totals.squares += squares;
        let Touched { totals, leaders, .. } = self.touch(second);
        totals.leaders = distinct(totals.leaders, pair.count, count);
        totals.squares += squares;
        if pair.count == 0 {
            leaders.set(first.0, ());
        }
    }

    pub fn set_triple(&mut self, [first, second, third]: [WordId; 3], count: u32) {
        let (pair, old) = self.pair_and_triple([first, second, third]);
        self.recent_pairs.add(first, second, self.base.tally.pairs.len());
        let Touched { pairs, triples, .. } = self.touch(first);
        triples.set((second.0, third.0), count);
        pairs.set(second.0, Pair { followers: distinct(pair.followers, old, count), ..pair });
    }

    pub fn set_whole(&mut self, words: &[u32], count: u32) {
        self.touch(WordId(words[0])).wholes.set(words.into(), count);
    }
}

/// A number of distinct things, after one's count has gone from `old` to `new`.
fn distinct(number: u32, old: u32, new: u32) -> u32 {
    (number + u32::from(new > 0)).saturating_sub(u32::from(old > 0))
}
