//! The sources that clients streamed. Each upload is a folder under `uploads/INDEX/` in the store.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result};
use crate::source::Sources;
use crate::store::{Disk, files};

pub const UPLOADS: &str = "uploads";
/// How the name of an upload starts, and that of a file being rewritten. It is `tempfile`'s default.
const PREFIX: &str = ".tmp";

/// The uploads of one index.
pub struct Uploads {
    /// An absolute path, as those in a manifest are.
    pub root: PathBuf,
}

/// Whether a path stays inside an upload when it is joined to the index's folder.
fn is_in_upload(path: &Path) -> bool {
    path.to_string_lossy().starts_with(PREFIX) && path.components().all(|part| matches!(part, Component::Normal(_)))
}

/// Every plain file at or under `path`.
pub fn files_under(path: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
        let entry = entry.map_err(|error| Error::io(path)(error.into()))?;
        if entry.file_type().is_file() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}

impl Uploads {
    pub fn of(disk: &Disk, index: &str) -> Self {
        let root = disk.path().join(UPLOADS).join(index);
        Self { root: std::path::absolute(&root).unwrap_or(root) }
    }

    /// The upload that holds `path`, if it is in one.
    pub fn holding(&self, path: &Path) -> Option<PathBuf> {
        let inner = path.strip_prefix(&self.root).ok().filter(|inner| is_in_upload(inner))?;
        Some(self.root.join(inner.iter().next()?)).filter(|upload| upload.is_dir())
    }

    /// The uploads that hold any of `sources`.
    pub fn among(&self, sources: &Sources) -> BTreeSet<PathBuf> {
        sources.paths().filter_map(|path| self.holding(path)).collect()
    }

    /// Points uploaded sources at this store, which may have been moved or restored since they came.
    pub fn relocate(&self, sources: &mut Sources) {
        let tail = Path::new(UPLOADS).join(self.root.file_name().unwrap_or_default());
        for path in sources.paths_mut() {
            let old_roots = path.ancestors().filter(|folder| folder.ends_with(&tail));
            let moved = old_roots
                .filter_map(|old_root| Some(self.root.join(path.strip_prefix(old_root).ok()?)))
                .find(|moved| self.holding(moved).is_some());
            if let Some(moved) = moved {
                *path = moved;
            }
        }
    }

    /// Makes the uploads among `sources` durable, with the folders that lead to them.
    pub fn sync(&self, sources: &Sources) -> Result<()> {
        for upload in self.among(sources) {
            for entry in walkdir::WalkDir::new(&upload) {
                entry
                    .map_err(io::Error::from)
                    .and_then(|entry| files::sync(entry.path()))
                    .map_err(Error::io(&upload))?;
            }
            // These are the index's folder, `uploads` and the store's.
            self.root.ancestors().take(3).try_for_each(files::sync).map_err(Error::io(&self.root))?;
        }
        Ok(())
    }

    /// Removes the files of an upload that are no longer among `sources`. One of them may be a log that was replaced,
    /// and that no erasure would reach.
    pub fn prune(&self, upload: &Path, sources: &Sources) -> io::Result<()> {
        if !self.among(sources).contains(upload) {
            return fs::remove_dir_all(upload);
        }
        // A Hunspell dictionary has its affixes beside it.
        let is_source =
            |file: &Path| sources.paths().any(|path| file.starts_with(path) || *file == path.with_extension("aff"));
        let files = files_under(upload).map_err(io::Error::other)?;
        files.iter().filter(|file| !is_source(file)).try_for_each(fs::remove_file)
    }

    /// Removes all but the uploads among `sources`. No upload may be under way.
    pub fn keep_only(&self, sources: &Sources) -> io::Result<()> {
        let kept = self.among(sources);
        for entry in fs::read_dir(&self.root)? {
            let entry = entry?;
            if !is_in_upload(entry.file_name().as_ref()) {
                continue;
            }
            if entry.file_type()?.is_dir() {
                self.prune(&entry.path(), sources)?;
            } else {
                fs::remove_file(entry.path())?;
            }
        }
        if kept.is_empty() { fs::remove_dir(&self.root) } else { Ok(()) }
    }

    /// Where an archive's file belongs and in which upload, unless its name leads anywhere else.
    pub fn place_of(&self, name: &Path) -> Option<(PathBuf, PathBuf)> {
        let upload = self.root.join(name.iter().next()?);
        (is_in_upload(name) && name.iter().count() > 1).then(|| (self.root.join(name), upload))
    }

    /// Replaces an uploaded file, so that a crash leaves the old one or the new.
    pub fn rewrite(&self, path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let partial = tempfile::NamedTempFile::new_in(&self.root).map_err(Error::io(&self.root))?;
        let mut out = BufWriter::new(partial);
        write(&mut out)?;
        let finish = || {
            let partial = out.into_inner()?;
            partial.as_file().sync_all()?;
            partial.persist(path)?;
            files::sync(path.parent().unwrap_or(&self.root))
        };
        finish().map_err(Error::io(path))
    }
}

/// Writes a file that must not exist yet.
pub fn unpack(path: &Path, bytes: &mut dyn Read) -> Result<()> {
    let file = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| File::create_new(path));
    let copied = file.and_then(|mut file| io::copy(bytes, &mut file));
    copied.map(drop).map_err(|error| error.downcast().unwrap_or_else(Error::io(path)))
}
