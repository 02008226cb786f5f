//! The store: finding an index by name, opening it on demand, and changing it live.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, PoisonError, RwLock};

use super::attempts::{self, Work};
use super::change::{Change, Changed};
use super::description::{Description, Figures, Reformulation};
use super::generation::{Generation, pointer};
use super::images::{self, Use};
use super::live::{self, Open};
use super::slot::{Claim, IsWanted, Slot, check_wanted, lock};
use super::uploads::{UPLOADS, Uploads};
use super::{erasure, journal, migration};
use crate::error::{Error, Result};
use crate::insights::Insights;
use crate::insights::days::Texts;
use crate::insights::visits::Visits;
use crate::order::Order;
use crate::plain::{Rules, Search};
use crate::snapshot::Text;
use crate::source::Sources;
use crate::source::documents::sent;
use crate::speller::Speller;
use crate::store::{Derived, Disk, check_name, index_keys, numbered};
use crate::tables::counts::entry::Entry;

/// A folder of named indexes. One process at a time can hold it, and its threads can share it.
pub struct Store {
    pub(super) disk: Disk,
    slots: RwLock<HashMap<String, Arc<Slot>>>,
    /// The memory that open indexes may take, in bytes.
    budget: usize,
    /// Whether a server holds it, which one index must not keep from starting.
    is_served: bool,
    pub(super) clock: AtomicU64,
}

