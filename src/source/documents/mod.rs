//! Reads a corpus: which files and rows are documents.

pub mod bulk;
mod catalogue;
mod columns;
pub mod corpus;
pub mod counted;
mod exclusions;
mod generators;
mod links;
mod page;
mod parents;
pub mod published;
pub mod roots;
pub mod sent;
pub mod unparsed;
#[cfg(feature = "cli")]
pub mod update_files;
pub mod updates;
