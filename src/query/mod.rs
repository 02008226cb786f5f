//! Reads what was typed: its words, where each stands, and what must be left alone.
//!
//! In `from:marisoll "quartely report" AND KTB-417` the words to correct are `marisoll`,
//! `quartely` and `report`. Everything between tokens is copied to a suggestion byte for byte.
//!
//! [`Query::read`] follows the search [`syntax`], applies the owner's [`rules`], and settles what is one word:
//! [`codes`], broken [`addresses`], [`slips`] of keys that are no letters, and [`terms`]. [`accents`] then finds each
//! word in the index. [`restate`] has every other way to read a stretch of the text.

mod accents;
mod addresses;
mod codes;
pub mod restate;
mod rules;
mod slips;
mod syntax;
mod terms;
mod token;
mod typed;

pub use syntax::{OPERATORS, field_numbers};
pub use token::{Kind, Purpose, Rewrite, Token};
pub use typed::{Ending, Query};
