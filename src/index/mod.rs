//! A store of named indexes: building them, opening them on demand, and changing them live.

mod attempts;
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
mod losses;
mod migration;
mod models;
mod plan;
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
pub use self::losses::Synced;
pub use self::plan::Build;
pub use self::rebuild::{Phase, Progress};
pub use self::store::Store;
pub use self::sync::Export;
#[cfg(feature = "cli")]
pub use self::{closed::closed_speller, description::Figures, images::Use, slot::IsWanted, uploads::UPLOADS};
