//! The files beside sled's own, which let a store be refused before sled touches it.
//!
//! sled repairs what it opens, and drops whatever follows a damaged record without a word. So
//! `FORMAT` holds the version, the seal what sled's files were when last closed, and `COMMITS`
//! the number of a commit that sled must still have after a crash.

use std::fs::{self, File, TryLockError};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::failure::damaged;
use super::files::{create_folder, sync, sync_every_write, write_whole};
use super::{renewal, reserve, seal};
use crate::error::{Error, Result};

/// The version of everything stored: the folder, the blobs and the archives.
pub const FORMAT: u32 = 4;

/// How long to wait for a process that is only reading an index into memory, or closing.
const PATIENCE: Duration = Duration::from_secs(3);

pub struct Folder {
    pub path: PathBuf,
    /// Locked for as long as the store is open.
    _lock: File,
    pub format: u32,
    commits: File,
    /// sled's file, once the store has passed its checks. It is held so that a commit opens nothing.
    db: Mutex<Option<File>>,
}

/// Opens a file that is to be locked. NFS grants an exclusive lock only to a descriptor that can write.
fn open_to_lock(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).open(path)
}

fn lock(file: &File) -> io::Result<bool> {
    debug_assert!(rustix::fs::fcntl_getfl(file)?.contains(rustix::fs::OFlags::RDWR), "NFS would refuse this lock");
    let start = Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(true),
            Err(TryLockError::Error(error)) => return Err(error),
            Err(TryLockError::WouldBlock) if start.elapsed() > PATIENCE => return Ok(false),
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(2)),
        }
    }
}

/// Waits for the threads of a sled that was dropped to let go of its file.
pub fn wait_until_closed(sled: &Path) -> io::Result<()> {
    if lock(&open_to_lock(&sled.join("db"))?)? { Ok(()) } else { Err(io::ErrorKind::TimedOut.into()) }
}

/// The version in a format line, if it is this one or an earlier one.
pub fn check_format(line: &str, path: &Path) -> Result<u32> {
    match line.trim().strip_prefix("respell ").and_then(|version| version.parse().ok()) {
        Some(found @ 1..=FORMAT) => Ok(found),
        Some(found) if found > FORMAT => Err(Error::Newer { path: path.into(), found, supported: FORMAT }),
        _ => Err(Error::damaged(format!("{} (its FORMAT file is not respell's)", path.display()))),
    }
}

/// The number of a store's last commit, if it is of this format and has lain untouched since it was closed.
pub fn closed_at(path: &Path) -> Option<u64> {
    let is_ours = fs::read_to_string(path.join("FORMAT")).ok()? == format_line();
    let commits = fs::read_to_string(path.join("COMMITS")).ok()?.trim().parse().ok();
    commits.filter(|_| is_ours && seal::is_untouched(path))
}

pub fn format_line() -> String {
    format!("respell {FORMAT}\n")
}

impl Folder {
    pub fn open(path: &Path, create: bool) -> Result<Self> {
        let (io, format) = (|cause| Error::Io { path: path.into(), cause }, path.join("FORMAT"));
        if !format.exists() {
            if path.join("sled").exists() {
                return Err(damaged(path, "its FORMAT file is missing"));
            }
            if !create {
                return Err(Error::NoStore { path: path.into() });
            }
            create_folder(path).and_then(|()| write_whole(path, "FORMAT", &format_line())).map_err(io)?;
        }
        let locked = open_to_lock(&format).map_err(io)?;
        if !lock(&locked).map_err(io)? {
            return Err(Error::Locked { path: path.into() });
        }
        let format = check_format(&String::from_utf8_lossy(&fs::read(&format).map_err(io)?), path)?;
        renewal::settle(path).map_err(io)?;
        seal::open(path)?;
        reserve::release(path);
        let commits = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path.join("COMMITS"))
            .map_err(io)?;
        Ok(Self { path: path.into(), _lock: locked, format, commits, db: Mutex::default() })
    }

    /// Only the version's digit changes. That is one byte, written in place: it needs no room, and a crash leaves the
    /// old digit or the new.
    pub fn take_format(&self) -> Result<()> {
        let path = self.path.join("FORMAT");
        let write = |file: File| file.write_all_at(format_line().as_bytes(), 0).and_then(|()| file.sync_all());
        File::options().write(true).open(&path).and_then(write).map_err(Error::io(&path))
    }

    pub fn sled(&self) -> PathBuf {
        self.path.join("sled")
    }

    /// Checks that sled, which has this many commits, has lost none.
    pub fn accept(&self, commits: u64) -> Result<()> {
        let made = io::read_to_string(&self.commits).ok().and_then(|text| text.trim().parse().ok()).unwrap_or(0);
        if commits < made {
            return Err(damaged(
                &self.path,
                &format!(
                    "it holds {commits} of {made} commits; to salvage it, copy the folder and delete COMMITS in the copy"
                ),
            ));
        }
        self.hold_db()
    }

    fn db(&self) -> MutexGuard<'_, Option<File>> {
        self.db.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes hold of the file of a sled that has just been opened.
    pub fn hold_db(&self) -> Result<()> {
        // sled takes a write for durable once the drive has it, and then reuses the space that it
        // replaces. If the drive's cache kept only the later write, earlier commits would be lost.
        let db = open_to_lock(&self.sled().join("db")).map_err(Error::io(&self.path))?;
        sync_every_write(&db);
        // sled syncs neither its settings nor any folder.
        for path in [self.sled().join("db"), self.sled().join("conf"), self.sled(), self.path.clone()] {
            sync(&path).map_err(Error::io(&path))?;
        }
        *self.db() = Some(db);
        reserve::keep(&self.path);
        Ok(())
    }

    /// Empties the drive's cache, which sled's own flush does not, and notes the commit.
    pub fn sync(&self, commits: u64) -> Result<()> {
        self.db().iter().try_for_each(File::sync_data).map_err(Error::io(&self.path))?;
        // The commit stands without its note, which need only be a lower bound.
        self.commits.write_all_at(format!("{commits:20}\n").as_bytes(), 0).ok();
        Ok(())
    }

    /// Refuses a write that the disk has no room for. After a failed write, sled fails every
    /// read too, so it must not be the one to find out.
    pub fn check_room(&self, size: u64) -> Result<()> {
        const SPARE: u64 = 4 << 20;
        let disk = rustix::fs::statvfs(&self.path).map_err(|error| Error::io(&self.path)(error.into()))?;
        let (free, needed) = (disk.f_bavail.saturating_mul(disk.f_frsize), size.saturating_mul(3) + SPARE);
        if free < needed {
            let why = format!(
                "the disk is full ({} MB free, {} MB needed); free some space and try again",
                free >> 20,
                needed >> 20
            );
            return Err(Error::Io { path: self.path.clone(), cause: io::Error::new(io::ErrorKind::StorageFull, why) });
        }
        reserve::keep(&self.path);
        Ok(())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // sled's threads let go of its file a moment after it is dropped. A store that cannot
        // be sealed is opened next time as after a crash.
        if let Some(db) = &*self.db()
            && lock(db).unwrap_or(false)
        {
            seal::write(&self.path, db).ok();
        }
    }
}
