//! Makes a new generation, from files or by folding in live changes, while the old one serves.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::time::Duration;

use super::generation::{Generation, Manifest, pointer};
use super::live::{Open, complete};
use super::slot::{Claim, IsWanted, Slot, check_wanted, lock};
use super::store::Store;
use super::uploads::Uploads;
use super::{erasure, scrub};
use crate::builder::{Builder, Built, DEFAULT_BUDGET};
use crate::error::{Error, Result};
use crate::snapshot::Text;
use crate::snapshot::settings::Settings;
use crate::source::{Report, Rules, Sources};
use crate::store::numbered;

/// The most fields that a result can show.
const MOST_SHOWN: usize = 16;

/// How to build an index.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Build {
    /// With no paths, the index is built from the sources that it was last built from.
    pub sources: Sources,
    /// Settings to change, by name. The index keeps the others as they were.
    pub settings: BTreeMap<String, String>,
    /// Forget the documents, searches and rules that came by live changes.
    pub drop_live: bool,
    /// The memory to count in, in bytes. Past it, counting spills to the temporary folder.
    pub memory: Option<usize>,
}

impl From<Sources> for Build {
    fn from(sources: Sources) -> Self {
        Self { sources, ..Self::default() }
    }
}

/// The parts of a build, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Reading and tokenising the sources.
    Reading,
    /// Counting words, pairs and triples.
    Counting,
    /// Writing the new generation.
    Writing,
}

/// How far a build has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub phase: Phase,
    /// The share of the whole build that is done, from 0 to 1.
    pub done: f32,
    /// Documents read so far.
    pub documents: u64,
}

type Watch<'a> = &'a mut dyn FnMut(Phase, f32) -> Result<()>;

/// Makes each path of some sources absolute. It must exist.
pub(super) fn make_absolute(sources: &mut Sources) -> Result<()> {
    for path in sources.paths_mut().filter(|path| *path != Path::new("-")) {
        path.metadata().map_err(Error::io(path))?;
        *path = std::path::absolute(&*path).map_err(Error::io(path))?;
    }
    Ok(())
}

impl Store {
    /// Builds an index, or builds it again. If that fails, the index stays as it was.
    pub fn build(&self, name: &str, build: &Build) -> Result<Report> {
        self.build_with_progress(name, build, |_| true)
    }

    /// Like [`build`](Self::build). `progress` is called often, and cancels by returning `false`.
    pub fn build_with_progress(
        &self,
        name: &str,
        build: &Build,
        progress: impl FnMut(Progress) -> bool,
    ) -> Result<Report> {
        self.build_checked(name, build, || Ok(()), progress)
    }

