//! Amends a finished corrector with a few trees, for the changes that may lose what was meant.
//!
//! A whole fit moves every suite by a point or two, and made-up right queries in it lower the rate of errors that the
//! model expects everywhere. These trees score only the changes that are flagged `amended`, so all others stay as they were.

use std::collections::BTreeSet;

use super::boost::{Binned, Plan};
use super::examples::{self, Choice, Group, Task};
use super::stages;
use crate::parallel;
use crate::query::Purpose;
use crate::rank::Ranker;
use crate::rank::features::{FEATURES, NAMES};
use crate::rank::model::Model;
use crate::trees::Scorer;
use crate::trees::forest::{self, DEPTH, Forest, Tree};

/// One level of each tree is left to the flag.
const PLAN: Plan = Plan { trees: 32, depth: DEPTH - 1, rate: 0.4, shrinkage: 10.0 };

/// Fits the trees that go before each bag of the corrector, in place of any that are there.
pub fn amend(tasks: &mut [Task], model: &mut Model, say: &dyn Fn(&str)) {
    let all = &model.correction.changes.forest.0;
    let fitted = |bag: &[Tree]| Forest(bag[bag.len() - stages::CORRECTION.trees..].to_vec());
    let bags: Vec<Forest> = all.chunks(all.len() / stages::BAGS as usize).map(fitted).collect();
    stages::use_model(tasks, model);
    let mut groups = examples::collect(tasks, Purpose::Correction, 1, examples::changes);
    groups.retain(Group::is_instructive);
    rebase_out_of_bag(&mut groups, &model.correction, &bags);
    let amendment = fit(&groups);
    report(&groups, &amendment, say);
    model.correction.changes.forest = with(&amendment, &bags);
}

/// Trees for the changes that are flagged as amended.
fn fit(groups: &[Group]) -> Forest {
    let flag = NAMES.iter().position(|name| name == "amended").expect("it is a feature");
    let mut groups = groups.to_vec();
    for Group { choices, rows, .. } in &mut groups {
        for choice in choices {
            choice.rows.retain(|&row| rows[usize::from(row) * FEATURES + flag] > 0.0);
        }
    }
    groups.retain(|group| group.choices.iter().any(|choice| !choice.rows.is_empty()));
    let forest = Binned::new(&groups, stages::directions()).fit(PLAN, 0, |_| true);
    Forest(forest.0.iter().map(|tree| tree.only_with(flag as u8)).collect())
}

/// Scores each query by the one bag that has not seen it. The others are too sure of it to leave anything to learn.
fn rebase_out_of_bag(groups: &mut [Group], ranker: &Ranker, bags: &[Forest]) {
    groups.sort_by_key(|group| group.family % stages::BAGS);
    for own in groups.chunk_by_mut(|a, b| a.family % stages::BAGS == b.family % stages::BAGS) {
        let forest = bags[(own[0].family % stages::BAGS) as usize].scaled(bags.len() as f32);
        stages::rebase(own, &Ranker { changes: Scorer { forest, ..ranker.changes.clone() }, ..ranker.clone() });
    }
}

/// The amendment comes first in each bag, since a change that is far ahead goes through the first trees alone.
fn with(amendment: &Forest, bags: &[Forest]) -> Forest {
    let share = amendment.scaled(1.0 / bags.len() as f32);
    Forest(bags.iter().flat_map(|bag| share.0.iter().chain(&bag.0).cloned()).collect())
}

/// Tells how many of each task's queries the first pass gets right, before and after.
fn report(groups: &[Group], amendment: &Forest, say: &dyn Fn(&str)) {
    let judged = parallel::map(groups, |group| {
        let added: Vec<f32> = group.rows.chunks(FEATURES).map(|row| amendment.score(&forest::row(row))).collect();
        let is_right = |share: f32| {
            let score = |choice: &Choice| {
                choice.base + share * choice.rows.iter().map(|&row| added[usize::from(row)]).sum::<f32>()
            };
            group.choices.iter().max_by(|a, b| score(a).total_cmp(&score(b))).is_some_and(|best| best.is_right)
        };
        (group.task, group.is_misspelled, [is_right(0.0), is_right(1.0)])
    });
    for task in BTreeSet::from_iter(groups.iter().map(|group| group.task)) {
        let [fixed, kept] = [true, false].map(|is_misspelled| {
            let own = || judged.iter().filter(|one| (one.0, one.1) == (task, is_misspelled));
            [0, 1].map(|when| 100.0 * own().filter(|one| one.2[when]).count() as f32 / own().count().max(1) as f32)
        });
        say(&format!("task {task}, before and after: fixed {fixed:.1?}, kept {kept:.1?}"));
    }
}
