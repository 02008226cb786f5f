//! Everything that is learned, and the default model that ships in the binary.

use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::features;
use super::gate::GateFeatures;
use super::ranker::Ranker;
use super::second_pass::SecondPassFeatures;
use crate::error::{Error, Result};
use crate::evidence::error_model::{EditCounts, ErrorModel};
use crate::trees::{self, Scorer};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub edits: EditCounts,
    pub correction: Ranker,
    pub second_pass: Scorer,
    pub completion: Ranker,
    /// These are stored after the rest. An index's own model has none, and takes the default's.
    #[serde(skip)]
    pub unspaced: Option<Unspaced>,
    /// These hold only for the rankers that they were fitted to, so an index's own model goes without.
    #[serde(skip)]
    pub shortcuts: Option<Shortcuts>,
}

/// What lets a correction skip work that would not change its answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shortcuts {
    pub gate: Scorer,
    /// How many forests the correction's trees are the mean of.
    pub bags: u32,
}

/// What corrects a script that has no spaces, where each character stands as a word.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Unspaced {
    pub correction: Ranker,
    pub second_pass: Scorer,
}

/// The default model and its error model, shared by every index that has none of its own.
pub static DEFAULT: LazyLock<(Arc<Model>, Arc<ErrorModel>)> = LazyLock::new(|| {
    let model = Model::from_bytes(include_bytes!("../../models/default.model"))
        .expect("the default model names only features that exist");
    let errors = ErrorModel::new(&model.edits);
    (Arc::new(model), Arc::new(errors))
});

impl Model {
    /// The model as gzipped postcard.
    pub fn to_bytes(&self) -> Vec<u8> {
        // The second place held the trees of offers, which now have a file of their own.
        trees::pack(&(self, None::<Scorer>, &self.unspaced, &self.edits.confusions, &self.shortcuts))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let read = || {
            let packed = trees::unzip(bytes)?;
            let (mut model, rest): (Self, _) = postcard::take_from_bytes(&packed).ok()?;
            if !rest.is_empty() {
                (_, model.unspaced, model.edits.confusions, model.shortcuts) =
                    postcard::from_bytes::<(Option<Scorer>, _, _, _)>(rest).ok()?;
            }
            if let Some(shortcuts) = &mut model.shortcuts {
                shortcuts.gate.rename(GateFeatures::NAMES)?;
            }
            if let Some(unspaced) = &mut model.unspaced {
                unspaced.correction.changes.rename(&features::NAMES)?;
                unspaced.second_pass.rename(SecondPassFeatures::NAMES)?;
            }

            model.correction.changes.rename(&features::NAMES)?;
            model.completion.changes.rename(&features::NAMES)?;
            model.second_pass.rename(SecondPassFeatures::NAMES)?;
            model.edits.is_sound().then_some(model)
        };
        read().ok_or_else(|| Error::damaged("the model"))
    }
}
