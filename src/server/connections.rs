//! Accepts connections, caps their number, and closes silent ones.
//!
//! A connection is a *stranger* until the gate admits one of its calls, and then takes a place
//! from that token's share. Strangers use the places that are free and a few spare ones. When
//! those run out the oldest stranger is closed, so that holding connections keeps nobody out.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, IoSlice};
use std::net::{IpAddr, Ipv4Addr};
use std::pin::Pin;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Sleep, sleep};
use tokio_stream::{Stream, StreamExt, StreamMap};
use tokio_util::sync::CancellationToken;
use tonic::Status;
use tonic::transport::server::{Connected, TcpIncoming, TlsConnectInfo};

use super::grant::Grant;
use super::limits::Limits;
use super::shares::{Permit, Shares};

/// Connections past the limit, on which a full server answers probes and says that it is full.
const SPARE_CONNECTIONS: usize = 64;
/// File descriptors that connections leave for the store, sources and temporary files.
const KEPT_DESCRIPTORS: usize = 128;
/// Calls that need no token, under way on one connection.
const MOST_TOKENLESS_CALLS: usize = 32;
/// A failure to accept lasts until something is closed, so trying again at once would spin.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
/// A trouble that lasts is logged this often.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

/// Which of the server's addresses a connection came to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Listener {
    Main,
    /// It serves only what a site's visitors may call.
    Public,
}

pub struct Connections {
    limit: usize,
    stall: Duration,
    places: Arc<Shares>,
    /// What closes each stranger, by its order of arrival.
    strangers: Mutex<BTreeMap<u64, CancellationToken>>,
}

/// Raises the process's limit on open files to fit `wanted` connections, and gives how many fit.
fn fit_to_descriptors(wanted: usize) -> usize {
    let others = SPARE_CONNECTIONS + KEPT_DESCRIPTORS;
    let (needed, Rlimit { current, maximum }) = ((wanted + others) as u64, getrlimit(Resource::Nofile));
    if current.is_some_and(|current| current < needed) {
        let raised = needed.min(maximum.unwrap_or(needed));
        setrlimit(Resource::Nofile, Rlimit { current: Some(raised), maximum }).ok();
    }
    match getrlimit(Resource::Nofile).current {
        Some(files) if files < needed => {
            let fitting = (files as usize).saturating_sub(others).max(files as usize / 4);
            let fitting = fitting.min(wanted);
            tracing::warn!("the limit of {files} open files leaves room for {fitting} connections; raise `ulimit -n`");
            fitting
        }
        _ => wanted,
    }
}

/// Keeps a trouble that repeats from filling the log.
#[derive(Default)]
struct LastLogged(Option<Instant>);

impl LastLogged {
    fn is_due(&mut self) -> bool {
        let is_due = self.0.is_none_or(|last| last.elapsed() >= LOG_INTERVAL);
        if is_due {
            self.0 = Some(Instant::now());
        }
        is_due
    }
}

impl Connections {
    pub fn new(limits: &Limits, tokens: usize) -> Arc<Self> {
        let limit = fit_to_descriptors(limits.connections);
        let places = Shares::new("connections", "--max-connections", limit, tokens);
        Arc::new(Self { limit, stall: limits.stall, places, strangers: Mutex::default() })
    }

    fn strangers(&self) -> MutexGuard<'_, BTreeMap<u64, CancellationToken>> {
        self.strangers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn accept(
        self: Arc<Self>,
        mut incoming: StreamMap<Listener, TcpIncoming>,
    ) -> impl Stream<Item = io::Result<Connection>> {
        let (mut failure, mut crowding, mut number) = (LastLogged::default(), LastLogged::default(), 0);
        async_stream::stream! {
            while let Some((listener, accepted)) = incoming.next().await {
                match accepted {
                    Ok(socket) => {
                        if self.make_room() && crowding.is_due() {
                            tracing::warn!(
                                "over the limit of {} connections, so the oldest with no admitted call are being \
                                 closed; raise --max-connections",
                                self.limit
                            );
                        }
                        number += 1;
                        yield Ok(Connection::new(socket, listener, self.clone(), number));
                    }
                    Err(error) if matches!(error.kind(), ErrorKind::ConnectionAborted | ErrorKind::ConnectionReset) => {}
                    Err(error) => {
                        if failure.is_due() {
                            tracing::error!(
                                "cannot accept connections: {error}; raise `ulimit -n`, or lower --max-connections"
                            );
                        }
                        sleep(ACCEPT_PAUSE).await;
                    }
                }
            }
        }
    }

