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
/// Files are written in pieces of this size, since the kernel maps a whole piece for one byte that is read.
const PIECE: usize = 128 << 10;

pub struct Derived {
    path: PathBuf,
    /// The hash of what it is derived from, and of the code that derives it.
    origin: u64,
}

struct Hashing<W>(W, Xxh3);

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(&bytes[..bytes.len().min(PIECE)])?;
        self.1.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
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
        Self { path: place(store, name, ""), origin }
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
        let (mut hashing, mut sum) = (Hashing(io::sink(), Xxh3::with_seed(self.origin)), [0; 8]);
        let mut body = io::BufReader::with_capacity(1 << 17, (&mut file).take(size.checked_sub(8)?));
        io::copy(&mut body, &mut hashing).and_then(|_| file.read_exact(&mut sum)).ok()?;
        let is_sound = hashing.1.digest() == u64::from_le_bytes(sum);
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
            let mut hashing = Hashing(BufWriter::with_capacity(PIECE, &file), Xxh3::with_seed(self.origin));
            write(&mut hashing)?;
            let sum = hashing.1.digest().to_le_bytes();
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
