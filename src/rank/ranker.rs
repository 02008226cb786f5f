//! The learned weights and trees of one ranker.

use serde::{Deserialize, Serialize};

use crate::lattice::Signals;
use crate::trees::Scorer;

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
            analogy: 0.5,
            opposed: -6.0,
            ..Signals::default()
        };
        Self { graph, graph_share: 1.0, changes: Scorer::default() }
    }
}
