//! Gradient-boosted trees that minimise the log loss of each query's choices (qSpell §6.3).
//!
//! Features are put in bins once, and each split is chosen from a histogram of gradients.

use fastrand::Rng;

use super::examples::Group;
use crate::rank::softmax;
use crate::trees::forest::{DEPTH, Forest, LEAVES, Tree};
use crate::trees::named::MISSING;

const BINS: usize = 48;
/// Groups whose choices are already this nearly right are sampled, and weighted to make up for it.
const EASY: f32 = 0.08;

#[derive(Clone, Copy)]
pub struct Plan {
    pub trees: usize,
    pub depth: usize,
    pub rate: f32,
    /// Added to the curvature under each leaf, which shrinks leaves that have seen little.
    pub shrinkage: f32,
}

/// Groups with their features in bins.
pub struct Binned<'a> {
    groups: &'a [Group],
    width: usize,
    /// For each feature, the upper bound of each bin but the last.
    bounds: Vec<Vec<f32>>,
    bins: Vec<u8>,
    first_rows: Vec<usize>,
    /// For each feature: 1 if more of it may only raise a score, -1 if only lower it, else 0.
    directions: Vec<f32>,
}

/// Sums of gradient and of curvature.
type Sums = [f32; 2];

fn plus(a: Sums, b: Sums) -> Sums {
    [a[0] + b[0], a[1] + b[1]]
}

fn minus(a: Sums, b: Sums) -> Sums {
    [a[0] - b[0], a[1] - b[1]]
}

impl<'a> Binned<'a> {
    pub fn new(groups: &'a [Group], directions: Vec<f32>) -> Self {
        let width = directions.len();
        let rows = || groups.iter().flat_map(|group| group.rows.chunks(width));
        let sample: Vec<&[f32]> = rows().step_by(rows().count() / 60_000 + 1).collect();
        let bounds_of = |feature: usize| {
            let mut values: Vec<f32> =
                sample.iter().map(|row| row[feature]).filter(|&value| value != MISSING).collect();
            values.sort_unstable_by(f32::total_cmp);
            // A value that most rows share must not use up the bins of all the others.
            let most = values.len() / BINS + 1;
            let mut values: Vec<f32> =
                values.chunk_by(|a, b| a == b).flat_map(|same| &same[..same.len().min(most)]).copied().collect();
            if values.chunk_by(|a, b| a == b).count() < BINS - 1 {
                values.dedup();
            }
            let mut bounds = vec![MISSING];
            bounds.extend(values.iter().step_by(values.len().div_ceil(BINS - 2).max(1)).map(|value| value + 1e-4));
            bounds.dedup();
            bounds
        };
        let bounds: Vec<Vec<f32>> = (0..width).map(bounds_of).collect();
        let bins = rows()
            .flat_map(|row| {
                row.iter().zip(&bounds).map(|(value, bounds)| bounds.partition_point(|bound| bound < value) as u8)
            })
            .collect();
        let first_rows = groups
            .iter()
            .scan(0, |next, group| Some(std::mem::replace(next, *next + group.rows.len() / width)))
            .collect();
        Self { groups, width, bounds, bins, first_rows, directions }
    }

    fn row(&self, row: usize) -> &[u8] {
        &self.bins[row * self.width..][..self.width]
    }

    /// Fits a forest to the groups that pass `is_in_bag`.
    pub fn fit(&self, plan: Plan, seed: u64, is_in_bag: impl Fn(&Group) -> bool) -> Forest {
        let (mut random, mut forest) = (Rng::with_seed(seed), Forest::default());
        let bag: Vec<(&Group, usize)> =
            self.groups.iter().zip(self.first_rows.iter().copied()).filter(|(group, _)| is_in_bag(group)).collect();
        let mut scores = vec![0f32; self.bins.len() / self.width];
        let (mut sampled, mut shares, mut by_row) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..plan.trees {
            sampled.clear();
            for &(group, first) in &bag {
                shares.clear();
                shares.extend(group.choices.iter().map(|choice| {
                    choice.base + choice.rows.iter().map(|&row| scores[first + usize::from(row)]).sum::<f32>()
                }));
                softmax(&mut shares);
                let right = shares
                    .iter()
                    .zip(&group.choices)
                    .filter(|(_, choice)| choice.is_right)
                    .map(|(share, _)| share)
                    .sum::<f32>()
                    .max(1e-20);
                let chance = ((1.0 - right) / EASY).clamp(0.02, 0.85);
                if random.f32() >= chance {
                    continue;
                }
                // For each row: the probability of the choices that have it, and of the right ones.
                by_row.clear();
                by_row.resize(group.rows.len() / self.width, [0.0; 2]);
                for (choice, &share) in group.choices.iter().zip(&shares) {
                    let sums = [share, if choice.is_right { share / right } else { 0.0 }];
                    choice.rows.iter().for_each(|&row| by_row[usize::from(row)] = plus(by_row[usize::from(row)], sums));
                }
                let sums = by_row.iter().map(|&[all, right]| [all - right, all * (1.0 - all)]).enumerate();
                sampled.extend(
                    sums.filter(|(_, sums)| sums[0].abs() + sums[1] > 2e-4)
                        .map(|(row, sums)| (first + row, sums.map(|sum| sum * group.weight / chance))),
                );
            }
            let features: Vec<usize> = (0..self.width).filter(|_| self.width < 20 || random.f32() < 0.6).collect();
            let mut grower =
                Grower { data: self, plan, features: &features, tree: Tree::default(), bins: [u8::MAX; LEAVES] };
            let histogram = grower.histogram(&sampled);
            grower.grow(1, &mut sampled, histogram);
            let Grower { tree, bins, .. } = grower;
            for row in bag.iter().flat_map(|&(group, first)| first..first + group.rows.len() / self.width) {
                let values = self.row(row);
                scores[row] += tree.leaves[(0..DEPTH)
                    .fold(1, |node, _| 2 * node + usize::from(values[usize::from(tree.features[node])] > bins[node]))
                    - LEAVES];
            }
            forest.0.push(tree);
        }
        forest
    }
}

