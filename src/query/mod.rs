//! Reads what was typed: its words, where each stands, and what must be left alone.
//!
//! In `from:marisoll "quartely report" AND KTB-417` the words to correct are `marisoll`,
//! `quartely` and `report`. Everything between tokens is copied to a suggestion byte for byte.
//!
//! [`Query::read`] follows the search [`syntax`], sets [`codes`] aside, and makes the changes that
//! need no search: the owner's [`rules`], broken [`addresses`], a wrong [`layout`], other [`alphabets`], [`pinyin`],
//! [`terms`], [`slips`]
//! of keys that are no letters, lost [`marks`], and [`accents`]. [`sizes`] finds how the corpus writes `20v`, and
//! [`restate`] how else it writes any stretch.

mod accents;
mod addresses;
mod alphabets;
mod codes;
mod layout;
mod marks;
mod pinyin;
pub mod restate;
mod rules;
mod sizes;
mod slips;
mod syntax;
mod terms;
mod token;
mod typed;

pub use syntax::{OPERATORS, field_numbers};
pub use token::{Kind, Purpose, Rewrite, Token};
pub use typed::{Ending, Query};
