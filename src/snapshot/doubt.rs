//! Which of the index's own words are typos: `atachment` twice, beside `attachment` 64 times.
//!
//! A word is *in doubt* when no lexicon has it, a far commoner word is one edit away, and the two
//! keep the same company or differ only inside a long word. The answer is worked out once for each word and remembered.

use std::sync::Arc;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use super::kinds::Kinds;
use super::mixture::Mixture;
use crate::order::Order;
use crate::parallel;
use crate::tables::words::vocabulary::WordId;
use crate::text::distance::Pattern;
use crate::text::terms::is_word;

const UNSETTLED: u8 = u8::MAX;
/// Doubt is kept in tenths of a nat.
const UNIT: f32 = 0.1;
/// Shorter words are one edit from too many others for that to mean anything.
const SHORTEST: usize = 4;
/// The same holds for the halves of two words that are run together.
const SHORTEST_HALF: usize = 3;
/// A near word raises doubt once it is this many times commoner.
const RIVAL: f32 = 4.0;
/// It must be this many times commoner where there is no context to compare them by.
const RIVAL_WITHOUT_CONTEXT: f32 = 30.0;
/// From this doubt a word is taken for a typo, and is never offered.
pub const TYPO: f32 = 8.0;
/// How many rivals are tried.
const RIVALS: usize = 4;
/// The share of the word's neighbours that a rival must have too, as a typo's word would.
const SAME_COMPANY: f32 = 0.75;
/// Words of this length are seldom one edit apart by chance.
const LONG: usize = 7;
/// A slip that needs no company to give it away is in at most this many documents. More make it a brand.
const FEW_COPIES: u32 = 5;
/// A word is no typo once this many documents hold it.
const ESTABLISHED: u32 = 30;
/// In a large corpus, which repeats its typos, it must be in one of every so many.
const ONE_IN: u32 = 50;

#[derive(Clone)]
pub struct Doubts {
    cells: Arc<[AtomicU8]>,
    struck: Option<Arc<Struck>>,
}

/// What one request keeps apart, once it has struck searches out of its log. It shares the cells with all others.
struct Struck {
    /// The evidence that the cells are of.
    evidence: Mixture,
    kinds: Kinds,
    /// The doubt of each word of those searches, without them.
    words: Vec<(WordId, u8)>,
}

impl Doubts {
    pub fn new(known: &[u8], words: usize) -> Self {
        let cells = (0..words).map(|word| AtomicU8::new(known.get(word).copied().unwrap_or(UNSETTLED))).collect();
        Self { cells, struck: None }
    }

    /// Follows the striking of a search, which has made the evidence `before` into that `after`.
    pub fn strike(&mut self, search: &[WordId], before: (Mixture, Kinds), after: (&Mixture, &Kinds)) {
        let (evidence, kinds, mut words) = match self.struck.as_deref() {
            Some(earlier) => (earlier.evidence.clone(), earlier.kinds.clone(), earlier.words.clone()),
            None => (before.0, before.1, Vec::new()),
        };
        words.retain(|(word, _)| !search.contains(word));
        words.extend(search.iter().filter(|word| word.is_own()).map(|&word| (word, weigh(word, after.0, after.1))));
        self.struck = Some(Arc::new(Struck { evidence, kinds, words }));
    }

    /// The log of how many times commoner the word's rival is, or 0 if it has none.
    #[inline]
    pub fn of(&self, word: WordId, evidence: &Mixture, kinds: &Kinds) -> f32 {
        let Some(cell) = self.cells.get(word.index()) else { return 0.0 };
        let (evidence, kinds) = match self.struck.as_deref() {
            Some(struck) => match struck.words.iter().find(|(other, _)| *other == word) {
                Some(&(_, doubt)) => return f32::from(doubt) * UNIT,
                None => (&struck.evidence, &struck.kinds),
            },
            None => (evidence, kinds),
        };
        // A hidden rival must cast no doubt, and what one request sees must not be remembered for others.
        if evidence.is_private() || (evidence.is_filtered() && cell.load(Relaxed) > 0) {
            return f32::from(weigh(word, evidence, kinds)) * UNIT;
        }
        if cell.load(Relaxed) == UNSETTLED {
            cell.store(weigh(word, evidence, kinds), Relaxed);
        }
        f32::from(cell.load(Relaxed)) * UNIT
    }

