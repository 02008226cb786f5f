//! Reads a corpus: which files and rows are documents.

mod catalogue;
pub mod corpus;
pub mod counted;
pub mod unparsed;
