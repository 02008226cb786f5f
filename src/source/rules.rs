//! The owner's last word on particular words.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::bytes::input::Text;
use super::bytes::walk::each_text;
use super::report::Report;
use super::sources::Reading;
use crate::error::{Error, Result};
use crate::text::words;

/// TOML takes up to a hundred times its size to parse.
const LARGEST_FILE: usize = 8 << 20;

/// Words and phrases to protect, block or replace. Letter case does not matter in matching.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// Never corrected.
    #[serde(alias = "Protect", alias = "PROTECT")]
    pub protect: BTreeSet<String>,
    /// Never suggested.
    #[serde(alias = "Block", alias = "BLOCK")]
    pub block: BTreeSet<String>,
    /// Always replaced, before anything else is corrected.
    #[serde(alias = "Replace", alias = "REPLACE")]
    pub replace: BTreeMap<String, String>,
}

impl Rules {
    /// Reads and merges the rules files at `paths`.
    pub(crate) fn read(paths: &[PathBuf], reading: &Reading, report: &mut Report) -> Result<Self> {
        let mut all = Self::default();
        each_text(paths, reading, report, |text, _| {
            all.extend(Self::read_text(text)?);
            Ok(())
        })?;
        Ok(all)
    }

    pub(crate) fn read_text(text: Text) -> Result<Self> {
        let (path, text) = (text.path.clone(), text.read_all()?);
        Error::check_limit(
            &path.display().to_string(),
            text.len(),
            LARGEST_FILE,
            "bytes in a file of rules; split it",
        )?;
        let rules: Self = toml::from_str(&text).map_err(|error| {
            let line =
                error.span().map(|span| text.bytes().take(span.start).filter(|&b| b == b'\n').count() as u64 + 1);
            let remedy = "rules are TOML: protect = [\"…\"], block = [\"…\"] and a [replace] table";
            Error::input(&path, line, format!("{}; {remedy}", error.message().trim()))
        })?;
        rules.check().map_err(|error| Error::input(&path, None, error.to_string()))?;
        Ok(rules)
    }

    /// Refuses a rule that could never apply.
    pub(crate) fn check(&self) -> Result<()> {
        let mut texts = self.protect.iter().chain(&self.block).chain(self.replace.keys()).chain(self.replace.values());
        match texts.find(|text| words::words(text).next().is_none() || text.contains(char::is_control)) {
            Some(text) => Err(Error::Invalid(format!("the rule {text:?} needs a word, and no control characters"))),
            None => Ok(()),
        }
    }

    pub(crate) fn extend(&mut self, other: Self) {
        self.protect.extend(other.protect);
        self.block.extend(other.block);
        self.replace.extend(other.replace);
    }
}
