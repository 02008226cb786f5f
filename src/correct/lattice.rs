//! The correction graph of one query: its steps, and what each step and edge scores.

use std::ops::Range;

use arrayvec::ArrayVec;
use foldhash::HashMap;

use super::Speller;
use super::candidates::{Lookup, Near};
use super::graph::{self, Limits, Node, Path};
use super::named::{flag, named_numbers};
use super::query::{Kind, Query, Token};
use crate::evidence::similarity::Similarity;
use crate::evidence::vocabulary::WordId;
use crate::snapshot::Snapshot;
use crate::snapshot::language::View;
use crate::snapshot::settings::Stage;
use crate::text::distance::distance;

named_numbers! {
    /// What a step or a whole path is scored by, and also the learned weights of those things.
    /// They take in Table 1 of MaxPaths, with its merge and split costs.
    Signals, 0.0, {
        /// The log probability of the known words.
        frequency,
        /// The log of how much likelier each word is after the one before it.
        lift,
        /// Pairs of neighbours that some evidence has seen.
        seen,
        words,
        /// Words that no evidence has, and their cost under the character model.
        unknown,
        letters,
        /// The error model's cost, and the plain edit distance.
        channel,
        edits,
        /// Words whose letters changed, and those of them that were words as typed.
        respelled,
        was_listed,
        was_known,
        splits,
        merges,
        sounds_alike,
        /// Words in a lexicon, only in the English one, in a title or a name, and not in the
        /// field that was asked for.
        listed,
        only_english,
        in_phrase,
        off_field,
        /// How much the words look like typos that the index has picked up.
        doubt,
        /// Words of one or two letters that a split made.
        fragments,
        expressions,
        /// The log of the number of users who made this change.
        reformulated,
        /// The same, for a misspelling near the one that was typed.
        near_typo,
        /// How much confusion probability lowers the error model's cost.
        confusion,
        /// Stepping stones that were passed on the way.
        hops,
        /// Letters added to an unfinished word, whether none were, and edits inside it.
        added,
        finished,
        prefix_edits,
    }
}

impl Signals {
    #[inline]
    pub fn dot(&self, weights: &Self) -> f32 {
        self.to_array().iter().zip(weights.to_array()).map(|(signal, weight)| signal * weight).sum()
    }

    pub fn add(&mut self, other: &Self) {
        let (ours, theirs) = (self.to_array(), other.to_array());
        *self = std::array::from_fn(|at| ours[at] + theirs[at]).into();
    }
}

pub type Words = ArrayVec<WordId, 4>;

/// A reading of one span of the query.
#[derive(Clone, Debug)]
pub struct Step {
    pub span: Range<usize>,
    pub words: Words,
    pub signals: Signals,
    pub score: f32,
    /// The round that added it, from 1.
    pub round: u32,
    /// Whether it is a token as it was typed.
    pub is_typed: bool,
    /// For an expression or a bridge, the steps that it is made of.
    pub parts: ArrayVec<usize, 3>,
    pub similarity: Option<Similarity>,
}

impl Step {
    /// A score by which steps of different lengths compare: a longer one has more to explain.
    pub fn merit(&self) -> f32 {
        self.score + 1.5 * self.span.len() as f32
    }
}

impl Node for Step {
    fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    fn score(&self) -> f32 {
        self.score
    }

    fn labels(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.words.iter().map(|word| word.0)
    }
}

/// One word after another.
#[derive(Clone, Copy)]
pub struct Edge {
    pub lift: f32,
    pub seen: bool,
}

/// Lookups that depend only on the snapshot, so a stream can keep them between keystrokes.
#[derive(Default)]
pub struct Memo {
    pub near: HashMap<Lookup, Vec<Near>>,
    /// Whether `near` is worth filling: one query seldom looks the same symbols up twice.
    pub is_kept: bool,
    edges: HashMap<(WordId, WordId), Edge>,
    pub correlations: HashMap<(WordId, WordId), f32>,
}

impl Memo {
    /// Forgets everything once it has grown large, which bounds a stream's memory.
    pub fn trim(&mut self) {
        if self.edges.len() + self.correlations.len() + 16 * self.near.len() > 3_000 {
            *self = Self { is_kept: self.is_kept, ..Self::default() };
        }
    }
}

