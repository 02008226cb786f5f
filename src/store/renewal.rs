//! Puts a new folder of sled's files in the place of the old, so that a crash leaves one of the two, whole.
//!
//! The new one is written as `sled.new`, and is of no account while `sled` exists. Once it is durable, `sled` becomes
//! `sled.old`. From then on the new one is the store, under either name.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::files::sync;

const CURRENT: &str = "sled";
const NEW: &str = "sled.new";
const OLD: &str = "sled.old";

pub fn new_folder(store: &Path) -> PathBuf {
    store.join(NEW)
}

/// Makes the new folder the current one. Its sled must be closed.
pub fn swap(store: &Path) -> io::Result<()> {
    for entry in walkdir::WalkDir::new(store.join(NEW)) {
        sync(entry?.path())?;
    }
    sync(store)?;
    fs::rename(store.join(CURRENT), store.join(OLD))?;
    sync(store)?;
    fs::rename(store.join(NEW), store.join(CURRENT))?;
    sync(store)
}

/// Finishes a swap that has begun, and removes the folder that is not the store.
pub fn settle(store: &Path) -> io::Result<()> {
    if !store.join(CURRENT).exists() && store.join(OLD).exists() {
        fs::rename(store.join(NEW), store.join(CURRENT))?;
        sync(store)?;
    }
    for folder in [NEW, OLD].map(|name| store.join(name)).iter().filter(|folder| folder.exists()) {
        fs::remove_dir_all(folder)?;
        sync(store)?;
    }
    Ok(())
}
