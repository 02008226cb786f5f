//! Making a snapshot the latest of its index, without ever moving `LATEST` back by accident.

use std::path::Path;

use super::latest::{Latest, hash, manifest_of};
use super::shelf::{Pointer, Shelf};
use crate::error::{Error, Result};
use crate::index::generation::Manifest;
use crate::index::history::Position;
use crate::order::Order;

/// Older archives are kept for replicas that are still fetching them, unless a user has been erased since.
const KEPT: usize = 3;
/// How often a publisher starts again when another has published in the meantime.
const TRIES: usize = 5;
/// An archive's name opens with a serial number of this many digits.
const SERIAL_DIGITS: usize = 15;

/// Whether a snapshot may replace one that it does not come after.
#[derive(Clone, Copy, PartialEq)]
pub enum Rollback {
    Refused,
    Allowed,
}

/// Publishes the archive that `take_snapshot` gives, and tells its size.
pub async fn publish<E: From<Error>>(
    shelf: &Shelf,
    index: &str,
    rollback: Rollback,
    mut take_snapshot: impl AsyncFnMut() -> Result<Vec<u8>, E>,
) -> Result<usize, E> {
    for _ in 0..TRIES {
        // The pointer is read first, so the snapshot is no older than any that the same writer
        // gave for it. That also orders what a history leaves out, such as a new model.
        let seen = shelf.pointer(index).await?;
        let archive = take_snapshot().await?;
        let size = archive.len();
        if replace(shelf, index, seen.as_ref(), archive, rollback).await? {
            return Ok(size);
        }
    }
    let place = shelf.place(index);
    Err(Error::Unavailable(format!("others keep publishing to {place}; run one publisher at a time")).into())
}

/// Puts an archive in the place of the one that was `seen`, unless another has got there first.
async fn replace(
    shelf: &Shelf,
    index: &str,
    seen: Option<&Pointer>,
    archive: Vec<u8>,
    rollback: Rollback,
) -> Result<bool> {
    let Manifest { history, folded, .. } = manifest_of(&archive, Path::new(index))?;
    let previous = seen.and_then(Pointer::latest);
    let mut epoch = previous.as_ref().map_or(0, |previous| previous.epoch);
    if rollback == Rollback::Allowed {
        // The time is only a floor, for when `LATEST` was lost and replicas remember its epoch.
        epoch = epoch.saturating_add(1).max(std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs());
    } else if seen.is_some() {
        let why = match published_position(shelf, index, previous.as_ref()).await? {
            Some(position) => history.step_back(folded, &position),
            None => Some("what is there is damaged, so the two cannot be compared"),
        };
        if let Some(why) = why {
            return Err(Error::Invalid(format!(
                "`{index}` may not replace the snapshot at {}: {why}; if you mean it to, erase again any users \
                 who were erased since, and publish with --allow-rollback",
                shelf.place(index)
            )));
        }
    }

    // Whoever else has uploaded one of these will find the pointer changed, so any of them can go.
    let mut older = shelf.files(index).await?;
    older.retain(|file| serial(file).is_some());
    let last_serial = older.iter().filter_map(|file| serial(file)).max().unwrap_or(0);
    let xxh3 = hash(&archive);
    let file = format!("{:0SERIAL_DIGITS$}-{}.tar.gz", last_serial + 1, &xxh3[..8]);
    let position = history.position(folded);
    let has_same_erasures = |previous: &&Latest| previous.position.is_some_and(|old| old.has_same_erasures(&position));
    let oldest_kept = previous.as_ref().filter(has_same_erasures).and_then(|previous| previous.oldest_kept);
    let oldest_kept = oldest_kept.unwrap_or(last_serial + 1);
    let latest = Latest { file, xxh3, position: Some(position), epoch, oldest_kept: Some(oldest_kept) };
    shelf.upload(index, &latest.file, archive).await?;
    if !shelf.swap_pointer(index, seen, &latest).await? {
        // The winner may have an erasure that this archive lacks. Or it may have uploaded the very same one.
        let winner = shelf.pointer(index).await?.and_then(|pointer| pointer.latest());
        if winner.is_some_and(|winner| winner.file != latest.file) {
            shelf.delete(index, &latest.file).await?;
        }
        return Ok(false);
    }

    let was_latest = |file: &str| previous.as_ref().is_some_and(|previous| previous.file == file);
    older.order_by_key(|file| (was_latest(file), serial(file)));
    for (newer, file) in (1..).zip(older.iter().rev()) {
        if newer >= KEPT || serial(file) < Some(oldest_kept) {
            shelf.delete(index, file).await?;
        }
    }
    Ok(true)
}

/// Where the published snapshot stands in its index's history, unless it is lost or damaged.
async fn published_position(shelf: &Shelf, index: &str, latest: Option<&Latest>) -> Result<Option<Position>> {
    let Some(latest) = latest else { return Ok(None) };
    if latest.position.is_some() {
        return Ok(latest.position);
    }
    let mut archive = Vec::new();
    if shelf.files(index).await?.contains(&latest.file) {
        shelf.download(index, &latest.file, &mut archive).await?;
    }
    if hash(&archive) != latest.xxh3 {
        return Ok(None);
    }
    let manifest = manifest_of(&archive, Path::new(&latest.file))?;
    Ok(Some(manifest.history.position(manifest.folded)))
}

/// The number in the name of one of our archives.
fn serial(file: &str) -> Option<u64> {
    let (number, short_hash) = file.strip_suffix(".tar.gz")?.split_once('-')?;
    if number.len() == SERIAL_DIGITS && short_hash.len() == 8 { number.parse().ok() } else { None }
}
