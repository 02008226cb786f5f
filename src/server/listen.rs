//! A server's life: binding its ports, becoming ready, and stopping on a signal.

use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use tokio::signal::unix::{SignalKind, signal};
use tokio_stream::StreamMap;
use tokio_util::sync::CancellationToken;
use tonic::Status;
use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;
use tonic_health::ServingStatus;

use super::connections::{Connections, Listener};
use super::metrics::Metrics;
use super::routes;
use super::shares::Shares;
use super::state::{Config, Indexes, State};
use super::threads::unpin;
use super::visitors::Visitors;
use crate::error::{Error, Result};

/// How long calls get to finish once the server is told to stop.
const GRACE: Duration = Duration::from_secs(3);
/// A quiet HTTP/2 connection is pinged this often, and closed if it does not answer.
const PING_INTERVAL: Duration = Duration::from_secs(60);

/// Listens at the address that `flag` gave, and tells which port that came to.
fn bind(address: SocketAddr, flag: &str) -> Result<(TcpIncoming, SocketAddr)> {
    let cannot_listen =
        |error| Error::Invalid(format!("cannot listen on {address}: {error}; choose another address with {flag}"));
    let incoming = TcpIncoming::bind(address).map_err(cannot_listen)?.with_nodelay(Some(true));
    let bound = incoming.local_addr().map_err(cannot_listen)?;
    Ok((incoming, bound))
}

/// Serves until SIGTERM or SIGINT. `ready` hears the address, and any public one, once the indexes are open.
pub async fn serve(
    indexes: Indexes,
    config: Config,
    ready: impl FnOnce(SocketAddr, Option<SocketAddr>),
) -> Result<(), Status> {
    let invalid = |why: String| Status::from(Error::Invalid(why));
    rayon::ThreadPoolBuilder::new().start_handler(|_| unpin()).build_global().ok();
    let (main, address) = bind(config.listen, "--listen")?;
    let (public, public_address) = config.public_listen.map(|at| bind(at, "--public-listen")).transpose()?.unzip();
    let mut listeners = StreamMap::from_iter([(Listener::Main, main)]);
    listeners.extend(public.map(|public| (Listener::Public, public)));
    let incoming = Connections::new(&config.limits, config.gate.grants()).accept(listeners);
    let mut server = Server::builder()
        .accept_http1(true)
        .max_concurrent_streams(config.limits.connection_streams)
        .http2_keepalive_interval(Some(PING_INTERVAL));
    if let Some(tls) = config.tls.clone() {
        server = server.tls_config(tls).map_err(|error| {
            invalid(format!("cannot use the TLS certificate and key ({error:?}); both must be PEM, and must match"))
        })?;
    }
    let streams = Shares::new("open streams", "--max-streams", config.limits.streams, config.gate.grants());
    let keeper = match &indexes {
        Indexes::Store(store) if config.gate.has_page_token() => Some(&**store),
        _ => None,
    };
    let visitors = Visitors::new(keeper, config.limits.address_rate)?;
    let state = Arc::new(State {
        indexes,
        config,
        metrics: Metrics::new(),
        streams,
        visitors,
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
        let mut ready = Some(ready);
        loop {
            let is_whole = state.is_whole();
            report(if is_whole { ServingStatus::Serving } else { ServingStatus::NotServing }).await;
            if let Some(ready) = ready.take() {
                ready(address, public_address);
            }
            state.wait_for_change(is_whole).await;
        }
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
