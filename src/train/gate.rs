//! Fits the gate to what the finished rankers do. It needs no labels.

use super::boost::{Binned, Plan};
use super::examples::{Group, Task};
use super::labels::yes_or_no;
use crate::answer::Options;
use crate::lattice::EdgeCache;
use crate::parallel;
use crate::query::Purpose;
use crate::rank::gate::{GateFeatures, describe};
use crate::source::word_lists::labelled::Labelled;
use crate::trees::Scorer;
use crate::trees::forest::DEPTH;

const PLAN: Plan = Plan { trees: 48, depth: DEPTH, rate: 0.35, shrinkage: 20.0 };
/// A word must not be passed if the suggestions that change it have this probability in all.
const WORTH_A_SEARCH: f32 = 0.3;

/// The tasks' spellers must have no gate yet.
pub fn fit(tasks: &[Task]) -> Scorer {
    let queries: Vec<_> = tasks
        .iter()
        .filter(|task| !task.is_among_fixes)
        .flat_map(|task| task.queries.iter().map(move |query| (task, query)))
        .collect();
    let groups: Vec<Group> =
        parallel::map(queries, |(task, query)| groups(task, query)).into_iter().flatten().collect();
    let forest = Binned::new(&groups, vec![0.0; GateFeatures::NAMES.len()]).fit(PLAN, 0, |_| true);
    Scorer::of_trees(GateFeatures::NAMES, forest)
}

/// For each word that the gate may pass, the choice between searching and not.
fn groups(task: &Task, query: &Labelled) -> Vec<Group> {
    let read = task.speller.read(&query.typed, &Options::default(), Purpose::Correction);
    let Some(read) = read.ok().filter(|read| !read.is_unspaced()) else { return Vec::new() };
    let mut lattice = task.speller.lattice(&read, EdgeCache::default());
    let (candidates, ..) = task.speller.ranked(&mut lattice, &Options::default());
    let mut groups = Vec::new();
    for at in 0..read.tokens().len() {
        let Some(features) = describe(&lattice, at) else { continue };
        let changing = candidates
            .iter()
            .filter(|candidate| candidate.segments().iter().any(|segment| segment.tokens.contains(&at)));
        let is_changed = changing.map(|candidate| candidate.probability()).sum::<f32>() >= WORTH_A_SEARCH;
        groups.push(yes_or_no(&features.to_array(), is_changed, 0.0, task.weight));
    }
    groups
}
