//! Reads files as people save them.
//!
//! [`walk`] goes into folders, archives and workbooks. Every file then passes through [`input`], which
//! undoes compression, encodings and line endings, and every table through [`table`], which finds the
//! separator and the header. The other modules each give one kind of file its meaning, within the
//! bounds of [`limits`].

mod access_log;
mod archive;
pub mod background;
mod bundle;
mod catalogue;
mod compression;
pub mod corpus;
pub mod counted;
pub mod counts;
mod document;
mod elastic;
pub mod folder;
mod hunspell;
pub mod input;
pub mod json;
pub mod kept_log;
pub mod labelled;
pub mod lexicon;
pub mod limits;
mod lists;
pub mod log;
mod log_columns;
mod mail;
pub mod markup;
mod mbox;
mod names;
mod numbers;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "parquet")]
mod parquet_pages;
#[cfg(feature = "parquet")]
mod parquet_values;
mod partitions;
mod report;
mod row;
mod rules;
mod search;
mod signature;
mod sources;
pub mod summary;
mod table;
pub mod time;
mod totals;
pub mod unparsed;
mod values;
pub mod waiting;
pub mod walk;
#[cfg(feature = "excel")]
mod workbook;
#[cfg(feature = "excel")]
mod workbook_parts;
mod xml;

pub use document::Document;
pub use report::Report;
pub use rules::Rules;
pub use search::Search;
pub use sources::{Reading, Sources};
pub use table::amount;
