//! Takes erased users out of the logs that clients uploaded.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::generation::Generation;
use super::uploads::{Uploads, files_under};
use crate::error::{Error, Result};
use crate::source::bytes::folder;
use crate::source::bytes::input::Input;
use crate::source::bytes::walk::{Faults, Found, Walk, is_asset};
use crate::source::documents::counted::{self, Tokenised};
use crate::source::logs::{kept_log, log};
use crate::source::{Reading, Report, Sources};
use crate::store::files;

/// Rewrites a generation's uploaded logs without the users that it has erased.
pub fn uploaded_logs(generation: Generation) -> Result<()> {
    let (uploads, mut sources) = (generation.uploads(), generation.manifest()?.sources);
    let mut logs = std::mem::take(&mut sources.log);
    logs.retain(|path| uploads.holding(path).is_some() && path.exists());
    if logs.is_empty() {
        return Ok(());
    }
    let scrub = Scrub { uploads, erased: generation.erased_users()?, others: sources };
    if scrub.erased.is_empty() {
        return Ok(());
    }
    let is_counted = counted::is_counted(&logs, "log")?;
    for path in &logs {
        if is_counted {
            scrub.counted(path)?;
        } else {
            scrub.plain(path)?;
        }
    }
    Ok(())
}

struct Scrub {
    uploads: Uploads,
    erased: BTreeSet<String>,
    /// The sources other than logs. A file that is one of them too must stay as it is.
    others: Sources,
}

impl Scrub {
    fn plain(&self, path: &Path) -> Result<()> {
        for file in self.text_files(path)? {
            let (mut searches, report) = (Vec::new(), &mut Report::default());
            let visit = &mut |found, report: &mut Report| {
                log::read_file(found, &self.others.reading, report, &mut |search| {
                    searches.extend((!self.erased.contains(&search.user)).then_some(search));
                    Ok(())
                })
            };
            let found = Found {
                input: Input::open(&file, report)?,
                name: String::new(),
                in_folder: file != path,
                among_pages: false,
                done: 0.0,
            };
            Walk { faults: Faults::Refuse, visit }.file(found, report)?;
            // Even with no search gone, a row that could not be read may have been theirs.
            self.uploads.rewrite(&file, |out| kept_log::write(&searches, out).map_err(Error::io(&file)))?;
        }
        Ok(())
    }

    /// A job's counts do not say whose they are. Without them, a build counts the entries itself.
    fn counted(&self, path: &Path) -> Result<()> {
        for file in self.text_files(&path.join("grams"))? {
            self.uploads.rewrite(&file, |_| Ok(()))?;
        }
        for file in self.text_files(&path.join("entries"))? {
            self.uploads.rewrite(&file, |out| {
                Input::open(&file, &Report::default())?.with_text(
                    &Reading::default(),
                    &mut Report::default(),
                    |text, _| {
                        text.each_line(|_, line| match serde_json::from_str::<Tokenised>(line) {
                            Ok(entry) if self.erased.contains(&entry.id) => Ok(()),
                            _ => writeln!(out, "{line}").map_err(Error::io(&file)),
                        })
                    },
                )
            })?;
        }
        Ok(())
    }

    /// The files at `path` that a build reads. The rest are emptied, since they may hold anyone's words.
    fn text_files(&self, path: &Path) -> Result<Vec<PathBuf>> {
        let listed: BTreeSet<PathBuf> = folder::files(path, &mut Report::default())?.into_iter().collect();
        let mut texts = Vec::new();
        for file in files_under(path)? {
            if self.others.paths().any(|other| file.starts_with(other)) {
                continue;
            }
            if file == path || (listed.contains(&file) && !is_asset(&file, &mut Report::default())) {
                texts.push(file);
            } else {
                fs::write(&file, "").and_then(|()| files::sync(&file)).map_err(Error::io(&file))?;
            }
        }
        Ok(texts)
    }
}
