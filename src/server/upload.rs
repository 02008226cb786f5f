//! Takes the files that a client sends, into a folder of the index's that is removed unless it is kept.

use std::fs;
use std::io::Write;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use tempfile::TempDir;
use tonic::Status;

use super::threads::blocking;
use crate::error::{Error, Result};
use crate::{Store, proto};

/// The most that one call may upload, in bytes.
const LARGEST: usize = 16 << 30;

pub struct Upload {
    pub folder: TempDir,
    store: Arc<Store>,
    size: usize,
}

pub fn out_of_order() -> Status {
    Status::invalid_argument("send `start`, then the chunks, then `end`; nothing was changed")
}

impl Upload {
    pub fn new(store: &Arc<Store>, index: &str) -> Result<Self> {
        let uploads = store.uploads(index);
        let folder =
            fs::create_dir_all(&uploads).and_then(|()| tempfile::tempdir_in(&uploads)).map_err(Error::io(&uploads))?;
        Ok(Self { folder, store: store.clone(), size: 0 })
    }

    /// Where a client's relative path leads.
    pub fn place_of(&self, path: &Path) -> Result<PathBuf> {
        if path.as_os_str().is_empty() || !path.components().all(|part| matches!(part, Component::Normal(_))) {
            return Err(Error::Invalid(format!("the uploaded path {path:?} must be relative, with no `..`")));
        }
        Ok(self.folder.path().join(path))
    }

    pub async fn add(&mut self, chunk: proto::FileChunk) -> Result<(), Status> {
        self.size += chunk.data.len();
        Error::check_limit("the upload", self.size, LARGEST, "bytes")?;
        let (path, store) = (self.place_of(Path::new(&chunk.path))?, self.store.clone());
        blocking(move || {
            store.check_room(chunk.data.len() as u64)?;
            let made = path.parent().map_or(Ok(()), fs::create_dir_all);
            let file = made.and_then(|()| fs::File::options().create(true).append(true).open(&path));
            file.and_then(|mut file| file.write_all(&chunk.data)).map_err(Error::io(&path))
        })
        .await
    }
}
