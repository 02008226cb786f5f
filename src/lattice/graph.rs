//! The steps of one query, and the paths through them.

use std::cell::RefCell;
use std::ops::Range;

use arrayvec::ArrayVec;
use foldhash::HashMap;

use super::edges::{Edge, EdgeCache};
use super::paths::{self, Limits, Path};
use super::pricing::{Extent, Pricer};
use super::signals::Signals;
use super::step::{Coined, Step, Words};
use crate::evidence::error_model::ErrorModel;
use crate::evidence::similarity::Similarity;
use crate::query::{Ending, Query, Token};
use crate::snapshot::Snapshot;
use crate::tables::words::vocabulary::WordId;
use crate::text::words::join;
use crate::trees::named::flag;

/// Room for the steps of a usual query, so that it allocates once.
const USUAL_STEPS: usize = 28;
/// Room for its edges.
const USUAL_EDGES: usize = 64;

pub struct Lattice<'a> {
    pricer: Pricer<'a>,
    weights: &'a Signals,
    steps: Vec<Step>,
    /// The step of each reading, by its span and words.
    known: HashMap<(usize, usize, Words), usize>,
    edges: RefCell<EdgeCache>,
    length: usize,
    round: u32,
    revision: u32,
}

impl<'a> Lattice<'a> {
    /// The graph of a query as it was typed. `edges` may hold those of earlier keystrokes.
    pub fn new(
        snapshot: &'a Snapshot,
        errors: &'a ErrorModel,
        query: &'a Query<'a>,
        weights: &'a Signals,
        mut edges: EdgeCache,
    ) -> Self {
        edges.reserve(USUAL_EDGES);
        let mut lattice = Self {
            pricer: Pricer { snapshot, errors, query },
            weights,
            steps: Vec::with_capacity(USUAL_STEPS),
            known: HashMap::with_capacity_and_hasher(USUAL_STEPS, Default::default()),
            edges: RefCell::new(edges),
            // The next word covers one symbol that is not there.
            length: query.symbols().len() + usize::from(query.ending() == Ending::BeforeWord),
            round: 1,
            revision: 0,
        };
        for token in query.finished() {
            let step = lattice.push(token.span(), Words::from_iter([token.known_word()]), lattice.pricer.typed(token));
            lattice.steps[step].is_typed = true;
        }
        lattice
    }

    /// Gives the edges back, for the next keystroke.
    pub fn into_edges(self) -> EdgeCache {
        self.edges.into_inner()
    }

