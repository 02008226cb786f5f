//! Programs written against release 0.1.0, which must compile against every later one.
//!
//! Cargo builds them as one library that nothing calls, so they are checked and never linked.
//! When one stops compiling, mend the crate: the files in this folder are only added to.

#![allow(dead_code, deprecated, clippy::all, reason = "frozen code, which only has to compile")]

mod api;
// It borrows tokio from the crate's own dependencies.
#[cfg(feature = "cli")]
#[path = "examples/client.rs"]
mod client;
#[path = "examples/evidence.rs"]
mod evidence;
mod protocol;

// Release 0.2.0. Its example of a client is the same as the one above.
#[path = "0.2.0/api.rs"]
mod api_0_2_0;
#[path = "0.2.0/examples/evidence.rs"]
mod evidence_0_2_0;
