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
    /// An index's own model has none of these, and takes the default's.
    pub unspaced: Option<Unspaced>,
    /// These hold only for the rankers that they were fitted to, so an index's own model goes without.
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
        trees::pack(self)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let read = || {
            let mut model: Self = trees::unpack(bytes)?;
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
