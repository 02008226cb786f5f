//! Corrects and completes search queries from your own documents and query logs.
//!
//! A [`Store`] holds named indexes. Build one from [`Sources`], or fill it with live
//! [`Change`]s, and ask its [`Speller`]:
//!
//! ```
//! use respell::{Change, Document, Options, Store};
//!
//! # let folder = tempfile::tempdir()?;
//! let store = Store::create(&folder)?;
//! store.ensure("shop")?;
//! let titles = ["Cordless screwdriver", "Power cord", "Video card"];
//! let documents = titles.map(|title| Document::new(title).field("title", title));
//! store.change("shop", &Change::Upsert(documents.into()))?;
//!
//! let (speller, options) = (store.speller("shop")?, Options::default());
//! assert_eq!(speller.correct("power crd", &options)?.suggestions[0].text, "power cord");
//! assert_eq!(speller.complete("cordles scr", &options)?[0].text, "cordless screwdriver");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Typing`] completes one box keystroke by keystroke, [`Evidence`] lets a program add what it
//! knows, and [`proto`] has clients for a running server.
//!
//! The default feature `cli` adds the command line, the server and S3. Everything documented here
//! is there without it.

#![deny(missing_docs)]
#![deny(unsafe_code)]
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "only commands train, evaluate and publish; the default build finds what is unused")
)]

mod answer;
mod builder;
#[cfg(feature = "cli")]
mod cli;
mod convert;
mod error;
mod eval;
mod evidence;
mod index;
mod insights;
#[cfg(any(test, feature = "internals"))]
#[doc(hidden)]
pub mod internals;
mod language;
mod lattice;
mod offer;
mod order;
mod parallel;
mod plain;
mod propose;
pub mod proto;
mod query;
mod rank;
#[cfg(feature = "cli")]
mod replica;
mod results;
#[cfg(feature = "cli")]
mod server;
mod snapshot;
mod source;
mod speller;
mod store;
mod tables;
mod text;
mod train;
mod trees;

pub use answer::{
    Completion, Correction, Edit, EditKind, Explanation, GraphNode, Options, Scope, ShorterQuery, Suggestion, Verdict,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use error::{Error, Result};
pub use evidence::{Context, Evidence, Neighbours, Phrases, Word};
pub use index::{Build, Change, Changed, Description, Export, Phase, Progress, Reformulation, Store, Synced};
pub use insights::{Day, Insight, Insights};
pub use offer::SuggestionSource;
pub use plain::{Rules, Search};
pub use results::Hit;
pub use source::{Document, Reading, Report, Sources};
pub use speller::Speller;
pub use speller::complete::Typing;
pub use tables::counts::counted::Side;

/// Property tests run from a fixed seed, so that a failure can be had again.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
