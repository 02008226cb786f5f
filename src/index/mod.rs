//! A store of named indexes: building them, opening them on demand, and changing them live.

mod backup;
mod change;
mod closed;
mod description;
mod erasure;
pub mod generation;
pub mod history;
mod images;
mod journal;
mod live;
mod models;
mod rebuild;
mod scrub;
mod slot;
mod store;
mod sync;
mod uploads;

#[cfg(feature = "cli")]
pub use self::backup::open_snapshot;
pub use self::change::{Change, Changed};
pub use self::description::{Description, Reformulation};
pub use self::rebuild::{Build, Phase, Progress};
pub use self::store::Store;
#[cfg(feature = "cli")]
pub use self::{closed::closed_speller, images::Use, slot::IsWanted};
pub use sync::{Export, Synced};
