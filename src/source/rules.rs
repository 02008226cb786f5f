//! Reads the owner's rules from TOML, or from an engine's synonyms.

use std::path::{Path, PathBuf};

use super::bytes::input::Text;
use super::bytes::walk::each_text;
use super::report::Report;
use super::sources::Reading;
use super::word_lists::synonyms::{self, Synonyms};
use crate::error::{Error, Result};
use crate::plain::Rules;

/// TOML takes up to a hundred times its size to parse.
const LARGEST_FILE: usize = 8 << 20;

impl Rules {
    /// Reads and merges the rules files at `paths`.
    pub(crate) fn read(paths: &[PathBuf], reading: &Reading, report: &mut Report) -> Result<Self> {
        let (mut all, mut synonyms) = (Self::default(), Synonyms::default());
        each_text(paths, reading, report, |text, report| {
            all.extend(Self::read_text(text, &mut synonyms, report)?);
            Ok(())
        })?;
        all.extend(synonyms.into_rules());
        Ok(all)
    }

    /// The rules of a TOML file. An engine's file adds to the `synonyms` instead.
    pub(crate) fn read_text(text: Text, synonyms: &mut Synonyms, report: &mut Report) -> Result<Self> {
        let (path, text) = (text.path.clone(), text.read_all()?);
        Error::check_limit(
            &path.display().to_string(),
            text.len(),
            LARGEST_FILE,
            "bytes in a file of rules; split it",
        )?;
        if synonyms::is_their_file(&path, &text) {
            synonyms.read(&path, &text, report);
            return Ok(Self::default());
        }
        let rules = Self::of_toml(&path, &text)?;
        rules.check().map_err(|error| Error::input(&path, None, error.to_string()))?;
        Ok(rules)
    }

    fn of_toml(path: &Path, text: &str) -> Result<Self> {
        toml::from_str(text).map_err(|error| {
            let line = error.span().map(|span| text.bytes().take(span.start).filter(|&b| b == b'\n').count() as u64 + 1);
            // The parser would list each name in every letter case that it takes.
            let problem = error.message().trim();
            let problem = problem.split_once(", expected one of").map_or(problem, |(problem, _)| problem);
            let remedy = "rules are TOML: the lists protect, block, pin and ban, synonyms = [[\"…\", \"…\"]] and the tables [replace] and [expand]";
            Error::input(path, line, format!("{problem}; {remedy}"))
        })
    }
}
