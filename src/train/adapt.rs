//! An index's own model: the one it has, with more trees fitted to its own queries.

use std::sync::Arc;

use fastrand::Rng;

use super::boost::{Binned, Plan};
use super::drawn::HELD_OUT;
use super::examples::{self, Group, Task};
use super::material::Material;
use super::stages;
use crate::answer::Options;
use crate::error::{Error, Result};
use crate::eval::{is_misspelled, key};
use crate::parallel;
use crate::query::Purpose;
use crate::rank::model::{DEFAULT, Model};
use crate::source::word_lists::labelled::Labelled;
use crate::speller::Speller;

/// Few and small trees, since they only adjust the default model.
const PLAN: Plan = Plan { trees: 48, depth: 5, rate: 0.08, shrinkage: 10.0 };
/// How many queries are made up where the owner gives none.
const DRAWN: usize = 12_000;
/// With fewer, the part that is held back cannot tell whether the new model is better.
const FEWEST_QUERIES: usize = 50;
/// One query in this many is held back to judge by.
const HELD_BACK: u32 = 5;
/// The share of searches that are misspelled. Drawn queries have far more errors, so they are
/// weighted to this, lest the model learn to change everything.
const ERROR_RATE: f32 = 0.2;

/// How a training went.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trained {
    pub queries: usize,
    pub held_back: usize,
    /// The share of the held-back queries that the old and the new model get right.
    pub before: f32,
    pub after: f32,
    pub is_kept: bool,
}

/// Fits a model to `set`, or to drawn and mined queries if that is empty, and compares it with
/// `current`. It always builds on the default model, so training again does not pile up trees.
pub fn adapt(material: &Material, current: &Arc<Model>, set: &[Labelled]) -> Result<(Model, Trained)> {
    let mut model = Model { unspaced: None, shortcuts: None, ..Model::clone(&DEFAULT.0) };
    let (snapshot, queries) = match set {
        [] => {
            let (snapshot, drawn) = material.draw(DRAWN, HELD_OUT, &model.edits, &mut Rng::with_seed(1));
            (snapshot, [drawn, material.mined().into_iter().take(DRAWN / 4).collect()].concat())
        }
        _ => (material.snapshot.clone(), set.to_vec()),
    };
    let is_held_back = |query: &Labelled| examples::family(query).is_multiple_of(HELD_BACK);
    let held_back = queries.iter().filter(|query| is_held_back(query)).count();
    if queries.len() < FEWEST_QUERIES || held_back == 0 || held_back == queries.len() {
        return Err(Error::Invalid(format!(
            "training needs {FEWEST_QUERIES} or more varied queries and has {}; give a larger set, or index more text",
            queries.len()
        )));
    }
    let wrong = queries.iter().filter(|query| is_misspelled(query)).count() as f32;
    let error_weight = if set.is_empty() {
        ERROR_RATE / (1.0 - ERROR_RATE) * (queries.len() as f32 - wrong) / wrong.max(1.0)
    } else {
        1.0
    };

    let folds = material.folds(&snapshot, &queries);
    let tasks = |model: Arc<Model>, held_back: bool| -> Vec<Task> {
        let of_fold = |(snapshot, part): &(_, Vec<Labelled>)| {
            let speller = Speller::new(Clone::clone(snapshot), Some(model.clone()));
            let queries = part.iter().filter(|query| is_held_back(query) == held_back).cloned().collect();
            Task {
                speller,
                queries,
                weight: 1.0,
                error_weight,
                number: 0,
                is_among_fixes: false,
                is_unspaced: false,
                teaches_completion: false,
            }
        };
        folds.iter().map(of_fold).collect()
    };
    let mut groups =
        examples::collect(&tasks(Arc::new(model.clone()), false), Purpose::Correction, 1, examples::changes);
    groups.retain(Group::is_instructive);
    stages::rebase(&mut groups, &model.correction);
    model.correction.changes.forest.0.extend(Binned::new(&groups, stages::directions()).fit(PLAN, 0, |_| true).0);
    // Only now: a typo that has made its own rule would teach the trees that typos look likely.
    stages::add_edits(&mut model.edits, set.iter().filter(|query| !is_held_back(query)), 2.0);

    let [before, after] = [current.clone(), Arc::new(model.clone())].map(|model| accuracy(&tasks(model, true)));
    Ok((model, Trained { queries: queries.len(), held_back, before, after, is_kept: after > before }))
}

fn accuracy(tasks: &[Task]) -> f32 {
    let judge = |task: &Task, query: &Labelled| {
        let best = task
            .speller
            .correct(&query.typed, &Options::default())
            .ok()
            .and_then(|mut correction| correction.suggestions.drain(..).next());
        (
            if is_misspelled(query) { task.error_weight } else { 1.0 },
            best.is_some_and(|best| key(&best.text) == key(&query.intended)),
        )
    };
    let judged: Vec<(f32, bool)> =
        tasks.iter().flat_map(|task| parallel::map(&task.queries, |query| judge(task, query))).collect();
    judged.iter().filter(|judged| judged.1).map(|judged| judged.0).sum::<f32>()
        / judged.iter().map(|judged| judged.0).sum::<f32>()
}
