//! Makes a new generation, from files or by folding in live changes, while the old one serves.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::time::Duration;

use foldhash::HashSet;

use super::attempts::{self, Work};
use super::generation::{Generation, Manifest, pointer};
use super::live::Open;
use super::plan::{Build, Plan};
use super::slot::{Claim, IsWanted, Slot, check_wanted, lock};
use super::store::Store;
use super::uploads::Uploads;
use super::{erasure, losses, scrub};
use crate::builder::{Builder, Contents, DEFAULT_BUDGET, FinishedBuild, entries};
use crate::error::{Error, Result};
use crate::plain::Rules;
use crate::snapshot::Text;
use crate::snapshot::settings::Settings;
use crate::source::engine_copy;
use crate::source::summary::excerpt;
use crate::source::{Report, Sources};
use crate::store::numbered;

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
        self.build_checked(name, build, |_| Ok(()), progress)
    }

    /// Builds if the files to be read pass `check`. Nothing can replace the index between the two.
    pub(crate) fn build_checked(
        &self,
        name: &str,
        build: &Build,
        check: impl FnOnce(&Sources) -> Result<()>,
        mut progress: impl FnMut(Progress) -> bool,
    ) -> Result<Report> {
        let slot = self.new_slot(name)?;
        let (_claim, _rebuilding) = (Claim::new(&slot, name)?, lock(&slot.rebuilding));
        let (mut report, mut builder) = (Report::default(), Builder::new(build.memory.unwrap_or(DEFAULT_BUDGET)));
        let mut plan = self.plan(name, build, check, &mut report.warnings)?;
        if plan.carried.rules.is_empty() {
            plan.manifest.file_rules = Rules::read(&plan.read.rules, &plan.read.reading, &mut report)?;
        }
        // A live change overrules a file that is read again, and a file that is named overrules a live change.
        let files_overrule = plan.has_live && !build.sources.corpus.is_empty();
        if files_overrule {
            report.left_out = Some(Vec::new());
        } else {
            self.carry(name, &plan, Text::Corpus, &mut builder, &|_| false)?;
        }
        self.carry(name, &plan, Text::Log, &mut builder, &|_| false)?;
        let mut tell = |phase, done, documents| {
            if progress(Progress { phase, done, documents }) { Ok(()) } else { Err(Error::Cancelled) }
        };
        let mut read = 0;
        tell(Phase::Reading, 0.0, 0)?;
        builder.gather(&plan.read, &mut report, &mut |done, documents| {
            read = documents;
            tell(Phase::Reading, 0.4 * done, documents)
        })?;
        let settings = Settings::with(&plan.manifest.settings)?;
        if plan.carried.paths().next().is_none() {
            builder.check_not_only_nameless(&settings)?;
        }
        builder.find_background(&plan.read, &settings, &mut report)?;
        let sources = &plan.read;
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
        self.guard(name, &plan, &mut builder, &report)?;
        if let Some(rules) = engine_copy::synonyms(&plan.read.corpus, &mut report)? {
            plan.manifest.engine_rules = rules;
        }
        if files_overrule {
            let (in_files, left_out) = (builder.contents()?, report.left_out.take().unwrap_or_default());
            let left_out: HashSet<&str> =
                left_out.iter().chain(&report.unsettled.deleted).map(String::as_str).collect();
            self.carry(name, &plan, Text::Corpus, &mut builder, &|id| in_files.has(id) || left_out.contains(id))?;
        }
        let Plan { mut manifest, carried, old, .. } = plan;
        if let Some(old) = old {
            builder.carry_tables(&carried, old.speller.snapshot());
        }
        if carried.corpus.is_empty() {
            manifest.note_reading(&builder, &report);
        }
        let uploads = Uploads::of(&self.disk, name);
        uploads.sync(&build.sources)?;
        if !manifest.erased.is_empty() && build.sources.log.iter().any(|path| uploads.holding(path).is_some()) {
            // A new upload may hold users who were erased before it came.
            erasure::mark(&self.disk, name)?;
        }
        self.install(name, &slot, builder, manifest, &mut |phase, done| tell(phase, 0.4 + 0.6 * done, read))?;
        // The build stands whether or not this succeeds, and the next fold tries again.
        self.sweep(name).ok();
        Ok(report)
    }

    /// Carries over what a build does not read: the live changes, unless a document `is_overruled`, and the sources that
    /// cannot be read again.
    fn carry(
        &self,
        name: &str,
        plan: &Plan,
        text: Text,
        builder: &mut Builder,
        is_overruled: &dyn Fn(&str) -> bool,
    ) -> Result<()> {
        let Some(old) = &plan.old else { return Ok(()) };
        let (snapshot, paths) =
            (old.speller.snapshot(), if text == Text::Corpus { &plan.carried.corpus } else { &plan.carried.log });
        if paths.is_empty() && !plan.has_live {
            return Ok(());
        }
        old.each_entry(&self.disk, name, text, |_, mut entry| {
            if !paths.is_empty() {
                if let Some(live) = entry.live.take_if(|_| !plan.has_live) {
                    entry.passages.truncate(live.from_files as usize);
                    entry.latest = None;
                }
                return builder.carry(text, entry, snapshot);
            }
            if is_overruled(&entry.id) {
                return Ok(());
            }
            if entry.live.is_none() {
                if !entry.updated.is_empty() {
                    builder.carry_updates(entry);
                }
                return Ok(());
            }
            if text == Text::Corpus {
                // Only a document's words are kept, and not its cells.
                if let Some(field) = plan.narrowed.as_ref().filter(|_| !entry.passages.is_empty()) {
                    return Err(Error::Invalid(format!(
                        "the document `{}` came live, so the new --where on `{field}` cannot test it; first run \
                         `respell sync` with a whole export, or delete such documents",
                        excerpt(&entry.id)
                    )));
                }
                entries::withhold(&mut entry, snapshot, &plan.read);
            }
            builder.carry_live(text, entry, snapshot)
        })
    }

    /// Refuses a corpus that was read again, if it lacks much of what its files gave before.
    fn guard(&self, name: &str, plan: &Plan, builder: &mut Builder, report: &Report) -> Result<()> {
        let Some(old) = plan.old.as_ref().filter(|_| plan.is_guarded) else { return Ok(()) };
        let (snapshot, mut before) = (old.speller.snapshot(), Contents::default());
        let read = old.each_entry(&self.disk, name, Text::Corpus, |_, entry| {
            if entry.live.is_none() {
                before.add(&entry, snapshot.fields(), |word| snapshot.vocabulary().text(word));
            }
            Ok(())
        });
        match read {
            // Building again is the remedy for damage.
            Err(Error::Damaged { .. }) => Ok(()),
            read => read.and_then(|()| losses::check(&before, &builder.contents()?, snapshot, &plan.manifest, report)),
        }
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
            self.install(name, &slot, Builder::new(DEFAULT_BUDGET), Manifest::default(), &mut |_, _| Ok(()))?;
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
            let FinishedBuild { tables, .. } = { built };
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
        attempts::forget(self.path(), name);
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

    /// A fold that nobody asked for. One that has stopped the process more than once is put off.
    pub(crate) fn fold_unasked(&self, name: &str) -> Result<()> {
        Work::Fold.attempt(self.path(), name, || self.fold(name))
    }

    /// Folds, for a caller that holds the `rebuilding` lock. `give_way` can stop it with an error.
    pub(super) fn fold_locked(&self, name: &str, slot: &Arc<Slot>, give_way: &dyn Fn() -> Result<()>) -> Result<()> {
        let freeze = |open: &mut Open, _: &Slot| Ok(open.unfolded_since.map(|_| open.freeze()));
        let Some(frozen) = self.with_open(name, freeze)? else {
            return if erasure::is_marked(&self.disk, name)? { self.sweep(name) } else { Ok(()) };
        };
        let (mut builder, snapshot) = (Builder::new(DEFAULT_BUDGET), frozen.speller.snapshot());
        for text in [Text::Corpus, Text::Log] {
            frozen.each_entry(&self.disk, name, text, |_, entry| {
                give_way().and_then(|()| builder.carry(text, entry, snapshot))
            })?;
        }
        builder.carry_tables(&frozen.manifest.sources, snapshot);
        self.install(name, slot, builder, frozen.manifest, &mut |_, _| give_way())?;
        self.sweep(name)
    }

    /// The open indexes whose changes are many or old, and all that have an erasure to finish.
    pub(crate) fn due_for_folding(&self) -> Vec<String> {
        /// No change waits longer for a fold, since each opening replays it and its phrases are not yet found.
        const OLDEST_UNFOLDED: Duration = Duration::from_secs(600);
        /// Every index counts as so many words larger, so that a tiny one is not folded at each change.
        const SMALL_INDEX: u64 = 4_000;
        /// New documents wait this long, for the rest of their batch, and longer in a larger index.
        const SHORTEST_WAIT: Duration = Duration::from_secs(2);
        /// A fold takes about a hundredth of this, so folding never keeps a server busy.
        const WAIT_FOR_EACH_WORD: Duration = Duration::from_micros(100);
        let is_due = |open: &Open| {
            let texts = [Text::Corpus, Text::Log].map(|text| open.speller.snapshot().stored().entries(text));
            let words: u64 = texts.iter().map(|text| text.total()).sum();
            // Only a fold finds the phrases of documents, and the language of an index that was made empty.
            let needs_fold = texts[0].has_changes() || texts.iter().all(|text| text.tally().entry_count == 0);
            let wait = SHORTEST_WAIT + WAIT_FOR_EACH_WORD.mul_f64(words as f64);
            let wait = if needs_fold { wait.min(OLDEST_UNFOLDED) } else { OLDEST_UNFOLDED };
            let is_large = 4 * open.unfolded_words >= words + SMALL_INDEX;
            open.unfolded_since.is_some_and(|since| is_large || open.has_erasure || since.elapsed() >= wait)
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
