//! What a word is, and how far apart two words are.
//!
//! Text has three forms. *Typed* text is the user's own bytes: `Crème`. A *key* is what gets
//! counted, normalised and lower-cased: `crème`. *Symbols* are what gets compared, one byte a
//! letter with accents set aside: `creme`.

pub mod distance;
pub mod han;
pub mod hangul;
pub mod joint;
pub mod keyboard;
pub mod phonetic;
pub mod scan;
pub mod segments;
pub mod symbols;
pub mod terms;
pub mod words;
