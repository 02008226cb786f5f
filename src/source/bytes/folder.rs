//! The files in a folder, which may be a mailbox that is in use.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::source::report::Report;

/// Whether an entry of a folder is passed over: hidden ones are, apart from Maildir++ folders, and so is
/// what a job has not finished.
pub fn is_passed_over(path: &Path, is_maildir: impl Fn(&Path) -> bool) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    // Beside `cur` and `new` lie a mail server's own files and undelivered messages.
    let is_housekeeping = name == "tmp" || name.starts_with("dovecot") || name == "maildirfolder";
    // Spark and Hadoop write under `_temporary` until a task commits, and leave marks beside the data.
    let is_jobs = ["_temporary", "_SUCCESS", "_started_", "_committed_"].iter().any(|start| name.starts_with(start));
    is_jobs
        || (name.starts_with('.') && !is_maildir(path))
        || (is_housekeeping && path.parent().is_some_and(is_maildir))
}

/// The folders in which tables say which of their files are current. The others hold rows that were deleted.
const TABLE_LOGS: [(&str, &str); 2] = [("_delta_log", "a Delta table"), (".hoodie", "a Hudi table")];

/// Refuses the table whose log is at `path`, if that is one.
pub fn check_not_logged(path: &Path) -> Result<()> {
    let (name, folder) = (path.file_name().unwrap_or_default().to_string_lossy(), path.parent().unwrap_or(path));
    let (table, kind) = match TABLE_LOGS.iter().find(|(log, _)| *log == name) {
        Some(&(_, kind)) => (folder, kind),
        None if name.ends_with(".metadata.json") && folder.ends_with("metadata") => {
            (folder.parent().unwrap_or(folder), "an Iceberg table")
        }
        None => return Ok(()),
    };
    let remedy = "write its current rows to a folder of plain Parquet, and name that";
    Err(Error::input(table, None, format!("{kind}, whose files hold deleted rows too; {remedy}")))
}

fn is_maildir(folder: &Path) -> bool {
    folder.join("cur").is_dir() && folder.join("new").is_dir()
}

/// The files at `path`, in a fixed order. Links inside a folder are not followed, so a source cannot
/// lead out of itself.
pub fn files(path: &Path, report: &mut Report) -> Result<Vec<PathBuf>> {
    if path == Path::new("-") || !path.metadata().map_err(Error::io(path))?.is_dir() {
        return Ok(vec![path.into()]);
    }
    // The folder may be one partition of a table.
    let above = path
        .ancestors()
        .take_while(|folder| folder.file_name().is_some_and(|name| name.to_string_lossy().contains('=')));
    if let Some(table) = above.last().and_then(Path::parent) {
        let logs = TABLE_LOGS.map(|(log, _)| table.join(log));
        logs.iter().filter(|log| log.is_dir()).try_for_each(|log| check_not_logged(log))?;
    }
    let wanted = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !is_passed_over(entry.path(), is_maildir) || check_not_logged(entry.path()).is_err()
    };
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(wanted) {
        if let Ok(entry) = &entry {
            check_not_logged(entry.path())?;
        }
        match entry {
            Ok(entry) if entry.file_type().is_file() => files.push(entry.into_path()),
            Ok(entry) if entry.depth() == 0 || entry.file_type().is_dir() => {}
            Ok(entry) => {
                report.skip(&Error::input(entry.path(), None, "a link or a special file; name it directly to read it"));
            }
            Err(error) => {
                let place = error.path().unwrap_or(path).to_owned();
                match Error::io(&place)(error.into()) {
                    Error::Missing { path: gone } if gone != path => report.skip(&vanished(&gone)),
                    error => return Err(error),
                }
            }
        }
    }
    Ok(files)
}

pub fn vanished(path: &Path) -> Error {
    Error::input(path, None, "it was moved or deleted while the folder was read")
}

/// Finds Maildir messages that a mail reader has renamed since they were listed.
#[derive(Default)]
pub struct Renamed(HashMap<(PathBuf, String), PathBuf>);

/// A message keeps the part of its name before its flags.
fn unique(name: &OsStr) -> String {
    name.to_string_lossy().split([':', ';', '!']).next().unwrap_or_default().into()
}

impl Renamed {
    pub fn find(&mut self, listed: &Path) -> Option<PathBuf> {
        let maildir = listed.parent()?.parent().filter(|folder| is_maildir(folder))?;
        let key = (maildir.to_owned(), unique(listed.file_name()?));
        if !self.0.get(&key).is_some_and(|path| path.symlink_metadata().is_ok_and(|file| file.is_file())) {
            self.0.remove(&key);
            // Messages move from `new` to `cur`, so one that moves meanwhile is seen in the second.
            let entries = ["new", "cur"].into_iter().flat_map(|name| maildir.join(name).read_dir()).flatten().flatten();
            for entry in entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file())) {
                self.0.insert((maildir.into(), unique(&entry.file_name())), entry.path());
            }
        }
        self.0.get(&key).cloned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_is_found_under_new_flags_and_not_once_it_is_deleted() {
        let folder = tempfile::tempdir().unwrap();
        let [listed, seen, answered] =
            ["new/17.host", "cur/17.host:2,S", "cur/17.host:2,RS"].map(|name| folder.path().join(name));
        ["new", "cur"].iter().for_each(|name| std::fs::create_dir(folder.path().join(name)).unwrap());
        let mut renamed = Renamed::default();
        std::fs::write(&seen, "").unwrap();
        assert_eq!(renamed.find(&listed), Some(seen.clone()));
        std::fs::rename(&seen, &answered).unwrap();
        assert_eq!(renamed.find(&listed), Some(answered.clone()));
        std::fs::remove_file(answered).unwrap();
        assert_eq!(renamed.find(&listed), None);
    }
}
