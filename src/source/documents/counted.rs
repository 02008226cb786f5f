//! A corpus or a log that was tokenised and counted elsewhere, as by `deploy/spark/count.py`.
//!
//! Its folder holds `entries/` with what `respell tokenize` printed, `grams/` with lines of
//! `words<TAB>count`, and a marker that is written last.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::source::bytes::walk::each_text;
use crate::source::report::Report;
use crate::source::sources::Reading;

const MARKER: &str = "_RESPELL_COUNTED";
/// A marker holds only a version and a kind.
const LONGEST_MARKER: u64 = 64;

/// A document, or one user's searches.
#[derive(Serialize, Deserialize)]
pub struct Tokenised {
    pub id: String,
    pub passages: Vec<TokenisedPassage>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub boost: Option<f32>,
    /// What a result shows of it, which the job only passes on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub card: Option<serde_json::Value>,
}

#[derive(Serialize, Deserialize)]
pub struct TokenisedPassage {
    pub field: String,
    pub weight: u32,
    #[serde(rename = "phrase")]
    pub is_whole: bool,
    /// Keys, with a space between each two.
    pub words: String,
    /// One character for each key, which says how it is joined to the one before. There are none if all are plain.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub joints: String,
}

/// Whether `paths` were counted elsewhere as this `kind` of text: `corpus` or `log`.
pub fn is_counted(paths: &[PathBuf], kind: &str) -> Result<bool> {
    let is_job = |path: &&PathBuf| path.join(MARKER).exists() || path.join("entries/_SUCCESS").exists();
    let Some(path) = paths.iter().find(is_job) else { return Ok(false) };
    let marker = File::open(path.join(MARKER))
        .and_then(|file| io::read_to_string(file.take(LONGEST_MARKER)))
        .unwrap_or_default();
    match marker.trim().strip_prefix("1 ") {
        _ if !paths.iter().all(|path| is_job(&path)) => Err(Error::input(
            path,
            None,
            format!("counted elsewhere, so every --{kind} must be; add the others to the job"),
        )),
        Some(found) if found == kind => paths
            .iter()
            .try_for_each(|path| path.join(MARKER).metadata().map(drop).map_err(Error::io(&path.join(MARKER))))
            .map(|()| true),
        _ => Err(Error::input(
            path,
            None,
            format!("not a finished count of a {kind}; check the flag, or run the job again"),
        )),
    }
}

/// Visits each line of the files in one folder of a count. No line may be bad, or the counts
/// and the entries would disagree.
fn each_line(folder: &Path, report: &mut Report, mut visit: impl FnMut(&str) -> Option<Result<()>>) -> Result<()> {
    each_text(&[folder.into()], &Reading::default(), report, |text, _| {
        let path = text.path.clone();
        text.each_line(|number, line| {
            visit(line).unwrap_or_else(|| {
                Err(Error::input(&path, Some(number), "not what the counting job writes; run it again"))
            })
        })
    })
}

pub fn read_entries(path: &Path, report: &mut Report, mut visit: impl FnMut(Tokenised) -> Result<()>) -> Result<()> {
    each_line(&path.join("entries"), report, |line| serde_json::from_str(line).ok().map(&mut visit))
}

pub fn read_grams(path: &Path, report: &mut Report, mut visit: impl FnMut(&str, u64)) -> Result<()> {
    each_line(&path.join("grams"), report, |line| {
        let (words, count) = line.split_once('\t')?;
        visit(words, count.parse().ok()?);
        Some(Ok(()))
    })
}
