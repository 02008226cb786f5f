//! Goes through a source file by file: into folders, archives and workbooks alike.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::archive;
use super::bundle::{Bundle, Member};
use super::folder::{Renamed, check_not_logged, files, is_passed_over, vanished};
use super::input::{Input, Text};
use super::signature::{Container, asset_extension};
use crate::error::{Error, Result};
use crate::order::Order;
use crate::source::report::Report;
use crate::source::sources::Reading;

/// How deep archives are followed inside archives.
const DEEPEST: usize = 3;

/// One file of a source.
pub struct Found {
    pub input: Input,
    /// Its place in the source, which names the documents that have no id.
    pub name: String,
    /// Whether it was found among others, and not named itself.
    pub in_folder: bool,
    /// Whether some of those are pages, so that they are the files of a site.
    pub among_pages: bool,
    /// The share of the source's files that came before it.
    pub done: f32,
}

/// What a fault in one of a folder's several files does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Faults {
    /// The rest of that file is skipped and reported.
    Skip,
    Refuse,
}

pub struct Walk<'a> {
    pub faults: Faults,
    pub visit: &'a mut dyn FnMut(Found, &mut Report) -> Result<()>,
}

impl Walk<'_> {
    /// Visits the files at `root` in a fixed order.
    pub fn source(&mut self, root: &Path, report: &mut Report) -> Result<()> {
        let (all, mut renamed) = (files(root, report)?, Renamed::default());
        let among_pages = all.iter().any(|path| is_page(path));
        for (at, path) in all.iter().enumerate() {
            let (in_folder, done) = (root != path, at as f32 / all.len() as f32);
            let name = if in_folder { path.strip_prefix(root).ok() } else { path.file_name().map(Path::new) };
            let name = name.unwrap_or(path).to_string_lossy().into();
            if in_folder && is_asset(path, report) {
                continue;
            }
            let input = match Input::open(path, report) {
                Err(Error::Missing { .. }) if in_folder => match renamed.find(path) {
                    Some(now) => Input::open(&now, report).map_err(|_| vanished(path)),
                    None => Err(vanished(path)),
                },
                input => input,
            };
            let outcome =
                input.and_then(|input| self.file(Found { input, name, in_folder, among_pages, done }, report));
            self.settle(outcome, root, all.len() > 1, report)?;
        }
        Ok(())
    }

    /// Visits one file, or those that it holds.
    pub fn file(&mut self, found: Found, report: &mut Report) -> Result<()> {
        self.nested(found, 0, report)
    }

    fn nested(&mut self, found: Found, depth: usize, report: &mut Report) -> Result<()> {
        let Found { input, name, in_folder, among_pages, done } = found;
        let Some(container) = Container::of(&input.head).filter(|_| input.converted.is_none()) else {
            if in_folder && input.converted.is_none() && input.is_binary() {
                report.skip(&input.not_text());
                return Ok(());
            }
            return (self.visit)(Found { input, name, in_folder, among_pages, done }, report);
        };
        let (path, meter) = (input.path.clone(), input.meter.clone());
        if depth == DEEPEST {
            return Err(Error::input(
                &path,
                None,
                format!("over the limit of {DEEPEST} archives inside each other; unpack it"),
            ));
        }
        let bundle = match unpack(container, input, report) {
            // What cannot be opened at all is like any other file that is not text.
            Err(unread) if in_folder && is_own_fault(&unread, &path) => {
                report.meter.check_stopped()?;
                report.skip(&unread);
                return Ok(());
            }
            bundle => bundle?,
        };
        let mut members = bundle.finish()?;
        if members.iter().all(|member| member.converted.is_none()) {
            members.order_by(|a, b| a.name.cmp(&b.name));
            members
                .iter()
                .flat_map(|member| member.name.ancestors())
                .try_for_each(|part| check_not_logged(&path.join(part)))?;
            let is_shown = shown(&members);
            members.retain(|member| is_shown(&member.name) && !is_asset(&member.name, report));
        }
        let count = members.len();
        let among_pages = among_pages || members.iter().any(|member| is_page(&member.name));
        for (at, Member { name: inner, converted, bytes }) in members.into_iter().enumerate() {
            // A workbook with one sheet is that table, and an archive that is named itself is that folder.
            let is_whole = converted.is_some() && count == 1;
            let name = match inner.to_string_lossy() {
                _ if is_whole => name.clone(),
                inner if converted.is_none() && !in_folder => inner.into(),
                inner => format!("{name}/{inner}"),
            };
            let (in_folder, done) = (in_folder || !is_whole, if in_folder { done } else { at as f32 / count as f32 });
            let input = Input::new(&if is_whole { path.clone() } else { path.join(inner) }, bytes, &meter);
            let outcome = input.and_then(|mut input| {
                input.converted = converted;
                self.nested(Found { input, name, in_folder, among_pages, done }, depth + 1, report)
            });
            // Once the limit is reached, every later member would fail too.
            meter.add_made(0).map_err(Error::io(&path))?;
            self.settle(outcome, &path, count > 1, report)?;
        }
        Ok(())
    }

    /// Skips one of several files under `root` for a fault of its own.
    fn settle(&self, outcome: Result<()>, root: &Path, has_others: bool, report: &mut Report) -> Result<()> {
        let Err(error) = outcome else { return Ok(()) };
        report.meter.check_stopped()?;
        if !(is_own_fault(&error, root) && has_others && self.faults == Faults::Skip) {
            return Err(error);
        }
        report.skip(&error);
        Ok(())
    }
}

