//! Reads a corpus: which files and rows are documents, and which of their values are words.

mod catalogue;
pub mod corpus;
pub mod counted;
pub mod unparsed;
pub mod values;