    /// Closes the oldest stranger if one more would not fit, and tells whether it did.
    fn make_room(&self) -> bool {
        let mut strangers = self.strangers();
        if strangers.len() + self.places.taken() < self.limit + SPARE_CONNECTIONS {
            return false;
        }
        if let Some((_, closing)) = strangers.pop_first() {
            closing.cancel();
        }
        true
    }
}

/// What the calls of one connection share.
pub struct Peer {
    pub address: IpAddr,
    pub listener: Listener,
    connections: Arc<Connections>,
    number: u64,
    has_called: AtomicBool,
    place: OnceLock<Permit>,
    tokenless_calls: Arc<Semaphore>,
}

impl Peer {
    /// The peer that a request came from, which from now on does not count as silent.
    pub fn calling<B>(request: &http::Request<B>) -> Result<Arc<Self>, Status> {
        let extensions = request.extensions();
        let over_tls = || extensions.get::<TlsConnectInfo<Arc<Self>>>().map(TlsConnectInfo::get_ref);
        let peer = extensions.get::<Arc<Self>>().or_else(over_tls);
        let peer = peer.ok_or_else(|| Status::internal("the request came by no connection; please report this"))?;
        peer.has_called.store(true, Relaxed);
        Ok(peer.clone())
    }

    /// Gives the connection a place from the token's share, unless it has one.
    pub fn take_place(&self, grant: &Grant) -> Result<(), Status> {
        if self.place.get().is_none() {
            // The lock keeps two first calls from asking for a place each.
            let mut strangers = self.connections.strangers();
            if self.place.get().is_none() {
                self.place.set(self.connections.places.take(grant)?).ok();
                strangers.remove(&self.number);
            }
        }
        Ok(())
    }

    pub fn start_tokenless_call(&self) -> Result<OwnedSemaphorePermit, Status> {
        self.tokenless_calls.clone().try_acquire_owned().map_err(|_| {
            Status::resource_exhausted(format!(
                "over the limit of {MOST_TOKENLESS_CALLS} calls with no token on one connection; finish some first"
            ))
        })
    }
}

/// A socket that fails once the server has given up on it. It lies under TLS, so a handshake has
/// the same time as the rest of the way to a first call.
pub struct Connection {
    socket: TcpStream,
    peer: Arc<Peer>,
    /// Finishes when the connection is to be closed, and is `None` from then on.
    end: Option<Pin<Box<dyn Future<Output = ()> + Send>>>,
    /// Runs while the client takes none of what is written to it.
    blocked: Option<Pin<Box<Sleep>>>,
}

impl Connection {
    fn new(socket: TcpStream, listener: Listener, connections: Arc<Connections>, number: u64) -> Self {
        let closing = CancellationToken::new();
        connections.strangers().insert(number, closing.clone());
        let peer = Arc::new(Peer {
            // Only a socket that is closed already has no address.
            address: socket.peer_addr().map_or(Ipv4Addr::UNSPECIFIED.into(), |address| address.ip()),
            listener,
            connections,
            number,
            has_called: AtomicBool::new(false),
            place: OnceLock::new(),
            tokenless_calls: Arc::new(Semaphore::new(MOST_TOKENLESS_CALLS)),
        });
        let watched = peer.clone();
        let end = async move {
            closing.run_until_cancelled(sleep(watched.connections.stall)).await;
            if watched.has_called.load(Relaxed) {
                closing.cancelled().await;
            }
        };
        Self { socket, peer, end: Some(Box::pin(end)), blocked: None }
    }

    /// Waits, beside a socket that is not ready, for the connection's end.
    fn poll_end<T>(&mut self, context: &mut Context<'_>) -> Poll<io::Result<T>> {
        if let Some(end) = &mut self.end {
            ready!(end.as_mut().poll(context));
            self.end = None;
        }
        Poll::Ready(Err(ErrorKind::TimedOut.into()))
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.peer.connections.strangers().remove(&self.peer.number);
    }
}

impl Connected for Connection {
    type ConnectInfo = Arc<Peer>;

    fn connect_info(&self) -> Arc<Peer> {
        self.peer.clone()
    }
}

impl AsyncRead for Connection {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context<'_>, out: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        match Pin::new(&mut self.socket).poll_read(context, out) {
            Poll::Pending => self.poll_end(context),
            read => read,
        }
    }
}

impl AsyncWrite for Connection {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.socket).poll_write_vectored(context, slices);
        if written.is_ready() {
            self.blocked = None;
            return written;
        }
        let stall = self.peer.connections.stall;
        if self.blocked.get_or_insert_with(|| Box::pin(sleep(stall))).as_mut().poll(context).is_ready() {
            self.end = None;
        }
        self.poll_end(context)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket).poll_shutdown(context)
    }
}
