//! Flags that several commands share.

use std::path::PathBuf;

use clap::Args;

use super::failure::Outcome;
use super::output::warn;
use crate::source::{Reading, Report, Sources};
use crate::{Error, proto};

/// Flags for what a file leaves ambiguous.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Reading files (detected unless given)")]
pub struct ReadingArgs {
    /// The encoding of files with no byte-order mark, such as windows-1250
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// The character between columns, or `tab`
    #[arg(long, value_name = "CHAR")]
    separator: Option<String>,
    /// The columns of a log that has no header, such as user,time,query
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    log_columns: Vec<String>,
    /// The column of a log that says who searched
    #[arg(long, value_name = "NAME", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    user_column: Option<String>,
    /// The parameter that holds the search in an access log's URLs, such as q
    #[arg(long, value_name = "NAME", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    search_param: Option<String>,
    /// How to read a date such as 01/02/2026
    #[arg(long, value_name = "ORDER", value_parser = ["day-first", "month-first"])]
    date_order: Option<String>,
}

impl ReadingArgs {
    /// Sources with no paths yet, read in this way.
    pub fn sources(&self) -> proto::Sources {
        proto::Sources {
            encoding: self.encoding.clone().unwrap_or_default(),
            separator: self.separator.clone().unwrap_or_default(),
            log_columns: self.log_columns.clone(),
            user_column: self.user_column.clone().unwrap_or_default(),
            search_parameter: self.search_param.clone().unwrap_or_default(),
            day_first: self.date_order.as_ref().map(|order| order == "day-first"),
            ..proto::Sources::default()
        }
    }

    /// Calls `read`, and prints what it left out.
    pub fn read<T>(
        &self,
        paths: &[PathBuf],
        read: impl FnOnce(&[PathBuf], &Reading, &mut Report) -> Result<T, Error>,
    ) -> Outcome<T> {
        let mut report = Report::default();
        let value = read(paths, &Sources::try_from(self.sources())?.reading, &mut report)?;
        warn(&report.into());
        Ok(value)
    }
}

pub fn name_and_value(text: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .map(|(name, value)| (name.trim().into(), value.trim().into()))
        .ok_or_else(|| "write NAME=VALUE".into())
}
