//! Makes an index's documents exactly those of an export, and keeps all else.
//!
//! It is a fold in which the documents come from files. The index is frozen as the sync starts, so the journal's later
//! changes are laid over the new generation as they were over the old.

use std::path::PathBuf;

use super::losses::{self, Synced};
use super::plan::make_absolute;
use super::slot::{Claim, lock};
use super::store::Store;
use super::uploads::Uploads;
use crate::builder::{Builder, Contents, DEFAULT_BUDGET};
use crate::error::{Error, Result};
use crate::snapshot::Text;
use crate::source::{Report, Sources, engine_copy};

/// The files that hold all of an index's documents.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Export {
    /// They are read as the index's corpus was, and take its place.
    pub paths: Vec<PathBuf>,
    /// Go on even if the files seem cut short: they lack the ids, the titles, a filterable field or most of the documents.
    pub force: bool,
    /// The memory to count in, in bytes.
    pub memory: Option<usize>,
}

impl From<Vec<PathBuf>> for Export {
    fn from(paths: Vec<PathBuf>) -> Self {
        Self { paths, ..Self::default() }
    }
}

impl Store {
    /// Makes the index's documents exactly those of some files. It keeps the log, the recorded searches, erasures, rules,
    /// settings and models, and every change that is made while it runs. If it fails, the index stays as it was.
    pub fn sync(&self, name: &str, export: &Export) -> Result<Synced> {
        self.sync_checked(name, export, || Ok(()), &|| true)
    }

    /// Syncs once `ready` has passed, for as long as that `is_wanted`. Changes are kept from before `ready` is called.
    pub(crate) fn sync_checked(
        &self,
        name: &str,
        export: &Export,
        ready: impl FnOnce() -> Result<()>,
        is_wanted: &dyn Fn() -> bool,
    ) -> Result<Synced> {
        if export.paths.is_empty() {
            return Err(Error::Invalid("there is nothing to sync; name the files that hold the documents".into()));
        }
        let slot = self.slot(name)?;
        let (_claim, _rebuilding) = (Claim::new(&slot, name)?, lock(&slot.rebuilding));
        let frozen = self.with_open(name, |open, _| Ok(open.freeze()))?;
        ready()?;
        let go_on = || if is_wanted() { Ok(()) } else { Err(Error::Cancelled) };

        let mut manifest = frozen.manifest.clone();
        let mut corpus = Sources { corpus: export.paths.clone(), ..manifest.sources.without_paths() };
        make_absolute(&mut corpus)?;
        let (mut builder, mut report) = (Builder::new(export.memory.unwrap_or(DEFAULT_BUDGET)), Report::default());
        builder.gather(&corpus, &mut report, &mut |_, _| go_on())?;

        let (snapshot, mut old, new) = (frozen.speller.snapshot(), Contents::default(), builder.contents()?);
        frozen.each_entry(&self.disk, name, Text::Corpus, |_, entry| {
            old.add(&entry, snapshot.fields(), |word| snapshot.vocabulary().text(word));
            go_on()
        })?;
        if !export.force {
            losses::check(&old, &new, snapshot, &manifest, &report)?;
        }
        let synced = losses::compare(&old, &new);

        frozen.each_entry(&self.disk, name, Text::Log, |_, entry| {
            go_on().and_then(|()| builder.carry(Text::Log, entry, snapshot))
        })?;
        builder.carry_tables(&manifest.sources, snapshot);
        Uploads::of(&self.disk, name).sync(&corpus)?;
        if let Some(rules) = engine_copy::synonyms(&corpus.corpus, &mut report)? {
            manifest.engine_rules = rules;
        }
        manifest.sources.corpus = corpus.corpus;
        manifest.note_reading(&builder, &report);
        self.install(name, &slot, builder, manifest, &mut |_, _| go_on())?;
        // The sync stands whether or not this succeeds, and the next fold tries again.
        self.sweep(name).ok();
        Ok(Synced { report, ..synced })
    }
}
