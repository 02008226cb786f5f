//! Reads logs of searches, from tables and from web servers' access logs.

mod access_log;
pub mod kept_log;
pub mod log;
mod log_columns;
pub mod time;
