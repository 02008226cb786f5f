//! The k best paths through a correction graph (MaxPaths §2.2).
//!
//! With its space removed, `excellatach ment` is a row of fifteen symbols. A node reads a span
//! of them as some words: `excell` as `excel`, `atachment` as `attachment`. An edge joins two
//! nodes whose spans touch, and a path from the first symbol to the last is a suggestion.
//!
//! This module knows nothing of spelling. A forward pass finds the best score up to each node,
//! and with that as an exact estimate, A* from the end yields paths in order.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::HashSet;
use foldhash::fast::FixedState;

use crate::order::Order;

pub trait Node {
    fn span(&self) -> Range<usize>;
    fn score(&self) -> f32;
    /// What the node reads as. Of paths that read alike, only the best is given.
    fn labels(&self) -> impl DoubleEndedIterator<Item = u32>;
}

/// How much of the graph is searched. With no limits but `paths`, the search is exact.
#[derive(Clone, Copy)]
pub struct Limits {
    pub paths: usize,
    /// Paths further than this behind the best are not given.
    pub margin: f32,
    /// A node is dropped if, edges aside, its best path is this far behind the best of all.
    pub beam: f32,
    /// Edges leave from at most this many of the nodes that end at one offset.
    pub width: usize,
}

#[derive(Clone, Debug)]
pub struct Path {
    pub score: f32,
    pub nodes: Vec<usize>,
}

const NONE: usize = usize::MAX;

/// The end of a path, from `node` on, waiting in the queue.
struct Tail {
    /// The score of the best whole path that ends this way.
    whole: f32,
    /// The score of what comes after `node`, its edge included.
    after: f32,
    node: usize,
    /// The rest of the tail among those taken from the queue, and a hash of its labels.
    next: usize,
    reading: u64,
}

impl Ord for Tail {
    fn cmp(&self, other: &Self) -> Ordering {
        self.whole
            .total_cmp(&other.whole)
            .then((self.next.wrapping_add(1), other.node).cmp(&(other.next.wrapping_add(1), self.node)))
    }
}

