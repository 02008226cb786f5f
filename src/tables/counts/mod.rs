//! How often words stand in a text, alone and in a row. [`counted`] lays live changes over a build's [`tally`].

pub mod bitmaps;
pub mod card;
pub mod counted;
pub mod entry;
pub mod grams;
mod pair_filter;
pub mod tally;
