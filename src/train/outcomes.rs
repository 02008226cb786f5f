//! Fits the pass that weighs how searches ended, on the logs of simulated [`visitors`](super::visitors).

use serde::Deserialize;

use super::boost::{Binned, Plan};
use super::examples::{Choice, Group, Task, family};
use crate::answer::{Options, render};
use crate::eval::{is_misspelled, key};
use crate::evidence::error_model::EditCounts;
use crate::evidence::log::searches;
use crate::evidence::log::typed::from_search;
use crate::lattice::EdgeCache;
use crate::parallel;
use crate::plain::Search;
use crate::query::Purpose;
use crate::rank::model::{DEFAULT, Model};
use crate::rank::outcomes::{OutcomeFeatures, describe};
use crate::snapshot::{Snapshot, Text};
use crate::source::word_lists::labelled::Labelled;
use crate::tables::counts::entry::Entry;
use crate::trees::Scorer;
use crate::trees::forest::{self, Forest};
use crate::trees::named::flag;

/// The queries are cut into so many parts for cross-validation.
const FOLDS: u32 = 2;

/// A recipe's table of this name.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Outcomes {
    trees: usize,
    depth: usize,
    rate: f32,
    shrinkage: f32,
}

/// The default model with these `edits`, and with only the one of its forests that was fitted without this `fold` of the
/// queries. It is then as unsure of them as of new ones.
pub fn unaware(edits: &EditCounts, fold: usize) -> Model {
    let mut model = Model { edits: edits.clone(), ..Model::clone(&DEFAULT.0) };
    let bags = model.shortcuts.as_mut().map_or(1, |shortcuts| std::mem::replace(&mut shortcuts.bags, 1)) as usize;
    let unspaced = model.unspaced.as_mut().map(|unspaced| &mut unspaced.correction);
    for Forest(trees) in unspaced.into_iter().chain([&mut model.correction]).map(|ranker| &mut ranker.changes.forest) {
        let each = trees.len() / bags;
        *trees = trees[fold % bags * each..][..each].to_vec();
        trees.iter_mut().flat_map(|tree| &mut tree.leaves).for_each(|leaf| *leaf *= bags as f32);
    }
    model
}

/// Adds searches as a server does between two folds. Each user's must come in a row.
pub fn record(snapshot: &mut Snapshot, log: &[Search]) {
    let mut users = Vec::new();
    for visit in log.chunk_by(|a, b| a.user == b.user) {
        let mut entry = Entry::default();
        for search in visit {
            let typed = from_search(search, |key| snapshot.edit().learn_searched(key));
            searches::record(&mut entry, search, typed, |word| snapshot.stored().ledger().text(word));
        }
        users.push(entry);
    }
    snapshot.edit().change(Text::Log, &[], &users);
}

fn group(task: &Task, query: &Labelled) -> Option<Group> {
    let (speller, options) = (task.speller.struck(&query.typed), Options::default());
    let read =
        speller.read(&query.typed, &options, Purpose::Correction).ok().filter(|read| !read.tokens().is_empty())?;
    let mut lattice = speller.lattice(&read, EdgeCache::default());
    let (candidates, ..) = speller.ranked(&mut lattice, &options);
    let unaided = speller.ranked_unaided(&read, &candidates, &options);
    let mut right: Vec<bool> =
        candidates.iter().map(|candidate| key(&render(&lattice, candidate)) == key(&query.intended)).collect();
    right.push(!right.contains(&true));

    let is_misspelled = is_misspelled(query);
    let weight = task.weight * if is_misspelled { task.error_weight } else { 1.0 };
    let mut group = Group { weight, family: family(query), task: task.number, is_misspelled, ..Group::default() };
    for ((base, features), is_right) in
        describe(&lattice, task.speller.snapshot(), &candidates, &unaided).into_iter().zip(right)
    {
        let rows = Vec::from_iter(features.map(|_| (group.rows.len() / OutcomeFeatures::NAMES.len()) as u16));
        group.rows.extend(features.iter().flat_map(|features| features.to_array()));
        group.choices.push(Choice { base, rows, is_right });
    }
    Some(group)
}

/// For each feature, the way in which more of it may move a fix's score.
fn directions() -> Vec<f32> {
    let direction = |&name: &&str| match name {
        "clickers" | "clicked" | "word_clickers" | "word_clicked" | "fix_left" | "typed_in_clicked" => -1.0,
        "fix_in_clicked" | "left" | "without_hits" | "word_left" | "retypers" | "retyped" | "fix_people"
        | "fix_clicked" | "commoner" | "word_commoner" | "commoner_beside" => 1.0,
        _ => 0.0,
    };
    OutcomeFeatures::NAMES.iter().map(direction).collect()
}

/// Whether the best candidate is right. The last choice is "none of these", which is never the answer.
fn is_won(group: &Group, forest: &Forest) -> bool {
    let rows = Vec::from_iter(group.rows.chunks(OutcomeFeatures::NAMES.len()));
    let trees = |&row: &u16| forest.score(&forest::row(rows[usize::from(row)]));
    let score = |choice: &Choice| choice.base + choice.rows.iter().map(trees).sum::<f32>();
    let candidates = &group.choices[..group.choices.len() - 1];
    candidates.iter().max_by(|a, b| score(a).total_cmp(&score(b))).is_some_and(|best| best.is_right)
}

pub fn fit(tasks: &[Task], recipe: &Outcomes, say: &dyn Fn(&str)) -> Scorer {
    let queries: Vec<_> = tasks.iter().flat_map(|task| task.queries.iter().map(move |query| (task, query))).collect();
    let groups: Vec<Group> = parallel::map(queries, |(task, query)| group(task, query)).into_iter().flatten().collect();
    let plan = Plan { trees: recipe.trees, depth: recipe.depth, rate: recipe.rate, shrinkage: recipe.shrinkage };
    let binned = Binned::new(&groups, directions());
    // The last forest leaves nothing out.
    let mut forests = parallel::map(0..FOLDS + 1, |fold| binned.fit(plan, 0, |group| group.family % FOLDS != fold));
    for of_task in groups.chunk_by(|a, b| a.task == b.task) {
        let (mut all, mut before, mut after) = ([0.0_f32; 2], [0.0; 2], [0.0; 2]);
        for group in of_task {
            let kind = usize::from(!group.is_misspelled);
            all[kind] += 1.0;
            before[kind] += flag(is_won(group, &Forest::default()));
            after[kind] += flag(is_won(group, &forests[(group.family % FOLDS) as usize]));
        }
        let [before, after] = [before, after].map(|won| [0, 1].map(|kind| 100.0 * won[kind] / all[kind].max(1.0)));
        say(&format!(
            "task {}: fixed and kept {before:.1?} before this pass, {after:.1?} cross-validated",
            of_task[0].task
        ));
    }
    Scorer::of_trees(OutcomeFeatures::NAMES, forests.pop().unwrap_or_default())
}