impl PartialOrd for Tail {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Tail {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Tail {}

/// The nodes that lie on a good path through all `length` symbols, in order of their ends.
/// These are the paper's strongly plausible tokens.
fn plausible(nodes: &[impl Node], length: usize, beam: f32) -> Vec<usize> {
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    order.sort_unstable_by_key(|&n| (nodes[n].span().end, n));
    let (mut before, mut after) = (vec![f32::NEG_INFINITY; length + 1], vec![f32::NEG_INFINITY; length + 1]);
    (before[0], after[length]) = (0.0, 0.0);
    for (span, score) in order.iter().map(|&n| (nodes[n].span(), nodes[n].score())) {
        before[span.end] = before[span.end].max(before[span.start] + score);
    }
    for (span, score) in order.iter().rev().map(|&n| (nodes[n].span(), nodes[n].score())) {
        after[span.start] = after[span.start].max(after[span.end] + score);
    }
    order.retain(|&n| {
        let through = before[nodes[n].span().start] + nodes[n].score() + after[nodes[n].span().end];
        through.is_finite() && through >= before[length] - beam
    });
    order
}

/// The best paths through `length` symbols, best first. `edge` scores one node after another.
pub fn best_paths(
    nodes: &[impl Node],
    length: usize,
    limits: Limits,
    mut edge: impl FnMut(usize, usize) -> f32,
) -> Vec<Path> {
    let mut order = plausible(nodes, length, limits.beam);
    // For each node: the best score up to and with it, and where its incoming edges lie.
    let mut reached = vec![(f32::NEG_INFINITY, 0..0); nodes.len()];
    let mut edges: Vec<(usize, f32)> = Vec::with_capacity(4 * order.len());
    let mut ending = vec![0..0; length + 1];
    let mut first = 0;
    while first < order.len() {
        let end = nodes[order[first]].span().end;
        let last = first + order[first..].iter().take_while(|&&n| nodes[n].span().end == end).count();
        for &n in &order[first..last] {
            let (start, first_edge) = (nodes[n].span().start, edges.len());
            edges.extend(order[ending[start].clone()].iter().map(|&from| (from, edge(from, n))));
            let before = edges[first_edge..].iter().map(|&(from, score)| reached[from].0 + score);
            reached[n] = (
                before.fold(if start == 0 { 0.0 } else { f32::NEG_INFINITY }, f32::max) + nodes[n].score(),
                first_edge..edges.len(),
            );
        }
        order[first..last].best_first(|&n| reached[n].0);
        let floor = reached[order[first]].0 - limits.beam;
        let width = if end == length { usize::MAX } else { limits.width };
        ending[end] = first
            ..first
                + order[first..last]
                    .iter()
                    .take(width)
                    .take_while(|&&n| reached[n].0.is_finite() && reached[n].0 >= floor)
                    .count();
        first = last;
    }

    let finals = order[ending[length].clone()].iter();
    let mut queue: BinaryHeap<_> =
        finals.map(|&node| Tail { whole: reached[node].0, after: 0.0, node, next: NONE, reading: 1 }).collect();
    let floor = queue.peek().map_or(0.0, |best| best.whole - limits.margin);
    let (mut taken, mut seen, mut paths) = (Vec::new(), HashSet::default(), Vec::new());
    while let Some(tail) = queue.pop().filter(|tail| tail.whole >= floor && paths.len() < limits.paths) {
        let node = &nodes[tail.node];
        let reading =
            node.labels().rev().fold(tail.reading, |hash, label| FixedState::default().hash_one((hash, label)));
        let is_whole = node.span().start == 0;
        if !seen.insert((if is_whole { NONE } else { tail.node }, reading)) {
            continue;
        }
        taken.push((tail.node, tail.next));
        if is_whole {
            let links = std::iter::successors(taken.last(), |&&(_, next)| taken.get(next));
            paths.push(Path { score: tail.whole, nodes: links.map(|&(node, _)| node).collect() });
        }
        for &(from, score) in &edges[reached[tail.node].1.clone()] {
            let after = tail.after + node.score() + score;
            // Rounding must not put a tail ahead of the one that it grew from.
            let whole = (reached[from].0 + after).min(tail.whole);
            if whole >= floor {
                queue.push(Tail { whole, after, node: from, next: taken.len() - 1, reading });
            }
        }
    }
    paths
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;
    use crate::seeded;

    #[derive(Clone, Debug)]
    struct Plain(Range<usize>, i8, Vec<u32>);

    impl Node for Plain {
        fn span(&self) -> Range<usize> {
            self.0.clone()
        }

        fn score(&self) -> f32 {
            self.1.into()
        }

        fn labels(&self) -> impl DoubleEndedIterator<Item = u32> {
            self.2.iter().copied()
        }
    }

    const LENGTH: usize = 5;

    fn edge(from: usize, to: usize) -> f32 {
        if (from + to).is_multiple_of(11) { f32::NEG_INFINITY } else { ((from * 7 + to * 13) % 9) as f32 - 4.0 }
    }

    fn reading(nodes: &[Plain], path: &[usize]) -> (Vec<u32>, f32) {
        let score = path.iter().map(|&n| nodes[n].score()).sum::<f32>()
            + path.windows(2).map(|pair| edge(pair[0], pair[1])).sum::<f32>();
        (path.iter().flat_map(|&n| nodes[n].labels()).collect(), score)
    }

    /// The best score of every reading, by trying every path.
    fn brute_force(nodes: &[Plain], path: &[usize], best: &mut BTreeMap<Vec<u32>, f32>) {
        let at = path.last().map_or(0, |&n| nodes[n].0.end);
        let (labels, score) = reading(nodes, path);
        if at == LENGTH && score.is_finite() {
            best.entry(labels).and_modify(|best| *best = best.max(score)).or_insert(score);
        }
        (0..nodes.len())
            .filter(|&n| nodes[n].0.start == at)
            .for_each(|n| brute_force(nodes, &[path, &[n]].concat(), best));
    }

    fn node() -> impl Strategy<Value = Plain> {
        (0..LENGTH, 1..4usize, -9..3i8, prop::collection::vec(0..3u32, 1..3))
            .prop_map(|(start, length, score, labels)| Plain(start..LENGTH.min(start + length), score, labels))
    }

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn the_k_best_paths_are_those_of_brute_force(nodes in prop::collection::vec(node(), 0..18), k in 1..12usize) {
            let mut best = BTreeMap::new();
            brute_force(&nodes, &[], &mut best);
            let exact = Limits { paths: k, margin: f32::MAX, beam: f32::MAX, width: usize::MAX };
            let paths = best_paths(&nodes, LENGTH, exact, edge);

            let mut scores: Vec<f32> = best.values().copied().collect();
            scores.sort_by(|a, b| b.total_cmp(a));
            scores.truncate(k);
            prop_assert_eq!(paths.iter().map(|path| path.score).collect::<Vec<_>>(), scores);
            for path in paths {
                let (labels, score) = reading(&nodes, &path.nodes);
                prop_assert_eq!((best.remove(&labels), score), (Some(path.score), path.score));
            }
        }
    }
}
