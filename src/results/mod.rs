//! The few best documents for a box.
//!
//! [`sought`] takes each likely reading of the box for some terms. [`retrieval`] finds the documents that fit those best by
//! BM25, where any term may match. [`features`] describes each, and [`ranking`] orders them by fitted trees and makes
//! each a [`Hit`]. Where people have opened documents, [`clicks`] adds those, and a second set of trees has the last word.

pub mod clicks;
pub mod features;
mod hit;
pub mod ranking;
mod retrieval;
pub mod sought;

pub use hit::Hit;
