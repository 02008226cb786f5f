//! The checks that every request passes on its way: where it is from, and what its token allows.

use std::sync::Arc;
use std::time::Instant;

use axum::body::{Body, HttpBody};
use axum::extract::{Request, State as Shared};
use axum::middleware::Next;
use axum::response::Response;
use http::header::{AUTHORIZATION, CONNECTION, CONTENT_TYPE, HOST, ORIGIN, REFERER};
use http::{HeaderName, HeaderValue, Method, Version};
use http_body_util::BodyExt;
use tonic::{Code, Status};
use tower_http::cors::{AllowOrigin, CorsLayer};

use super::api::Route;
use super::bodies::{self, Shape};
use super::connections::{Listener, Peer};
use super::grant::{Grant, NEEDS_ADMIN_TOKEN, Role};
use super::proxy;
use super::reply::{is_grpc, is_grpc_web, refuse};
use super::state::State;

/// The methods to which a client sends a stream of messages.
const CLIENT_STREAMS: [&str; 5] = ["Suggest", "UploadAndReindex", "UploadAndSync", "Restore", "ServerReflectionInfo"];
const ADMIN_SERVICE: &str = "/respell.v1.AdminService/";
const SPELLER_SERVICE: &str = "/respell.v1.SpellerService/";
const METRICS: &str = "/metrics";
/// The names of the indexes, for the built-in page.
pub const PAGE_INDEXES: &str = "/page/indexes";

/// The role that a path needs, or `None` if it needs no token.
fn needed_role(path: &str) -> Option<Role> {
    match path.strip_prefix(ADMIN_SERVICE) {
        Some("RecordSearches") => Some(Role::Record),
        Some(_) => Some(Role::Admin),
        None if path.starts_with(SPELLER_SERVICE) || path == METRICS || path == PAGE_INDEXES => Some(Role::Read),
        None => Route::at(path).map(|route| route.call.role()),
    }
}

/// Whether a page of a listed origin may call a path.
fn is_for_pages(path: &str) -> bool {
    path.starts_with(SPELLER_SERVICE) || Route::at(path).is_some_and(|route| route.call.role() != Role::Admin)
}

/// Whether the public listener serves a path that needs this role.
fn is_public(path: &str, needed: Role) -> bool {
    needed == Role::Record || (needed == Role::Read && is_for_pages(path))
}

/// Whether a host, as a URL has it, is this machine by any resolver.
pub fn is_loopback(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<std::net::IpAddr>();
    host.eq_ignore_ascii_case("localhost") || address.is_ok_and(|address| address.is_loopback())
}

/// Whether a browser made the request for a page. It sends no `Origin` with a GET to the page's own site.
fn is_from_page(request: &Request) -> bool {
    let headers = request.headers();
    headers.contains_key(ORIGIN)
        || headers.contains_key(REFERER)
        || headers.get("sec-fetch-site").is_some_and(|site| site != "none")
}

