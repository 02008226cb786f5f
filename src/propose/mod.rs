//! Sources of readings: each adds to the lattice what some of the query may stand for.
//!
//! A source is one file that implements [`Source`], and one line in [`list`]. [`Proposer`] calls
//! them in that order.

mod accents;
mod characters;
mod context;
mod endings;
mod expressions;
mod homophones;
mod inflections;
mod iteration;
mod list;
mod names;
mod near;
mod predictions;
mod proposer;
mod reformulations;
mod similarity;
mod sound;
mod source;
mod spacing;
mod spelling;
mod stop_words;
mod suspicion;

pub use list::sources;
pub use near::NearCache;
pub use proposer::{Proposer, Tokens};

#[cfg(test)]
mod tests;
