//! Makes an index's documents exactly those of an export, and keeps all else.
//!
//! It is a fold in which the documents come from files. The index is frozen as the sync starts, so the journal's later
//! changes are laid over the new generation as they were over the old.

use std::path::PathBuf;

use foldhash::HashMap;

use super::erasure;
use super::live::Open;
use super::rebuild::make_absolute;
use super::slot::{Claim, Slot, lock};
use super::store::Store;
use super::uploads::Uploads;
use crate::builder::{Builder, DEFAULT_BUDGET, Fingerprint};
use crate::error::{Error, Result};
use crate::snapshot::Text;
use crate::source::summary::plural;
use crate::source::{Report, Sources};

/// The files that hold all of an index's documents.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Export {
    /// They are read as the index's corpus was, and take its place.
    pub paths: Vec<PathBuf>,
    /// Go on even if more than half of the documents would be lost.
    pub force: bool,
    /// The memory to count in, in bytes.
    pub memory: Option<usize>,
}

impl From<Vec<PathBuf>> for Export {
    fn from(paths: Vec<PathBuf>) -> Self {
        Self { paths, ..Self::default() }
    }
}

/// What a sync did, in documents.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Synced {
    /// How many are new.
    pub added: u64,
    /// How many have other words than they had, or show something else in a result.
    pub changed: u64,
    /// How many are gone.
    pub removed: u64,
    /// How many are as they were.
    pub unchanged: u64,
    /// How the files were read.
    pub report: Report,
}

/// Compares documents by their ids. An id that was made up changes with its file's name, so a document that has only
/// got another is unchanged.
fn compare(old: Vec<Fingerprint>, new: Vec<Fingerprint>) -> Synced {
    let by_id = |all: Vec<Fingerprint>| {
        let mut by_id = HashMap::<u64, u64>::default();
        for Fingerprint { id, content } in all {
            by_id.entry(id).and_modify(|sum| *sum = sum.wrapping_add(content)).or_insert(content);
        }
        by_id
    };
    let (mut old, mut synced, mut unmatched) = (by_id(old), Synced::default(), HashMap::<u64, i64>::default());
    for (id, content) in by_id(new) {
        match old.remove(&id) {
            Some(before) if before == content => synced.unchanged += 1,
            Some(_) => synced.changed += 1,
            None => {
                synced.added += 1;
                *unmatched.entry(content).or_default() += 1;
            }
        }
    }
    for content in old.into_values() {
        match unmatched.get_mut(&content).filter(|left| **left > 0) {
            Some(left) => (*left, synced.added, synced.unchanged) = (*left - 1, synced.added - 1, synced.unchanged + 1),
            None => synced.removed += 1,
        }
    }
    synced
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
        let freeze = |open: &mut Open, _: &Slot| {
            if open.has_erasure {
                erasure::mark(&self.disk, name)?;
            }
            Ok(open.freeze())
        };
        let frozen = self.with_open(name, freeze)?;
        ready()?;
        let go_on = || if is_wanted() { Ok(()) } else { Err(Error::Cancelled) };

        let mut manifest = frozen.manifest.clone();
        manifest.sources.ids = manifest.ids();
        let mut corpus = Sources { corpus: export.paths.clone(), ..manifest.sources.without_paths() };
        make_absolute(&mut corpus)?;
        let (mut builder, mut report) = (Builder::new(export.memory.unwrap_or(DEFAULT_BUDGET)), Report::default());
        builder.gather(&corpus, &mut report, &mut |_, _| go_on())?;

        let (snapshot, mut old) = (frozen.speller.snapshot(), Vec::new());
        frozen.each_entry(&self.disk, name, Text::Corpus, |_, entry| {
            old.extend(Fingerprint::of(&entry, snapshot.fields(), |word| snapshot.vocabulary().text(word)));
            go_on()
        })?;
        let synced = compare(old, builder.fingerprints()?);
        let before = synced.removed + synced.changed + synced.unchanged;
        if 2 * synced.removed > before && !export.force {
            let (lost, now) = (synced.removed, synced.added + synced.changed + synced.unchanged);
            let why = report.warnings.first().map_or(String::new(), |warning| format!(" ({warning})"));
            return Err(Error::Invalid(format!(
                "the files hold {}, and {lost} of the index's {before} would be lost{why}, so nothing was changed; \
                 check that the export is whole, or pass --force",
                plural(now, "document")
            )));
        }

        frozen.each_entry(&self.disk, name, Text::Log, |_, entry| {
            go_on().and_then(|()| builder.carry(Text::Log, entry, snapshot))
        })?;
        builder.carry_tables(snapshot);
        Uploads::of(&self.disk, name).sync(&corpus)?;
        manifest.sources.corpus = corpus.corpus;
        manifest.note_reading(&builder, &report);
        self.install(name, &slot, builder, manifest, &mut |_, _| go_on())?;
        // The sync stands whether or not this succeeds, and the next fold tries again.
        self.sweep(name).ok();
        Ok(Synced { report, ..synced })
    }
}
