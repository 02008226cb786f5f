//! An open store: blobs and numbers by key, and the commits that make them durable.

use std::io::Read;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::blob::{self, Blob};
use super::failure::{damaged, failure};
use super::folder::{Folder, wait_until_closed};
use super::keys::index_keys;
use super::renewal;
use super::tree::{Tree, open_sled};
use crate::error::{Error, Result};

/// The number of the last commit, which shows it if sled has silently rolled back.
const COMMITS: &str = "commits";

pub struct Disk {
    // Declared before `folder`, so that sled has closed when the folder is sealed.
    tree: Tree,
    folder: Folder,
    /// Also keeps flushes one at a time.
    commits: Mutex<u64>,
    /// Why a commit failed. The kernel may have dropped what it could not write, so that a later
    /// commit would succeed without it.
    fault: OnceLock<String>,
    /// Keeps renewals one at a time.
    renewing: Mutex<()>,
}

impl Disk {
    pub fn open(path: &Path, create: bool) -> Result<Self> {
        let folder = Folder::open(path, create)?;
        let tree = Tree::open(path, &folder.sled())?;
        let commits = read_number(&tree, COMMITS)?.unwrap_or(0);
        folder.accept(commits)?;
        Ok(Self { tree, folder, commits: Mutex::new(commits), fault: OnceLock::new(), renewing: Mutex::default() })
    }

    pub fn path(&self) -> &Path {
        &self.folder.path
    }

    /// The version of its format when it was opened.
    pub fn format(&self) -> u32 {
        self.folder.format
    }

    /// Marks the store as being of today's format.
    pub fn take_format(&self) -> Result<()> {
        self.folder.take_format()
    }

    /// The number of the last commit, unless one has failed.
    pub fn commits(&self) -> Option<u64> {
        self.commits.lock().ok().filter(|_| self.fault.get().is_none()).map(|commits| *commits)
    }

    /// Makes everything written so far durable.
    pub fn commit(&self) -> Result<()> {
        let mut commits = self.commits.lock().expect("nothing panics while committing");
        self.check_sound()?;
        *commits += 1;
        self.flush(*commits).inspect_err(|error| _ = self.fault.set(error.to_string()))
    }

    fn flush(&self, commits: u64) -> Result<()> {
        self.set_number(COMMITS, commits)?;
        self.tree.read(|db| db.flush())?;
        self.folder.sync(commits)
    }

    fn check_sound(&self) -> Result<()> {
        match self.fault.get() {
            Some(fault) => Err(Error::Unavailable(format!(
                "the store takes no writes since one failed ({fault}); mend that, and start respell again"
            ))),
            None => Ok(()),
        }
    }

    /// Refuses, before anything has changed, a write of `size` bytes that could not be made.
    pub fn check_room(&self, size: u64) -> Result<()> {
        self.check_sound()?;
        self.folder.check_room(size)
    }

    /// Does `writes`, of about `size` bytes, and commits them. Any commit may carry along a write that
    /// has begun, so a failure is either a refusal beforehand or says that the outcome is unknown.
    pub fn change(&self, size: u64, writes: impl FnOnce() -> Result<()>) -> Result<()> {
        if size == 0 {
            // A full disk must not stand in the way of what frees it.
            self.check_sound()?;
        } else {
            self.check_room(size)?;
        }
        writes().and_then(|()| self.commit()).map_err(Error::outcome_unknown)
    }

    /// Writes a blob of `size` bytes. It does not exist until its last block does.
    pub fn write(&self, key: &str, size: u64, bytes: impl Read) -> Result<()> {
        self.check_room(size)?;
        self.remove(&format!("{key}\0"))?;
        blob::write(&self.tree, key, size, bytes)
    }

