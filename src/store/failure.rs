//! Puts sled's failures into words that name a remedy.

use std::io;
use std::path::{Path, PathBuf};

use crate::error::Error;

pub fn damaged(path: &Path, cause: &str) -> Error {
    Error::damaged(format!("the store at {} ({cause})", path.display()))
}

pub fn failure(path: &Path, error: sled::Error) -> Error {
    match error {
        sled::Error::Io(cause) if cause.kind() == io::ErrorKind::StorageFull => {
            let why = "the disk filled during a write; free some space, and start respell again";
            Error::Io { path: PathBuf::from(path), cause: io::Error::new(cause.kind(), why) }
        }
        sled::Error::Io(cause) => Error::Io { path: PathBuf::from(path), cause },
        other => damaged(path, &other.to_string()),
    }
}
