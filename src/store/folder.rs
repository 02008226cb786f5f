//! The files beside sled's own, which let a store be refused before sled touches it.
//!
//! sled repairs what it opens, and drops whatever follows a damaged record without a word. So
//! `FORMAT` holds the version, `SEAL` a hash of sled's file as it was last closed, and `COMMITS`
//! the number of a commit that sled must still have after a crash.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::failure::damaged;
use crate::error::{Error, Result};

/// The version of everything stored: the folder, the blobs and the archives.
const FORMAT: u32 = 1;

/// How long to wait for a process that is only reading an index into memory, or closing.
const PATIENCE: Duration = Duration::from_secs(3);

pub struct Folder {
    pub path: PathBuf,
    /// Locked for as long as the store is open.
    _format: File,
    commits: File,
    /// Whether the store passed its checks, and so may be sealed as it now is.
    is_accepted: bool,
}

fn lock(file: &File) -> io::Result<bool> {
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

fn hash(file: &File) -> io::Result<String> {
    let (mut reader, mut hash) = (BufReader::with_capacity(1 << 18, file), xxhash_rust::xxh3::Xxh3::new());
    while let piece @ [_, ..] = reader.fill_buf()? {
        let length = piece.len();
        hash.update(piece);
        reader.consume(length);
    }
    Ok(format!("{:016x}\n", hash.digest()))
}

/// Writes a small file so that a crash leaves all of it or none.
fn write_whole(folder: &Path, name: &str, text: &str) -> io::Result<()> {
    let partial = folder.join(format!("{name}.partial"));
    fs::write(&partial, text)?;
    File::open(&partial)?.sync_all()?;
    fs::rename(partial, folder.join(name))?;
    File::open(folder)?.sync_all()
}

/// Refuses a format line that is not this version's.
pub fn check_format(line: &str, path: &Path) -> Result<()> {
    match line.trim().strip_prefix("respell ").and_then(|version| version.parse().ok()) {
        Some(FORMAT) => Ok(()),
        Some(found) if found > FORMAT => Err(Error::Newer { path: path.into(), found, supported: FORMAT }),
        _ => Err(Error::damaged(format!("{} (its FORMAT file is not respell's)", path.display()))),
    }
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
            fs::create_dir_all(path).and_then(|()| write_whole(path, "FORMAT", &format_line())).map_err(io)?;
        }
        check_format(&String::from_utf8_lossy(&fs::read(&format).map_err(io)?), path)?;
        let format = File::open(format).map_err(io)?;
        if !lock(&format).map_err(io)? {
            return Err(Error::Locked { path: path.into() });
        }
        if let Ok(seal) = fs::read_to_string(path.join("SEAL")) {
            if File::open(path.join("sled/db")).and_then(|file| hash(&file)).ok() != Some(seal) {
                return Err(damaged(
                    path,
                    "sled/db has changed since the store was closed; to salvage it, copy the folder and delete SEAL in the copy",
                ));
            }
            fs::remove_file(path.join("SEAL")).and_then(|()| File::open(path)?.sync_all()).map_err(io)?;
        }
        let commits = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path.join("COMMITS"))
            .map_err(io)?;
        Ok(Self { path: path.into(), _format: format, commits, is_accepted: false })
    }

    pub fn sled(&self) -> PathBuf {
        self.path.join("sled")
    }

    /// Checks that sled, which has this many commits, has lost none.
    pub fn accept(&mut self, commits: u64) -> Result<()> {
        let made = io::read_to_string(&self.commits).ok().and_then(|text| text.trim().parse().ok()).unwrap_or(0);
        if commits < made {
            return Err(damaged(
                &self.path,
                &format!(
                    "it holds {commits} of {made} commits; to salvage it, copy the folder and delete COMMITS in the copy"
                ),
            ));
        }
        self.is_accepted = true;
        File::open(self.sled()).and_then(|folder| folder.sync_all()).map_err(Error::io(&self.path))
    }

    /// Empties the drive's cache, which sled's own flush does not, and notes the commit.
    pub fn sync(&self, commits: u64) -> Result<()> {
        let synced = File::open(self.sled().join("db")).and_then(|file| file.sync_all());
        synced
            .and_then(|()| self.commits.write_all_at(format!("{commits:20}\n").as_bytes(), 0))
            .map_err(Error::io(&self.path))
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
        Ok(())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // sled's threads let go of its file a moment after it is dropped. A store that cannot
        // be sealed is opened next time as after a crash.
        let seal = || {
            let file = File::open(self.sled().join("db"))?;
            if lock(&file)? && self.is_accepted {
                file.sync_all()?;
                write_whole(&self.path, "SEAL", &hash(&file)?)?;
            }
            io::Result::Ok(())
        };
        seal().ok();
    }
}
