//! What sled's files were when the store was closed, and whether they still are.
//!
//! `SEAL` holds a hash of `db`. sled's `conf` and `snap.*` carry checksums of their own, but sled
//! checks them late or not at all. `SNAPSHOT` names the latest `snap.*`, so that its loss shows.
//! `STAMPS` spares the reading of all that where nothing has touched the files.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use super::failure::damaged;
use super::files::{sync, write_whole};
use super::stamp::stamp;
use crate::error::{Error, Result};

/// Seals a store whose `db` is closed.
pub fn write(path: &Path, db: &File) -> io::Result<()> {
    db.sync_all()?;
    let latest = snapshots(path)?.pop().unwrap_or_default();
    if latest != noted_snapshot(path) {
        write_whole(path, "SNAPSHOT", &latest)?;
    }
    write_whole(path, "SEAL", &hash(db)?)?;
    fs::write(path.join("STAMPS"), stamps(path)?)
}

/// The stamps of the seal and of all that it covers.
fn stamps(path: &Path) -> io::Result<String> {
    let sleds =
        ["db".into(), "conf".into()].into_iter().chain(snapshots(path)?).map(|name| path.join("sled").join(name));
    sleds.chain([path.join("SEAL")]).map(|file| stamp(&file)).collect()
}

/// Whether the store is closed, and none of its files has been written or copied since.
pub fn is_untouched(path: &Path) -> bool {
    stamps(path).is_ok_and(|stamps| fs::read_to_string(path.join("STAMPS")).is_ok_and(|noted| noted == stamps))
}

/// Readies sled's files for opening. A sealed store is touched only if all of them are sound.
pub fn open(path: &Path) -> Result<()> {
    let seal = match fs::read(path.join("SEAL")) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return remove_torn(path).map_err(Error::io(path)),
        seal => seal.map_err(Error::io(path))?,
    };
    if !is_untouched(path)
        && let Some(file) = changed_file(path, &seal).map_err(Error::io(path))?
    {
        let remedy = match file.as_str() {
            "db" => "delete SEAL in the copy".into(),
            _ => format!("delete SEAL and any sled/{file} in the copy"),
        };
        let cause =
            format!("sled/{file} has changed since the store was closed; to salvage it, copy the folder and {remedy}");
        return Err(damaged(path, &cause));
    }
    fs::remove_file(path.join("SEAL")).and_then(|()| sync(path)).map_err(Error::io(path))
}

/// The first of sled's files that is missing or damaged.
fn changed_file(path: &Path, seal: &[u8]) -> io::Result<Option<String>> {
    let sled = path.join("sled");
    if let Some(missing) = ["db", "conf"].into_iter().find(|name| !sled.join(name).is_file()) {
        return Ok(Some(missing.into()));
    }
    if hash(&File::open(sled.join("db"))?)?.as_bytes() != seal {
        return Ok(Some("db".into()));
    }
    if !is_sound_conf(&fs::read(sled.join("conf"))?) {
        return Ok(Some("conf".into()));
    }
    // Names sort by age. A respell that keeps no note may have left a later one than is noted.
    let (snapshots, noted) = (snapshots(path)?, noted_snapshot(path));
    if snapshots.last().map_or("", String::as_str) < noted.as_str() {
        return Ok(Some(noted));
    }
    for name in snapshots {
        if !is_sound_snapshot(&fs::read(sled.join(&name))?) {
            return Ok(Some(name));
        }
    }
    Ok(None)
}

/// Removes what sled was in the middle of writing when it crashed, which it would refuse.
fn remove_torn(path: &Path) -> io::Result<()> {
    let sled = path.join("sled");
    if !sled.exists() {
        return Ok(());
    }
    for name in snapshots(path)? {
        if name.ends_with(".generating") && !is_sound_snapshot(&fs::read(sled.join(&name))?) {
            fs::remove_file(sled.join(name))?;
        }
    }
    // Its settings are always the same, and sled writes them again.
    if fs::read(sled.join("conf")).is_ok_and(|bytes| !is_sound_conf(&bytes)) {
        fs::remove_file(sled.join("conf"))?;
    }
    Ok(())
}

fn snapshots(path: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(path.join("sled"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.starts_with("snap.") {
            names.push(name);
        }
    }
    names.sort();
    Ok(names)
}

fn noted_snapshot(path: &Path) -> String {
    fs::read_to_string(path.join("SNAPSHOT")).unwrap_or_default()
}

/// sled's settings are followed by their CRC-32.
fn is_sound_conf(bytes: &[u8]) -> bool {
    bytes.split_last_chunk().is_some_and(|(body, sum)| !body.is_empty() && crc32fast::hash(body).to_le_bytes() == *sum)
}

/// sled's snapshot is followed by its length and its CRC-32.
fn is_sound_snapshot(bytes: &[u8]) -> bool {
    let Some((rest, sum)) = bytes.split_last_chunk() else { return false };
    let Some((body, length)) = rest.split_last_chunk() else { return false };
    !body.is_empty() && (body.len() as u64).to_le_bytes() == *length && crc32fast::hash(body).to_le_bytes() == *sum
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
