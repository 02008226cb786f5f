//! Orders the graph's best paths and gives each a probability (qSpell §6 and §7).
//!
//! The [`gate`] says which words are worth a search.
//! Each path becomes a [`Candidate`]. The [`first_pass`] scores its changes by their [`features`],
//! with the linear weights and the trees of a [`model`]. The [`second_pass`] looks again at the
//! top few, and keeps back the probability that none is right. Where there is a log, [`outcomes`] has the last
//! word. A completion's [`offers`] have trees of
//! their own.

mod candidate;
pub mod features;
pub mod first_pass;
pub mod gate;
pub mod model;
pub mod offers;
pub mod outcomes;
mod probability;
mod ranker;
pub mod second_pass;

pub use candidate::{Candidate, Ranked, Segment};
pub use probability::softmax;
pub use ranker::Ranker;

#[cfg(test)]
mod tests;
