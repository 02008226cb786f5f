//! One reading of the whole query.

use std::ops::{Deref, Range};

use crate::lattice::{Lattice, Path};
use crate::tables::words::vocabulary::WordId;

/// Some steps that start and end between tokens, and differ from what was typed.
#[derive(Clone, Debug)]
pub struct Segment {
    pub tokens: Range<usize>,
    pub steps: Range<usize>,
    pub words: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Candidate {
    path: Path,
    steps: Vec<usize>,
    words: Vec<WordId>,
    segments: Vec<Segment>,
    pub(super) changes: Vec<usize>,
    /// A log score, which means something only beside the other candidates'.
    pub(super) score: f32,
}

impl Candidate {
    pub fn new(lattice: &Lattice, path: Path) -> Self {
        let (query, steps) = (lattice.query(), lattice.plain_steps(&path.nodes));
        let (mut words, mut segments) = (Vec::with_capacity(steps.len() + 2), Vec::new());
        let (mut first_step, mut first_word) = (0, 0);
        for (at, step) in steps.iter().map(|&step| lattice.step(step)).enumerate() {
            words.extend(step.words());
            if !query.is_boundary(step.span().end) {
                continue;
            }
            if !step.is_typed() {
                let tokens = query.owner(lattice.step(steps[first_step]).span().start)..query.owner(step.span().end);
                segments.push(Segment { tokens, steps: first_step..at + 1, words: first_word..words.len() });
            }
            (first_step, first_word) = (at + 1, words.len());
        }
        Self { score: path.score, path, steps, words, segments, changes: Vec::new() }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The path without its compound steps.
    pub fn steps(&self) -> &[usize] {
        &self.steps
    }

    pub fn words(&self) -> &[WordId] {
        &self.words
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// Whether it is the query as it was typed.
    pub fn is_typed(&self) -> bool {
        self.segments.is_empty()
    }

    /// For each segment, its place among the described changes.
    pub fn changes(&self) -> &[usize] {
        &self.changes
    }
}

/// A candidate that has been ranked, so that its score has become a probability.
#[derive(Clone, Debug)]
pub struct Ranked {
    candidate: Candidate,
    pub(super) probability: f32,
}

impl Ranked {
    pub(super) fn new(candidate: Candidate, probability: f32) -> Self {
        Self { candidate, probability }
    }

    pub fn probability(&self) -> f32 {
        self.probability
    }
}

impl Deref for Ranked {
    type Target = Candidate;

    fn deref(&self) -> &Candidate {
        &self.candidate
    }
}
