//! An index's own models. They form a stack, so the latest training can be undone.

use super::live::{complete, own_model};
use super::slot::{IsWanted, check_wanted, lock};
use super::store::Store;
use crate::error::{Error, Result};
use crate::snapshot::Text;
use crate::source::word_lists::labelled::Labelled;
use crate::speller::Speller;
use crate::store::numbered;
use crate::train::{self, Material, Trained};

impl Store {
    /// Fits a model to `set`, or to what the index can teach itself if that is empty, and keeps
    /// it if it wins on the part held back.
    pub(crate) fn train(&self, name: &str, set: &[Labelled], is_wanted: IsWanted) -> Result<Trained> {
        let slot = self.slot(name)?;
        let _rebuilding = lock(&slot.rebuilding);
        check_wanted(is_wanted)?;
        let frozen = self.with_open(name, |open, _| Ok(open.freeze()))?;
        let mut material = Material::new(frozen.speller.snapshot().clone());
        for text in [Text::Corpus, Text::Log] {
            frozen.each_entry(&self.disk, name, text, |number, entry| {
                number.into_iter().for_each(|number| material.add(text, number, &entry));
                Ok(())
            })?;
        }
        let (model, trained) = train::adapt(&material, frozen.speller.model(), set)?;
        if trained.is_kept {
            check_wanted(is_wanted)?;
            let (bytes, last) = (model.to_bytes(), complete(&self.disk, "model", name)?.last().copied());
            let (key, size) = (numbered("model", name, last.unwrap_or(0) + 1), bytes.len() as u64);
            self.disk.change(size, || self.disk.write(&key, size, &bytes[..]))?;
            self.use_latest_model(name)?;
        }
        Ok(trained)
    }

    /// Goes back to the model before the latest training.
    pub(crate) fn undo_training(&self, name: &str, is_wanted: IsWanted) -> Result<()> {
        let slot = self.slot(name)?;
        let _rebuilding = lock(&slot.rebuilding);
        check_wanted(is_wanted)?;
        let nothing =
            || Error::Invalid(format!("the index `{name}` uses the default model, so there is nothing to undo"));
        let last = complete(&self.disk, "model", name)?.pop().ok_or_else(nothing)?;
        self.with_open(name, |_, _| self.disk.change(0, || self.disk.remove(&numbered("model", name, last))))?;
        self.use_latest_model(name)
    }

    fn use_latest_model(&self, name: &str) -> Result<()> {
        self.with_open(name, |open, slot| {
            open.speller = Speller::new(open.speller.snapshot().clone(), own_model(&self.disk, name)?);
            slot.serve(Some(open));
            Ok(())
        })
        .map_err(Error::outcome_unknown)
    }
}
