//! What is known about words, and the one trait through which the search asks for it.
//!
//! Each kind has a file or a folder that implements [`Evidence`]: the [`corpus`], the [`log`],
//! ready-made [`counts`], the owner's [`lexicon`] and [`english`]. Beside them stand the models of
//! how words are mistyped ([`error_model`]), spelled ([`letters`]) and used alike ([`similarity`]).

pub mod accents;
pub mod background;
pub mod confusions;
pub mod corpus;
pub mod counts;
pub mod english;
pub mod error_model;
mod interface;
pub mod letters;
pub mod lexicon;
pub mod log;
pub mod morphology;
mod neighbours;
mod ngrams;
pub mod similarity;
mod wholes;
mod word;

pub use interface::{Context, Evidence};
pub use neighbours::Neighbours;
pub use ngrams::Ngrams;
pub use wholes::Phrases;
pub use word::Word;
