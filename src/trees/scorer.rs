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

    /// Renumbers the features as they are in `names`, so a stored model outlives new features.
    pub fn rename(&mut self, names: &[impl AsRef<str>]) -> Option<()> {
        let places: Vec<usize> =
            self.names.iter().map(|old| names.iter().position(|name| name.as_ref() == old)).collect::<Option<_>>()?;
        let mut linear = vec![(0.0, 0.0); names.len()];
        places.iter().zip(&self.linear).for_each(|(&place, &weight)| linear[place] = weight);
        for feature in self.forest.0.iter_mut().flat_map(|tree| &mut tree.features) {
            *feature = *places.get(usize::from(*feature))? as u8;
        }
        (self.names, self.linear) = (names.iter().map(|name| name.as_ref().to_owned()).collect(), linear);
        Some(())
    }
}
