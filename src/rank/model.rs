//! Everything that is learned, and the default model that ships in the binary.

use std::io::{Read, Write};
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::features;
use super::gate::GateFeatures;
use super::scorer::{Ranker, Scorer};
use super::second_pass::SecondPassFeatures;
use crate::error::{Error, Result};
use crate::evidence::error_model::{EditCounts, ErrorModel};
use crate::offer::OfferFeatures;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub edits: EditCounts,
    pub correction: Ranker,
    pub second_pass: Scorer,
    pub completion: Ranker,
    /// These are stored after the rest. An index's own model has none, and takes the default's.
    #[serde(skip)]
    pub offers: Option<Scorer>,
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
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        let packed =
            postcard::to_stdvec(&(self, &self.offers, &self.unspaced, &self.edits.confusions, &self.shortcuts))
                .expect("a model is plain data");
        packer.write_all(&packed).and_then(|()| packer.finish()).expect("writing to memory cannot fail")
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        const LARGEST: u64 = 64 << 20;
        let read = || {
            let mut packed = Vec::new();
            flate2::read::GzDecoder::new(bytes).take(LARGEST).read_to_end(&mut packed).ok()?;
            let (mut model, rest): (Self, _) = postcard::take_from_bytes(&packed).ok()?;
            if !rest.is_empty() {
                (model.offers, model.unspaced, model.edits.confusions, model.shortcuts) =
                    postcard::from_bytes(rest).ok()?;
            }
            if let Some(shortcuts) = &mut model.shortcuts {
                shortcuts.gate.rename(GateFeatures::NAMES)?;
            }
            if let Some(unspaced) = &mut model.unspaced {
                unspaced.correction.changes.rename(&features::NAMES)?;
                unspaced.second_pass.rename(SecondPassFeatures::NAMES)?;
            }
            if let Some(offers) = &mut model.offers {
                offers.rename(OfferFeatures::NAMES)?;
            }
            model.correction.changes.rename(&features::NAMES)?;
            model.completion.changes.rename(&features::NAMES)?;
            model.second_pass.rename(SecondPassFeatures::NAMES)?;
            model.edits.is_sound().then_some(model)
        };
        read().ok_or_else(|| Error::damaged("the model"))
    }
}
