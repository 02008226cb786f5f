//! What an index's log tells its owner. It asks the speller, and no query comes here.

pub mod days;
mod lists;
mod synonyms;
pub mod visits;

pub use lists::{Day, Insight, Insights};
