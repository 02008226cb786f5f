//! Everything that can go wrong, each with its cause and its remedy.

use std::io;
use std::path::{Path, PathBuf};

/// The result of anything in respell that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. The message names the cause and what to do about it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message is its documentation")]
pub enum Error {
    #[error("{} does not exist; check the path", path.display())]
    #[non_exhaustive]
    Missing { path: PathBuf },

    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io { path: PathBuf, cause: io::Error },

    #[error("{}{}: {problem}", path.display(), line.map_or(String::new(), |n| format!(", line {n}")))]
    #[non_exhaustive]
    Input { path: PathBuf, line: Option<u64>, problem: String },

    #[error("{0}")]
    Invalid(String),

    #[error("{what} is over the limit of {limit} {unit}")]
    #[non_exhaustive]
    Limit { what: String, limit: u64, unit: &'static str },

    #[error("there is no index named `{name}`; build it with `respell index --index {name} --corpus PATH`")]
    #[non_exhaustive]
    UnknownIndex { name: String },

    #[error("there is no store at {}; build one with `respell index --corpus PATH`, or name another with --store", path.display())]
    #[non_exhaustive]
    NoStore { path: PathBuf },

    #[error("another process holds the store at {}; stop it, or if it is a server, reach it with --server URL", path.display())]
    #[non_exhaustive]
    Locked { path: PathBuf },

    #[error("{what} is damaged; restore a backup, or index the sources again")]
    #[non_exhaustive]
    Damaged { what: String },

    #[error("{} has format version {found} and this respell reads version {supported}; upgrade respell", path.display())]
    #[non_exhaustive]
    Newer { path: PathBuf, found: u32, supported: u32 },

    #[error("the index `{name}` is being rebuilt already; wait for that to end, or cancel it")]
    #[non_exhaustive]
    Busy { name: String },

    #[error("{0}")]
    Forbidden(String),

    #[error("{0}")]
    Unavailable(String),

    #[error(
        "the outcome is unknown, so the change may or may not take effect: {cause}; mend that, start respell again, and check or repeat the change"
    )]
    #[non_exhaustive]
    OutcomeUnknown { cause: Box<Error> },

    #[error("cancelled; nothing was changed")]
    Cancelled,
}

impl Error {
    /// An adapter for `map_err` that names the file.
    pub(crate) fn io(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        move |cause| match cause.kind() {
            io::ErrorKind::NotFound => Self::Missing { path: path.into() },
            _ => Self::Io { path: path.into(), cause },
        }
    }

    pub(crate) fn input(path: &Path, line: Option<u64>, problem: impl Into<String>) -> Self {
        Self::Input { path: path.into(), line, problem: problem.into() }
    }

    pub(crate) fn damaged(what: impl Into<String>) -> Self {
        Self::Damaged { what: what.into() }
    }

    /// An adapter for `map_err`, for a failure that comes once a change may have reached the disk.
    pub(crate) fn outcome_unknown(self) -> Self {
        match self {
            Self::OutcomeUnknown { .. } => self,
            cause => Self::OutcomeUnknown { cause: Box::new(cause) },
        }
    }

    /// Refuses a `size` that is over its `limit`.
    pub(crate) fn check_limit(what: &str, size: usize, limit: usize, unit: &'static str) -> Result<()> {
        if size > limit {
            return Err(Self::Limit { what: what.into(), limit: limit as u64, unit });
        }
        Ok(())
    }
}
