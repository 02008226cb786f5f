//! What the file system says of a file, which changes with any write to it or any copy of it.
//! A file whose stamp is the same as when it was last checked need not be read again.

use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

pub fn stamp(path: &Path) -> io::Result<String> {
    fs::metadata(path)
        .map(|file| format!("{} {} {} {}.{}\n", file.dev(), file.ino(), file.len(), file.ctime(), file.ctime_nsec()))
}
