//! Sets of entries, narrowed word by word: the documents that hold what has been typed so far.

use arrayvec::ArrayVec;

use crate::order::Order;
use crate::tables::counts::bitmaps::is_dense;
use crate::tables::counts::counted::Counted;
use crate::tables::layout::bits::{self, has_bit, set_bits, spread};
use crate::tables::layout::narrow::List;
use crate::tables::layout::sorted::{ABREAST, keep_held};
use crate::tables::words::vocabulary::WordId;

/// A set of up to this many entries is a list, and a larger one is a bitmap.
const FEW: usize = 64;

#[derive(Clone)]
pub enum DocSet {
    All,
    Few(Vec<u32>),
    Many { bits: Vec<u64>, len: u32 },
}

impl DocSet {
    pub const NONE: Self = Self::Few(Vec::new());

    fn from_bits(bits: Vec<u64>) -> Self {
        let len = bits::count(&bits);
        if len as usize > FEW { Self::Many { bits, len } } else { Self::Few(spread(&bits, len, FEW)) }
    }

    /// The entries may be in any order, and may repeat.
    fn from_entries(mut entries: Vec<u32>, blocks: usize) -> Self {
        if entries.len() <= FEW {
            entries.sort_unstable();
            entries.dedup();
            return Self::Few(entries);
        }
        let (mut bits, mut len) = (vec![0u64; blocks], 0);
        for entry in entries {
            let block = &mut bits[entry as usize / 64];
            len += u32::from(*block >> (entry % 64) & 1 == 0);
            *block |= 1 << (entry % 64);
        }
        Self::Many { bits, len }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Few(list) if list.is_empty())
    }

    /// Whether it has an entry. [`All`](Self::All) has even those that were removed.
    pub fn contains(&self, entry: u32) -> bool {
        match self {
            Self::All => true,
            Self::Few(list) => list.binary_search(&entry).is_ok(),
            Self::Many { bits, .. } => has_bit(bits, entry),
        }
    }

    /// Up to `most` of the entries, evenly spaced. [`All`](Self::All) gives none.
    pub fn sample(&self, most: usize) -> Vec<u32> {
        match self {
            Self::All => Vec::new(),
            Self::Few(list) if list.len() <= most => list.clone(),
            Self::Few(list) => (0..most).map(|at| list[at * list.len() / most]).collect(),
            Self::Many { bits, len } => spread(bits, *len, most),
        }
    }
}

/// The entries that hold one word. Built ones may since have been removed.
struct Posting<'a> {
    built: List<'a>,
    bitmap: Option<&'a [u64]>,
    recent: List<'a>,
}

impl Posting<'_> {
    #[inline]
    fn holds(&self, entry: u32) -> bool {
        self.bitmap.map_or_else(|| self.built.has(entry), |bits| has_bit(bits, entry)) | self.recent.has(entry)
    }

    /// Keeps those of some built entries that it holds.
    fn keep_built(&self, entries: &mut ArrayVec<u32, ABREAST>) {
        match self.bitmap {
            Some(bits) => entries.retain(|entry| has_bit(bits, *entry)),
            None if entries.is_empty() => {}
            None => keep_held(entries, self.built),
        }
    }
}

/// A text's posting lists.
#[derive(Clone, Copy)]
pub struct Postings<'a> {
    text: &'a Counted,
}

impl<'a> Postings<'a> {
    pub fn new(text: &'a Counted) -> Self {
        Self { text }
    }

