//! Reads lists of words: lexicons, frequencies, ready-made counts and labelled queries.

pub mod background;
pub mod counts;
mod hunspell;
pub mod labelled;
pub mod lexicon;
pub mod synonyms;
pub mod wordfreq;
