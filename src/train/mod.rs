//! Fitting: the default model from a [`recipe`], and an index's own on top of it.
//!
//! Both run the real search over labelled or [`drawn`] queries to collect [`examples`], and fit
//! a [`maxent`] model and [`boost`]ed trees to them. All of it is seeded, so it repeats exactly.

mod adapt;
mod amend;
mod boost;
mod clicks;
mod drawn;
mod examples;
mod gate;
mod habits;
mod labels;
mod lacked;
mod material;
mod maxent;
mod offers;
mod outcomes;
mod phrases;
pub mod recipe;
mod results;
mod small;
mod stages;
mod terms;
pub mod typos;
mod visitors;

pub use adapt::{Trained, adapt};
pub use material::Material;