    /// Builds if `check` passes. Nothing can replace the index between the two.
    pub(crate) fn build_checked(
        &self,
        name: &str,
        build: &Build,
        check: impl FnOnce() -> Result<()>,
        mut progress: impl FnMut(Progress) -> bool,
    ) -> Result<Report> {
        let slot = self.new_slot(name)?;
        let (_claim, _rebuilding) = (Claim::new(&slot, name)?, lock(&slot.rebuilding));
        check()?;
        let mut report = Report::default();
        let mut manifest = self.manifest_for(name, build, &mut report.warnings)?;
        manifest.file_rules = Rules::read(&manifest.sources.rules, &manifest.sources.reading, &mut report)?;
        let mut builder = Builder::new(build.memory.unwrap_or(DEFAULT_BUDGET));
        if manifest.live_entries > 0 {
            // Only what the generation holds is carried. The journal is replayed at the switch.
            let (generation, speller) = (Generation::current(&self.disk, name)?, self.speller(name)?);
            for text in [Text::Corpus, Text::Log] {
                generation.each_entry(text, speller.snapshot().stored().words(text), |_, entry| {
                    builder.carry_live(text, entry, speller.snapshot())
                })?;
            }
        }
        let mut tell = |phase, done, documents| {
            if progress(Progress { phase, done, documents }) { Ok(()) } else { Err(Error::Cancelled) }
        };
        let mut read = 0;
        tell(Phase::Reading, 0.0, 0)?;
        builder.gather(&manifest.sources, &mut report, &mut |done, documents| {
            read = documents;
            tell(Phase::Reading, 0.4 * done, documents)
        })?;
        builder.check_not_only_nameless(&Settings::with(&manifest.settings)?)?;
        builder.find_background(&manifest.sources, &Settings::with(&manifest.settings)?, &mut report)?;
        manifest.note_reading(&builder, &report);
        let sources = &manifest.sources;
        if !builder.has_files() && sources.paths().count() > sources.rules.len() {
            let paths: Vec<_> = sources.paths().map(|path| path.display().to_string()).collect();
            if let Some(read) = report.sources.iter().find(|read| read.contains(" left out ")) {
                let remedy = "check any --where and --exclude; `--where 'FIELD=*'` reads unpublished rows too";
                return Err(Error::Invalid(format!("everything was left out of {read}; {remedy}")));
            }
            let why = report.warnings.last().map_or(String::new(), |warning| format!(" ({warning})"));
            return Err(Error::Invalid(format!(
                "found no words in {}{why}: it is empty; name files that hold text, and check any --field",
                paths.join(", ")
            )));
        }
        let boost = sources.boost.as_ref().filter(|field| !report.missing_fields.contains(field));
        if let Some(field) = boost.filter(|_| read > 0 && !builder.has_boost()) {
            report.guess(Path::new("--boost"), &format!("no document has a number in a field `{field}`"));
        }
        let uploads = Uploads::of(&self.disk, name);
        uploads.sync(&build.sources)?;
        if builder.has_erased_users() && build.sources.log.iter().any(|path| uploads.holding(path).is_some()) {
            // A new upload may hold users who were erased before it came.
            erasure::mark(&self.disk, name)?;
        }
        self.install(name, &slot, builder, manifest, &mut |phase, done| tell(phase, 0.4 + 0.6 * done, read))?;
        // The build stands whether or not this succeeds, and the next fold tries again.
        self.sweep(name).ok();
        Ok(report)
    }

    /// The manifest that a build starts from: the old one, with what the build changes.
    fn manifest_for(&self, name: &str, build: &Build, warnings: &mut Vec<String>) -> Result<Manifest> {
        let has_sources = build.sources.paths().next().is_some();
        let mut manifest = match Generation::current(&self.disk, name).and_then(|generation| generation.manifest()) {
            Err(Error::UnknownIndex { .. }) if has_sources => self.clear(name).map(|()| Manifest::default())?,
            Err(Error::Damaged { .. }) if has_sources && build.drop_live => Manifest::default(),
            manifest => manifest?,
        };
        manifest.sources.ids = if build.sources.ids.is_empty() { manifest.ids() } else { build.sources.ids.clone() };
        if has_sources {
            let lost = manifest.sources.flags_lost_in(&build.sources);
            if !lost.is_empty() {
                warnings.push(format!(
                    "the index had {}, and now has not; name all of its sources and flags again, or next time use \
                     `respell sync FILE...`, which replaces only the documents",
                    lost.join(", ")
                ));
            }
            manifest.sources = Sources { ids: manifest.sources.ids, ..build.sources.clone() };
            manifest.has_restored_sources = false;
            make_absolute(&mut manifest.sources)?;
        } else if manifest.sources.paths().any(|path| path == Path::new("-")) {
            return Err(Error::Invalid(format!(
                "the index `{name}` was built from standard input, which cannot be read again; name its sources"
            )));
        } else {
            if manifest.sources.corpus.iter().any(|path| Uploads::of(&self.disk, name).holding(path).is_some()) {
                warnings.push(
                    "this read the files that were uploaded before, so anything newer is missing; send the new ones with \
                     `respell sync FILE...`"
                        .into(),
                );
            }
            manifest.sources.fields.extend(build.sources.fields.clone());
            if !build.sources.show.is_empty() {
                manifest.sources.show.clone_from(&build.sources.show);
            }
            manifest.sources.base_url = build.sources.base_url.clone().or(manifest.sources.base_url);
            if !build.sources.only_where.is_empty() {
                manifest.sources.only_where.clone_from(&build.sources.only_where);
            }
            if !build.sources.exclude.is_empty() {
                manifest.sources.exclude.clone_from(&build.sources.exclude);
            }
            if !build.sources.filterable.is_empty() {
                manifest.sources.filterable.clone_from(&build.sources.filterable);
            }
            if build.sources.wants_background_found() {
                manifest.sources.background.clone_from(&build.sources.background);
            }
            manifest.sources.boost = build.sources.boost.clone().or(manifest.sources.boost);
            if let Some(column) = &build.sources.reading.user_column {
                manifest.sources.reading.user_column = Some(column.clone());
            }
        }
        for field in
            manifest.sources.filterable.iter_mut().chain(&mut manifest.sources.boost).chain(&mut manifest.sources.show)
        {
            *field = field.to_lowercase();
        }
        manifest.settings.extend(build.settings.iter().map(|(name, value)| (name.replace('_', "-"), value.clone())));
        Settings::with(&manifest.settings)?;
        Error::check_limit("--show", manifest.sources.show.len(), MOST_SHOWN, "fields")?;
        if build.drop_live {
            let last = complete(&self.disk, "journal", name)?.last().copied().unwrap_or(0);
            manifest = Manifest {
                folded: manifest.folded.max(last),
                live_entries: 0,
                erased: BTreeMap::new(),
                live_rules: Rules::default(),
                withdrawn_rules: Rules::default(),
                ..manifest
            };
        }
        Ok(manifest)
    }

