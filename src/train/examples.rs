//! What the search finds for labelled queries, in the form that models are fitted to.

use fastrand::Rng;

use crate::answer::{Options, render};
use crate::eval::{is_misspelled, key};
use crate::lattice::{EdgeCache, Lattice};
use crate::parallel;
use crate::query::Purpose;
use crate::rank::features::Correlations;
use crate::rank::{Candidate, first_pass};
use crate::source::word_lists::labelled::Labelled;
use crate::speller::Speller;
use crate::speller::{complete, correct};

/// Some queries, and the speller that they are asked of.
#[derive(Clone)]
pub struct Task {
    pub speller: Speller,
    pub queries: Vec<Labelled>,
    /// How much each of its queries counts, and how many times that if it is misspelled.
    pub weight: f32,
    pub error_weight: f32,
    /// Its number in the recipe.
    pub number: u64,
    /// Whether it only teaches which fix is best. Then its errors do not raise the rate that a model expects.
    pub is_among_fixes: bool,
    /// Whether it teaches the rankers of scripts that have no spaces.
    pub is_unspaced: bool,
    pub teaches_completion: bool,
}

/// One choice that a model can make.
#[derive(Clone)]
pub struct Choice {
    /// Its score before the model adds those of its rows.
    pub base: f32,
    pub rows: Vec<u16>,
    pub is_right: bool,
}

/// The choices for one query. Choices may share rows of features, which lie end to end.
#[derive(Clone, Default)]
pub struct Group {
    pub choices: Vec<Choice>,
    pub rows: Vec<f32>,
    pub weight: f32,
    /// The same for all groups of one intended query, so that they fall in the same bag.
    pub family: u32,
    pub task: u64,
    pub is_misspelled: bool,
}

impl Group {
    /// Whether there is anything to learn: a right choice and a wrong one.
    pub fn is_instructive(&self) -> bool {
        self.choices.iter().any(|choice| choice.is_right) && self.choices.iter().any(|choice| !choice.is_right)
    }
}

pub fn family(query: &Labelled) -> u32 {
    crc32fast::hash(query.intended.to_lowercase().as_bytes())
}

/// A query caught before its end, with what it was to become.
fn interrupt(query: &Labelled, random: &mut Rng) -> Option<Labelled> {
    let mut query = query.clone();
    while query.typed == query.intended
        && random.usize(..4) == 0
        && let Some((start, _)) = query.typed.rsplit_once(' ')
    {
        query = Labelled { typed: start.into(), intended: start.into() };
    }
    let last = query.typed.rsplit(' ').next()?.chars().count();
    let cut = if random.usize(..12) == 0 { last } else { random.usize(..=last.saturating_sub(1).min(6)) };
    query.typed = query.typed.chars().take(query.typed.chars().count() - cut).collect();
    (!query.typed.is_empty()).then_some(query)
}

/// Runs the search for every query, and keeps the group that `group` makes of what it found.
/// `group` is told which candidates are right.
pub fn collect(
    tasks: &[Task],
    purpose: Purpose,
    every: usize,
    group: impl Fn(&Lattice, &mut [Candidate], &[bool]) -> (Vec<Choice>, Vec<f32>) + Sync,
) -> Vec<Group> {
    let all: Vec<_> = tasks
        .iter()
        .filter(|task| purpose == Purpose::Correction || !task.is_among_fixes)
        .flat_map(|task| task.queries.iter().map(move |query| (task, query)))
        .step_by(every)
        .collect();
    let example = |(at, (task, query)): (usize, (&Task, &Labelled))| {
        let (family, is_misspelled) = (family(query), is_misspelled(query));
        let query = if purpose == Purpose::Completion {
            interrupt(query, &mut Rng::with_seed(at as u64))?
        } else {
            query.clone()
        };
        let read = task.speller.read(&query.typed, &Options::default(), purpose).ok();
        let read = read.filter(|read| !read.tokens().is_empty() && read.is_unspaced() == task.is_unspaced)?;
        let mut lattice = task.speller.lattice(&read, EdgeCache::default());
        let mut candidates = match purpose {
            Purpose::Correction => correct::candidates(&mut lattice, 0, &[]).0,
            Purpose::Completion => complete::candidates(&mut lattice, complete::LIMITS, None),
        };
        candidates.retain(|candidate| !(task.is_among_fixes && candidate.is_typed()));
        let wanted = key(&query.intended);
        let right: Vec<bool> = candidates.iter().map(|candidate| key(&render(&lattice, candidate)) == wanted).collect();
        let (choices, rows) = group(&lattice, &mut candidates, &right);
        let weight = task.weight * if is_misspelled { task.error_weight } else { 1.0 };
        Some(Group { choices, rows, weight, family, task: task.number, is_misspelled })
    };
    parallel::map(all.into_iter().enumerate(), example).into_iter().flatten().collect()
}

/// One row for each candidate: the signals of its path.
pub fn paths(lattice: &Lattice, candidates: &mut [Candidate], right: &[bool]) -> (Vec<Choice>, Vec<f32>) {
    let choices = (0..).zip(right).map(|(row, &is_right)| Choice { base: 0.0, rows: vec![row], is_right }).collect();
    (choices, candidates.iter().flat_map(|candidate| lattice.signals(&candidate.path().nodes).to_array()).collect())
}

/// One row for each distinct change, on top of the graph's score.
pub fn changes(lattice: &Lattice, candidates: &mut [Candidate], right: &[bool]) -> (Vec<Choice>, Vec<f32>) {
    let rows = first_pass::describe_all(lattice, candidates, &mut Correlations::default())
        .iter()
        .flat_map(|change| change.to_array())
        .collect();
    let choice = |(candidate, &is_right): (&Candidate, &bool)| Choice {
        base: candidate.path().score - candidates[0].path().score,
        rows: candidate.changes().iter().map(|&row| row as u16).collect(),
        is_right,
    };
    (candidates.iter().zip(right).map(choice).collect(), rows)
}
