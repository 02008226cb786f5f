//! sled's keys and values, behind a handle that can move to a copy of them while it is in use.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};

use sled::IVec;

use super::failure::failure;
use crate::error::Result;

/// Queries never come here, so sled needs little cache.
const CACHE_BYTES: u64 = 8 << 20;

pub struct Tree {
    /// The store's folder, for messages.
    pub store: PathBuf,
    db: RwLock<sled::Db>,
    /// While a copy is made, the keys that have been written or removed since it began.
    changed: Mutex<Option<BTreeSet<IVec>>>,
}

pub fn open_sled(folder: &Path) -> sled::Result<sled::Db> {
    sled::Config::new().path(folder).cache_capacity(CACHE_BYTES).flush_every_ms(None).open()
}

impl Tree {
    pub fn open(store: &Path, folder: &Path) -> Result<Self> {
        let db = open_sled(folder).map_err(|error| failure(store, error))?;
        Ok(Self { store: store.into(), db: db.into(), changed: Mutex::default() })
    }

    fn db(&self) -> RwLockReadGuard<'_, sled::Db> {
        self.db.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn changed(&self) -> MutexGuard<'_, Option<BTreeSet<IVec>>> {
        self.changed.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Asks sled something, or flushes it. Only [`set`](Self::set) may write.
    pub fn read<T>(&self, read: impl FnOnce(&sled::Db) -> sled::Result<T>) -> Result<T> {
        read(&self.db()).map_err(|error| failure(&self.store, error))
    }

    /// Gives a key a value, or removes it.
    pub fn set(&self, key: &[u8], value: Option<Vec<u8>>) -> Result<()> {
        self.read(|db| {
            set(db, key, value.map(IVec::from))?;
            if let Some(changed) = &mut *self.changed() {
                changed.insert(key.into());
            }
            Ok(())
        })
    }

    /// Copies every key to a new sled, and from then on notes those that change. Writes go on meanwhile.
    pub fn copy_to(&self, copy: &sled::Db) -> Result<()> {
        *self.changed() = Some(BTreeSet::new());
        self.read(|db| db.iter().try_for_each(|pair| pair.and_then(|(key, value)| set(copy, &key, Some(value)))))
    }

    /// Holds off all reads and writes, and brings the copy up to date. `install` then gives the sled to go on with.
    pub fn move_to(&self, copy: sled::Db, install: impl FnOnce(sled::Db) -> Result<sled::Db>) -> Result<()> {
        let mut db = self.db.write().unwrap_or_else(PoisonError::into_inner);
        for key in self.changed().take().unwrap_or_default() {
            db.get(&key).and_then(|value| set(&copy, &key, value)).map_err(|error| failure(&self.store, error))?;
        }
        *db = install(copy)?;
        Ok(())
    }

    pub fn abandon_copy(&self) {
        *self.changed() = None;
    }
}

fn set(db: &sled::Db, key: &[u8], value: Option<IVec>) -> sled::Result<()> {
    match value {
        Some(value) => db.insert(key, value).map(drop),
        None => db.remove(key).map(drop),
    }
}
