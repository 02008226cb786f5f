//! Learned weights and trees that name their features, so that a stored model outlives new ones.

use serde::{Deserialize, Serialize};

use super::forest::{self, Forest, Row};
use super::named::{MISSING, sum};

/// A linear model and boosted trees over named features.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scorer {
    pub names: Vec<String>,
    /// For each feature: its weight, and the value that stands in when it is missing.
    pub linear: Vec<(f32, f32)>,
    pub forest: Forest,
}

impl Scorer {
    /// Trees alone, over features of these names.
    pub fn of_trees(names: &[&str], forest: Forest) -> Self {
        Self { names: names.iter().map(|&name| name.into()).collect(), linear: Vec::new(), forest }
    }

    /// What its trees make of some features.
    pub fn trees(&self, features: &[f32]) -> f32 {
        self.forest.score(&forest::row(features))
    }

    pub fn linear(&self, row: &Row) -> f32 {
        // The products come first, so that they are worked out several at a time.
        let mut terms = *row;
        for (term, &(weight, usual)) in terms.iter_mut().zip(&self.linear) {
            *term = weight * if *term == MISSING { usual } else { *term };
        }
        sum(&terms[..self.linear.len().min(terms.len())])
    }

    /// Renumbers the features as they are in `names`, so a stored model outlives new features and dropped ones.
    pub fn rename(&mut self, names: &[impl AsRef<str>]) -> Option<()> {
        let places: Vec<Option<usize>> =
            self.names.iter().map(|old| names.iter().position(|name| name.as_ref() == old)).collect();
        let mut linear = vec![(0.0, 0.0); names.len()];
        for (old, &place) in places.iter().enumerate() {
            match (place, self.linear.get(old)) {
                (Some(place), Some(&weight)) => linear[place] = weight,
                (Some(_), None) => {}
                // A dropped feature is held at its usual value, whose term every row then gets.
                (None, weight) => {
                    let (weight, usual) = weight?;
                    self.forest.0.first_mut()?.leaves.iter_mut().for_each(|leaf| *leaf += weight * usual);
                }
            }
        }
        for tree in &mut self.forest.0 {
            for (feature, threshold) in tree.features.iter_mut().zip(&mut tree.thresholds) {
                let old = usize::from(*feature);
                match *places.get(old)? {
                    Some(place) => *feature = place as u8,
                    None if self.linear[old].1 > *threshold => (*feature, *threshold) = (0, f32::MIN),
                    None => (*feature, *threshold) = (0, f32::MAX),
                }
            }
        }
        (self.names, self.linear) = (names.iter().map(|name| name.as_ref().to_owned()).collect(), linear);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::forest::Tree;
    use super::*;

    #[test]
    fn a_dropped_feature_scores_as_its_usual_value_did() {
        let mut tree = Tree { leaves: std::array::from_fn(|leaf| leaf as f32), ..Tree::default() };
        (tree.features[1], tree.thresholds[1], tree.features[3], tree.thresholds[3]) = (0, 1.0, 1, 5.0);
        let names = vec!["dropped".into(), "kept".into()];
        let old = Scorer { names, linear: vec![(0.5, 2.0), (3.0, 0.0)], forest: Forest(vec![tree]) };
        let mut new = old.clone();
        new.rename(&["kept", "added"]).unwrap();
        let score = |scorer: &Scorer, features: &[f32]| scorer.linear(&forest::row(features)) + scorer.trees(features);
        for kept in [4.0, 6.0] {
            assert_eq!(score(&new, &[kept, 9.0]), score(&old, &[2.0, kept]));
        }
    }
}
