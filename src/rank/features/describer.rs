//! Puts the groups of features together, for each change of one query.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::change::Change;
use super::documents::Correlations;
use super::fit::Fit;
use super::gain::Gain;
use super::measure::{Measure, NOT_ENGLISH, measure};
use super::shape::Shape;
use super::surroundings::{LONGEST, Surroundings};
use crate::lattice::{Lattice, Signals};
use crate::query::{Kind, Purpose, Rewrite, Token};
use crate::snapshot::settings::Stage;
use crate::snapshot::{Origin, UNSEEN};
use crate::tables::documents::doc_set::Postings;
use crate::tables::words::vocabulary::WordId;
use crate::trees::named::{MISSING, flag};

/// The log share of unknown words is told to the ranker in whole nats, and no lower than this, so
/// that trees cannot tell one index from another by it.
const LEAST_UNSEEN: f32 = -6.0;
/// How many documents are looked at, to estimate how many hold some words.
const SAMPLE: usize = 16;
/// So much of a change is compared, so that it fits on the stack.
const MOST_SYMBOLS: usize = 256;

pub struct Describer<'d, 'a> {
    lattice: &'d Lattice<'a>,
    correlations: &'d mut Correlations,
    /// Whether each typed pair, and each triple, is attested. It is `None` if a word is unknown.
    attested: [Vec<Option<bool>>; 2],
    /// Whether some document holds the whole query, as far as its pairs, its triples and the postings tell.
    is_held: bool,
    unseen: f32,
}

impl<'d, 'a> Describer<'d, 'a> {
    pub fn new(lattice: &'d Lattice<'a>, correlations: &'d mut Correlations) -> Self {
        let (query, evidence) = (lattice.query(), lattice.snapshot().evidence());
        let is_attested = |run: &[Token]| {
            let words: ArrayVec<WordId, 3> = run.iter().map(Token::word).collect();
            let (&last, before) = words.split_last()?;
            run.iter().all(Token::is_known).then(|| evidence.follow(before, last, UNSEEN).1)
        };
        let attested: [Vec<_>; 2] = [2, 3].map(|length| query.finished().windows(length).map(is_attested).collect());
        let unseen = evidence.texts().map(|text| text.evidence().unseen()).fold(1.0, f32::min);
        let is_held = query.purpose() == Purpose::Correction
            && query.tokens().len() > 1
            && attested.iter().flatten().all(|&run| run == Some(true))
            && holders(lattice, query.tokens().iter().map(Token::word)) > 0.0;
        Self { lattice, correlations, attested, is_held, unseen: unseen.ln().max(LEAST_UNSEEN).round() }
    }

    pub fn measure_typed(&mut self, around: &Surroundings) -> Measure {
        let query = self.lattice.query();
        let tokens = query.tokens()[around.tokens.clone()].iter().take(LONGEST);
        let words: ArrayVec<_, LONGEST> = tokens.map(|token| (token.known_word(), query.symbols_of(token))).collect();
        if words.is_empty() { Measure::default() } else { measure(self.lattice, around, &words, self.correlations) }
    }

    /// Describes the change that `steps` make in a place where the typed words measure `typed`.
    pub fn describe(&mut self, steps: &[usize], around: &Surroundings, typed: &Measure) -> Change {
        let (query, vocabulary) = (self.lattice.query(), self.lattice.snapshot().vocabulary());
        let (mut signals, mut words) = (Signals::default(), ArrayVec::<_, LONGEST>::new());
        for step in steps.iter().map(|&step| self.lattice.step(step)) {
            signals.add(step.signals());
            for &word in step.words().iter().take(words.remaining_capacity()) {
                let symbols = match step.coined() {
                    Some(coined) => &coined.symbols,
                    None if word == WordId::UNKNOWN => &query.symbols()[step.span()],
                    None => vocabulary.symbols(word),
                };
                words.push((word, symbols));
            }
        }
        let meant = measure(self.lattice, around, &words, self.correlations);

        let tokens = &query.tokens()[around.tokens.clone()];
        let typed_symbols = match (tokens.first(), tokens.last()) {
            (Some(first), Some(last)) => &query.symbols()[first.span().start..last.span().end],
            _ => &[],
        };
        let mut symbols: ArrayVec<u8, MOST_SYMBOLS> =
            words.iter().flat_map(|word| word.1).copied().take(MOST_SYMBOLS).collect();
        symbols.truncate(symbols.len().saturating_sub(signals.added as usize));
        let mut shape = Shape::of_letters(vocabulary.language(), typed_symbols, &symbols, &signals);
        self.add_query(&mut shape, &around.tokens, &signals);
        // A document that has a typo is no proof that the typo was meant.
        if self.is_held && typed.0.doubt == 0.0 {
            let others = query.tokens()[..around.tokens.start].iter().chain(&query.tokens()[around.tokens.end..]);
            let all = words.iter().map(|word| word.0).chain(others.map(Token::word));
            shape.unheld = flag(holders(self.lattice, all) == 0.0);
        }
        // `un threaded` finds what `threaded` does, where `non slip` and `in ground` are only other spacings.
        let polarity = vocabulary.language().polarity();
        if let [(first, _), (_, rest)] = words[..]
            && polarity.are_opposed(typed_symbols, rest)
            && first != WordId::UNKNOWN
            && !polarity.negates_next(vocabulary.text(first))
        {
            shape.opposed = flag(signals.edits > 0.0 || !vocabulary.is_stop_word(first));
        }
        let is_stop_word = |word: &(WordId, _)| vocabulary.is_stop_word(word.0);
        shape.only_stop_words =
            flag(signals.splits > 0.0 && tokens.len() == query.tokens().len() && words.iter().all(is_stop_word));
        self.add_retyping(&mut shape, tokens, &words);
        if let Some(alike) = self.lattice.step(steps[0]).similarity() {
            (shape.confusion, shape.cosine, shape.shared_context) = (signals.confusion, alike.cosine, alike.shared);
        }
        shape.sounds_alike = if vocabulary.language().has_built_in_words() || query.is_unspaced() {
            signals.sounds_alike
        } else {
            flag(signals.edits > 0.0 && vocabulary.language().keys().sound_alike(typed_symbols, &symbols))
        };
        shape.amended = flag(may_lose_meaning(&shape, &typed.0, &meant.0));
        Change { shape, typed: typed.0, meant: meant.0, gain: Gain::between(typed, &meant, signals.channel) }
    }

