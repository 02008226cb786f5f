//! Makes plain files and folders outlast a power cut. A name is durable only once its folder is synced.

use std::fs::{self, File};
use std::io;
use std::path::Path;

/// Syncs a file's bytes, or a folder's names.
pub fn sync(path: &Path) -> io::Result<()> {
    File::open(path)?.sync_all()
}

/// Has the file system sync each write to a file before it returns, if it can, as `chattr +S` does.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn sync_every_write(file: &File) {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{IFlags, ioctl_getflags, ioctl_setflags};
        ioctl_getflags(file).and_then(|flags| ioctl_setflags(file, flags | IFlags::SYNC)).ok();
    }
}

/// Makes a folder and any that are missing above it, durably.
pub fn create_folder(path: &Path) -> io::Result<()> {
    let path = std::path::absolute(path)?;
    let missing = path.ancestors().take_while(|folder| !folder.exists()).count();
    fs::create_dir_all(&path)?;
    path.ancestors().skip(1).take(missing).try_for_each(sync)
}

/// Writes a small file so that a crash leaves all of it or none.
pub fn write_whole(folder: &Path, name: &str, text: &str) -> io::Result<()> {
    let partial = folder.join(format!("{name}.partial"));
    fs::write(&partial, text)?;
    sync(&partial)?;
    fs::rename(partial, folder.join(name))?;
    sync(folder)
}
