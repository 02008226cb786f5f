//! People's searches. The [`ledger`] has all of them, and no query reads it. The other files each
//! derive a view of it that holds only what `min-users` people have searched for.

pub mod clicks;
pub mod ledger;
pub mod outcome;
pub mod popular;
pub mod public;
pub mod searched;
