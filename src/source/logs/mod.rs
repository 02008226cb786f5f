//! Reads logs of searches, from tables and from web servers' access logs.

mod access_log;
pub mod address;
mod dates;
pub mod kept_log;
pub mod log;
mod log_columns;
mod proxies;
mod staff;
pub mod time;