/// Stands in for the probability of an unknown word where only a ratio is wanted.
pub const UNSEEN: f32 = 1e-9;

pub struct Lattice<'a> {
    pub speller: &'a Speller,
    pub snapshot: &'a Snapshot,
    pub query: &'a Query<'a>,
    pub weights: &'a Signals,
    pub view: View,
    pub memo: &'a mut Memo,
    /// The first steps are the tokens as typed, in order.
    pub steps: Vec<Step>,
    /// Which tokens look misspelled by themselves.
    pub suspects: Vec<bool>,
    /// The number of symbols that a path must cover.
    pub length: usize,
    /// How many tokens are finished words.
    pub closed: usize,
    pub round: u32,
    /// Goes up whenever a step is added or changed.
    pub revision: u32,
    /// How many more dictionary lookups this query may make, which bounds its time.
    pub lookups: usize,
    /// Whether each typed pair, and each triple, is attested, once the ranker has asked.
    pub attested: [Option<Vec<Option<bool>>>; 2],
    known: HashMap<(usize, usize, Words), usize>,
}

impl<'a> Lattice<'a> {
    pub fn new(
        speller: &'a Speller,
        query: &'a Query<'a>,
        weights: &'a Signals,
        view: View,
        closed: usize,
        memo: &'a mut Memo,
    ) -> Self {
        memo.edges.reserve(64);
        let mut lattice = Self {
            speller,
            snapshot: &speller.snapshot,
            query,
            weights: if query.is_unspaced() { &super::characters::WEIGHTS } else { weights },
            view,
            memo,
            steps: Vec::with_capacity(32),
            suspects: Vec::new(),
            length: query.symbols.len(),
            closed,
            round: 1,
            revision: 0,
            lookups: 400,
            attested: Default::default(),
            known: HashMap::with_capacity_and_hasher(28, Default::default()),
        };
        for token in &query.tokens[..closed] {
            let mut signals = Signals::default();
            if token.probability > 0.0 {
                lattice.add_word_signals(&mut signals, token.word, token.probability, token);
            } else if token.kind != Kind::Fixed {
                // An address or a long name is not less likely for every letter that it has.
                let letters = lattice.snapshot.letters().cost(&query.symbols[token.span.clone()]);
                let most = if token.kind == Kind::Word { f32::MAX } else { 25.0 };
                // No real word runs on and on, which a model of three letters cannot know.
                let letters = letters + 3.0 * token.span.len().saturating_sub(24) as f32;
                signals = Signals { words: 1.0, unknown: 1.0, letters: letters.min(most), ..signals };
            }
            let word = if token.probability > 0.0 { token.word } else { WordId::UNKNOWN };
            lattice.push(token.span.clone(), [word].into_iter().collect(), signals);
            lattice.steps.last_mut().into_iter().for_each(|step| step.is_typed = true);
        }
        lattice.suspects = query.tokens.iter().map(|token| lattice.is_suspect(token)).collect();
        lattice
    }

    /// Whether a token is unknown, in doubt, or too rare or short to be sure of.
    fn is_suspect(&self, token: &Token) -> bool {
        const RARE: f32 = 3e-6;
        let snapshot = self.snapshot;
        let is_rare = || token.probability < RARE || snapshot.texts().all(|text| text.totals(token.word).count <= 2);
        let is_fragment = token.span.len() <= 3 && token.probability < 10.0 * RARE;
        token.kind != Kind::Fixed
            && (token.probability == 0.0
                || is_fragment
                || !snapshot.is_listed(token.word)
                    && (snapshot.doubt(token.word) > 0.0 || is_rare() || snapshot.is_typo(token.word)))
    }

    fn add_word_signals(&self, signals: &mut Signals, word: WordId, probability: f32, token: &Token) {
        let snapshot = self.snapshot;
        signals.words += 1.0;
        signals.frequency += probability.ln();
        signals.listed += flag(snapshot.is_listed(word));
        signals.only_english += flag(snapshot.is_only_english(word));
        signals.in_phrase += flag(snapshot.corpus.totals(word).in_phrases > 0);
        signals.doubt += snapshot.doubt(word);
        signals.off_field += flag(
            !token.fields.is_empty() && token.fields.iter().all(|&field| snapshot.corpus.in_field(word, field) == 0),
        );
    }

