//! The learned weights and trees of one ranker. They name their features, so that a stored model
//! outlives new ones.

use serde::{Deserialize, Serialize};

use super::forest::{Forest, Row};
use crate::lattice::Signals;
use crate::lattice::named::MISSING;

/// A linear model and boosted trees over named features.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scorer {
    pub names: Vec<String>,
    /// For each feature: its weight, and the value that stands in when it is missing.
    pub linear: Vec<(f32, f32)>,
    pub forest: Forest,
}

impl Scorer {
    pub fn linear(&self, row: &Row) -> f32 {
        // The products come first, so that they are worked out several at a time.
        let mut terms = *row;
        for (term, &(weight, usual)) in terms.iter_mut().zip(&self.linear) {
            *term = weight * if *term == MISSING { usual } else { *term };
        }
        terms.iter().take(self.linear.len()).sum()
    }

    /// Renumbers the features as they are in `names`, so a stored model outlives new features.
    pub(super) fn rename(&mut self, names: &[impl AsRef<str>]) -> Option<()> {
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

/// What scores the readings of a query, for correction or for completion.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ranker {
    #[serde(with = "by_name")]
    pub graph: Signals,
    /// How much the graph's score counts beside the scores of the changes.
    pub graph_share: f32,
    pub changes: Scorer,
}

mod by_name {
    use serde::de::Error as _;
    use serde::{Deserialize, Deserializer, Serializer};

    use super::Signals;

    pub fn serialize<S: Serializer>(weights: &Signals, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(Signals::NAMES.iter().zip(weights.to_array()))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Signals, D::Error> {
        let mut weights = Signals::default().to_array();
        for (name, weight) in Vec::<(String, f32)>::deserialize(deserializer)? {
            weights[Signals::NAMES
                .iter()
                .position(|known| *known == name)
                .ok_or_else(|| D::Error::custom("unknown signal"))?] = weight;
        }
        Ok(weights.into())
    }
}

impl Default for Ranker {
    /// A plain noisy channel, which training starts from.
    fn default() -> Self {
        let graph = Signals {
            frequency: 0.7,
            lift: 0.6,
            unknown: -6.0,
            letters: -0.4,
            channel: -0.7,
            respelled: -1.0,
            was_listed: -1.5,
            splits: -3.0,
            merges: -3.0,
            doubt: -0.7,
            off_field: -3.0,
            reformulated: 1.0,
            coined: -2.0,
            ..Signals::default()
        };
        Self { graph, graph_share: 1.0, changes: Scorer::default() }
    }
}
