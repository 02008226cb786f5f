//! Fits each part of a model in turn, each on what the parts before it find.

use std::sync::Arc;

use super::boost::{Binned, Plan};
use super::examples::{self, Choice, Group, Task};
use super::{gate, maxent};
use crate::evidence::error_model::EditCounts;
use crate::lattice::Signals;
use crate::parallel;
use crate::query::Purpose;
use crate::rank::features::{Correlations, FEATURES, NAMES};
use crate::rank::first_pass::Trees;
use crate::rank::model::{Model, Shortcuts, Unspaced};
use crate::rank::second_pass::{self, SecondPassFeatures, TOP_FEW};
use crate::rank::{Ranker, first_pass};
use crate::source::word_lists::labelled::Labelled;
use crate::speller::Speller;
use crate::text::words::{is_unspaced, keys};
use crate::trees::Scorer;
use crate::trees::forest::{self, DEPTH, Forest};

/// Each bag leaves out one part of the queries, on which it can then be judged fairly.
pub const BAGS: u32 = 4;
pub const CORRECTION: Plan = Plan { trees: 224, depth: DEPTH, rate: 0.16, shrinkage: 10.0 };
const UNSPACED: Plan = Plan { trees: 96, depth: DEPTH, rate: 0.2, shrinkage: 10.0 };
const COMPLETION: Plan = Plan { trees: 96, depth: DEPTH, rate: 0.15, shrinkage: 20.0 };
const SECOND_PASS: Plan = Plan { trees: 40, depth: 4, rate: 0.15, shrinkage: 40.0 };

/// Adds the single misspelled words of a set to an error model.
pub fn add_edits<'a>(edits: &mut EditCounts, set: impl IntoIterator<Item = &'a Labelled>, weight: f32) {
    for (typed, meant) in set
        .into_iter()
        .map(|query| (keys(&query.typed), keys(&query.intended)))
        .filter(|(typed, meant)| typed.len() == meant.len())
    {
        let is_misspelled = typed != meant;
        for (typed, meant) in typed.iter().zip(&meant) {
            if meant.starts_with(is_unspaced) {
                if is_misspelled && typed.starts_with(is_unspaced) {
                    edits.confusions.add(typed, meant, weight);
                }
            } else if !(1..=3.min(meant.chars().count() / 2)).contains(&strsim::osa_distance(typed, meant)) {
                continue;
            } else if typed.is_ascii() && meant.is_ascii() {
                edits.add(typed.as_bytes(), meant.as_bytes(), weight);
            } else {
                edits.confusions.add(typed, meant, weight);
            }
        }
    }
}

/// Makes every task ask with this model.
pub fn use_model(tasks: &mut [Task], model: &Model) {
    let model = Arc::new(model.clone());
    for task in tasks {
        task.speller.set_rankers(model.clone());
    }
}

/// For each feature, the way in which more of it may move a score.
pub fn directions() -> Vec<f32> {
    let direction = |name: &String| match name.as_str() {
        "channel"
        | "edits"
        | "far_keys"
        | "opposed"
        | "only_stop_words"
        | "unheld"
        | "meant.doubt"
        | "meant.abandoned"
        | "typed.listed"
        | "typed.together"
        | "typed.background"
        | "typed.regular"
        | "typed.kin"
        | "typed.kin_frequency"
        | "typed.stem_and_ending" => -1.0,
        "graph" | "lead" | "meant.in_context" | "meant.triple_lift" | "reformulated" | "retyped" | "near_typo"
        | "confusion" | "sounds_alike" | "typed.doubt" | "typed.abandoned" | "meant.together" | "confused"
        | "looks_alike" | "analogy" => 1.0,
        name => f32::from(u8::from(name.starts_with("gain."))),
    };
    NAMES.iter().map(direction).collect()
}

/// What a ranker is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Job {
    Correction,
    Unspaced,
    Completion,
}

fn ranker(model: &mut Model, job: Job) -> &mut Ranker {
    match job {
        Job::Correction => &mut model.correction,
        Job::Unspaced => &mut model.unspaced.get_or_insert_default().correction,
        Job::Completion => &mut model.completion,
    }
}

/// Fits the graph's weights, the maximum-entropy model and the trees for one job.
/// Gives each bag's forest.
fn fit_ranker(tasks: &mut [Task], model: &mut Model, job: Job, say: &dyn Fn(&str)) -> Vec<Forest> {
    let purpose = if job == Job::Completion { Purpose::Completion } else { Purpose::Correction };
    let instructive = |groups: Vec<Group>| groups.into_iter().filter(Group::is_instructive);
    let prior: Vec<f32> = Ranker::default().graph.to_array().into_iter().chain([0.0]).collect();
    // Better weights find other paths, so the search runs again and the lists are pooled.
    let mut groups = Vec::new();
    for every in [5, 3] {
        use_model(tasks, model);
        groups.extend(instructive(examples::collect(tasks, purpose, every, examples::paths)));
        let weights = maxent::fit(&groups, &[0.0; Signals::NAMES.len()], &prior, &vec![10.0; prior.len()]);
        ranker(model, job).graph = std::array::from_fn(|at| weights[at]).into();
    }
    say(&format!("graph: {:.2?}", ranker(model, job).graph));

    use_model(tasks, model);
    let mut groups: Vec<Group> = instructive(examples::collect(tasks, purpose, 1, examples::changes)).collect();
    say(&format!(
        "{} queries with {} changes",
        groups.len(),
        groups.iter().map(|group| group.rows.len() / FEATURES).sum::<usize>()
    ));
    let (usual, variances): (Vec<f32>, Vec<f32>) = maxent::moments(&groups, FEATURES).into_iter().unzip();
    let stiffness: Vec<f32> = variances.iter().map(|variance| 10.0 + 300.0 * variance).chain([10.0]).collect();
    let weights = maxent::fit(&groups, &usual, &[&[0.0; FEATURES][..], &[1.0]].concat(), &stiffness);
    let ranker = ranker(model, job);
    ranker.graph_share = weights[FEATURES];
    ranker.changes =
        Scorer { names: NAMES.clone(), linear: weights.into_iter().zip(usual).collect(), forest: Forest::default() };
    rebase(&mut groups, ranker);

    let binned = Binned::new(&groups, directions());
    let forests: Vec<Forest> = match purpose {
        Purpose::Correction => parallel::map(0..BAGS, |bag| {
            binned.fit(if job == Job::Unspaced { UNSPACED } else { CORRECTION }, bag.into(), |group| {
                group.family % BAGS != bag
            })
        }),
        Purpose::Completion => vec![binned.fit(COMPLETION, 0, |_| true)],
    };
    ranker.changes.forest.0 = forests.iter().flat_map(|forest| forest.scaled(1.0 / forests.len() as f32).0).collect();
    forests
}

