//! How numbers lie in memory. Nothing here judges whether a word is right.
//!
//! Each folder builds on those before it: [`layout`], [`words`], [`counts`] and [`documents`].

pub mod counts;
pub mod documents;
pub mod layout;
pub mod words;
