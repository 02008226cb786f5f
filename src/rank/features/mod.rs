//! What the ranker knows about one change (qSpell §6.2).
//!
//! A suggestion is scored change by change. Each is described by its [`shape`], by how well
//! the typed and the meant words [`fit`] among the suggestion's other words, and by the [`gain`]
//! from one to the other. What is learned from queries with one typo thus holds for those with five.
//!
//! The fit is measured by the [`language`] models, by [`documents`] and by single [`kinds`] of evidence.

mod change;
mod describer;
mod documents;
mod fit;
mod gain;
mod kinds;
mod language;
mod measure;
mod plausibility;
mod shape;
mod surroundings;

pub use change::{Change, FEATURES, NAMES};
pub use describer::Describer;
pub use documents::Correlations;
pub use measure::Measure;
pub use surroundings::{LONGEST, Surroundings};
