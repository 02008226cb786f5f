//! From ranked candidates to what is shown.
//!
//! [`render`] puts a candidate's edits into the typed text. A correction then gets its [`verdict`]
//! and may be [explained](explain), and offers are made into a [`list`].

mod completion;
mod correction;
mod explain;
mod explanation;
mod filters;
pub mod history;
mod list;
mod options;
mod phrasing;
pub mod pins;
mod render;
pub mod restated;
pub mod scopes;
pub mod shorter;
mod suggestion;
pub mod twins;
mod verdict;
mod writing;

pub use completion::Completion;
pub use correction::{Correction, ShorterQuery, Verdict};
pub use explain::explain;
pub use explanation::{Explanation, GraphNode};
pub use list::list;
pub use options::Options;
pub use render::render;
pub use suggestion::{Edit, EditKind, Scope, Suggestion};
pub use verdict::verdict;

#[cfg(test)]
mod tests;
