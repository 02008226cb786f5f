//! What a replica holds of each index, and whether that makes it ready.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, SystemTime};

use arc_swap::{ArcSwap, ArcSwapOption};
use tokio::sync::watch;

use super::shelf::Shelf;
use crate::error::{Error, Result};
use crate::index::history::Position;
use crate::speller::Speller;

/// A snapshot in service.
#[derive(Clone)]
pub struct Served {
    pub speller: Arc<Speller>,
    pub xxh3: String,
    pub position: Position,
    pub epoch: u64,
    pub published: SystemTime,
}

/// How far an index has come. Once it is served, it stays so.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// Its folder has no `LATEST`, as during its first upload.
    Unpublished,
    Loading,
    Failed,
    Served,
}

/// One folder of the shelf.
#[derive(Default)]
pub struct Followed {
    pub served: ArcSwapOption<Served>,
    pub failed_refreshes: AtomicU64,
}

/// How one index is faring.
pub struct Health {
    pub index: String,
    /// The time since the snapshot in service was published, if there is one.
    pub age: Option<Duration>,
    pub failed_refreshes: u64,
}

/// The latest good snapshot of each index on a shelf.
pub struct Replica {
    pub(super) shelf: Shelf,
    pub(super) interval: Duration,
    /// Queries read only this, and take no lock unless their index is missing.
    followed: ArcSwap<BTreeMap<String, Arc<Followed>>>,
    stages: watch::Sender<BTreeMap<String, Stage>>,
    pub(super) failed_listings: AtomicU64,
}

fn any_is(stages: &BTreeMap<String, Stage>, stage: Stage) -> bool {
    stages.values().any(|&other| other == stage)
}

impl Replica {
    pub fn new(shelf: Shelf, interval: Duration) -> Self {
        let stages = watch::Sender::new(BTreeMap::new());
        Self { shelf, interval, followed: Default::default(), stages, failed_listings: AtomicU64::new(0) }
    }

    fn served_speller(&self, name: &str) -> Option<Arc<Speller>> {
        self.followed.load().get(name)?.served.load().as_ref().map(|served| served.speller.clone())
    }

    pub fn speller(&self, name: &str) -> Result<Arc<Speller>> {
        if let Some(speller) = self.served_speller(name) {
            return Ok(speller);
        }
        let stages = self.stages.borrow();
        Err(match stages.get(name) {
            Some(Stage::Failed) => Error::Unavailable(format!(
                "this replica has failed to load the index `{name}`; its log says why, and it will try again"
            )),
            Some(Stage::Loading | Stage::Served) => {
                Error::Unavailable(format!("this replica is loading the index `{name}`; ask again shortly"))
            }
            _ if any_is(&stages, Stage::Served) => Error::UnknownIndex { name: name.into() },
            _ => Error::Unavailable("this replica has no snapshot yet; publish one with `respell publish`".into()),
        })
    }

    pub fn open_indexes(&self) -> (usize, usize) {
        let followed = self.followed.load();
        let served: Vec<_> = followed.values().filter_map(|followed| followed.served.load_full()).collect();
        (served.len(), served.iter().map(|served| served.speller.bytes()).sum())
    }

    pub fn health(&self) -> Vec<Health> {
        let health = |(index, followed): (&String, &Arc<Followed>)| Health {
            index: index.clone(),
            age: followed.served.load().as_ref().map(|served| served.published.elapsed().unwrap_or_default()),
            failed_refreshes: followed.failed_refreshes.load(Relaxed),
        };
        self.followed.load().iter().map(health).collect()
    }

    pub fn failed_listings(&self) -> u64 {
        self.failed_listings.load(Relaxed)
    }

    /// Waits until every index has been tried, and there is something to serve.
    pub async fn wait_for_first(&self) {
        self.wait_for(|stages| any_is(stages, Stage::Served) && !any_is(stages, Stage::Loading)).await;
    }

    /// Whether a published index cannot be served. One that is only loading does not count, or
    /// each new index would take all replicas out of service at once.
    pub fn has_failure(&self) -> bool {
        any_is(&self.stages.borrow(), Stage::Failed)
    }

    /// Waits until [`has_failure`](Self::has_failure) gives the other answer.
    pub async fn wait_for_change(&self, had_failure: bool) {
        self.wait_for(|stages| any_is(stages, Stage::Failed) != had_failure).await;
    }

    async fn wait_for(&self, condition: impl FnMut(&BTreeMap<String, Stage>) -> bool) {
        self.stages.subscribe().wait_for(condition).await.ok();
    }

    /// Takes in a listing of the shelf: new names are loading, and those that are gone are
    /// forgotten unless they are served. Only one task may call this.
    pub(super) fn set_names(&self, names: &[String]) -> Arc<BTreeMap<String, Arc<Followed>>> {
        let old = self.followed.load();
        let mut followed = BTreeMap::clone(&old);
        followed.retain(|_, followed| followed.served.load().is_some());
        for name in names {
            followed.insert(name.clone(), old.get(name).cloned().unwrap_or_default());
        }
        self.stages.send_modify(|stages| {
            stages.retain(|name, _| followed.contains_key(name));
            for name in names {
                stages.entry(name.clone()).or_insert(Stage::Loading);
            }
        });
        let followed = Arc::new(followed);
        self.followed.store(followed.clone());
        followed
    }

    /// Moves an index to a stage, if it is at one of those in `from`.
    pub(super) fn advance(&self, name: &str, from: &[Stage], to: Stage) {
        self.stages.send_if_modified(|stages| match stages.get_mut(name) {
            Some(stage) if from.contains(stage) => {
                *stage = to;
                true
            }
            _ => false,
        });
    }
}
