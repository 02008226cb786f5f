//! Finds the rows of words that may be phrases, and counts how each is used.
//!
//! The places that start with one word are sorted by the next, and so on for as long as they repeat.

use rayon::prelude::*;

use super::sample::{Sample, Sort};
use crate::parallel;
use crate::plain::Role;
use crate::tables::words::vocabulary::WordId;
use crate::text::joint::Gap;

/// Few people search for more words than this. The parts of a term count as one, and stop words as none.
const MOST_WORDS: usize = 6;
/// The most words in a phrase that is only a part of what stands between two breaks.
const MOST_WORDS_INSIDE: usize = 4;
/// The most keys in a phrase, with its stop words and each part of its terms.
const MOST_KEYS: usize = 12;
/// Among this few words of titles, one use is enough.
const FEW_TITLE_WORDS: usize = 120_000;
/// A phrase of text must be in two documents, and in three once there are this many words.
const MANY_WORDS: usize = 800_000;

/// What stands on one side of a candidate's uses. All but `distinct` are numbers of uses.
#[derive(Clone, Copy, Default)]
pub struct Side {
    pub breaks: u32,
    pub stop_words: u32,
    pub numbers: u32,
    pub hyphens: u32,
    /// Of the words that may belong to it: the uses of the commonest, and how many there are.
    pub commonest: u32,
    pub distinct: u32,
}

impl Side {
    /// The uses that end a run of words on this side.
    pub fn closed(&self) -> u32 {
        self.breaks + self.stop_words + self.numbers
    }
}

#[derive(Clone, Copy, Default)]
pub struct Candidate {
    /// Where in the sample one use starts, and its number of keys.
    pub start: u32,
    pub length: u8,
    pub uses: u32,
    pub documents: u32,
    pub in_titles: u32,
    pub in_facets: u32,
    /// Uses that are a whole value of a title or a facet, and those that are all that stands between two breaks.
    pub wholes: u32,
    pub fills: u32,
    /// Uses in text, not after a break, and those of them that have capitals.
    pub in_sentences: u32,
    pub capitalised: u32,
    /// Bit `n` says that key `n` starts with a capital, in the way that most of its uses are written.
    pub capitals: u16,
    pub before: Side,
    pub after: Side,
    /// Sums over its uses in titles of how far along they end, and over its documents of trust and of boost.
    pub position: f32,
    pub trust: f32,
    pub boost: f32,
}

impl Candidate {
    pub fn places(&self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + usize::from(self.length)
    }
}

pub fn candidates(sample: &Sample) -> Vec<Candidate> {
    let may_start = |&at: &u32| {
        let at = at as usize;
        let opens_title = sample.gap(at) == Gap::Break && sample.value(at).role != Role::Text;
        sample.gap(at) != Gap::Bound && (sample.sort(at) != Sort::Stop || opens_title)
    };
    let mut starts: Vec<u32> = (0..sample.words.len() as u32).filter(may_start).collect();
    starts.par_sort_unstable_by_key(|&at| (sample.words[at as usize], at));
    let groups = starts.chunk_by_mut(|&a, &b| sample.words[a as usize] == sample.words[b as usize]);
    let find = |starts: &mut [u32]| {
        let mut finder = Finder { sample, found: Vec::new(), neighbours: Vec::new() };
        finder.grow(starts, 1);
        finder.found
    };
    parallel::map(Vec::from_iter(groups), find).into_iter().flatten().collect()
}

struct Finder<'a> {
    sample: &'a Sample,
    found: Vec<Candidate>,
    neighbours: Vec<WordId>,
}

