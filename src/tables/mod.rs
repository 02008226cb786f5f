//! How numbers lie in memory: flat rows, shared pages, a trie, a deletion table and tallies.
//!
//! A [`vocabulary`] numbers the words, and a [`counted`] text holds their counts. Nothing here
//! judges whether a word is right. What is built lies in [`array`]s, which an [`image`] maps from a file.

pub mod array;
mod bitmaps;
mod bits;
pub mod card;
pub mod cards;
pub mod counted;
pub mod counting;
mod deletions;
pub mod dictionary;
pub mod doc_set;
pub mod entry;
pub mod forward;
pub mod grams;
pub mod growing;
pub mod image;
pub mod mask;
pub mod names;
pub mod pages;
mod pair_filter;
pub mod phrases;
pub mod ranked;
pub mod romanised;
pub mod rows;
mod slots;
mod sorted;
pub mod sorter;
pub mod tally;
pub mod tier;
pub mod titles;
pub mod traits;
pub mod trie;
pub mod vocabulary;
mod word_id;
