//! The few best documents for a box.
//!
//! [`sought`] takes each likely reading of the box for some terms. [`retrieval`] finds the documents that fit those best by
//! BM25, where any term may match. [`features`] describes each, and [`ranking`] orders them by fitted trees and makes
//! each a [`Hit`].

pub mod features;
mod hit;
pub mod ranking;
mod retrieval;
pub mod sought;

pub use hit::Hit;