    #[inline]
    pub fn snapshot(&self) -> &'a Snapshot {
        self.pricer.snapshot
    }

    #[inline]
    pub fn query(&self) -> &'a Query<'a> {
        self.pricer.query
    }

    pub fn errors(&self) -> &'a ErrorModel {
        self.pricer.errors
    }

    pub fn weights(&self) -> &'a Signals {
        self.weights
    }

    /// The first steps are the finished tokens as typed, in order.
    #[inline]
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    #[inline]
    pub fn step(&self, step: usize) -> &Step {
        &self.steps[step]
    }

    /// The number of symbols that a path must cover.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Whether a path ends in a word of which nothing is typed.
    pub fn has_next_word(&self) -> bool {
        self.length > self.query().symbols().len()
    }

    /// Lets paths end with the typed words.
    pub fn drop_next_word(&mut self) {
        self.length = self.query().symbols().len();
    }

    /// Whether a path ends in a word that is not all typed.
    pub fn is_open_ended(&self) -> bool {
        self.query().ending() == Ending::InWord || self.has_next_word()
    }

    /// The round that steps are now added in, from 1.
    pub fn round(&self) -> u32 {
        self.round
    }

    pub fn next_round(&mut self) {
        self.round += 1;
    }

    /// Goes up whenever a step is added or changed.
    pub fn revision(&self) -> u32 {
        self.revision
    }

    /// Adds the step that reads `span` as `words`, or finds it if it is there.
    pub fn add(&mut self, span: Range<usize>, words: &[WordId]) -> Option<usize> {
        self.add_reading(span, words, Extent::Whole)
    }

    /// Adds a last step, which reads the text from `start` on as the first `typed` symbols of a word.
    pub fn add_ending(&mut self, start: usize, word: WordId, typed: usize) -> Option<usize> {
        self.add_reading(start..self.length, &[word], Extent::Prefix(typed))
    }

    /// Adds the step that reads a token as a word that no evidence holds.
    pub fn add_coined(&mut self, token: &Token, coined: Coined) {
        let step = self.push(token.span(), Words::from_iter([WordId::UNKNOWN]), self.pricer.coined(token, &coined));
        self.steps[step].coined = Some(coined.into());
    }

    /// The words of some steps, as text.
    pub fn spell(&self, steps: &[usize]) -> String {
        let (vocabulary, mut keys) = (self.snapshot().vocabulary(), Vec::new());
        for step in steps.iter().map(|&step| &self.steps[step]) {
            match step.coined() {
                Some(coined) => keys.push(coined.key.as_str()),
                None => keys.extend(step.words.iter().map(|&word| vocabulary.text(word))),
            }
        }
        self.snapshot().language().in_own_letters(&join(keys)).into_owned()
    }

    fn add_reading(&mut self, span: Range<usize>, words: &[WordId], extent: Extent) -> Option<usize> {
        let words = Words::try_from(words).ok()?;
        if let Some(&step) = self.known.get(&(span.start, span.end, words.clone())) {
            return Some(step);
        }
        let mut signals = self.pricer.reading(&span, &words, extent)?;
        for pair in words.windows(2) {
            signals.add_edge(self.edge(pair[0], pair[1]));
        }
        Some(self.push(span, words, signals))
    }

    /// Adds one step that stands for several in a row, and earns `bonus` for it.
    pub fn add_compound(&mut self, parts: &[usize], bonus: Signals) {
        let span = self.steps[parts[0]].span.start..self.steps[parts[parts.len() - 1]].span.end;
        let (mut signals, mut words) = (bonus, Words::new());
        for part in parts.iter().map(|&part| &self.steps[part]) {
            if !part.score.is_finite() {
                return;
            }
            if let Some(&last) = words.last() {
                signals.add_edge(self.edge(last, part.first_word()));
            }
            signals.add(&part.signals);
            if words.try_extend_from_slice(&part.words).is_err() {
                return;
            }
        }
        let known = self.known.get(&(span.start, span.end, words.clone()));
        if known.is_none_or(|&step| self.steps[step].parts.is_empty()) {
            let step = self.push(span, words, signals);
            self.steps[step].parts = parts.iter().copied().collect();
        }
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
            coined: None,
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

    pub fn set_similarity(&mut self, step: usize, similarity: Option<Similarity>) {
        self.steps[step].similarity = similarity;
    }

    /// Takes a step out of every later path.
    pub fn retire(&mut self, retired: usize) {
        for (at, step) in self.steps.iter_mut().enumerate() {
            if at == retired || step.parts.contains(&retired) {
                step.score = f32::NEG_INFINITY;
            }
        }
        self.revision += 1;
    }

    #[inline]
    pub fn edge(&self, before: WordId, word: WordId) -> Edge {
        self.edges.borrow_mut().edge(self.snapshot().evidence(), before, word)
    }

    pub fn best_paths(&self, limits: Limits) -> Vec<Path> {
        let (evidence, mut edges) = (self.snapshot().evidence(), self.edges.borrow_mut());
        let changes_a_word = |step: &Step| step.signals.was_listed > 0.0 && step.parts.is_empty();
        paths::best_paths(&self.steps, self.length, limits, |from, to| {
            let (from, to) = (&self.steps[from], &self.steps[to]);
            // Cucerzan and Brill's fringes: two neighbours that were both words do not both change.
            if evidence.settings().fringes && changes_a_word(from) && changes_a_word(to) {
                return f32::NEG_INFINITY;
            }
            let edge = edges.edge(evidence, from.last_word(), to.first_word());
            self.weights.lift * edge.lift + self.weights.seen * flag(edge.seen)
        })
    }

    /// The path that leaves every finished token as it was typed.
    pub fn typed_path(&self) -> Path {
        let nodes: Vec<usize> = (0..self.query().finished().len()).collect();
        Path { score: self.signals(&nodes).dot(self.weights), nodes }
    }

    /// The signals of a whole path, edges included.
    pub fn signals(&self, path: &[usize]) -> Signals {
        let (mut signals, mut before) = (Signals::default(), None);
        for step in path.iter().map(|&step| &self.steps[step]) {
            signals.add(&step.signals);
            if let Some(before) = before.replace(step.last_word()) {
                signals.add_edge(self.edge(before, step.first_word()));
            }
        }
        signals
    }

    /// A path with each compound step replaced by its parts.
    pub fn plain_steps(&self, path: &[usize]) -> Vec<usize> {
        let mut steps = Vec::with_capacity(path.len() + 1);
        for &step in path {
            match self.steps[step].parts() {
                [] => steps.push(step),
                parts => steps.extend(parts),
            }
        }
        steps
    }
}
