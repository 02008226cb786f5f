//! Reads files as people save them.
//!
//! [`bytes`] opens a file and [`formats`] parses it. [`documents`], [`logs`] and [`word_lists`] then give it
//! its meaning, within the bounds of [`limits`].

pub mod bytes;
mod codes;
mod conditions;
mod document;
pub mod documents;
pub mod engine_copy;
pub mod formats;
pub mod limits;
pub mod lists;
pub mod logs;
pub mod names;
mod numbers;
mod report;
mod role;
mod rules;
mod sources;
mod states;
pub mod summary;
pub mod title;
mod totals;
mod values;
pub mod vendors;
pub mod waiting;
pub mod word_lists;

pub use document::Document;
pub use formats::table::amount;
pub use report::Report;
pub use sources::{Reading, Sources};
