//! What the text of a search box may become.
//!
//! A [`Reading`] is the box as some whole words and a prefix. Under each, the sources make
//! [`Offer`]s: [`phrases`], whole [`titles`], popular [`searches`], [`terms`], and as a fallback the plain
//! [`words`] that finish the prefix. The [`maker`] describes them all alike, for one ranker to judge. Only
//! when none of them finds anything is the word finished [`unfound`].

mod candidates;
mod context;
mod features;
mod finishes;
mod fitness;
mod gathered;
mod inside;
mod item;
mod maker;
mod phrases;
mod reading;
mod searches;
mod terms;
mod titles;
mod unfound;
mod words;

pub use features::OfferFeatures;
pub use gathered::Offers;
pub use item::{Offer, SuggestionSource, Tail, Worth};
pub use reading::Reading;