    fn push(&mut self, span: Range<usize>, words: Words, signals: Signals) -> usize {
        self.known.insert((span.start, span.end, words.clone()), self.steps.len());
        self.revision += 1;
        let score = signals.dot(self.weights);
        self.steps.push(Step {
            span,
            words,
            signals,
            score,
            round: self.round,
            is_typed: false,
            parts: ArrayVec::new(),
            similarity: None,
        });
        self.steps.len() - 1
    }

    /// Changes a step's signals, and its score with them.
    pub fn adjust(&mut self, step: usize, change: impl FnOnce(&mut Signals)) {
        let step = &mut self.steps[step];
        change(&mut step.signals);
        if step.score.is_finite() {
            step.score = step.signals.dot(self.weights);
        }
        self.revision += 1;
    }

    /// Takes a step out of every later path.
    pub fn retire(&mut self, retired: usize) {
        let steps =
            self.steps.iter_mut().enumerate().filter(|(n, step)| *n == retired || step.parts.contains(&retired));
        steps.for_each(|(_, step)| step.score = f32::NEG_INFINITY);
        self.revision += 1;
    }

    /// Whether a word may be put into a suggestion.
    pub fn may_offer(&self, word: WordId) -> bool {
        let (snapshot, blocked) = (self.snapshot, &self.snapshot.rules.blocked);
        let is_fit = if self.view == View::Whole {
            !snapshot.is_fruitless(word)
        } else {
            snapshot.is_public(word) && !snapshot.is_typo(word)
        };
        is_fit && (blocked.is_empty() || blocked.opening([snapshot.vocabulary.text(word)].into_iter()).is_none())
    }

    /// Adds the step that reads `span` as `words`, or finds it if it is there.
    pub fn add(&mut self, span: Range<usize>, words: &[WordId]) -> Option<usize> {
        self.add_opening(span, words, None)
    }

    /// Like [`add`](Self::add), but the span may be only the first `typed` symbols of the words.
    pub fn add_opening(&mut self, span: Range<usize>, words: &[WordId], typed: Option<usize>) -> Option<usize> {
        let words = Words::try_from(words).ok()?;
        if let Some(&step) = self.known.get(&(span.start, span.end, words.clone())) {
            return Some(step);
        }
        let (snapshot, query) = (self.snapshot, self.query);
        let tokens = query.tokens_in(&span);
        let token = tokens.first().or(query.tokens.last())?;
        let (mut signals, mut meant) = (Signals::default(), ArrayVec::<u8, 256>::new());
        for (at, &word) in words.iter().enumerate() {
            let probability = snapshot.probability(word);
            if probability == 0.0 || !self.may_offer(word) {
                return None;
            }
            self.add_word_signals(&mut signals, word, probability, token);
            meant.try_extend_from_slice(snapshot.vocabulary.symbols(word)).ok()?;
            if at > 0 {
                let edge = self.edge(words[at - 1], word);
                (signals.lift, signals.seen) = (signals.lift + edge.lift, signals.seen + flag(edge.seen));
            }
        }
        let symbols = query.symbols.get(span.clone()).unwrap_or_default();
        if let Some(typed) = typed {
            (signals.added, signals.finished) = ((meant.len() - typed) as f32, flag(meant.len() == typed));
            meant.truncate(typed);
        } else if token.kind != Kind::Unspaced
            && words.len() == 1
            && tokens.len() == 1
            && token.span == span
            && *symbols == *meant
        {
            // Another spelling of the same letters, which reading the query has already weighed.
            return None;
        }
        let (starts_inside, ends_inside) = (!query.is_boundary(span.start), !query.is_boundary(span.end));
        if token.kind == Kind::Word {
            signals.splits = flag(starts_inside) + words.len().saturating_sub(tokens.len().max(1)) as f32;
            signals.merges = tokens.len().saturating_sub(words.len()) as f32;
            signals.fragments = flag((starts_inside || ends_inside) && meant.len() <= 2);
        }
        if *symbols != *meant {
            self.price(&mut signals, symbols, &meant);
            if typed.is_some() {
                signals.prefix_edits = signals.edits;
            }
        }
        if typed.is_none() && !starts_inside {
            let known = || tokens.iter().filter(|token| token.probability > 0.0);
            signals.was_known = flag(known().count() == tokens.len());
            signals.was_listed = signals.was_known * flag(known().all(|token| snapshot.is_listed(token.word)));
        }
        Some(self.push(span, words, signals))
    }

