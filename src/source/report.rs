//! What reading left out or had to guess.

use std::collections::BTreeSet;
use std::path::Path;

use super::document::Document;
use super::limits::Meter;
use super::states::States;
use super::summary::Summary;
use crate::error::{Error, Result};

/// Warnings of one kind beyond this many are only counted.
const SHOWN: u64 = 10;
/// Sources beyond this many are not listed.
const SOURCES_SHOWN: usize = 1_000;

/// What bulk files do to documents that they do not hold.
#[derive(Clone, Debug, Default)]
pub(crate) struct Unsettled {
    /// Whether the files are changes to an index, and not all of its documents. An update that would otherwise make its
    /// document is then listed here, and gives that document too.
    pub is_for_upsert: bool,
    pub updates: Vec<Document>,
    pub deleted: Vec<String>,
}

/// What was read, and what was left out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// Files that were read.
    pub files: u64,
    /// Files that were left out, such as images.
    pub skipped_files: u64,
    /// Those of them that are images, scripts and the like, which get no warning.
    pub assets: u64,
    /// The extensions of those.
    pub asset_extensions: BTreeSet<&'static str>,
    /// Rows that could not be read.
    pub bad_rows: u64,
    /// The first few skipped files, bad rows and guesses, each with its place and its cause.
    pub warnings: Vec<String>,
    /// For each source: its path, its formats, and the columns that were used and were not.
    pub sources: Vec<String>,
    /// Rows of logs that name no user. They count only for what the documents and word lists hold.
    pub rows_without_user: u64,
    guesses: u64,
    /// The fields that a flag names and no file has. Each has its warning.
    pub(crate) missing_fields: Vec<String>,
    /// The fields that documents took their ids from.
    pub(crate) ids: Vec<String>,
    pub(crate) states: States,
    /// The ids of the rows, pages and messages that were left out, if whoever reads has asked for them.
    pub(crate) left_out: Option<Vec<String>>,
    pub(crate) unsettled: Unsettled,
    /// How many hits the responses of engines had, and the most that any said there were.
    hits: (u64, u64),
    /// What has been understood so far of the source that is being read.
    pub(crate) summary: Summary,
    pub(crate) meter: Meter,
}

impl Report {
    pub(crate) fn skip(&mut self, why: &Error) {
        self.skipped_files += 1;
        self.warn(self.skipped_files - self.assets, format!("skipped {why}"));
    }

    pub(crate) fn pass_over(&mut self, extension: &'static str) {
        (self.skipped_files, self.assets) = (self.skipped_files + 1, self.assets + 1);
        self.asset_extensions.insert(extension);
    }

    /// Sums up the source at `path`, each of whose items is an `item`.
    pub(crate) fn end_source(&mut self, path: &Path, item: &str) -> Summary {
        let (summary, path) = (std::mem::take(&mut self.summary), path.display().to_string());
        let path = if path == "-" { "standard input" } else { &path };
        if let Some(line) = summary.describe(item).filter(|_| self.sources.len() < SOURCES_SHOWN) {
            self.sources.push(format!("{path}: {line}"));
        }
        if summary.items == 0 && summary.changes == 0 {
            let nothing = super::summary::plural(0, item).replacen('0', "no", 1);
            self.warnings.push(format!("{path} gave {nothing}; see how it is read with `respell index --dry-run`"));
        }
        summary
    }

    /// Notes a row, a page or a message that is unpublished or not wanted. `why` goes on from "left out".
    pub(crate) fn leave_out(&mut self, id: &str, why: &str) {
        self.summary.leave_out(why);
        if let Some(ids) = &mut self.left_out {
            ids.push(id.into());
        }
    }

    pub(crate) fn add_page(&mut self, hits: u64, total: u64) {
        self.hits = (self.hits.0 + hits, self.hits.1.max(total));
    }

    /// Says so if some pages of an engine's responses are missing.
    pub(crate) fn shortfall(&self) -> Option<String> {
        let (hits, total) = self.hits;
        (hits < total).then(|| format!("the responses hold only {hits} of the {total} documents that the engine has"))
    }

    /// Leaves out a row or a message that cannot be read.
    pub(crate) fn bad_row(&mut self, why: &Error) {
        self.bad_rows += 1;
        self.warn(self.bad_rows, format!("left out {why}"));
    }

    pub(crate) fn guess(&mut self, path: &Path, what: &str) {
        self.guesses += 1;
        self.warn(self.guesses, format!("{}: {what}", path.display()));
    }

    pub(crate) fn log(&mut self, path: &Path, columns: &str, rows_without_user: usize) {
        self.rows_without_user += rows_without_user as u64;
        if self.sources.len() < SOURCES_SHOWN {
            self.sources.push(format!("{}: {columns}", path.display()));
        }
    }

    fn warn(&mut self, nth: u64, warning: String) {
        if nth <= SHOWN {
            self.warnings.push(warning);
        }
    }
}

/// Counts the rows of one file, so that a file that is mostly bad can be refused.
pub struct RowCount<'a> {
    path: &'a Path,
    pub report: &'a mut Report,
    good: u64,
    bad: u64,
    first_bad: Option<(u64, String)>,
}

impl<'a> RowCount<'a> {
    pub fn new(path: &'a Path, report: &'a mut Report) -> Self {
        Self { path, report, good: 0, bad: 0, first_bad: None }
    }

    /// Notes the outcome of a row, and passes a good one on.
    pub fn row<T>(&mut self, line: u64, outcome: Result<T, String>) -> Option<T> {
        match outcome {
            Ok(value) => {
                self.good += 1;
                Some(value)
            }
            Err(problem) => {
                self.bad += 1;
                self.report.bad_row(&Error::input(self.path, Some(line), &*problem));
                self.first_bad.get_or_insert((line, problem));
                None
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        match self.first_bad {
            Some((line, problem)) if self.bad > self.good => {
                let rows = self.bad + self.good;
                let problem = format!("{problem}. {} of {rows} rows are bad, so the file is refused", self.bad);
                Err(Error::input(self.path, Some(line), problem))
            }
            _ => Ok(()),
        }
    }
}
