//! The pointer to an index's current archive, and what an archive says of itself.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::index::generation::Manifest;
use crate::index::history::Position;
use crate::store::archive;

/// The JSON of `LATEST`. One that was published in format 1 has only the first two fields.
#[derive(Clone, Serialize, Deserialize)]
pub struct Latest {
    pub file: String,
    pub xxh3: String,
    /// Saves the next publisher from fetching the archive. Replicas go by the archive itself.
    #[serde(default)]
    pub position: Option<Position>,
    /// Goes up with each deliberate rollback, and only then may a replica go back.
    #[serde(default)]
    pub epoch: u64,
    /// The serial number of the first archive that has the latest erasure. No earlier one may be kept.
    #[serde(default)]
    pub oldest_kept: Option<u64>,
}

pub fn hash(bytes: &[u8]) -> String {
    format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytes))
}

/// The manifest of a snapshot that is known to be whole, without unpacking the rest.
pub fn manifest_of(snapshot: &[u8], origin: &Path) -> Result<Manifest> {
    let mut manifest = None;
    let read = archive::read(snapshot, origin, |_, file, _, reader| {
        if !file.ends_with("/manifest") {
            return Ok(());
        }
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map_err(Error::io(origin))?;
        manifest = Some(Manifest::decode(&bytes)?);
        Err(Error::Cancelled)
    });
    match (manifest, read) {
        (Some(manifest), _) => Ok(manifest),
        (None, Err(error)) => Err(error),
        (None, Ok(())) => Err(Error::damaged(format!("the snapshot {} (it has no `manifest`)", origin.display()))),
    }
}
