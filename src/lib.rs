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

#![deny(missing_docs)]
#![forbid(unsafe_code)]

mod cli;
mod complete;
mod correct;
mod error;
mod eval;
mod evidence;
mod index;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod replica;
mod server;
mod snapshot;
mod source;
mod store;
mod text;
mod train;

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use complete::Typing;
pub use correct::Speller;
pub use correct::answer::{Correction, Edit, EditKind, Options, Suggestion, Verdict};
pub use correct::explain::{Explanation, GraphNode};
pub use error::{Error, Result};
pub use evidence::{Context, Evidence, Word};
pub use index::{Build, Change, Changed, Description, Phase, Progress, Reformulation, Store};
pub use source::{Document, Reading, Report, Rules, Search, Sources};

/// The messages and clients of the gRPC package `respell.v1`, generated from `proto/`.
///
/// Later versions add fields to messages, so build each with `..Default::default()`.
#[allow(missing_docs, clippy::all, reason = "generated")]
pub mod proto {
    include!(concat!(env!("OUT_DIR"), "/respell.v1.rs"));
    include!(concat!(env!("OUT_DIR"), "/respell.v1.serde.rs"));
}

/// Property tests run from a fixed seed, so that a failure can be had again.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
