//! Plain types that readers make and stages use, so that neither need know the other.

mod role;
mod rules;
mod search;

pub use role::Role;
pub use rules::Rules;
pub use search::Search;
