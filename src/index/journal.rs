//! A change as the journal holds it: its postcard form, with the time at which it was made.

use super::change::Change;
use crate::error::{Error, Result};
use crate::store::{Disk, numbered};

/// Seconds since 1970.
pub fn now() -> i64 {
    std::time::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64)
}

pub fn encode(change: &Change, time: i64) -> Vec<u8> {
    postcard::to_stdvec(&(change, time)).expect("a change is plain data")
}

pub fn read(disk: &Disk, index: &str, number: u64) -> Result<(Change, i64)> {
    let bytes = disk.blob(&numbered("journal", index, number)).read_all()?;
    postcard::from_bytes(&bytes).map_err(|_| Error::damaged("an index's journal"))
}
