//! gRPC, gRPC-Web and HTTP on one port. Handlers check, delegate and convert; there is no
//! spelling here.

pub mod admin;
pub mod convert;
mod gate;
mod metrics;
mod reindex;
mod routes;
mod speller;
mod threads;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tonic::Status;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Server, ServerTlsConfig};
use tonic_health::ServingStatus;

pub use self::gate::{Gate, Grant};
use self::metrics::Metrics;
pub use self::threads::pin_workers;
use self::threads::{background, blocking, step_back};
use crate::correct::Speller;
use crate::error::{Error, Result};
use crate::index::Store;
use crate::replica::Replica;

/// The largest message to each service, in bytes.
pub const LARGEST_QUERY_MESSAGE: usize = 1 << 20;
pub const LARGEST_ADMIN_MESSAGE: usize = 64 << 20;
/// With more indexes than this, each is opened by its first query.
const MOST_PRELOADED: usize = 16;
/// How long calls get to finish once the server is told to stop.
const GRACE: Duration = Duration::from_secs(3);

/// Where the indexes are.
#[derive(Clone)]
pub enum Indexes {
    Store(Arc<Store>),
    Replica(Arc<Replica>),
}

pub struct Config {
    pub listen: SocketAddr,
    pub gate: Gate,
    pub tls: Option<ServerTlsConfig>,
    /// The origins of web pages that may ask for suggestions, or `*`.
    pub cors: Vec<String>,
    /// Whether to answer without tokens off loopback.
    pub is_open_to_all: bool,
    pub allowed_paths: Vec<PathBuf>,
    pub max_streams: usize,
    pub log_queries: bool,
}

/// What all handlers share.
struct State {
    indexes: Indexes,
    config: Config,
    metrics: Metrics,
    streams: Arc<Semaphore>,
    is_ready: AtomicBool,
    stopping: CancellationToken,
}

impl State {
    async fn speller(&self, name: &str) -> Result<Arc<Speller>, Status> {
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

    /// Opens the indexes that the first queries will want.
    async fn warm_up(&self) -> Result<(), Status> {
        match self.indexes.clone() {
            Indexes::Replica(replica) => replica.wait_for_first().await,
            Indexes::Store(store) => {
                blocking(move || {
                    let names = store.names()?;
                    if names.is_empty() {
                        tracing::warn!("the store has no index yet; build one with `respell index --server URL`");
                    }
                    let mut first = names.iter().filter(|name| names.len() <= MOST_PRELOADED || *name == "default");
                    first.try_for_each(|name| store.speller(name).map(drop))
                })
                .await?;
            }
        }
        Ok(())
    }

    /// Folds changes, or follows published snapshots, for as long as it is polled.
    async fn maintain(&self) {
        let store = match &self.indexes {
            Indexes::Replica(replica) => return replica.follow().await,
            Indexes::Store(store) => store,
        };
        loop {
            tokio::time::sleep(Duration::from_secs(1)).await;
            let store = store.clone();
            let folded = background(true, move || {
                store.due_for_folding().iter().map(|name| store.fold(name)).fold(Ok(()), Result::and)
            });
            if let Err(status) = folded.await
                && status.code() != tonic::Code::Aborted
            {
                tracing::error!("could not fold live changes, which stay in the journal: {}", status.message());
                tokio::time::sleep(Duration::from_secs(30)).await;
            }
        }
    }
}

/// Serves until SIGTERM or SIGINT. `ready` hears the address once the indexes are open.
pub async fn serve(indexes: Indexes, mut config: Config, ready: impl FnOnce(SocketAddr)) -> Result<(), Status> {
    let invalid = |why: String| Status::from(Error::Invalid(why));
    rayon::ThreadPoolBuilder::new().start_handler(|_| step_back()).build_global().ok();
    let cannot_listen =
        |error| invalid(format!("cannot listen on {}: {error}; choose another address with --listen", config.listen));
    let incoming = TcpIncoming::bind(config.listen).map_err(cannot_listen)?.with_nodelay(Some(true));
    let address = incoming.local_addr().map_err(cannot_listen)?;
    let mut server = Server::builder().accept_http1(true).http2_keepalive_interval(Some(Duration::from_secs(60)));
    if let Some(tls) = config.tls.take() {
        server = server.tls_config(tls).map_err(|error| {
            invalid(format!("cannot use the TLS certificate and key ({error:?}); both must be PEM, and must match"))
        })?;
    }
    let streams = Arc::new(Semaphore::new(config.max_streams.min(Semaphore::MAX_PERMITS)));
    let state = Arc::new(State {
        indexes,
        config,
        metrics: Metrics::new(),
        streams,
        is_ready: AtomicBool::new(false),
        stopping: CancellationToken::new(),
    });
    let (reporter, health) = tonic_health::server::health_reporter();
    let report = async |status| {
        state.is_ready.store(status == ServingStatus::Serving, Relaxed);
        for service in ["", "respell.v1.SpellerService", "respell.v1.AdminService"] {
            reporter.set_service_status(service, status).await;
        }
    };
    report(ServingStatus::NotServing).await;
    reporter.set_service_status("liveness", ServingStatus::Serving).await;

    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    let routes = routes::routes(&state, health)?;
    let serving =
        tokio::spawn(server.serve_with_incoming_shutdown(routes, incoming, state.stopping.clone().cancelled_owned()));
    let start = async {
        state.warm_up().await?;
        report(ServingStatus::Serving).await;
        ready(address);
        std::future::pending().await
    };
    let outcome = tokio::select! {
        failed = start => failed,
        () = state.maintain() => Ok(()),
        _ = terminate.recv() => Ok(()),
        _ = interrupt.recv() => Ok(()),
    };
    tracing::info!("stopping");
    report(ServingStatus::NotServing).await;
    state.stopping.cancel();
    tokio::time::timeout(GRACE, serving).await.ok();
    outcome
}
