//! What the text of a search box may become.
//!
//! A [`Reading`] is the box as some whole words and a prefix. Under each, the sources make
//! [`Offer`]s: popular [`searches`], [`words`] of the documents that hold the earlier words, and what
//! comes [`onward`] of those. [`terms`] and [`titles`] are matched as wholes. Only when none of
//! them finds anything is the word finished [`unfound`]. [`fitness`] says what is never offered.

mod candidates;
mod context;
mod features;
mod fitness;
mod gathered;
mod inside;
mod item;
mod onward;
mod reading;
mod searches;
mod terms;
mod titles;
mod unfound;
mod unspaced;
mod words;

pub use features::OfferFeatures;
pub use gathered::{Finds, Offers};
pub use item::{Offer, SuggestionSource, Tail, Worth};
pub use reading::Reading;
