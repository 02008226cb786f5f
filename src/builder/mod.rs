//! Makes documents and searches into what an index stores.
//!
//! [`gather`] reads the sources, [`entries`] reduces each document and search to word numbers, and
//! [`collect`] counts them into a record. The [`roles`] of fields and the [`phrases`] are found last.
//! Queries never come here.

pub mod boilerplate;
mod card;
mod collect;
mod contents;
pub mod counting;
pub mod entries;
mod gather;
mod growing;
mod outcomes;
mod owned;
pub mod phrases;
mod ranking;
mod roles;
pub mod site_names;
mod sorter;
pub mod update;

pub use collect::{Builder, DEFAULT_BUDGET, EntryOffset, FinishedBuild};
pub use contents::Contents;