impl Store {
    /// Opens the store in a folder, and makes one if there is none.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        Disk::open(path.as_ref(), true).and_then(Self::new)
    }

    /// Opens the store in a folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Disk::open(path.as_ref(), false).and_then(Self::new)
    }

    fn new(disk: Disk) -> Result<Self> {
        migration::store(&disk)?;
        let store =
            Self { disk, slots: RwLock::default(), budget: usize::MAX, is_served: false, clock: AtomicU64::new(0) };
        store.remove_stray_uploads();
        images::open_english(store.path(), Use::Steady);
        Ok(store)
    }

    /// Removes the uploads that no index is built from, as a killed server leaves them. What cannot
    /// be removed only takes room, so it does not keep the store from opening.
    fn remove_stray_uploads(&self) {
        let Ok(folders) = std::fs::read_dir(self.path().join(UPLOADS)) else { return };
        for folder in folders.flatten() {
            let name = folder.file_name().to_string_lossy().into_owned();
            let sources = match Generation::current(&self.disk, &name).and_then(|generation| generation.manifest()) {
                Ok(manifest) => manifest.sources,
                Err(Error::UnknownIndex { .. }) => Sources::default(),
                Err(_) => continue,
            };
            Uploads::of(&self.disk, &name).keep_only(&sources).ok();
        }
    }

    /// Closes the least recently used indexes whenever the open ones take more than `bytes`.
    #[must_use]
    pub fn with_memory_budget(mut self, bytes: usize) -> Self {
        self.budget = bytes;
        self
    }

    /// Leaves closed an index whose opening has stopped the process more than once.
    pub(crate) fn for_serving(mut self) -> Self {
        self.is_served = true;
        self
    }

    pub(crate) fn path(&self) -> &Path {
        self.disk.path()
    }

    /// The names of the indexes, in order.
    pub fn names(&self) -> Result<Vec<String>> {
        self.disk.names(&pointer(""))
    }

    fn known_slot(&self, name: &str) -> Option<Arc<Slot>> {
        self.slots.read().unwrap_or_else(PoisonError::into_inner).get(name).cloned()
    }

    /// The slot of an index that may not exist yet.
    pub(super) fn new_slot(&self, name: &str) -> Result<Arc<Slot>> {
        check_name(name)?;
        Ok(self.slots.write().unwrap_or_else(PoisonError::into_inner).entry(name.into()).or_default().clone())
    }

    pub(super) fn slot(&self, name: &str) -> Result<Arc<Slot>> {
        self.known_slot(name).map_or_else(
            || check_name(name).and_then(|()| Generation::current(&self.disk, name)).and_then(|_| self.new_slot(name)),
            Ok,
        )
    }

    pub(super) fn all_slots(&self) -> Vec<(String, Arc<Slot>)> {
        self.slots
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
            .map(|(name, slot)| (name.clone(), slot.clone()))
            .collect()
    }

    /// Does `work` on the open index, with no change under way.
    pub(super) fn with_open<T>(&self, name: &str, work: impl FnOnce(&mut Open, &Slot) -> Result<T>) -> Result<T> {
        let slot = self.slot(name)?;
        let mut guard = lock(&slot.open);
        let mut open = match guard.take() {
            Some(open) => open,
            None => {
                let generation = Generation::current(&self.disk, name)?;
                let load = || Open::load(generation, generation.tables()?);
                let open = if self.is_served { Work::Open.attempt(self.path(), name, load) } else { load() }?;
                slot.serve(Some(&open));
                open
            }
        };
        slot.last_used.store(self.clock.fetch_add(1, Relaxed), Relaxed);
        // After a failure the state is dropped, and read again from what the disk has. Queries
        // go on with the last one that was whole.
        let outcome = work(&mut open, &slot)?;
        *guard = Some(open);
        drop(guard);
        self.evict(&slot);
        Ok(outcome)
    }

    /// Closes idle indexes other than `kept` until the rest fit the budget.
    pub(super) fn evict(&self, kept: &Arc<Slot>) {
        let mut total = self.open_indexes().1;
        if total <= self.budget {
            return;
        }
        let mut slots: Vec<_> =
            self.all_slots().into_iter().map(|(_, slot)| (slot.last_used.load(Relaxed), slot)).collect();
        slots.sort_unstable_by_key(|&(last_used, _)| last_used);
        for (_, slot) in slots.iter().filter(|(_, slot)| !Arc::ptr_eq(slot, kept)) {
            if total > self.budget
                && let Ok(mut open) = slot.open.try_lock()
            {
                total = total.saturating_sub(slot.bytes.load(Relaxed));
                *open = None;
                slot.serve(None);
            }
        }
    }

    /// How many indexes are open, and roughly the memory that they take.
    pub(crate) fn open_indexes(&self) -> (usize, usize) {
        let slots = self.slots.read().unwrap_or_else(PoisonError::into_inner);
        slots
            .values()
            .map(|slot| slot.bytes.load(Relaxed))
            .fold((0, 0), |(count, sum), bytes| (count + usize::from(bytes > 0), sum + bytes))
    }

    /// An index's figures. This waits for no change, and reads the disk only once.
    pub(crate) fn figures(&self, name: &str) -> Result<Figures> {
        let slot = self.slot(name)?;
        if let Some(figures) = *lock(&slot.figures) {
            return Ok(figures);
        }
        let synced = Generation::current(&self.disk, name)?.manifest()?.synced;
        Ok(*lock(&slot.figures).get_or_insert(Figures { documents: None, synced }))
    }

    /// The index's speller if it is open already. This never waits.
    pub(crate) fn ready_speller(&self, name: &str) -> Option<Arc<Speller>> {
        let slot = self.known_slot(name)?;
        slot.last_used.store(self.clock.fetch_add(1, Relaxed), Relaxed);
        slot.serving.load_full()
    }

    /// A speller for the index as it is now. It outlives the store, and sees no later changes.
    pub fn speller(&self, name: &str) -> Result<Arc<Speller>> {
        self.ready_speller(name).map_or_else(
            || {
                self.with_open(name, |open, slot| {
                    Ok(slot.serving.load_full().unwrap_or_else(|| Arc::new(open.speller.clone())))
                })
            },
            Ok,
        )
    }

    /// Makes a change. When this returns, the change is durable and every new speller has it.
    /// After any error but [`Error::OutcomeUnknown`], it was not made and never will be.
    pub fn change(&self, name: &str, change: &Change) -> Result<Changed> {
        self.change_if(name, change, &|| true)
    }

    pub(crate) fn change_if(&self, name: &str, change: &Change, is_wanted: IsWanted) -> Result<Changed> {
        change.check()?;
        self.with_open(name, |open, slot| {
            let generation = Generation { disk: &self.disk, index: name, number: open.generation };
            let (time, mut bytes) = (journal::now(), Vec::new());
            let allowed = admitted(change, open, generation).and_then(|change| {
                bytes = journal::encode(&change, time);
                check_wanted(is_wanted)?;
                change.check_room_for_rules(&open.manifest.live_rules)?;
                self.disk.check_room(bytes.len() as u64).map(|()| change)
            });
            // A refusal leaves the open index as it was, so it is not a failure of the work.
            let change = match allowed {
                Ok(change) => change,
                Err(refusal) => return Ok(Err(refusal)),
            };
            // Every opening replays the journal, so it takes only what has been applied. No query sees that yet.
            let changed = open.apply(generation, &change, time)?;
            self.append(name, open.sequence, &change, &bytes)?;
            slot.serve(Some(open));
            Ok(Ok(changed))
        })?
    }

    /// Adds a change's bytes to an index's journal, durably.
    fn append(&self, name: &str, number: u64, change: &Change, bytes: &[u8]) -> Result<()> {
        self.disk.change(bytes.len() as u64, || {
            if matches!(change, Change::Erase(_)) {
                erasure::mark(&self.disk, name)?;
            }
            self.disk.write(&numbered("journal", name, number), bytes.len() as u64, bytes)
        })
    }

    /// Gives the present time to searches that have none. An erased user's are left without, and so
    /// stay out: they may be from an old log.
    pub(crate) fn date_searches(&self, name: &str, searches: &mut [Search]) -> Result<()> {
        if searches.iter().all(|search| search.time.is_some()) {
            return Ok(());
        }
        let now = journal::now();
        self.with_open(name, |open, _| {
            for search in searches {
                if search.time.is_none() && open.admits(&search.user, None) {
                    search.time = Some(now);
                }
            }
            Ok(())
        })
    }

    /// The key under which visitors' network addresses are hashed. A store that has none takes `fresh`.
    /// It belongs to no index, so no backup or snapshot holds it.
    pub(crate) fn address_key(&self, fresh: &[u8]) -> Result<Vec<u8>> {
        const KEY: &str = "address-key";
        if self.disk.blob(KEY).size()?.is_none() {
            let size = fresh.len() as u64;
            self.disk.change(size, || self.disk.write(KEY, size, fresh))?;
        }
        self.disk.blob(KEY).read_all()
    }

    /// What the index holds now.
    pub fn describe(&self, name: &str) -> Result<Description> {
        self.with_open(name, |open, _| {
            let snapshot = open.speller.snapshot();
            Ok(Description {
                name: name.into(),
                generation: open.generation,
                documents: snapshot.kinds().corpus().entries().into(),
                words: snapshot.kinds().corpus().total(),
                vocabulary: snapshot.vocabulary().words() as u64,
                users: snapshot.stored().ledger().counted().entries().into(),
                reformulations: snapshot.stored().ledger().pairs().all().count() as u64,
                fields: snapshot.fields().to_vec(),
                roles: (0..snapshot.fields().len() as u32)
                    .map(|field| snapshot.documents().phrases().role(field).name().into())
                    .collect(),
                language: snapshot.language().code().into(),
                awaits_reindex: open.manifest.awaits_reindex,
                has_own_model: !live::complete(&self.disk, "model", name)?.is_empty(),
                unfolded_changes: open.sequence - open.manifest.folded,
                memory_bytes: open.bytes() as u64,
                sections: Generation { disk: &self.disk, index: name, number: open.generation }
                    .sections(snapshot.room())?,
                sources: open.manifest.sources.clone(),
            })
        })
    }

    /// The rules in force, from files and from live changes.
    pub fn rules(&self, name: &str) -> Result<Rules> {
        self.with_open(name, |open, _| Ok(open.manifest.rules()))
    }

    /// What [`Speller::insights`] gives, and what only each user's searches in their order can show.
    pub fn insights(&self, name: &str, limit: usize, days: u32) -> Result<Insights> {
        loop {
            let frozen = self.with_open(name, |open, _| Ok(open.freeze()))?;
            let (speller, mut visits, mut texts) = (&frozen.speller, Visits::new(&frozen.speller), Texts::default());
            let each_user = |visit: &mut dyn FnMut(&Entry)| {
                frozen.each_entry(&self.disk, name, Text::Log, |_, entry| {
                    visit(&entry);
                    Ok(())
                })
            };
            let read = each_user(&mut |entry| {
                visits.add(entry);
                texts.add(speller, entry);
            });
            let mut by_day = texts.judge(speller);
            let read = read.and_then(|()| each_user(&mut |entry| by_day.add(entry)));
            // A fold may have removed the generation meanwhile.
            if Generation::current(&self.disk, name)?.number == frozen.generation {
                let (by_day, overall) = by_day.finish(speller);
                return read.map(|()| Insights { days: by_day, overall, ..visits.insights(limit, days) });
            }
        }
    }

    /// The index's reformulation pairs, commonest first. They are for its owner, so they include
    /// those that too few users have made for any answer to use.
    pub fn reformulations(&self, name: &str) -> Result<Vec<Reformulation>> {
        let speller = self.speller(name)?.with_setting("min-users", "1")?;
        let (log, vocabulary) = (speller.snapshot().kinds().log_evidence(), speller.snapshot().vocabulary());
        let accepted = speller.snapshot().retyped().all().filter(|pair| log.accepts(pair, vocabulary));
        let mut pairs: Vec<_> = accepted
            .map(|pair| Reformulation {
                from: pair.from.text(vocabulary),
                to: pair.to.text(vocabulary),
                users: pair.users,
            })
            .collect();
        pairs.order_by(|a, b| b.users.cmp(&a.users).then_with(|| (&a.from, &a.to).cmp(&(&b.from, &b.to))));
        Ok(pairs)
    }

    /// Deletes an index and all that is stored for it.
    pub fn delete(&self, name: &str) -> Result<()> {
        self.delete_if(name, &|| true)
    }

    pub(crate) fn delete_if(&self, name: &str, is_wanted: IsWanted) -> Result<()> {
        let slot = self.slot(name)?;
        let (_claim, _rebuilding) = (Claim::new(&slot, name)?, lock(&slot.rebuilding));
        let mut open = lock(&slot.open);
        check_wanted(is_wanted)?;
        Generation::current(&self.disk, name)?;
        self.disk.change(0, || self.disk.remove_number(&pointer(name)))?;
        *open = None;
        slot.serve(None);
        let is_erasing = erasure::is_marked(&self.disk, name).map_err(Error::outcome_unknown)?;
        self.clear(name).map_err(Error::outcome_unknown)?;
        if is_erasing {
            // A full disk must not stand in the way of what frees it.
            self.disk.renew().ok();
        }
        match std::fs::remove_dir_all(self.uploads(name)) {
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                Err(Error::io(self.path())(error).outcome_unknown())
            }
            _ => Ok(()),
        }
    }

    /// Removes what is stored under a name that no pointer leads to.
    pub(super) fn clear(&self, name: &str) -> Result<()> {
        self.disk.remove(&index_keys(name))?;
        migration::remove_old(&self.disk, name)?;
        Derived::remove(self.path(), name);
        attempts::forget(self.path(), name);
        erasure::unmark(&self.disk, name)?;
        self.disk.commit()
    }

    /// What the index was last built from, without opening it.
    pub(crate) fn sources(&self, name: &str) -> Result<Sources> {
        let slot = self.slot(name)?;
        let _open = lock(&slot.open);
        Ok(Generation::current(&self.disk, name)?.manifest()?.sources)
    }

    /// Whether the paths of the index's sources came from an archive.
    pub(crate) fn has_restored_sources(&self, name: &str) -> Result<bool> {
        let slot = self.slot(name)?;
        let _open = lock(&slot.open);
        Ok(Generation::current(&self.disk, name)?.manifest()?.has_restored_sources)
    }

    /// Refuses to go on unless the store's disk has room for `size` more bytes.
    pub(crate) fn check_room(&self, size: u64) -> Result<()> {
        self.disk.check_room(size)
    }

    /// Removes the uploads that were among the `old` sources and are not among the `new`.
    pub(crate) fn remove_uploads(&self, name: &str, old: &Sources, new: &Sources) {
        let uploads = Uploads::of(&self.disk, name);
        for upload in uploads.among(old) {
            uploads.prune(&upload, new).ok();
        }
    }

    /// Where sources that a client streamed for the index are kept.
    pub(crate) fn uploads(&self, name: &str) -> std::path::PathBuf {
        Uploads::of(&self.disk, name).root
    }
}

/// A change as it is journalled: its documents have been read, and it lacks the searches that an erasure holds out.
fn admitted<'a>(change: &'a Change, open: &mut Open, generation: Generation) -> Result<Cow<'a, Change>> {
    Ok(match change {
        Change::Upsert(documents) => Cow::Owned(Change::Upsert(sent::read(documents, &open.manifest.sources)?)),
        Change::Update(sent) => Cow::Owned(Change::Update(open.admit_updates(generation, sent)?)),
        Change::Record(searches) => {
            let kept = searches.iter().filter(|search| open.admits(&search.user, search.time));
            Cow::Owned(Change::Record(kept.cloned().collect()))
        }
        _ => Cow::Borrowed(change),
    })
}