struct Grower<'a> {
    data: &'a Binned<'a>,
    plan: Plan,
    features: &'a [usize],
    tree: Tree,
    /// The tree's thresholds as bins.
    bins: [u8; LEAVES],
}

impl Grower<'_> {
    fn histogram(&self, rows: &[(usize, Sums)]) -> Vec<[Sums; BINS]> {
        let mut histogram = vec![[[0.0; 2]; BINS]; self.features.len()];
        for &(row, sums) in rows {
            let values = self.data.row(row);
            for (bins, &feature) in histogram.iter_mut().zip(self.features) {
                let bin = &mut bins[usize::from(values[feature])];
                *bin = plus(*bin, sums);
            }
        }
        histogram
    }

    fn value(&self, [gradient, curvature]: Sums) -> f32 {
        -gradient / (curvature + self.plan.shrinkage)
    }

    /// The feature and bin whose split gains most, if any gains enough.
    fn best_split(&self, histogram: &[[Sums; BINS]], all: Sums) -> Option<(usize, usize)> {
        /// A split that gains less is taken for noise.
        const LEAST_GAIN: f32 = 1.0;
        /// Each side of a split needs this much curvature, so that no leaf rests on a few examples.
        const LEAST_CURVATURE: f32 = 2.0;
        let worth = |sums: Sums| -self.value(sums) * sums[0];
        let (mut best, mut best_gain) = (None, worth(all) + LEAST_GAIN);
        for (bins, &feature) in histogram.iter().zip(self.features) {
            let mut left = [0.0; 2];
            for (bin, &sums) in bins.iter().enumerate().take(self.data.bounds[feature].len()) {
                left = plus(left, sums);
                let right = minus(all, left);
                let is_allowed =
                    bin == 0 || self.data.directions[feature] * (self.value(right) - self.value(left)) >= 0.0;
                if left[1].min(right[1]) >= LEAST_CURVATURE && is_allowed && worth(left) + worth(right) > best_gain {
                    (best, best_gain) = (Some((feature, bin)), worth(left) + worth(right));
                }
            }
        }
        best
    }

    fn grow(&mut self, node: usize, rows: &mut [(usize, Sums)], histogram: Vec<[Sums; BINS]>) {
        let (depth, all) = (node.ilog2() as usize, rows.iter().map(|row| row.1).fold([0.0; 2], plus));
        let Some((feature, bin)) = (depth < self.plan.depth).then(|| self.best_split(&histogram, all)).flatten() else {
            // Every node below sends its rows left.
            self.tree.leaves[(node << (DEPTH - depth)) - LEAVES] = self.plan.rate * self.value(all).clamp(-4.0, 4.0);
            return;
        };
        (self.tree.features[node], self.tree.thresholds[node], self.bins[node]) =
            (feature as u8, self.data.bounds[feature][bin], bin as u8);
        let mut lefts = 0;
        for at in 0..rows.len() {
            if usize::from(self.data.row(rows[at].0)[feature]) <= bin {
                rows.swap(at, lefts);
                lefts += 1;
            }
        }
        let (left, right) = rows.split_at_mut(lefts);
        // Only the smaller side is summed. The other is what that leaves of the whole.
        let is_last = depth + 1 == self.plan.depth;
        let smaller = self.histogram(if is_last {
            &[]
        } else if left.len() < right.len() {
            left
        } else {
            right
        });
        let larger = histogram
            .iter()
            .zip(&smaller)
            .map(|(all, part)| std::array::from_fn(|bin| minus(all[bin], part[bin])))
            .collect();
        let (of_left, of_right) = if left.len() < right.len() { (smaller, larger) } else { (larger, smaller) };
        self.grow(2 * node, left, of_left);
        self.grow(2 * node + 1, right, of_right);
    }
}

#[cfg(test)]
mod tests {
    use super::super::examples::Choice;
    use super::*;
    use crate::trees::forest::row;

    #[test]
    fn learns_exclusive_or_and_tells_missing_from_small() {
        // One case comes twice: in a perfectly even exclusive-or, no first split gains anything.
        let cases = [
            ([0.0, 0.0], false),
            ([0.0, 1.0], true),
            ([1.0, 0.0], true),
            ([1.0, 1.0], false),
            ([1.0, 1.0], false),
            ([MISSING, 0.0], true),
        ];
        let group = |(features, is_right): ([f32; 2], bool)| Group {
            choices: vec![
                Choice { base: 0.0, rows: vec![0], is_right },
                Choice { base: 0.0, rows: Vec::new(), is_right: !is_right },
            ],
            rows: features.into(),
            weight: 1.0,
            ..Group::default()
        };
        let groups: Vec<Group> = cases.into_iter().cycle().take(1_000).map(group).collect();
        let forest =
            Binned::new(&groups, vec![0.0; 2])
                .fit(Plan { trees: 30, depth: 3, rate: 0.3, shrinkage: 1.0 }, 1, |_| true);
        for (features, is_right) in cases {
            assert!(forest.score(&row(&features)) * if is_right { 1.0 } else { -1.0 } > 2.0, "{features:?}");
        }
    }
}
