//! Which documents hold some words, and what else they hold: words, titles, phrases and cards.

pub mod cards;
pub mod doc_set;
pub mod forward;
pub mod id_key;
pub mod impacts;
pub mod phrases;
pub mod title;
pub mod titles;
