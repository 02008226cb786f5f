//! Everything that is learned, and the default model that ships in the binary.

use std::io::{Read, Write};
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::features;
use super::forest::{Forest, Row};
use super::lattice::Signals;
use super::named::MISSING;
use super::rank::Standing;
use crate::error::{Error, Result};
use crate::evidence::channel::{Channel, EditCounts};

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
        self.linear
            .iter()
            .zip(row)
            .map(|(&(weight, usual), &value)| weight * if value == MISSING { usual } else { value })
            .sum()
    }

    /// Renumbers the features as they are in `names`, so a stored model outlives new features.
    fn rename(&mut self, names: &[impl AsRef<str>]) -> Option<()> {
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
            ..Signals::default()
        };
        Self { graph, graph_share: 1.0, changes: Scorer::default() }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub edits: EditCounts,
    pub correction: Ranker,
    pub second_pass: Scorer,
    pub completion: Ranker,
}

/// The default model and its error model, shared by every index that has none of its own.
pub static DEFAULT: LazyLock<(Arc<Model>, Arc<Channel>)> = LazyLock::new(|| {
    let model = Model::from_bytes(include_bytes!("../../models/default.model"))
        .expect("the default model names only features that exist");
    let channel = Channel::new(&model.edits);
    (Arc::new(model), Arc::new(channel))
});

impl Model {
    /// The model as gzipped postcard.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        let packed = postcard::to_stdvec(self).expect("a model is plain data");
        packer.write_all(&packed).and_then(|()| packer.finish()).expect("writing to memory cannot fail")
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        const LARGEST: u64 = 64 << 20;
        let read = || {
            let mut packed = Vec::new();
            flate2::read::GzDecoder::new(bytes).take(LARGEST).read_to_end(&mut packed).ok()?;
            let mut model: Self = postcard::from_bytes(&packed).ok()?;
            model.correction.changes.rename(&features::NAMES)?;
            model.completion.changes.rename(&features::NAMES)?;
            model.second_pass.rename(Standing::NAMES)?;
            model.edits.is_sound().then_some(model)
        };
        read().ok_or_else(|| Error::damaged("the model"))
    }
}