    /// Makes an index with nothing in it, for live changes to fill, unless it exists.
    pub fn ensure(&self, name: &str) -> Result<()> {
        self.ensure_if(name, &|| true)
    }

    pub(crate) fn ensure_if(&self, name: &str, is_wanted: IsWanted) -> Result<()> {
        let (slot, exists) = (self.new_slot(name)?, || self.disk.number(&pointer(name)).map(|number| number.is_some()));
        if exists()? {
            return Ok(());
        }
        let _rebuilding = lock(&slot.rebuilding);
        check_wanted(is_wanted)?;
        if !exists()? {
            let _claim = Claim::new(&slot, name)?;
            self.clear(name)?;
            self.install(
                name,
                &slot,
                Builder::new(DEFAULT_BUDGET),
                Manifest { has_terms: true, has_phrases: true, ..Manifest::default() },
                &mut |_, _| Ok(()),
            )?;
        }
        Ok(())
    }

    /// Counts, writes and switches to a new generation.
    pub(super) fn install(
        &self,
        name: &str,
        slot: &Arc<Slot>,
        builder: Builder,
        mut manifest: Manifest,
        watch: Watch,
    ) -> Result<()> {
        let mut built =
            builder.finish(Settings::with(&manifest.settings)?, &mut |done| watch(Phase::Counting, 0.8 * done))?;
        if !built.snapshot.popular().is_empty()
            && let Ok(old) = self.speller(name)
        {
            manifest.orphans = old.snapshot().stored().orphans(&built.snapshot);
        } else {
            manifest.orphans.clear();
        }
        manifest.history.note_build();
        manifest.live_entries = built.documents.live + built.users.live;
        manifest.mark = fastrand::u64(..);
        let generation = Generation::next(&self.disk, name)?;
        let prepare = || {
            watch(Phase::Writing, 0.8)?;
            generation.write(&manifest, &mut built)?;
            let Built { tables, .. } = { built };
            // Most of the journal is replayed here, while changes can still be made.
            let open = Open::load(generation, (manifest, generation.keep(tables)?))?;
            watch(Phase::Writing, 1.0).map(|()| open)
        };
        let mut open = prepare().inspect_err(|_| _ = generation.remove())?;
        let mut current = lock(&slot.open);
        open.catch_up(generation)?;
        // If the switch fails it may still have happened, so the disk has to be asked.
        *current = None;
        generation.switch_to()?;
        slot.serve(Some(&open));
        slot.last_used.store(self.clock.fetch_add(1, Relaxed), Relaxed);
        *current = Some(open);
        drop(current);
        self.evict(slot);
        Ok(())
    }

