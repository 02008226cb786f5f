//! Arrays, and the shapes that are made of them. They know nothing of words.
//!
//! What is built lies in [`array`]s, which an [`image`] maps from a file. What changes afterwards lies in [`pages`].

pub mod array;
pub mod bits;
pub mod image;
pub mod narrow;
pub mod pages;
pub mod ranked;
pub mod rows;
pub mod slots;
pub mod sorted;