pub fn cors(origins: Vec<String>) -> CorsLayer {
    let names = |names: &[&'static str]| names.iter().map(|&name| HeaderName::from_static(name)).collect::<Vec<_>>();
    CorsLayer::new()
        .allow_origin(AllowOrigin::predicate(move |origin, request| {
            // A page that loads the element as a module must be let to read it.
            request.uri.path() == "/respell.js" || (is_for_pages(request.uri.path()) && is_listed(&origins, origin))
        }))
        .allow_methods([Method::GET, Method::POST])
        .allow_headers(
            [vec![AUTHORIZATION, CONTENT_TYPE], names(&["x-grpc-web", "x-user-agent", "grpc-timeout"])].concat(),
        )
        .expose_headers(names(&["grpc-status", "grpc-message", "retry-after"]))
        .max_age(std::time::Duration::from_secs(600))
}

fn is_listed(origins: &[String], origin: &HeaderValue) -> bool {
    origins.iter().any(|listed| listed == "*" || origin == listed)
}

fn shape(request: &Request) -> Shape {
    let method = request.uri().path().rsplit('/').next().unwrap_or_default();
    if CLIENT_STREAMS.contains(&method) && !is_grpc_web(request) { Shape::Stream } else { Shape::OneMessage }
}

/// The name that a request calls the server by, with any port.
pub fn host(request: &Request) -> &str {
    let header = request.headers().get(HOST).and_then(|host| host.to_str().ok());
    header.or(request.uri().authority().map(|host| host.as_str())).unwrap_or_default()
}

/// The token of a request's `Authorization` header, or nothing.
fn bearer(request: &Request) -> &str {
    let header = request.headers().get(AUTHORIZATION).and_then(|value| value.to_str().ok()).unwrap_or_default();
    match header.split_once(' ') {
        Some((scheme, token)) if scheme.eq_ignore_ascii_case("bearer") => token.trim(),
        _ => "",
    }
}

impl State {
    /// Whether a browser's request is from a page that may ask: one that is listed, or our own.
    fn allows_page(&self, request: &Request, origin: &HeaderValue) -> bool {
        let host = host(request);
        let is_own =
            origin.to_str().is_ok_and(|origin| origin.split_once("://").is_some_and(|(_, origin)| origin == host));
        is_listed(&self.config.cors, origin) || (is_own && self.allows_host(host, true))
    }

    /// Any site can point its own name at loopback, so where asking needs no token the name must be ours.
    fn allows_host(&self, host: &str, is_for_pages: bool) -> bool {
        let name = host.rsplit_once(':').filter(|_| !host.ends_with(']')).map_or(host, |(name, _)| name);
        // A proxy in front of the server passes on the name of a site that is listed.
        let is_site = |origin: &String| origin.split_once("://").is_some_and(|(_, site)| site == host);
        is_loopback(name)
            || (is_for_pages && self.config.cors.iter().any(is_site))
            || !self.config.gate.is_open_only_to_ask()
    }

    /// Refuses a request by where it is from.
    fn check_source(&self, request: &Request, needed: Role) -> Result<(), Status> {
        let (path, origin) = (request.uri().path(), request.headers().get(ORIGIN));
        let is_native = is_grpc(request) && !is_grpc_web(request) && request.version() == Version::HTTP_2;
        let refusal = if path.starts_with(ADMIN_SERVICE) && (origin.is_some() || !is_native) {
            "the admin service takes only native gRPC, and nothing from a web page"
        } else if needed == Role::Admin && is_from_page(request) {
            "no web page may call this; call it from your own server"
        } else if origin.is_some_and(|origin| !self.allows_page(request, origin)) {
            "pages of this origin may not ask; list it with --cors"
        } else {
            return Ok(());
        };
        Err(Status::permission_denied(refusal))
    }

    /// Refuses what a caller with no token may ask only by some names, or not at all.
    fn check_tokenless(&self, request: &Request) -> Result<(), Status> {
        let path = request.uri().path();
        // Any index may be asked by its name, so the names are not for everyone.
        if path == PAGE_INDEXES {
            return Err(Status::unauthenticated(NEEDS_ADMIN_TOKEN));
        }
        // Only a browser's GET comes without the origin of its page.
        let may_be_a_pages = request.method() != Method::POST && !request.headers().contains_key(ORIGIN);
        if may_be_a_pages && !self.allows_host(host(request), is_for_pages(path)) {
            return Err(Status::permission_denied(
                "a server with no tokens answers this only by a loopback name; ask localhost, or give it --tokens",
            ));
        }
        Ok(())
    }

    /// The grant of a request's token. An address bar can only put one in the URL.
    fn grant(&self, request: &Request, peer: &Peer) -> Result<Arc<Grant>, Status> {
        let parameters = form_urlencoded::parse(request.uri().query().unwrap_or_default().as_bytes());
        // An address bar cannot send a header, and one from a page on another origin costs a round trip.
        let is_read = Route::at(request.uri().path()).is_some_and(|route| route.call.role() == Role::Read);
        let in_url = parameters.filter(|_| is_read).find(|(name, _)| name == "token").map(|(_, token)| token);
        let grant = self.config.gate.grant(in_url.as_deref().unwrap_or_else(|| bearer(request)))?;
        if in_url.is_some()
            && matches!(grant.role, Role::Record | Role::Admin)
            && !self.config.gate.is_tokenless(&grant)
        {
            return Err(Status::permission_denied("only a `read`, `page` or signed token may stand in a URL"));
        }
        if grant.role != Role::Page {
            return Ok(grant);
        }
        let address = proxy::client(peer.address, request.headers(), &self.config.trusted_proxies);
        Ok(Arc::new(self.visitors.grant(&grant, address)))
    }

    /// Gives a request its grant, before any of its body is read.
    fn admit(&self, request: &mut Request, needed: Role) -> Result<(), Status> {
        let peer = Peer::calling(request)?;
        let path = request.uri().path();
        if peer.listener == Listener::Public && !is_public(path, needed) {
            return Err(Status::permission_denied("this address serves only the public routes; ask that of --listen"));
        }
        self.check_source(request, needed)?;
        let grant = self.grant(request, &peer)?;
        grant.check_time()?;
        grant.spend()?;
        if needed != Role::Read {
            self.admin()?;
        }
        let is_from_visitor = is_from_page(request) || peer.listener == Listener::Public;
        if needed == Role::Record && matches!(grant.role, Role::Admin | Role::Anyone) && is_from_visitor {
            return Err(Status::permission_denied(
                "a web page or the public address records only with a `page`, `record` or signed token; see --tokens",
            ));
        }
        grant.check_role(needed)?;
        if grant.role == Role::Anyone {
            self.check_tokenless(request)?;
        }
        if grant.role.is_for_visitors() && path == METRICS {
            return Err(Status::permission_denied("this token is for a site's visitors; use a `read` token"));
        }
        peer.take_place(&grant)?;
        self.watch_body(request, Some(grant.clone()));
        request.extensions_mut().insert(grant);
        Ok(())
    }

    fn watch_body(&self, request: &mut Request, grant: Option<Arc<Grant>>) {
        let body = std::mem::take(request.body_mut());
        *request.body_mut() = bodies::watched(body, shape(request), self.config.limits, grant);
    }
}

/// Answers a request that needs no token. It counts against its connection until its answer ends.
async fn answer_tokenless(state: &State, mut request: Request, next: Next) -> Response {
    let permit = match Peer::calling(&request).and_then(|peer| peer.start_tokenless_call()) {
        Ok(permit) => permit,
        Err(status) => return refuse(&request, status),
    };
    state.watch_body(&mut request, None);
    let holding_permit = move |error: axum::Error| {
        let _held = &permit;
        error
    };
    next.run(request).await.map(|body| Body::new(body.map_err(holding_permit)))
}

/// Says that an HTTP/1 connection ends with a refusal. It must end if some of the body was not read,
/// and a client that is not told would send its next request into it.
pub async fn close_after_refusal(request: Request, next: Next) -> Response {
    let may_be_left_unread = request.version() < Version::HTTP_2 && !request.body().is_end_stream();
    let mut response = next.run(request).await;
    let is_grpc_refusal = response.headers().get("grpc-status").is_some_and(|code| code != "0");
    if may_be_left_unread && (is_grpc_refusal || !response.status().is_success()) {
        response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
    }
    response
}

/// Admits, counts and logs everything but health, reflection and the static files.
pub async fn guard(Shared(state): Shared<Arc<State>>, mut request: Request, next: Next) -> Response {
    let (start, uri) = (Instant::now(), request.uri().clone());
    let Some(needed) = needed_role(uri.path()) else { return answer_tokenless(&state, request, next).await };
    let name =
        Route::at(uri.path()).map_or_else(|| uri.path().rsplit('.').next().unwrap_or_default(), |route| route.path);
    let (response, method) = match state.admit(&mut request, needed) {
        Ok(()) => (next.run(request).await, name),
        Err(status) => (refuse(&request, status), "refused"),
    };
    let grpc_code = response.headers().get("grpc-status").map(|code| Code::from_bytes(code.as_bytes()));
    let code = grpc_code.or(response.extensions().get().copied()).unwrap_or(if response.status().is_success() {
        Code::Ok
    } else {
        Code::Unimplemented
    });
    // A path that leads nowhere is the caller's own text, and must not become a label.
    let method = if code == Code::Unimplemented { "unknown" } else { method };
    state.metrics.observe(method, code, start.elapsed());
    if needed == Role::Admin {
        tracing::info!(method, ?code, "admin call");
    } else {
        tracing::debug!(method, ?code, microseconds = start.elapsed().as_micros() as u64, "call");
    }
    response
}