    /// Removes what the current generation has replaced: other generations, folded changes, and erased users'
    /// words in uploaded logs and in sled's files. The caller holds the `rebuilding` lock.
    pub(super) fn sweep(&self, name: &str) -> Result<()> {
        let (generation, slot) = (Generation::current(&self.disk, name)?, self.slot(name)?);
        let folded = generation.manifest()?.folded;
        generation.remove_others()?;
        // A change may be opening the index, and must not see its journal shrink.
        let open = lock(&slot.open);
        let mut replaced = self.disk.numbers("journal", name)?.into_iter().filter(|&number| number <= folded);
        replaced.try_for_each(|number| self.disk.remove(&numbered("journal", name, number)))?;
        self.disk.commit()?;
        drop(open);
        if !erasure::is_marked(&self.disk, name)? {
            return Ok(());
        }
        scrub::uploaded_logs(generation)?;
        self.disk.renew()?;
        let _open = lock(&slot.open);
        if !erasure::is_unfolded(generation)? {
            erasure::unmark(&self.disk, name)?;
        }
        self.disk.commit()
    }

    /// Folds the index's live changes into a new generation. No answer needs this: it gives
    /// back the memory and the time at opening that unfolded changes take.
    pub fn fold(&self, name: &str) -> Result<()> {
        let slot = self.slot(name)?;
        let _rebuilding = lock(&slot.rebuilding);
        let give_way = || if slot.is_reindexing.load(SeqCst) { Err(Error::Busy { name: name.into() }) } else { Ok(()) };
        self.fold_locked(name, &slot, &give_way)
    }

    /// Folds, for a caller that holds the `rebuilding` lock. `give_way` can stop it with an error.
    pub(super) fn fold_locked(&self, name: &str, slot: &Arc<Slot>, give_way: &dyn Fn() -> Result<()>) -> Result<()> {
        let freeze = |open: &mut Open, _: &Slot| {
            // An erasure that came in a backup, or from the first release, has no mark yet.
            if open.has_erasure {
                erasure::mark(&self.disk, name)?;
            }
            Ok(open.unfolded_since.map(|_| open.freeze()))
        };
        let Some(frozen) = self.with_open(name, freeze)? else {
            return if erasure::is_marked(&self.disk, name)? { self.sweep(name) } else { Ok(()) };
        };
        let (mut builder, snapshot) = (Builder::new(DEFAULT_BUDGET), frozen.speller.snapshot());
        for text in [Text::Corpus, Text::Log] {
            frozen.each_entry(&self.disk, name, text, |_, entry| {
                give_way().and_then(|()| builder.carry(text, entry, snapshot))
            })?;
        }
        builder.carry_tables(snapshot);
        self.install(name, slot, builder, frozen.manifest, &mut |_, _| give_way())?;
        self.sweep(name)
    }

    /// The open indexes whose changes are many or old, and all that have an erasure to finish.
    pub(crate) fn due_for_folding(&self) -> Vec<String> {
        /// No change waits longer for a fold, since each opening replays it and its phrases are not yet found.
        const OLDEST_UNFOLDED: Duration = Duration::from_secs(600);
        /// Every index counts as so many words larger, so that a tiny one is not folded at each change.
        const SMALL_INDEX: u64 = 4_000;
        let is_due = |open: &Open| {
            let snapshot = open.speller.snapshot();
            let is_large = 4 * open.unfolded_words
                >= snapshot.kinds().corpus().total() + snapshot.stored().ledger().counted().total() + SMALL_INDEX;
            open.unfolded_since.is_some_and(|since| is_large || open.has_erasure || since.elapsed() >= OLDEST_UNFOLDED)
        };
        let is_idle = |slot: &Slot| slot.rebuilding.try_lock().is_ok();
        let erasing = erasure::marked(&self.disk).unwrap_or_default();
        // An index that was never opened has no slot yet.
        for name in &erasing {
            self.slot(name).ok();
        }
        let mut due = Vec::new();
        for (name, slot) in self.all_slots() {
            if is_idle(&slot) && (erasing.contains(&name) || lock(&slot.open).as_ref().is_some_and(is_due)) {
                due.push(name);
            }
        }
        due
    }
}