    /// A copy that has forgotten some changed runs of words, and those they may be rivals of.
    pub fn without(&self, runs: &[Vec<WordId>], evidence: &Mixture) -> Self {
        let vocabulary = evidence.vocabulary();
        let mut changed = runs.concat();
        changed.retain(|&word| is_word(vocabulary.text(word)));
        changed.sort_unstable();
        changed.dedup();
        let mut known: Vec<u8> = self.cells.iter().map(|cell| cell.load(Relaxed)).collect();
        let mut forget = |word: WordId| {
            if let Some(doubt) = known.get_mut(word.index()) {
                *doubt = UNSETTLED;
            }
        };
        for word in changed {
            forget(word);
            one_edit_from(word, evidence, &mut forget);
        }
        for pair in runs.iter().flat_map(|run| run.windows(2)) {
            let together = [vocabulary.symbols(pair[0]), vocabulary.symbols(pair[1])].concat();
            evidence.spellings(&together).for_each(&mut forget);
        }
        Self::new(&known, vocabulary.len())
    }
}

/// Every word's doubt, as it is stored.
pub fn weigh_all(evidence: &Mixture, kinds: &Kinds) -> Vec<u8> {
    parallel::map(0..evidence.vocabulary().len() as u32, |word| weigh(WordId(word), evidence, kinds))
}

fn weigh(word: WordId, evidence: &Mixture, kinds: &Kinds) -> u8 {
    let vocabulary = evidence.vocabulary();
    if vocabulary.symbols(word).len() < SHORTEST
        || kinds.corpus().totals(word).entries >= ESTABLISHED.max(kinds.corpus().entries() / ONE_IN)
        || evidence.probability(word) == 0.0
        || evidence.is_listed(word)
        || !vocabulary.traits(word).is_correction()
    {
        return 0;
    }
    let ratio = rival_pair(word, evidence, kinds).or_else(|| Some(rival_word(word, evidence, kinds)?.0));
    ratio.map_or(0, |ratio| ((ratio.ln() / UNIT).ceil() as u8).min(UNSETTLED - 1))
}

/// How many times commoner two words are apart than run together, as in `detroittigers`.
fn rival_pair(word: WordId, evidence: &Mixture, kinds: &Kinds) -> Option<f32> {
    let (vocabulary, settings) = (evidence.vocabulary(), evidence.settings());
    let texts = [
        (kinds.corpus(), settings.corpus_weight),
        (kinds.log(), settings.log_weight),
        (kinds.counts(), settings.counts_weight),
    ];
    for [left, right] in evidence.halves(vocabulary.symbols(word)) {
        if vocabulary.symbols(left).len().min(vocabulary.symbols(right).len()) < SHORTEST_HALF {
            continue;
        }
        let (mut apart, mut together) = (0.0, 0.0);
        for (text, _) in texts.iter().filter(|(text, weight)| !text.is_empty() && *weight > 0.0) {
            apart += text.pair(left, right) as f32 / text.total() as f32;
            together += text.totals(word).count as f32 / text.total() as f32;
        }
        if apart / together >= TYPO {
            return Some(apart / together);
        }
    }
    None
}

/// A word that is one edit away and keeps the same company, after how many times commoner it is.
pub fn rival_word(word: WordId, evidence: &Mixture, kinds: &Kinds) -> Option<(f32, WordId)> {
    let vocabulary = evidence.vocabulary();
    let (symbols, probability) = (vocabulary.symbols(word), evidence.probability(word));
    let mut rivals = Vec::new();
    one_edit_from(word, evidence, |other| {
        let (theirs, ratio) = (vocabulary.symbols(other), evidence.probability(other) / probability);

        if ratio >= RIVAL
            && !evidence.is_only_built_in(other)
            && !vocabulary.language().plurals().same_lemma(symbols, theirs)
        {
            rivals.push((ratio, other));
        }
    });
    if rivals.is_empty() {
        return None;
    }
    let company = kinds.company(word);
    let may_be_slip = symbols.len() >= LONG && (1..=FEW_COPIES).contains(&kinds.corpus().totals(word).entries);
    // A brand plays on the start or the end of a word, as `Kompact` and `Ceramix` do. `bluetoth` does neither.
    let is_inside = |rival: WordId| {
        let theirs = vocabulary.symbols(rival);
        evidence.is_listed(rival) && theirs.first() == symbols.first() && theirs.last() == symbols.last()
    };
    let agrees = |&&(ratio, rival): &&(f32, WordId)| {
        (may_be_slip && ratio >= TYPO && is_inside(rival))
            || company.compare(rival).map_or(ratio >= RIVAL_WITHOUT_CONTEXT, |alike| alike.shared >= SAME_COMPANY)
    };
    rivals.best_first(|rival| rival.0);
    rivals.iter().take(RIVALS).find(agrees).copied()
}

fn one_edit_from(word: WordId, evidence: &Mixture, mut visit: impl FnMut(WordId)) {
    if let Some(pattern) = Pattern::new(evidence.vocabulary().symbols(word)) {
        evidence.vocabulary().near(&pattern, 1, |other, _| visit(other));
    }
}
