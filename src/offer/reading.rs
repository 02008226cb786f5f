//! The box as some whole words, and the start of one more.

use crate::lattice::Lattice;
use crate::query::{Ending, Token};
use crate::tables::words::vocabulary::WordId;

#[derive(Clone)]
pub struct Reading {
    steps: Vec<usize>,
    words: Vec<WordId>,
    required: Vec<WordId>,
    start: usize,
    prefix: Option<Vec<u8>>,
    edits: f32,
    /// The words that the search took the prefix for, each with its probability.
    pub(super) guesses: Vec<(WordId, f32)>,
    pub(super) probability: f32,
}

impl Reading {
    fn new(lattice: &Lattice, steps: Vec<usize>, prefix: Option<Vec<u8>>) -> Self {
        let (query, mut words, mut required) = (lattice.query(), Vec::with_capacity(steps.len()), Vec::new());
        let (mut start, mut edits) = (0, 0.0);
        for step in steps.iter().map(|&step| lattice.step(step)) {
            let token = &query.tokens()[query.owner(step.span().start)];
            let is_in_parts = step.is_typed() && !token.parts().is_empty();
            let own = if is_in_parts { token.parts() } else { step.words() };
            words.extend(own);
            required.extend(own.iter().filter(|_| !token.is_optional()));
            start = step.span().end;
            edits += step.signals().edits + step.signals().splits + step.signals().merges;
        }
        if query.ending() == Ending::InWord && query.tokens().last().is_some_and(Token::is_optional) {
            required.clear();
        }
        Self { steps, words, required, start, prefix, edits, guesses: Vec::new(), probability: 1.0 }
    }

    pub(super) fn as_typed(lattice: &Lattice) -> Self {
        let query = lattice.query();
        let prefix = match (query.ending(), query.tokens().last()) {
            (Ending::InWord, Some(last)) => Some(query.symbols_of(last).to_vec()),
            (Ending::Finished, _) => None,
            _ => Some(Vec::new()),
        };
        Self::new(lattice, (0..query.finished().len()).collect(), prefix)
    }

    /// The reading that one of the search's paths has, by its plain steps.
    pub(super) fn of_path(lattice: &Lattice, steps: &[usize], probability: f32) -> Self {
        let Some((&last, earlier)) = steps.split_last().filter(|_| lattice.is_open_ended()) else {
            let prefix = (lattice.query().ending() == Ending::BeforeWord).then(Vec::new);
            return Self { probability, ..Self::new(lattice, steps.to_vec(), prefix) };
        };
        let (word, signals) = (lattice.step(last).first_word(), lattice.step(last).signals());
        let symbols = lattice.snapshot().vocabulary().symbols(word);
        let prefix = symbols[..symbols.len() - signals.added as usize].to_vec();
        let mut reading = Self::new(lattice, earlier.to_vec(), Some(prefix));
        reading.edits += signals.edits + signals.splits + signals.merges;
        Self { guesses: vec![(word, probability)], probability, ..reading }
    }

    /// Only its words before a token, or those as typed if one of its words runs into that token.
    pub(super) fn before(&self, lattice: &Lattice, token: usize) -> Self {
        let offset = lattice.query().tokens().get(token).map_or(0, |token| token.span().start);
        let steps = self.steps.iter().copied().take_while(|&step| lattice.step(step).span().end <= offset);
        let earlier = Self::new(lattice, steps.collect(), None);
        if earlier.start == offset { earlier } else { Self::new(lattice, (0..token).collect(), None) }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        (&self.words, self.start, &self.prefix) == (&other.words, other.start, &other.prefix)
    }

    /// The lattice's steps for the whole words.
    pub fn steps(&self) -> &[usize] {
        &self.steps
    }

    /// The whole words, as documents have them.
    pub fn words(&self) -> &[WordId] {
        &self.words
    }

    /// Those of them that a document must hold.
    pub(super) fn required(&self) -> &[WordId] {
        &self.required
    }

    /// Where among the query's symbols the prefix starts.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The symbols that the next word starts with, with any typo mended. It is `None` if no word is to come.
    pub fn prefix(&self) -> Option<&[u8]> {
        self.prefix.as_deref()
    }

    /// The words that the search took the prefix for, each with its probability.
    pub fn guesses(&self) -> &[(WordId, f32)] {
        &self.guesses
    }

    /// How many letters and spaces it changes.
    pub fn edits(&self) -> f32 {
        self.edits
    }

    pub fn probability(&self) -> f32 {
        self.probability
    }
}
