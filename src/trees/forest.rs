//! Boosted trees, laid out to be run: each is complete and of one depth, so walking it takes
//! no branches, and several are walked side by side.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Every tree is stored at this depth, so that walking one takes no branch.
pub const DEPTH: usize = 6;
pub const LEAVES: usize = 1 << DEPTH;
/// How many trees are walked together, to hide the wait for each comparison.
const ABREAST: usize = 8;

/// A row of features, padded so that any byte indexes it.
pub type Row = [f32; 256];

/// Node `n` has children `2n` and `2n + 1`, and node 1 is the root.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    pub features: [u8; LEAVES],
    /// A row goes right if its feature is over this.
    pub thresholds: [f32; LEAVES],
    pub leaves: [f32; LEAVES],
}

impl Default for Tree {
    fn default() -> Self {
        Self { features: [0; LEAVES], thresholds: [f32::MAX; LEAVES], leaves: [0.0; LEAVES] }
    }
}

impl Tree {
    /// This tree for the rows that have a flag, and 0 for the others. Its last level must have no split.
    pub fn only_with(&self, flag: u8) -> Self {
        let mut tree = Self::default();
        (tree.features[1], tree.thresholds[1]) = (flag, 0.5);
        for node in 1..LEAVES / 2 {
            // The same place on the next level, under the root's right child.
            let moved = node + (2 << node.ilog2());
            (tree.features[moved], tree.thresholds[moved]) = (self.features[node], self.thresholds[node]);
        }
        for leaf in 0..LEAVES / 2 {
            tree.leaves[LEAVES / 2 + leaf] = self.leaves[2 * leaf];
        }
        tree
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<StoredTree>", into = "Vec<StoredTree>")]
pub struct Forest(pub Vec<Tree>);

type StoredTree = (Vec<u8>, Vec<f32>, Vec<f32>);

impl From<Forest> for Vec<StoredTree> {
    fn from(forest: Forest) -> Self {
        forest.0.iter().map(|tree| (tree.features.into(), tree.thresholds.into(), tree.leaves.into())).collect()
    }
}

impl TryFrom<Vec<StoredTree>> for Forest {
    type Error = &'static str;

    fn try_from(trees: Vec<StoredTree>) -> Result<Self, Self::Error> {
        let tree = |(features, thresholds, leaves): StoredTree| {
            Some(Tree {
                features: features.try_into().ok()?,
                thresholds: thresholds.try_into().ok()?,
                leaves: leaves.try_into().ok()?,
            })
        };
        trees.into_iter().map(tree).collect::<Option<_>>().map(Self).ok_or("a tree has the wrong size")
    }
}

pub fn row(features: &[f32]) -> Row {
    let mut row = [0.0; 256];
    row[..features.len()].copy_from_slice(features);
    row
}

#[inline]
fn walk<const N: usize>(trees: &[Tree; N], row: &Row) -> f32 {
    let mut nodes = [1usize; N];
    // Left to unroll this, the compiler carries each turn along by itself, and takes twice the instructions.
    for _ in 0..std::hint::black_box(DEPTH) {
        for (node, tree) in nodes.iter_mut().zip(trees) {
            let at = *node % LEAVES;
            *node = 2 * at + usize::from(row[usize::from(tree.features[at])] > tree.thresholds[at]);
        }
    }
    nodes.iter().zip(trees).map(|(node, tree)| tree.leaves[node % LEAVES]).sum()
}

impl Forest {
    /// The same trees, with every score multiplied.
    pub fn scaled(&self, factor: f32) -> Self {
        Self(self.0.iter().map(|tree| Tree { leaves: tree.leaves.map(|leaf| leaf * factor), ..tree.clone() }).collect())
    }

    pub fn score(&self, row: &Row) -> f32 {
        self.score_some(0..self.0.len(), row)
    }

    /// The score by at most so many of the first trees.
    pub fn score_first(&self, most: usize, row: &Row) -> f32 {
        self.score_some(0..most.min(self.0.len()), row)
    }

    /// The score by some of the trees alone.
    pub fn score_some(&self, trees: Range<usize>, row: &Row) -> f32 {
        let (groups, rest) = self.0[trees].as_chunks::<ABREAST>();
        groups
            .iter()
            .map(|trees| walk(trees, row))
            .chain(rest.iter().map(|tree| walk(std::array::from_ref(tree), row)))
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_under_a_flag_scores_as_before_with_it_and_nothing_without() {
        let (mut tree, mut random) = (Tree::default(), fastrand::Rng::with_seed(1));
        for node in 1..LEAVES / 2 {
            (tree.features[node], tree.thresholds[node]) = (random.u8(1..9), random.f32());
            tree.leaves[2 * node] = random.f32();
        }
        let [plain, flagged] = [tree.clone(), tree.only_with(0)].map(|tree| Forest(vec![tree]));
        for _ in 0..200 {
            let mut features = row(&std::array::from_fn::<_, 9, _>(|_| random.f32()));
            features[0] = 1.0;
            assert_eq!(flagged.score(&features), plain.score(&features));
            features[0] = 0.0;
            assert_eq!(flagged.score(&features), 0.0);
        }
    }
}