/// Makes each choice's base the whole score that `ranker` gives it, for more trees to add to.
pub fn rebase(groups: &mut [Group], ranker: &Ranker) {
    parallel::map(groups, |Group { choices, rows, .. }| {
        let rows = rows.chunks(FEATURES).map(forest::row);
        let scores: Vec<f32> =
            rows.map(|row| ranker.changes.linear(&row) + ranker.changes.forest.score(&row)).collect();
        for choice in choices {
            choice.base =
                ranker.graph_share * choice.base + choice.rows.iter().map(|&row| scores[usize::from(row)]).sum::<f32>();
        }
    });
}

/// Fits the second pass to the first pass's results on queries that its trees have not seen.
fn fit_second_pass(tasks: &[Task], first: &Ranker, forests: Vec<Forest>, say: &dyn Fn(&str)) -> Scorer {
    let mut groups = Vec::new();
    for (bag, forest) in (0..).zip(forests) {
        let ranker = Ranker { changes: Scorer { forest, ..first.changes.clone() }, ..first.clone() };
        let left_out = |task: &Task| {
            let queries = task.queries.iter().filter(|query| examples::family(query) % BAGS == bag).cloned().collect();
            Task { speller: Speller::clone(&task.speller), queries, ..*task }
        };
        groups.extend(examples::collect(
            &tasks.iter().filter(|task| !task.is_among_fixes).map(left_out).collect::<Vec<_>>(),
            Purpose::Correction,
            1,
            |lattice, candidates, right| {
                let right: Vec<_> = candidates
                    .iter()
                    .zip(right)
                    .filter(|(_, right)| **right)
                    .map(|(candidate, _)| candidate.path().nodes.clone())
                    .collect();
                let (candidates, _) =
                    first_pass::rank(lattice, candidates.to_vec(), &ranker, Trees::All, &mut Correlations::default());
                let mut is_right: Vec<bool> =
                    candidates.iter().take(TOP_FEW).map(|candidate| right.contains(&candidate.path().nodes)).collect();
                is_right.push(!is_right.contains(&true));
                let described = second_pass::describe(lattice, &candidates);
                let choices = (0..).zip(&described).zip(is_right).map(|((row, features), is_right)| Choice {
                    base: features.first_pass,
                    rows: vec![row],
                    is_right,
                });
                (choices.collect(), described.iter().flat_map(|features| features.to_array()).collect())
            },
        ));
    }
    for number in tasks.iter().map(|task| task.number).collect::<std::collections::BTreeSet<_>>() {
        let [fixed, kept] = [true, false].map(|is_misspelled| {
            let of_kind = || groups.iter().filter(|group| group.task == number && group.is_misspelled == is_misspelled);
            100.0 * of_kind().filter(|group| group.choices[0].is_right).count() as f32 / of_kind().count().max(1) as f32
        });
        say(&format!("task {number}, out of bag: fixed {fixed:.1}, kept {kept:.1}"));
    }
    let forest = Binned::new(&groups, vec![0.0; SecondPassFeatures::NAMES.len()]).fit(SECOND_PASS, 0, |_| true);
    Scorer::of_trees(SecondPassFeatures::NAMES, forest)
}

/// Fits everything but the error model, which the tasks' spellers already use.
pub fn fit_all(tasks: Vec<Task>, model: &mut Model, say: &dyn Fn(&str)) {
    let (mut unspaced, mut tasks): (Vec<_>, Vec<_>) = tasks.into_iter().partition(|task| task.is_unspaced);
    model.unspaced = Some(Unspaced::default());
    if !unspaced.is_empty() {
        say("fitting correction without spaces");
        let forests = fit_ranker(&mut unspaced, model, Job::Unspaced, say);
        let correction = ranker(model, Job::Unspaced).clone();
        let second_pass = fit_second_pass(&unspaced, &correction, forests, say);
        model.unspaced = Some(Unspaced { correction, second_pass });
    }

    say("fitting correction");
    let forests = fit_ranker(&mut tasks, model, Job::Correction, say);
    say("fitting the second pass");
    model.second_pass = fit_second_pass(&tasks, &model.correction, forests, say);

    say("fitting the gate");
    use_model(&mut tasks, model);
    model.shortcuts = Some(Shortcuts { gate: gate::fit(&tasks), bags: BAGS });

    tasks.retain(|task| task.teaches_completion);
    say("fitting completion");
    fit_ranker(&mut tasks, model, Job::Completion, say);
}