    /// Fills in how the `changed` tokens stand in their query.
    fn add_query(&self, shape: &mut Shape, changed: &Range<usize>, signals: &Signals) {
        let (query, finished) = (self.lattice.query(), self.lattice.query().finished());
        let replaced = changed.start.min(finished.len())..changed.end.min(finished.len());
        let unknown = |tokens: &[Token]| tokens.iter().filter(|token| !token.is_known()).count() as f32;
        let typed_score: f32 = replaced.clone().map(|at| self.lattice.step(at).score()).sum();
        shape.graph = signals.dot(self.lattice.weights()) - typed_score;
        shape.tokens = query.tokens().len() as f32;
        shape.tokens_after = (query.tokens().len() - changed.end) as f32;
        shape.other_unknown = unknown(finished) - unknown(&finished[replaced.clone()]);
        let snapshot = self.lattice.snapshot();
        let others = || {
            finished[..replaced.start]
                .iter()
                .chain(&finished[replaced.end..])
                .filter(|token| token.kind() == Kind::Word)
        };
        shape.other_absent = others().filter(|token| !snapshot.evidence().is_seen([token.word()])).count() as f32;
        shape.other_accents = others().filter(|token| token.rewritten() == Some(Rewrite::Accents)).count() as f32;
        shape.lacked = snapshot.lacked().map_or(MISSING, |share| (2.0 * share.ln()).round() / 2.0);
        let keywords = || others().map(Token::word).filter(|&word| !snapshot.vocabulary().is_stop_word(word));
        if query.purpose() == Purpose::Correction && snapshot.documents().exist() && keywords().next().is_some() {
            shape.other_documents = holders(self.lattice, keywords()).ln_1p();
        }
        shape.other_pairs = self.attested_share(2, changed);
        shape.other_triples = self.attested_share(3, changed);
        shape.unseen = self.unseen;
        if changed.end > finished.len() || changed.is_empty() {
            shape.added = signals.added;
        }
    }

    /// Of the typed runs of `length` known words that do not touch `changed`, the share that some text has.
    fn attested_share(&self, length: usize, changed: &Range<usize>) -> f32 {
        let (mut seen, mut all) = (0.0, 0.0);
        for (at, run) in self.attested[length - 2].iter().enumerate() {
            if let Some(is_seen) = run.filter(|_| at + length <= changed.start || at >= changed.end) {
                seen += flag(is_seen);
                all += 1.0;
            }
        }
        // Half a run is added each way, so that more runs say more.
        if all > 0.0 { (seen + 0.5) / (all + 1.0) } else { MISSING }
    }

    fn add_retyping(&self, shape: &mut Shape, tokens: &[Token], words: &[(WordId, &[u8])]) {
        let snapshot = self.lattice.snapshot();
        if snapshot.evidence().has(Origin::Log) && snapshot.runs(Stage::Reformulations) {
            // No pair has three words, so that many are enough to find none.
            let typed: ArrayVec<WordId, 3> = tokens.iter().map(Token::word).take(3).collect();
            let meant: ArrayVec<WordId, 3> = words.iter().map(|word| word.0).take(3).collect();
            shape.retyped = (snapshot.retyped().users(&typed, &meant) as f32).ln_1p();
            shape.retyped_back = (snapshot.retyped().users(&meant, &typed) as f32).ln_1p();
        }
    }
}

/// Whether a change makes an opposite or only stop words, loses the documents that hold the whole query, or gives up a
/// familiar word on thin evidence.
fn may_lose_meaning(shape: &Shape, typed: &Fit, meant: &Fit) -> bool {
    let is_familiar = shape.edits > 0.0 && typed.is_familiar();
    // The documents lack `swatch`, and have `switch`, but never beside `paint`.
    let is_only_near = typed.corpus_count == 0.0 && meant.left_count.max(meant.right_count) <= 0.0;
    // One document has `jerkey`, and `jerky` is no rarer.
    let is_slip =
        meant.english == NOT_ENGLISH && meant.corpus_count == 1f32.ln_1p() && meant.frequency <= typed.frequency;
    shape.opposed.max(shape.only_stop_words).max(shape.unheld) > 0.0 || (is_familiar && (is_only_near || is_slip))
}

/// About how many documents hold all of some words.
fn holders(lattice: &Lattice, words: impl Iterator<Item = WordId>) -> f32 {
    let words: ArrayVec<WordId, LONGEST> = words.take(LONGEST).collect();
    Postings::new(lattice.snapshot().kinds().corpus()).together(&words, SAMPLE)
}
