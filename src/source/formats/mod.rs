//! Parses each format into rows or documents, whatever they are for. Every table passes through
//! [`table`], which finds the separator and the header.

pub mod dialects;
mod elastic;
pub mod json;
pub mod mail;
pub mod markup;
pub mod mbox;
pub mod row;
pub mod table;
pub mod xml;