    /// A word's entries. Under a mask, those that it hides may be left out.
    fn of(self, word: WordId) -> Posting<'a> {
        match self.text.mask().listed(word) {
            Some(visible) => Posting { built: visible.into(), bitmap: None, recent: List::default() },
            None => self.of_all(word),
        }
    }

    fn of_all(self, word: WordId) -> Posting<'a> {
        let [built, recent] = self.text.holders(word);
        let has_bitmap = is_dense(built.len(), self.text.tally().entry_count as usize);
        Posting { built, recent, bitmap: if has_bitmap { self.text.bitmaps().of(word) } else { None } }
    }

    pub fn size(self, set: &DocSet) -> u32 {
        match set {
            DocSet::All => self.text.entries(),
            DocSet::Few(list) => list.len() as u32,
            DocSet::Many { len, .. } => *len,
        }
    }

    /// Those of `set` that hold any of `words`.
    pub fn narrow(self, set: &DocSet, words: &[WordId]) -> DocSet {
        let postings: Vec<Posting> = words.iter().map(|&word| self.of(word)).collect();
        if let DocSet::Few(list) = set {
            let (mut kept, mut length) = (list.clone(), 0);
            for &entry in list {
                // Nothing here branches on what a search finds, so the searches overlap.
                kept[length] = entry;
                length += usize::from(postings.iter().fold(false, |is_held, posting| is_held | posting.holds(entry)));
            }
            kept.truncate(length);
            return DocSet::Few(kept);
        }
        let blocks = (self.text.numbered() as usize).div_ceil(64);
        if postings.iter().all(|posting| posting.bitmap.is_none()) {
            let mut kept = Vec::with_capacity(postings.iter().map(|posting| posting.built.len()).sum());
            for list in postings.iter().flat_map(|posting| [posting.built, posting.recent]) {
                match set {
                    DocSet::Many { bits, .. } => kept.extend(list.iter().filter(|&entry| has_bit(bits, entry))),
                    _ => kept.extend(list.iter().filter(|&entry| !self.text.is_removed(entry))),
                }
            }
            return DocSet::from_entries(kept, blocks);
        }
        let mut bits = Vec::with_capacity(blocks);
        for bitmap in postings.iter().filter_map(|posting| posting.bitmap) {
            if bits.is_empty() {
                bits.extend_from_slice(bitmap);
            } else {
                bits.iter_mut().zip(bitmap).for_each(|(ours, theirs)| *ours |= theirs);
            }
        }
        bits.resize(blocks, 0);
        for posting in &postings {
            set_bits(&mut bits, if posting.bitmap.is_none() { posting.built } else { List::default() });
            set_bits(&mut bits, posting.recent);
        }
        match set {
            DocSet::Many { bits: mask, .. } => bits.iter_mut().zip(mask).for_each(|(ours, theirs)| *ours &= theirs),
            _ => self.text.clear_removed(&mut bits),
        }
        DocSet::from_bits(bits)
    }

    /// About how many of `set` are in some sorted lists of entries. It is 0 only if none is.
    pub fn count_listed(self, set: &DocSet, lists: [List; 2]) -> u32 {
        let count = |list: List| match set {
            DocSet::All if !self.text.has_changes() => list.len() as u32,
            DocSet::All => bits::estimate(list.len(), |at| u32::from(!self.text.is_removed(list.at(at)))),
            DocSet::Few(few) if few.len() < list.len() => few.iter().filter(|&&entry| list.has(entry)).count() as u32,
            DocSet::Few(few) => list.iter().filter(|entry| few.binary_search(entry).is_ok()).count() as u32,
            DocSet::Many { bits, len } => bits::among(bits, *len, list).min(*len),
        };
        count(lists[0]) + count(lists[1])
    }

    /// Whether an entry of the build held all of `words`, though it may have been removed since.
    pub fn any_built_held(self, words: &[WordId]) -> bool {
        let postings: Vec<Posting> = words.iter().map(|&word| self.of_all(word)).collect();
        let rarest = postings.iter().min_by_key(|posting| posting.built.len());
        rarest
            .is_some_and(|rarest| rarest.built.iter().any(|entry| postings.iter().all(|posting| posting.holds(entry))))
    }

    /// Whether one entry of `set` holds all of `words`.
    pub fn any_holds(self, set: &DocSet, words: &[WordId]) -> bool {
        let mut postings: Vec<Posting> = words.iter().map(|&word| self.of(word)).collect();
        postings.order_by_key(|posting| posting.built.len());
        let Some((rarest, others)) = postings.split_first() else { return !set.is_empty() };
        let has_others = |entry: u32| others.iter().all(|posting| posting.holds(entry));
        let mut holders = rarest.built.iter().chain(rarest.recent.iter());
        match set {
            DocSet::All => holders.any(|entry| !self.text.is_removed(entry) && has_others(entry)),
            DocSet::Few(list) => list.iter().any(|&entry| rarest.holds(entry) && has_others(entry)),
            // Common words are tried for 64 entries at once.
            DocSet::Many { bits, .. } if postings.iter().all(|posting| posting.bitmap.is_some()) => {
                let bitmaps = || postings.iter().filter_map(|posting| posting.bitmap);
                let held = |at: usize| bitmaps().fold(bits[at], |held, own| held & own.get(at).unwrap_or(&0));
                (0..bits.len()).any(|at| held(at) != 0)
                    || rarest.recent.iter().any(|entry| has_bit(bits, entry) && has_others(entry))
            }
            DocSet::Many { bits, .. } => holders.any(|entry| has_bit(bits, entry) && has_others(entry)),
        }
    }

    /// The number of entries that hold all of `words`. If the rarest word is in more than
    /// `sample` entries, it is estimated from that many, evenly spaced.
    pub fn together(self, words: &[WordId], sample: usize) -> f32 {
        let Some(&rarest) = words.iter().min_by_key(|&&word| self.text.totals(word).entries) else { return 0.0 };
        if !self.text.mask().shows_together(words) {
            return 0.0;
        }
        if let Some(visible) = self.text.recounted() {
            return visible.holding(words) as f32;
        }
        let lists = self.text.holders(rarest);
        let (step, mut found) = ((lists[0].len() + lists[1].len()).div_ceil(sample).max(1), 0);
        for (list, is_built) in lists.into_iter().zip([true, false]) {
            for first in (0..list.len()).step_by(step.saturating_mul(ABREAST)) {
                let mut entries = (first..list.len()).step_by(step).take(ABREAST).map(|at| list.at(at)).collect();
                for posting in words.iter().filter(|&&word| word != rarest).map(|&word| self.of_all(word)) {
                    if is_built { posting.keep_built(&mut entries) } else { keep_held(&mut entries, posting.recent) }
                }
                found += entries.iter().filter(|&&entry| !self.text.is_removed(entry)).count();
            }
        }
        (found * step) as f32
    }

    /// Just how many of `set` hold the word.
    pub fn count_exactly(self, set: &DocSet, word: WordId) -> u32 {
        let (DocSet::Many { bits, .. }, Posting { built, bitmap, recent }) = (set, self.of(word)) else {
            return self.count(set, word);
        };
        let among = |list: List| list.iter().filter(|&entry| has_bit(bits, entry)).count() as u32;
        bitmap.map_or_else(|| among(built), |bitmap| bits::count_shared(bitmap, bits)) + among(recent)
    }

    /// About how many of `set` hold the word. It is 0 only if none does.
    pub fn count(self, set: &DocSet, word: WordId) -> u32 {
        match set {
            DocSet::All => self.text.totals(word).entries,
            DocSet::Few(list) if list.is_empty() => 0,
            DocSet::Few(list) => match self.of(word) {
                Posting { built, recent, bitmap: None } => self.count_listed(set, [built, recent]),
                posting => list.iter().filter(|&&entry| posting.holds(entry)).count() as u32,
            },
            DocSet::Many { bits, len } => {
                let posting = self.of(word);
                let built = match posting.bitmap {
                    Some(bitmap) => bits::shared(bitmap, bits),
                    None => bits::among(bits, *len, posting.built),
                };
                (built + bits::among(bits, *len, posting.recent)).min(*len)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::builder::counting::{Plan, Spool, count};
    use crate::tables::counts::entry::{Entry, Passage};
    use crate::tables::counts::tally::Repeats;

    const WORDS: u32 = 8;

    proptest! {
        #![proptest_config(crate::seeded(48))]

        #[test]
        fn narrowing_finds_what_a_scan_finds(seed: u64, words in prop::collection::vec(0..WORDS, 1..4), other in 0..WORDS) {
            // Word n is in one entry of 2^n, so lists and bitmaps both come up.
            let mut random = fastrand::Rng::with_seed(seed);
            let mut entry = |_| {
                let words = (0..WORDS).filter(|word| random.u32(..1 << word) == 0).map(WordId).collect();
                Entry { passages: vec![Passage::new(0, 1, false, words)], ..Entry::default() }
            };
            let (all, mut spool): (Vec<Entry>, _) = ((0..1_500).map(&mut entry).collect(), Spool::new(1 << 20));
            all[..1_200].iter().for_each(|entry| spool.push(entry).unwrap());
            let plan = Plan { words: WORDS as usize, repeats: Repeats::Add, budget: 1 << 20, with_grams: true };
            let mut text = Counted::new(Repeats::Add, count(&mut spool, plan, &mut |_| Ok(())).unwrap());
            let removed: Vec<_> = (0..1_200).step_by(7).map(|n| (n, all[n as usize].clone())).collect();
            text.replace(&removed, &all[1_200..]);

            let postings = Postings::new(&text);
            let set = words.iter().fold(DocSet::All, |set, &word| postings.narrow(&set, &[WordId(word)]));
            let holds = |n: u32, word: u32| all[n as usize].words().any(|held| held.0 == word);
            let expected: Vec<u32> =
                (0..1_500).filter(|&n| !text.is_removed(n) && words.iter().all(|&word| holds(n, word))).collect();
            prop_assert_eq!(&set.sample(2_000), &expected);
            prop_assert!(set.sample(10).iter().all(|entry| expected.contains(entry)));
            let pair = [WordId(other), WordId(seed as u32 % WORDS)];
            let has_pair = |&n: &u32| pair.iter().all(|word| holds(n, word.0));
            prop_assert_eq!(postings.any_holds(&set, &pair), expected.iter().any(has_pair));
            prop_assert_eq!(postings.count(&set, WordId(other)) > 0, expected.iter().any(|&n| holds(n, other)));
        }
    }
}
