//! Looks up the words within a few edits of some symbols, for any source that needs them.

use foldhash::HashMap;

use crate::order::Order;
use crate::query::{Kind, Token};
use crate::snapshot::Mixture;

use crate::tables::words::vocabulary::{Scope, Vocabulary, WordId};
use crate::text::distance::Pattern;
use crate::text::symbols::alphabet;

/// The rough cost of an edit in nats, for choosing which candidates are worth pricing.
pub const EDIT: f32 = 4.5;
/// How many lookups one query may make, which bounds its time.
const BUDGET: usize = 400;
/// By distance, how many of the index's commonest words are looked at. Most typos are one edit.
const AT_DISTANCE: [usize; 5] = [12, 32, 12, 4, 2];
/// How many English words are looked at for each distance. They are less often meant.
const ENGLISH_AT_DISTANCE: usize = 3;
/// How many edits away an English word may be.
const ENGLISH_REACH: u32 = 2;
/// Room for the words that a usual search finds, so that it allocates once.
const USUAL_HITS: usize = 64;

/// A word near some typed symbols.
#[derive(Clone, Copy, Debug)]
pub struct Near {
    pub word: WordId,
    pub edits: u32,
    /// Its log probability less the rough cost of the edits.
    pub merit: f32,
}

/// Which words a lookup searches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Among {
    /// The index's own, and English.
    All,
    Own,
    Commonest(u32),
}

/// All that the result of a lookup depends on, beside its symbols.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Request {
    edits: u32,
    among: Among,
    alphabet: u32,
    is_address: bool,
}

/// The lookups of earlier keystrokes. One query seldom makes the same lookup twice.
#[derive(Default)]
pub struct NearCache(HashMap<(Box<[u8]>, Request), Vec<Near>>);

impl NearCache {
    pub fn size(&self) -> usize {
        self.0.len()
    }
}

/// How many edits away the fix for an unknown word of this length may be.
pub fn reach(length: usize) -> u32 {
    match length {
        0..=3 => 1,
        4..=7 => 2,
        8..=10 => 3,
        _ => 4,
    }
}

pub struct Lookups<'a> {
    evidence: &'a Mixture,
    cache: Option<&'a mut NearCache>,
    left: usize,
}

impl<'a> Lookups<'a> {
    pub fn new(evidence: &'a Mixture, cache: Option<&'a mut NearCache>) -> Self {
        Self { evidence, cache, left: BUDGET }
    }

    /// Takes one lookup from the budget, if any is left.
    pub fn spend(&mut self) -> bool {
        let has_any = self.left > 0;
        self.left -= usize::from(has_any);
        has_any
    }

    /// The likeliest words within `edits` of `symbols`, best first, of the same sort as `like`.
    pub fn near(&mut self, symbols: &[u8], edits: u32, among: Among, like: &Token) -> Vec<Near> {
        let Some(pattern) = Pattern::new(symbols).filter(|_| self.spend()) else { return Vec::new() };
        let request =
            Request { edits, among, alphabet: alphabet(like.key()), is_address: like.kind() == Kind::Address };
        let search = || request.search(self.evidence, &pattern);
        match &mut self.cache {
            Some(cache) => cache.0.entry((symbols.into(), request)).or_insert_with(search).clone(),
            None => search(),
        }
    }
}

impl Request {
    fn search(self, evidence: &Mixture, pattern: &Pattern) -> Vec<Near> {
        let scope = if self.among == Among::All && !self.is_address { Scope::WithBuiltIn } else { Scope::Own };
        let (mut found, mut hits) = (Vec::<Near>::with_capacity(AT_DISTANCE[1]), Vec::with_capacity(USUAL_HITS));
        for tier in evidence.vocabulary().tiers(scope) {
            let is_own = tier.is_own();
            let mut edits = self.edits;
            if !is_own {
                // English is a last resort, so it is searched no further than the best own word.
                let own = found.iter().filter(|near| near.merit.is_finite());
                edits = own.map(|near| near.edits.max(1)).fold(edits.min(ENGLISH_REACH), u32::min);
            }
            let commonest = if let Among::Commonest(count) = self.among { count } else { u32::MAX };
            hits.clear();
            tier.near_among(pattern, edits, commonest, |word, distance| hits.push((distance, word)));
            hits.sort_unstable();
            hits.dedup();
            for same in hits.chunk_by(|a, b| a.0 == b.0) {
                let most = if is_own { AT_DISTANCE[same[0].0 as usize] } else { ENGLISH_AT_DISTANCE };
                for &(edits, hit) in same.iter().take(most).filter(|hit| self.is_like(evidence.vocabulary(), hit.1)) {
                    // A word that no evidence holds may be an abandoned search, which leads to its fix.
                    let abandoned = || (is_own && evidence.probability(hit) == 0.0).then_some(hit);
                    if let Some(word) = evidence.found(hit).or_else(abandoned) {
                        found.push(Near { word, edits, merit: evidence.probability(word).ln() - EDIT * edits as f32 });
                    }
                }
            }
        }
        found.best_first(|near| near.merit);
        found
    }

    fn is_like(self, vocabulary: &Vocabulary, word: WordId) -> bool {
        vocabulary.traits(word).is_address() == self.is_address && vocabulary.alphabet(word) == self.alphabet
    }
}
