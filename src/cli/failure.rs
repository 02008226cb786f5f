//! How a command fails.

use crate::Error;

/// Why a command failed, ready to print.
pub struct Failure {
    pub message: String,
    /// The reader of the output has gone, as `head` does. That is no error.
    pub is_quiet: bool,
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self { message, is_quiet: false }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        error.to_string().into()
    }
}

impl From<tonic::Status> for Failure {
    fn from(status: tonic::Status) -> Self {
        status.message().to_owned().into()
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self { message: error.to_string(), is_quiet: error.kind() == std::io::ErrorKind::BrokenPipe }
    }
}
