//! What a running server holds: its configuration and its indexes, and their upkeep.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use ipnet::IpNet;
use tokio_util::sync::CancellationToken;
use tonic::Status;
use tonic::transport::ServerTlsConfig;

use super::admin::Admin;
use super::gate::Gate;
use super::grant::Grant;
use super::limits::Limits;
use super::metrics::{Metrics, index_metrics, snapshot_metrics};
use super::shares::Shares;
use super::threads::{Priority, background, blocking};
use super::visitors::Visitors;
use crate::error::Result;
use crate::index::{Figures, Store};
use crate::replica::{Replica, follow};
use crate::speller::Speller;

/// With more indexes than this, each is opened by its first query.
const MOST_PRELOADED: usize = 16;

/// Where the indexes are.
#[derive(Clone)]
pub enum Indexes {
    Store(Arc<Store>),
    Replica(Arc<Replica>),
}

pub struct Config {
    pub listen: SocketAddr,
    /// A second address, which serves only what a site's visitors may call.
    pub public_listen: Option<SocketAddr>,
    /// Whose `X-Forwarded-For` is believed.
    pub trusted_proxies: Vec<IpNet>,
    pub gate: Gate,
    pub tls: Option<ServerTlsConfig>,
    /// The origins of web pages that may ask for suggestions, as browsers write them, or `*`.
    pub cors: Vec<String>,
    pub allowed_paths: Vec<PathBuf>,
    pub limits: Limits,
    pub log_queries: bool,
    /// Whether the built-in page is the demo's shop.
    pub is_demo: bool,
}

/// What all handlers share.
pub struct State {
    pub indexes: Indexes,
    pub config: Config,
    pub metrics: Metrics,
    pub streams: Arc<Shares>,
    pub visitors: Visitors,
    pub is_ready: AtomicBool,
    pub stopping: CancellationToken,
}

impl State {
    pub async fn speller(&self, name: &str) -> Result<Arc<Speller>, Status> {
        match &self.indexes {
            Indexes::Replica(replica) => Ok(replica.speller(name)?),
            Indexes::Store(store) => match store.ready_speller(name) {
                Some(speller) => Ok(speller),
                None => {
                    let (store, name) = (store.clone(), name.to_owned());
                    blocking(move || store.speller(&name)).await
                }
            },
        }
    }

    /// The admin service, which a replica does not have.
    pub fn admin(&self) -> Result<Admin, Status> {
        let Indexes::Store(store) = &self.indexes else {
            return Err(Status::failed_precondition("this server is a read-only replica; send changes to the writer"));
        };
        let (paths, stall) = (self.config.allowed_paths.clone(), self.config.limits.stall);
        Ok(Admin::new(store.clone(), Some(paths), Some(stall), self.stopping.clone()))
    }

    /// The names of the indexes that a token is good for.
    pub async fn names(&self, grant: &Grant) -> Result<Vec<String>, Status> {
        let mut names = match self.indexes.clone() {
            Indexes::Store(store) => blocking(move || store.names()).await?,
            Indexes::Replica(replica) => replica.health().into_iter().map(|health| health.index).collect(),
        };
        names.retain(|name| grant.index(name).is_ok());
        Ok(names)
    }

    pub async fn metrics_text(&self, grant: &Grant) -> Result<String, Status> {
        let names = self.names(grant).await?.into_iter();
        let ((indexes, bytes), figures, snapshots) = match self.indexes.clone() {
            Indexes::Store(store) => {
                let open = store.open_indexes();
                // A damaged index has no lines, and the others keep theirs.
                let of_index = move |name: String| store.figures(&name).ok().map(|figures| (name, figures));
                (open, blocking(move || Ok(names.filter_map(of_index).collect())).await?, String::new())
            }
            Indexes::Replica(replica) => {
                let of_index = |name: String| {
                    let documents = replica.speller(&name).ok().map(|held| held.snapshot().kinds().corpus().entries());
                    (name, Figures { documents, synced: None })
                };
                (replica.open_indexes(), names.map(of_index).collect(), snapshot_metrics(&replica, grant))
            }
        };
        Ok(index_metrics(figures) + &snapshots + &self.metrics.text(indexes, bytes, self.streams.taken()))
    }

    /// Opens the indexes that the first queries will want.
    pub async fn warm_up(&self) -> Result<(), Status> {
        match self.indexes.clone() {
            Indexes::Replica(replica) => replica.wait_for_first().await,
            Indexes::Store(store) => {
                let names = blocking(move || store.names()).await?;
                if names.is_empty() {
                    tracing::warn!("the store has no index yet; build one with `respell index --server URL`");
                }
                for name in names.iter().filter(|name| names.len() <= MOST_PRELOADED || *name == "default") {
                    // The others must still answer, and an admin be able to mend this one.
                    if let Err(status) = self.speller(name).await {
                        tracing::error!(index = name, "cannot open an index: {}", status.message());
                    }
                }
            }
        }
        tokio::task::spawn_blocking(crate::evidence::english::prepare).await.ok();
        Ok(())
    }

    /// Whether a server that has warmed up can answer for all of its indexes.
    pub fn is_whole(&self) -> bool {
        match &self.indexes {
            Indexes::Replica(replica) => !replica.has_failure(),
            Indexes::Store(_) => true,
        }
    }

    /// Waits until [`is_whole`](Self::is_whole) gives the other answer.
    pub async fn wait_for_change(&self, was_whole: bool) {
        match &self.indexes {
            Indexes::Replica(replica) => replica.wait_for_change(!was_whole).await,
            Indexes::Store(_) => std::future::pending().await,
        }
    }

    /// Folds changes, or follows published snapshots, for as long as it is polled.
    pub async fn maintain(&self) {
        let store = match &self.indexes {
            Indexes::Replica(replica) => return follow(replica).await,
            Indexes::Store(store) => store,
        };
        loop {
            tokio::time::sleep(Duration::from_secs(1)).await;
            if let Err(status) = fold_what_is_due(store.clone()).await
                && status.code() != tonic::Code::Aborted
            {
                tracing::error!("could not fold live changes, which stay in the journal: {}", status.message());
                tokio::time::sleep(Duration::from_secs(30)).await;
            }
        }
    }
}

async fn fold_what_is_due(store: Arc<Store>) -> Result<(), Status> {
    let asked = store.clone();
    let due = blocking(move || Ok(asked.due_for_folding())).await?;
    if due.is_empty() {
        return Ok(());
    }
    background(Priority::Low, move |_| due.iter().map(|name| store.fold_unasked(name)).fold(Ok(()), Result::and)).await
}