/// A folder of tables may have a `README.md` too.
fn is_page(path: &Path) -> bool {
    let is_readme = path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("readme"));
    let extension = path.extension().unwrap_or_default();
    !is_readme && ["html", "htm", "md", "mdx", "markdown", "rst", "adoc"].iter().any(|page| extension == *page)
}

/// Whether an error is about what a file under `root` holds, and not about the work.
fn is_own_fault(error: &Error, root: &Path) -> bool {
    match error {
        Error::Input { .. } | Error::Limit { .. } => true,
        Error::Io { path, .. } => path.starts_with(root) && *path != std::env::temp_dir(),
        _ => false,
    }
}

/// Whether a file in a folder is an image, a script or the like. If so, it is counted as passed over.
pub fn is_asset(path: &Path, report: &mut Report) -> bool {
    asset_extension(path).map(|extension| report.pass_over(extension)).is_some()
}

/// A test of whether one of an archive's files would be read if the archive were a folder.
fn shown(members: &[Member]) -> impl Fn(&Path) -> bool + use<> {
    let boxes = members
        .iter()
        .filter_map(|member| member.name.parent())
        .filter(|folder| folder.ends_with("cur") || folder.ends_with("new"));
    let maildirs: BTreeSet<PathBuf> = boxes.filter_map(Path::parent).map(Path::to_owned).collect();
    move |path| !path.ancestors().any(|part| is_passed_over(part, |folder| maildirs.contains(folder)))
}

fn unpack(container: Container, input: Input, report: &mut Report) -> Result<Bundle> {
    match container {
        Container::Tar => archive::read_tar(input, report),
        Container::Zip => archive::read_zip(input, report),
        #[cfg(feature = "parquet")]
        Container::Parquet => super::parquet::read(input),
        #[cfg(not(feature = "parquet"))]
        Container::Parquet => Err(super::signature::left_out(&input.path, "Parquet", "parquet")),
    }
}

/// Calls `read` on the text of each file at `paths`.
pub fn each_text(
    paths: &[PathBuf],
    reading: &Reading,
    report: &mut Report,
    mut read: impl FnMut(Text, &mut Report) -> Result<()>,
) -> Result<()> {
    let visit = &mut |found: Found, report: &mut Report| found.input.with_text(reading, report, &mut read);
    let mut walk = Walk { faults: Faults::Refuse, visit };
    paths.iter().try_for_each(|path| walk.source(path, report))
}
