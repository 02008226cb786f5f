//! What the text of a search box may become.
//!
//! A [`Reading`] is the box as some whole words and a prefix. Under each, the sources make
//! [`Offer`]s: [`phrases`], whole [`titles`], plain [`words`], popular [`searches`], [`terms`], and [`guesses`]
//! that may find nothing. All are [`describe`]d alike, for one ranker to judge.

mod candidates;
mod context;
mod describe;
mod features;
mod finishes;
mod fitness;
mod gathered;
mod guesses;
mod inside;
mod item;
mod maker;
mod negation;
mod phrases;
mod reading;
mod rivals;
mod searches;
mod terms;
mod titles;
mod words;

pub use features::OfferFeatures;
pub use gathered::Offers;
pub use item::{Offer, SuggestionSource, Tail};
pub use negation::Negations;
pub use reading::Reading;

#[cfg(test)]
mod tests;
