//! Snapshots in object storage: publishing them, and serving the latest of each index.
//!
//! `URL/INDEX/LATEST` names the index's current archive beside it, with its hash. It is written
//! last, so a replica never sees half a snapshot. Publishers and replicas each refuse a snapshot
//! that is a step back in the index's history, unless the operator has asked for a rollback.

mod follow;
mod latest;
mod publish;
mod serving;
mod shelf;

pub use self::follow::follow;
pub use self::publish::{Rollback, publish};
pub use self::serving::{Health, Replica};
pub use self::shelf::Shelf;
