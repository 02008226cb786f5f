//! Files that are derived from what sled holds, and can be deleted at no loss.
//!
//! Each ends in a hash of its bytes and of what it was derived from, and is used only if that agrees.
//! None is ever changed: a new one takes its name.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;

use super::stamp::stamp;

const FOLDER: &str = "tables";
/// A file of up to this size is hashed at each opening. A larger one is hashed once, and again
/// whenever its stamp has changed.
const ALWAYS_HASHED: u64 = 8 << 20;
/// The kernel caches a file in the pieces that it was written in, and maps a whole piece for one byte
/// that is read. Small pieces keep a brief use small.
const PIECE: usize = 128 << 10;
/// The size of a huge page, on x86 and on ARM with pages of 4 KiB.
const HUGE_PAGE: usize = 2 << 20;

pub struct Derived {
    path: PathBuf,
    /// The hash of what it is derived from, and of the code that derives it.
    origin: u64,
    piece: usize,
}

/// Hashes what is written, and ends a write wherever a piece ends.
struct Hashing<W> {
    out: W,
    hash: Xxh3,
    piece: usize,
    written: usize,
}

impl<W> Hashing<W> {
    fn new(out: W, seed: u64, piece: usize) -> Self {
        Self { out, hash: Xxh3::with_seed(seed), piece, written: 0 }
    }
}

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(&bytes[..bytes.len().min(self.piece - self.written % self.piece)])?;
        self.hash.update(&bytes[..written]);
        self.written += written;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The place of a file, or of the one that goes with it. No index has a `~` in its name.
fn place(store: &Path, name: &str, sort: &str) -> PathBuf {
    store.join(FOLDER).join(format!("{name}{sort}"))
}

fn beside(path: &Path, sort: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(sort);
    name.into()
}

impl Derived {
    pub fn new(store: &Path, name: &str, from: &[u8]) -> Self {
        let origin = xxhash_rust::xxh3::xxh3_64(&[env!("RESPELL_LAYOUT").as_bytes(), name.as_bytes(), from].concat());
        Self { path: place(store, name, ""), origin, piece: PIECE }
    }

    /// The same file, to be written in pieces that the kernel can map as huge pages.
    pub fn on_huge_pages(self) -> Self {
        Self { piece: HUGE_PAGE, ..self }
    }

    /// Removes a name's file, and all that goes with it.
    pub fn remove(store: &Path, name: &str) {
        for sort in ["~note~partial", "~note", "~checked", "~partial", ""] {
            fs::remove_file(place(store, name, sort)).ok();
        }
    }

    /// Has a name's file hashed again when it is next opened, whatever its stamp.
    pub fn distrust(store: &Path, name: &str) {
        fs::remove_file(place(store, name, "~checked")).ok();
    }

    /// The file, if it is there and sound.
    pub fn open(&self) -> Option<File> {
        let (mut file, checked) = (File::open(&self.path).ok()?, beside(&self.path, "~checked"));
        let (size, note) = (file.metadata().ok()?.len(), self.stamp().ok()?);
        if size > ALWAYS_HASHED && fs::read_to_string(&checked).is_ok_and(|noted| noted == note) {
            return Some(file);
        }
        let (mut hashing, mut sum) = (Hashing::new(io::sink(), self.origin, PIECE), [0; 8]);
        let mut body = io::BufReader::with_capacity(1 << 17, (&mut file).take(size.checked_sub(8)?));
        io::copy(&mut body, &mut hashing).and_then(|_| file.read_exact(&mut sum)).ok()?;
        let is_sound = hashing.hash.digest() == u64::from_le_bytes(sum);
        if is_sound && size > ALWAYS_HASHED {
            file.sync_all().and_then(|()| fs::write(checked, note)).ok();
        }
        is_sound.then_some(file)
    }

    fn stamp(&self) -> io::Result<String> {
        stamp(&self.path).map(|stamp| format!("{:016x} {stamp}", self.origin))
    }

    /// Writes the file anew, and opens it.
    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<File> {
        let partial = beside(&self.path, "~partial");
        let attempt = || {
            self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::remove_file(&partial).ok();
            let file = File::options().read(true).write(true).create_new(true).open(&partial)?;
            let mut hashing = Hashing::new(BufWriter::with_capacity(self.piece, &file), self.origin, self.piece);
            write(&mut hashing)?;
            let sum = hashing.hash.digest().to_le_bytes();
            hashing.write_all(&sum).and_then(|()| hashing.flush())?;
            drop(hashing);
            fs::rename(&partial, &self.path)?;
            if file.metadata()?.len() > ALWAYS_HASHED {
                file.sync_all()?;
                fs::write(beside(&self.path, "~checked"), self.stamp()?)?;
            }
            Ok(file)
        };
        attempt().inspect_err(|_| _ = fs::remove_file(&partial))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_opens_whatever_pieces_it_was_written_in() {
        let (store, bytes) = (tempfile::tempdir().unwrap(), Vec::from_iter((0..5 << 20).map(|n: u32| (n % 251) as u8)));
        let derived = || Derived::new(store.path(), "shop", b"manifest");
        for writer in [derived(), derived().on_huge_pages()] {
            writer.write(|out| bytes.chunks(700_001).try_for_each(|chunk| out.write_all(chunk))).unwrap();
            assert!(derived().open().is_some());
            assert!(fs::read(&writer.path).unwrap().starts_with(&bytes));
        }
    }
}