    fn price(&self, signals: &mut Signals, typed: &[u8], meant: &[u8]) {
        /// Stopping short of a word's end costs this much, and a little for each letter.
        const CUT_SHORT: f32 = 5.0;
        signals.respelled = 1.0;

        signals.edits = distance(typed, meant) as f32;
        signals.channel = self.speller.channel().cost(typed, meant);
        if meant.starts_with(typed) {
            signals.channel = signals.channel.min(CUT_SHORT + 0.7 * signals.edits);
        }
    }

    /// Adds one step that stands for several in a row, and earns `bonus` for it.
    pub fn add_compound(&mut self, parts: &[usize], bonus: Signals) {
        let span = self.steps[parts[0]].span.start..self.steps[parts[parts.len() - 1]].span.end;
        let (mut signals, mut words) = (bonus, Words::new());
        for &part in parts {
            if !self.steps[part].score.is_finite() {
                return;
            }
            if let Some(&last) = words.last() {
                let edge = self.edge(last, self.steps[part].words[0]);
                (signals.lift, signals.seen) = (signals.lift + edge.lift, signals.seen + flag(edge.seen));
            }
            signals.add(&self.steps[part].signals);
            if words.try_extend_from_slice(&self.steps[part].words).is_err() {
                return;
            }
        }
        if self.known.get(&(span.start, span.end, words.clone())).is_none_or(|&step| self.steps[step].parts.is_empty())
        {
            let step = self.push(span, words, signals);
            self.steps[step].parts = parts.iter().copied().collect();
        }
    }

    pub fn edge(&mut self, before: WordId, word: WordId) -> Edge {
        Self::edge_in(self.snapshot, self.memo, self.view, before, word)
    }

    #[inline]
    fn edge_in(snapshot: &Snapshot, memo: &mut Memo, view: View, before: WordId, word: WordId) -> Edge {
        if before == WordId::UNKNOWN {
            return Edge { lift: 0.0, seen: false };
        }
        *memo.edges.entry((before, word)).or_insert_with(|| {
            let alone = snapshot.probability(word).max(UNSEEN);
            let (probability, seen) = snapshot.follow(&[before], word, alone, view);
            Edge { lift: (probability / alone).ln(), seen }
        })
    }

    pub fn best_paths(&mut self, limits: Limits) -> Vec<Path> {
        let Self { snapshot, steps, weights, view, memo, .. } = self;
        graph::best_paths(steps, self.length, limits, |from, to| {
            let (from, to) = (&steps[from], &steps[to]);
            // Cucerzan and Brill's fringes: two neighbours that were both words do not both change.
            if snapshot.settings.fringes
                && from.signals.was_listed > 0.0
                && to.signals.was_listed > 0.0
                && from.parts.is_empty()
                && to.parts.is_empty()
            {
                return f32::NEG_INFINITY;
            }
            let edge = Self::edge_in(snapshot, memo, *view, from.words[from.words.len() - 1], to.words[0]);
            weights.lift * edge.lift + weights.seen * flag(edge.seen)
        })
    }

    /// The signals of a whole path, edges included.
    pub fn signals(&mut self, path: &[usize]) -> Signals {
        let mut signals = Signals::default();
        for (at, &step) in path.iter().enumerate() {
            signals.add(&self.steps[step].signals);
            if let Some(&before) = at.checked_sub(1).and_then(|at| self.steps[path[at]].words.last()) {
                let edge = self.edge(before, self.steps[step].words[0]);
                (signals.lift, signals.seen) = (signals.lift + edge.lift, signals.seen + flag(edge.seen));
            }
        }
        signals
    }

    /// A path with each compound step replaced by its parts.
    pub fn plain_steps(&self, path: &[usize]) -> Vec<usize> {
        let parts = |step: &usize| {
            if self.steps[*step].parts.is_empty() {
                ArrayVec::from_iter([*step])
            } else {
                self.steps[*step].parts.clone()
            }
        };
        path.iter().flat_map(parts).collect()
    }

    pub fn runs(&self, stage: Stage) -> bool {
        self.snapshot.settings.runs(stage)
    }
}