impl Finder<'_> {
    /// Counts the `length` keys that all of these sorted places start with, and what goes on from them.
    fn grow(&mut self, starts: &mut [u32], length: usize) {
        let sample = self.sample;
        let first = starts[0] as usize;
        let is_word = |&at: &usize| sample.gap(at) != Gap::Bound && sample.sort(at) != Sort::Stop;
        let words = (first..first + length).filter(is_word).count();
        if words > MOST_WORDS || (starts.len() == 1 && sample.value(first).role == Role::Text) {
            return;
        }
        if let Some(candidate) = self.count(starts, length).filter(|candidate| self.is_wanted(candidate, words)) {
            self.found.push(candidate);
        }
        if length == MOST_KEYS {
            return;
        }
        let next = |start: u32| {
            let at = start as usize + length;
            if sample.gap(at) == Gap::Break { WordId::UNKNOWN } else { sample.words[at] }
        };
        starts.sort_by_cached_key(|&start| next(start));
        for same in starts.chunk_by_mut(|&a, &b| next(a) == next(b)) {
            if next(same[0]) != WordId::UNKNOWN {
                self.grow(same, length + 1);
            }
        }
    }

    fn is_wanted(&self, candidate: &Candidate, words: usize) -> bool {
        let sample = self.sample;
        let (first, last) = (sample.sort(candidate.places().start), sample.sort(candidate.places().end - 1));
        if last == Sort::Stop || words == 0 {
            return false;
        }
        if candidate.fills > 0 && candidate.in_titles + candidate.in_facets > 0 {
            return true;
        }
        let least = match candidate.in_titles + candidate.in_facets {
            0 if words > 1 && [first, last].contains(&Sort::Function) => return false,
            0 if words > 1 && sample.words.len() >= MANY_WORDS => 3,
            1.. if words == 1 || sample.words_in_titles <= FEW_TITLE_WORDS => 1,
            _ => 2,
        };
        first != Sort::Stop && words <= MOST_WORDS_INSIDE && candidate.documents >= least
    }

    /// How the places are used at which a word ends after `length` keys, if there are any.
    fn count(&mut self, starts: &[u32], length: usize) -> Option<Candidate> {
        let sample = self.sample;
        let uses =
            || starts.iter().map(|&start| start as usize).filter(move |start| sample.gap(start + length) != Gap::Bound);
        let mut candidate = Candidate { start: uses().next()? as u32, length: length as u8, ..Candidate::default() };
        let mut last_document = None;
        for start in uses() {
            let (value, end) = (sample.value(start), start + length);
            candidate.uses += 1;
            if last_document.replace(value.document) != Some(value.document) {
                candidate.documents += 1;
                candidate.trust += value.trust;
                candidate.boost += value.boost;
            }
            if value.role == Role::Text {
                if sample.gap(start) != Gap::Break {
                    candidate.in_sentences += 1;
                    candidate.capitalised +=
                        u32::from(sample.joints[start].has_capital() && sample.joints[end - 1].has_capital());
                }
                continue;
            }
            candidate.in_facets += u32::from(value.role == Role::Facet);
            candidate.wholes += u32::from((start as u32, end as u32) == (value.start, value.end));
            candidate.fills += u32::from(sample.gap(start) == Gap::Break && sample.gap(end) == Gap::Break);
            if value.role == Role::Title {
                candidate.in_titles += 1;
                candidate.position += (end as u32 - value.start) as f32 / (value.end - value.start) as f32;
            }
        }
        candidate.capitals = usual_capitals(sample, uses(), length);
        candidate.before = self.side(uses().map(|start| (sample.gap(start), start.wrapping_sub(1))));
        candidate.after = self.side(uses().map(|start| (sample.gap(start + length), start + length)));
        Some(candidate)
    }

    /// Counts what stands beside some uses: for each a gap, and the place of the word beyond it.
    fn side(&mut self, beside: impl Iterator<Item = (Gap, usize)>) -> Side {
        let mut side = Side::default();
        self.neighbours.clear();
        for (gap, at) in beside {
            side.hyphens += u32::from(matches!(gap, Gap::Hyphen | Gap::Ampersand));
            match gap {
                Gap::Break => side.breaks += 1,
                Gap::Space if matches!(self.sample.sort(at), Sort::Stop | Sort::Function) => side.stop_words += 1,
                Gap::Space if self.sample.sort(at) == Sort::Number => side.numbers += 1,
                _ => self.neighbours.push(self.sample.words[at]),
            }
        }
        self.neighbours.sort_unstable();
        for same in self.neighbours.chunk_by(|a, b| a == b) {
            side.distinct += 1;
            side.commonest = side.commonest.max(same.len() as u32);
        }
        side
    }
}

/// Which of the `length` keys from some places start with a capital: at most of the places if they agree, and else at
/// one of them (Boyer and Moore's vote). The capital that opens a sentence says nothing, so it has half a vote.
fn usual_capitals(sample: &Sample, starts: impl Iterator<Item = usize>, length: usize) -> u16 {
    let (mut leader, mut lead) = (0, 0);
    for start in starts {
        let capitals = (0..length).map(|n| u16::from(sample.joints[start + n].has_capital()) << n).sum();
        let opens_sentence = sample.value(start).role == Role::Text && sample.gap(start) == Gap::Break;
        let votes = if opens_sentence && capitals == 1 { 1 } else { 2 };
        lead += if capitals == leader { votes } else { -votes };
        if lead < 0 {
            (leader, lead) = (capitals, -lead);
        }
    }
    leader
}
