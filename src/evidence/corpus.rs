//! The owner's documents, as evidence (Bao, Kimelfeld and Li 2011, MaxPaths).

use std::sync::Arc;

use super::neighbours::Neighbours;
use super::ngrams::CountedKind;
use super::word::Word;
use crate::tables::counts::counted::{Counted, Side};

pub struct Corpus(pub Arc<Counted>);

impl CountedKind for Corpus {
    const NAME: &str = "corpus";

    fn text(&self) -> &Counted {
        &self.0
    }

    /// Only documents are running text. A log holds rows of keywords.
    fn predict(&self, before: &[Word<'_>]) -> Neighbours<'_> {
        match before {
            [] => Neighbours::default(),
            [only] => Neighbours::beside(&self.0, only.id(), Side::After),
            [.., first, second] => Neighbours::after_pair(&self.0, first.id(), second.id()),
        }
    }
}
