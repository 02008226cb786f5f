//! Parses each format into rows or documents, whatever they are for. Every table passes through
//! [`table`], which finds the separator and the header.

pub mod anchors;
pub mod dialects;
pub mod elastic;
pub mod front_matter;
pub mod json;
mod json_values;
pub mod mail;
pub mod mailbox;
pub mod markup;
pub mod mbox;
mod responses;
pub mod row;
pub mod table;
pub mod terms;
pub mod xml;
