//! Keeping a replica up with its shelf. Each index has its own task, so none waits for another.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::SystemTime;

use tokio::sync::Semaphore;
use tokio::task::{AbortHandle, JoinSet};

use super::latest::{Latest, hash, manifest_of};
use super::serving::{Followed, Replica, Served, Stage};
use crate::error::{Error, Result};
use crate::index::open_snapshot;

/// A snapshot that was damaged or refused is fetched again only once in this many looks.
const PATIENCE: u32 = 30;
/// This keeps a shelf of thousands of indexes from using up the file descriptors.
const MOST_REFRESHES_AT_ONCE: usize = 64;
/// While an index is opened it is in memory twice, as the old snapshot and as the new.
const MOST_OPENINGS_AT_ONCE: usize = 4;

struct Turns {
    to_refresh: Semaphore,
    to_open: Semaphore,
}

/// Looks for new snapshots for as long as it is polled. No failure takes an index away.
pub async fn follow(replica: &Arc<Replica>) {
    let turns = Arc::new(Turns {
        to_refresh: Semaphore::new(MOST_REFRESHES_AT_ONCE),
        to_open: Semaphore::new(MOST_OPENINGS_AT_ONCE),
    });
    let (mut tasks, mut running) = (JoinSet::new(), HashMap::<String, AbortHandle>::new());
    loop {
        match replica.shelf.names().await {
            Ok(names) => {
                let followed = replica.set_names(&names);
                for (_, task) in running.extract_if(|name, _| !followed.contains_key(name)) {
                    task.abort();
                }
                for name in names {
                    running.entry(name).or_insert_with_key(|name| {
                        let follower = Follower {
                            replica: replica.clone(),
                            turns: turns.clone(),
                            name: name.clone(),
                            followed: followed[name].clone(),
                            partial: Partial::default(),
                            rejected: None,
                        };
                        tasks.spawn(follower.run())
                    });
                }
            }
            Err(error) => {
                replica.failed_listings.fetch_add(1, Relaxed);
                tracing::warn!("{error}");
            }
        }
        while tasks.try_join_next().is_some() {}
        tokio::time::sleep(replica.interval).await;
    }
}

/// As much of an archive as has come, which the next look goes on from.
#[derive(Default)]
struct Partial {
    xxh3: String,
    bytes: Vec<u8>,
}

/// An archive that came whole and could not be used.
struct Rejected {
    file: String,
    looks_since: u32,
}

/// The task of one index.
struct Follower {
    replica: Arc<Replica>,
    turns: Arc<Turns>,
    name: String,
    followed: Arc<Followed>,
    partial: Partial,
    rejected: Option<Rejected>,
}

impl Follower {
    async fn run(mut self) {
        loop {
            if let Err(error) = self.refresh().await {
                self.followed.failed_refreshes.fetch_add(1, Relaxed);
                self.replica.advance(&self.name, &[Stage::Loading], Stage::Failed);
                if self.followed.served.load().is_some() {
                    tracing::warn!(index = self.name, "keeping the last good snapshot: {error}");
                } else {
                    tracing::warn!(index = self.name, "cannot load the index: {error}");
                }
            }
            tokio::time::sleep(self.replica.interval).await;
        }
    }

    async fn refresh(&mut self) -> Result<()> {
        let (replica, turns) = (self.replica.clone(), self.turns.clone());
        let _turn = turns.to_refresh.acquire().await;
        let Some(pointer) = replica.shelf.pointer(&self.name).await? else {
            replica.advance(&self.name, &[Stage::Loading, Stage::Failed], Stage::Unpublished);
            return Ok(());
        };
        replica.advance(&self.name, &[Stage::Unpublished], Stage::Loading);
        let place = replica.shelf.place(&self.name);
        let latest = pointer.latest().ok_or_else(|| damaged(&format!("{place}/LATEST")))?;

        let current = self.followed.served.load_full();
        if let Some(current) = current.as_deref().filter(|current| current.xxh3 == latest.xxh3) {
            // The same snapshot, published again, shows that it is still the writer's state.
            let renewed =
                Served { published: pointer.written, epoch: current.epoch.max(latest.epoch), ..current.clone() };
            self.followed.served.store(Some(Arc::new(renewed)));
            return Ok(());
        }
        if let Some(rejected) = &mut self.rejected
            && rejected.file == latest.file
            && rejected.looks_since < PATIENCE
        {
            rejected.looks_since += 1;
            self.followed.failed_refreshes.fetch_add(1, Relaxed);
            return Ok(());
        }

        if self.partial.xxh3 != latest.xxh3 {
            self.partial = Partial { xxh3: latest.xxh3.clone(), bytes: Vec::new() };
        }
        replica.shelf.download(&self.name, &latest.file, &mut self.partial.bytes).await?;
        let (archive, file) = (std::mem::take(&mut self.partial).bytes, latest.file.clone());
        self.rejected = Some(Rejected { file: file.clone(), looks_since: 0 });

        let _turn_to_open = turns.to_open.acquire().await;
        let origin = format!("{place}/{file}");
        let if_it_panics = damaged(&origin);
        let opening = move || open(&archive, &origin, latest, pointer.written, current.as_deref());
        let served = tokio::task::spawn_blocking(opening).await.map_err(|_| if_it_panics)??;
        self.rejected = None;
        self.followed.served.store(Some(Arc::new(served)));
        replica.advance(&self.name, &[Stage::Loading, Stage::Failed], Stage::Served);
        tracing::info!(index = self.name, snapshot = file, "serving a new snapshot");
        Ok(())
    }
}

fn damaged(what: &str) -> Error {
    Error::Unavailable(format!("{what} is damaged; publish the index again"))
}

/// Opens an archive, unless it is damaged or a step back from the `current` one.
fn open(
    archive: &[u8],
    origin: &str,
    latest: Latest,
    published: SystemTime,
    current: Option<&Served>,
) -> Result<Served> {
    if hash(archive) != latest.xxh3 {
        return Err(damaged(origin));
    }
    let manifest = manifest_of(archive, Path::new(origin))?;
    if let Some(current) = current
        && latest.epoch <= current.epoch
        && let Some(why) = manifest.history.step_back(manifest.folded, &current.position)
    {
        return Err(Error::Invalid(format!(
            "refusing to go back to {origin}: {why}; if that is meant, publish it with --allow-rollback"
        )));
    }
    Ok(Served {
        speller: Arc::new(open_snapshot(archive, Path::new(origin))?),
        xxh3: latest.xxh3,
        position: manifest.history.position(manifest.folded),
        epoch: latest.epoch.max(current.map_or(0, |current| current.epoch)),
        published,
    })
}
