//! The trees that score phrases.

use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::features::PhraseFeatures;
use crate::trees::{Scorer, unpack};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct PhraseModel {
    /// Is it a search that people really make?
    pub search: Scorer,
    /// Does it make sense by itself?
    pub sense: Scorer,
}

pub static DEFAULT: LazyLock<Arc<PhraseModel>> = LazyLock::new(|| {
    let read = || {
        let mut model: PhraseModel = unpack(include_bytes!("../../../models/phrases.model"))?;
        model.search.rename(PhraseFeatures::NAMES)?;
        model.sense.rename(PhraseFeatures::NAMES)?;
        Some(model)
    };
    Arc::new(read().expect("the model was fitted with these features"))
});
