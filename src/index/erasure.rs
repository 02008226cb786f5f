//! Keeps track of erased users whose words may still be stored.
//!
//! An erasure sets a mark beside its index, in the same commit. The mark is cleared once a fold has
//! left the user out, the uploaded logs are scrubbed and sled's files are renewed, so neither eviction
//! nor a crash forgets it.

use super::change::Change;
use super::generation::Generation;
use super::journal;
use super::live::complete;
use crate::error::Result;
use crate::store::Disk;

const MARKS: &str = "erasing/";

pub fn mark(disk: &Disk, index: &str) -> Result<()> {
    disk.set_number(&format!("{MARKS}{index}"), 1)
}

pub fn unmark(disk: &Disk, index: &str) -> Result<()> {
    disk.remove_number(&format!("{MARKS}{index}"))
}

pub fn is_marked(disk: &Disk, index: &str) -> Result<bool> {
    Ok(disk.number(&format!("{MARKS}{index}"))?.is_some())
}

pub fn marked(disk: &Disk) -> Result<Vec<String>> {
    disk.names(MARKS)
}

/// Whether the journal holds an erasure that the generation does not include.
pub fn is_unfolded(generation: Generation) -> Result<bool> {
    let folded = generation.manifest()?.folded;
    for number in complete(generation.disk, "journal", generation.index)? {
        if number > folded && matches!(journal::read(generation.disk, generation.index, number)?, (Change::Erase(_), _))
        {
            return Ok(true);
        }
    }
    Ok(false)
}
