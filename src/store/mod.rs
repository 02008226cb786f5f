//! The record on disk: named, checksummed blobs in sled. `docs/operations.md` gives the layout.
//!
//! Queries never come here. This module knows nothing of what the blobs hold.

pub mod archive;
mod blob;
mod derived;
mod disk;
mod failure;
pub mod files;
mod folder;
pub mod frames;
mod keys;
mod renewal;
mod reserve;
mod seal;
mod stamp;
mod tree;

pub use self::derived::Derived;
pub use self::disk::Disk;
pub use self::folder::{FORMAT, closed_at};
pub use self::keys::{check_name, index_keys, numbered};
pub use self::stamp::stamp;
