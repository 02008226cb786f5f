//! The correction graph of one query (MaxPaths §2.2): steps, edges and the k best paths.
//!
//! A [`Step`] reads a span of the query as some words, and [`pricing`] gives it its [`Signals`].
//! The [`Lattice`] holds the steps that it is handed. It proposes none, and ranks nothing.

mod edges;
mod graph;
mod paths;
mod pricing;
mod signals;
mod step;

pub use edges::EdgeCache;
pub use graph::Lattice;
pub use paths::{Limits, Path};
pub use signals::Signals;
pub use step::{Coined, Step, Words};
