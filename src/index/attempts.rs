//! Keeps one index from stopping a server again and again.
//!
//! A process that runs out of memory just ends. So work that a restart would take up again, and whose memory grows with
//! an index, leaves a mark while it lasts: one byte in a file for each attempt that has not ended.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::error::{Error, Result};

const FOLDER: &str = "attempts";
/// So many may be cut off with no consequence, since anything can kill a process.
const FORGIVEN: u64 = 1;
/// The wait after one more. It doubles with each that follows.
const FIRST_PAUSE: Duration = Duration::from_secs(3_600);

#[derive(Clone, Copy)]
pub enum Work {
    Open,
    Fold,
}

impl Work {
    fn verb(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Fold => "fold",
        }
    }

    fn mark(self, store: &Path, index: &str) -> PathBuf {
        store.join(FOLDER).join(format!("{index}~{}", self.verb()))
    }

    /// Does the work, unless it has lately been cut off too often. A mark that cannot be written stops nothing.
    pub fn attempt<T>(self, store: &Path, index: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let mark = self.mark(store, index);
        if let Ok(found) = mark.metadata()
            && let Some(doublings) = found.len().checked_sub(FORGIVEN + 1)
            && let Some(age) = found.modified().ok().and_then(|time| time.elapsed().ok())
            && age < FIRST_PAUSE * 2u32.saturating_pow(doublings as u32)
        {
            return Err(Error::Unavailable(format!(
                "the server stopped {} times while it tried to {} the index `{index}`, perhaps for lack of memory; give it \
                 more and delete {FOLDER}/{} in the store, or build a smaller index",
                found.len(),
                self.verb(),
                mark.file_name().unwrap_or_default().display(),
            )));
        }
        let file =
            fs::create_dir_all(store.join(FOLDER)).and_then(|()| File::options().create(true).append(true).open(&mark));
        file.and_then(|mut file| file.write_all(b".")).ok();
        let outcome = work();
        fs::remove_file(mark).ok();
        outcome
    }
}

/// Forgets the attempts on an index that has been replaced or deleted.
pub fn forget(store: &Path, index: &str) {
    for work in [Work::Open, Work::Fold] {
        fs::remove_file(work.mark(store, index)).ok();
    }
}
