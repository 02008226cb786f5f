//! Reads files as people save them.
//!
//! Every file passes through [`input`], which undoes gzip, encodings and line endings, and every
//! table through [`table`], which finds the separator and the header. The other modules each
//! give one kind of file its meaning, within the bounds of [`limits`].

pub mod background;
pub mod corpus;
pub mod counted;
pub mod counts;
mod document;
mod hunspell;
pub mod input;
mod json;
pub mod kept_log;
pub mod labelled;
pub mod lexicon;
mod limits;
pub mod log;
mod log_columns;
mod mail;
pub mod markup;
mod report;
mod row;
mod rules;
mod search;
mod sources;
mod table;
mod time;
pub mod waiting;

pub use document::Document;
pub use report::Report;
pub use rules::Rules;
pub use search::Search;
pub use sources::{Reading, Sources};
pub use table::amount;
