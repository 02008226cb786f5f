//! Words and their numbers. A [`vocabulary`] finds them by spelling, sound and prefix.

mod deletions;
pub mod dictionary;
pub mod mask;
pub mod names;
pub mod romanised;
pub mod tier;
pub mod traits;
pub mod trie;
pub mod vocabulary;
pub mod word_id;