    pub fn blob(&self, key: &str) -> Blob<'_> {
        Blob::new(&self.tree, key)
    }

    /// Removes everything whose key starts with `prefix`, last block first.
    pub fn remove(&self, prefix: &str) -> Result<()> {
        let keys: Vec<sled::IVec> = self.tree.read(|db| db.scan_prefix(prefix).keys().collect())?;
        keys.iter().rev().try_for_each(|key| self.tree.set(key, None))
    }

    /// Moves the store to new files, since sled's old ones keep the bytes of what was removed. Reads and writes go on
    /// while it is copied, and wait only for the switch.
    pub fn renew(&self) -> Result<()> {
        let _turn = self.renewing.lock().unwrap_or_else(PoisonError::into_inner);
        let size = |value: sled::Result<sled::IVec>| value.map(|value| value.len() as u64);
        self.check_room(self.tree.read(|db| db.iter().values().map(size).sum())?)?;
        let settle = || renewal::settle(self.path()).map_err(Error::io(self.path()));
        settle()?;
        let moved = self.move_to_copy().inspect_err(|_| self.tree.abandon_copy());
        moved.and(settle())
    }

    fn move_to_copy(&self) -> Result<()> {
        let (store, new) = (self.path(), renewal::new_folder(self.path()));
        let open = |folder: &Path| open_sled(folder).map_err(|error| failure(store, error));
        let close = |copy: sled::Db| {
            copy.flush().map_err(|error| failure(store, error))?;
            drop(copy);
            wait_until_closed(&new).map_err(Error::io(&new))
        };
        let copy = open(&new)?;
        self.tree.copy_to(&copy)?;
        // sled reads all that is new when it opens. That is better done now than while others wait.
        close(copy)?;
        let copy = open(&new)?;
        let _no_commits = self.commits.lock().expect("nothing panics while committing");
        self.check_sound()?;
        self.tree.move_to(copy, |copy| {
            close(copy)?;
            let swapped = renewal::swap(store).map_err(Error::io(store));
            let db = swapped.and_then(|()| open(&self.folder.sled())).and_then(|db| self.folder.hold_db().map(|()| db));
            // The old files may no longer be the store's, so nothing may be written to them.
            db.inspect_err(|error| _ = self.fault.set(error.to_string()))
        })
    }

    /// The distinct names that follow `prefix` in keys, up to the next `/` or the blob's end.
    pub fn names(&self, prefix: &str) -> Result<Vec<String>> {
        let (mut names, mut from) = (Vec::new(), prefix.as_bytes().to_vec());
        while let Some((key, _)) = self.tree.read(|db| db.get_gt(&from))? {
            let Some(rest) = key.strip_prefix(prefix.as_bytes()) else { break };
            let length = rest.iter().position(|&b| b == b'/' || b == 0).unwrap_or(rest.len());
            names.push(String::from_utf8_lossy(&rest[..length]).into_owned());
            from = key[..key.len().min(prefix.len() + length + 1)].to_vec();
            from.extend((length < rest.len()).then_some(u8::MAX));
        }
        Ok(names)
    }

    /// The numbers of an index's blobs or folders of one kind, in order.
    pub fn numbers(&self, kind: &str, index: &str) -> Result<Vec<u64>> {
        Ok(self
            .names(&format!("{}{kind}/", index_keys(index)))?
            .iter()
            .filter_map(|name| u64::from_str_radix(name, 16).ok())
            .collect())
    }

    pub fn number(&self, key: &str) -> Result<Option<u64>> {
        read_number(&self.tree, key)
    }

    /// Sets a number in one step, so a crash leaves the old value or the new.
    pub fn set_number(&self, key: &str, number: u64) -> Result<()> {
        let value = blob::seal(key.as_bytes(), number.to_le_bytes().to_vec());
        self.tree.set(key.as_bytes(), Some(value))
    }

    pub fn remove_number(&self, key: &str) -> Result<()> {
        self.tree.set(key.as_bytes(), None)
    }
}

fn read_number(tree: &Tree, key: &str) -> Result<Option<u64>> {
    let Some(value) = tree.read(|db| db.get(key))? else { return Ok(None) };
    let bytes = blob::unseal(key.as_bytes(), &value).and_then(|bytes| bytes.try_into().ok());
    bytes
        .map(|bytes| Some(u64::from_le_bytes(bytes)))
        .ok_or_else(|| damaged(&tree.store, &format!("`{key}` fails its checksum")))
}
