//! Room that a store keeps for its next opening. sled writes as it recovers, so without that room a
//! server that was killed on a full disk could not start again, even to answer.

use std::fs::{self, File};
use std::path::Path;

const FILE: &str = "RESERVE";
/// sled fills the rest of its last segment, and any torn one, of 512 KiB each.
const LEAST_BYTES: u64 = 2 << 20;
/// It also writes a table of its pages, which is far smaller than this part of its file.
const PARTS_OF_DB: u64 = 128;

/// Frees the room, just before sled opens.
pub fn release(store: &Path) {
    fs::remove_file(store.join(FILE)).ok();
}

/// Takes the room, or more of it as the store grows. Where it cannot be had, a later call tries again.
pub fn keep(store: &Path) {
    let size = |name| fs::metadata(store.join(name)).map_or(0, |file| file.len());
    let wanted = LEAST_BYTES + size("sled/db") / PARTS_OF_DB / LEAST_BYTES * LEAST_BYTES;
    if size(FILE) < wanted
        && let Ok(file) = File::options().append(true).create(true).open(store.join(FILE))
    {
        rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, wanted).ok();
    }
}
