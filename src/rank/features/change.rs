//! All features of one change, as the row that a model reads.

use std::sync::LazyLock;

use arrayvec::ArrayVec;

use super::fit::Fit;
use super::gain::Gain;
use super::shape::Shape;
use crate::trees::named::MISSING;

pub const FEATURES: usize = Shape::NAMES.len() + 2 * Fit::NAMES.len() + Gain::NAMES.len();

/// A right word's letters may each cost this many nats more than those of its kin.
const AS_WELL_FORMED: f32 = 0.45;

/// The names of the features, in the order of [`Change::to_array`].
pub static NAMES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let groups = [("", Shape::NAMES), ("typed.", Fit::NAMES), ("meant.", Fit::NAMES), ("gain.", Gain::NAMES)];
    groups.iter().flat_map(|(group, names)| names.iter().map(move |name| format!("{group}{name}"))).collect()
});

#[derive(Clone, Copy)]
pub struct Change {
    pub shape: Shape,
    pub typed: Fit,
    pub meant: Fit,
    pub gain: Gain,
}

impl Change {
    /// Whether the typed word may be another name than the meant one. Users who retype it show that it is not.
    pub fn may_be_another_name(&self) -> bool {
        let Self { shape, typed, meant, .. } = self;
        // `prednisolone` is several edits from `prednisone`, with other consonants, and is no worse formed.
        let is_far = shape.edits >= 2.0 && shape.consonants > 0.0 && typed.letters <= meant.letters + AS_WELL_FORMED;
        // `ipad` is a familiar word with no sense, and no slip of the finger for `ipod`.
        let is_familiar_name = shape.far_keys > 0.0 && typed.is_familiar() && typed.thing == MISSING;
        (is_far || is_familiar_name) && shape.splits + shape.merges == 0.0 && shape.retyped <= 0.0
    }

    pub fn to_array(self) -> [f32; FEATURES] {
        let mut all = ArrayVec::new();
        for part in [&self.shape.to_array()[..], &self.typed.to_array(), &self.meant.to_array(), &self.gain.to_array()]
        {
            all.try_extend_from_slice(part).expect("FEATURES is the sum of the parts");
        }
        all.into_inner().expect("FEATURES is the sum of the parts")
    }
}
