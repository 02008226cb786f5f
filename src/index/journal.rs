//! A change as the journal holds it: its postcard form, and after that the time at which it was made.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::store::{Disk, numbered};

/// Seconds since 1970.
pub fn now() -> i64 {
    std::time::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64)
}

pub fn encode(change: &impl Serialize, time: i64) -> Vec<u8> {
    postcard::to_stdvec(&(change, time)).expect("a change is plain data")
}

/// A change and its time, which the first release did not write.
pub fn read<T: DeserializeOwned>(disk: &Disk, index: &str, number: u64) -> Result<(T, Option<i64>)> {
    let bytes = disk.blob(&numbered("journal", index, number)).read_all()?;
    let (change, rest) =
        postcard::take_from_bytes(&bytes).map_err(|_| Error::damaged("an index's `journal` section"))?;
    Ok((change, postcard::from_bytes(rest).ok()))
}
