//! N-grams that were counted elsewhere, as evidence (qSpell §3). They have no documents or wholes.

use std::sync::Arc;

use super::ngrams::CountedKind;
use crate::tables::counts::counted::Counted;

pub struct Counts(pub Arc<Counted>);

impl CountedKind for Counts {
    const NAME: &str = "counts";

    fn text(&self) -> &Counted {
        &self.0
    }
}
