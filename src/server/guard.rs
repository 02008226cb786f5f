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
use super::grant::{Grant, Role};
use super::proxy;
use super::reply::{is_grpc, is_grpc_web, refuse};
use super::state::State;

/// The methods to which a client sends a stream of messages.
const CLIENT_STREAMS: [&str; 4] = ["Suggest", "UploadAndReindex", "Restore", "ServerReflectionInfo"];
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

/// Whether a call that needs this role only asks for suggestions.
fn only_asks(path: &str, needed: Role) -> bool {
    needed == Role::Read && is_for_pages(path)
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
        .expose_headers(names(&["grpc-status", "grpc-message"]))
        .max_age(std::time::Duration::from_secs(600))
}

fn is_listed(origins: &[String], origin: &HeaderValue) -> bool {
    origins.iter().any(|listed| listed == "*" || origin == listed.trim_end_matches('/'))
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
    /// Whether all that keeps strangers out is that they cannot reach this machine.
    fn trusts_loopback(&self) -> bool {
        self.config.gate.is_open() && !self.config.is_open_to_all
    }

    /// Whether a browser's request is from a page that may ask: one that is listed, or our own.
    fn allows_page(&self, request: &Request, origin: &HeaderValue) -> bool {
        let host = host(request);
        let is_own =
            origin.to_str().is_ok_and(|origin| origin.split_once("://").is_some_and(|(_, origin)| origin == host));
        is_listed(&self.config.cors, origin) || (is_own && self.allows_host(host, Role::Read))
    }

    /// Any site can point its own name at loopback, so with no tokens the name must be ours.
    fn allows_host(&self, host: &str, needed: Role) -> bool {
        let name = host
            .rsplit_once(':')
            .filter(|_| !host.ends_with(']'))
            .map_or(host, |(name, _)| name)
            .trim_matches(['[', ']']);
        let is_local = name == "localhost" || name.parse().is_ok_and(|address: std::net::IpAddr| address.is_loopback());
        // A proxy in front of the server passes on the name of a site that is listed.
        let is_site =
            |origin: &String| origin.trim_end_matches('/').split_once("://").is_some_and(|(_, site)| site == host);
        is_local || (needed != Role::Admin && self.config.cors.iter().any(is_site)) || !self.trusts_loopback()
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
        } else if origin.is_none() && !is_native && (request.method() != Method::POST || needed != Role::Read) {
            let needed = if is_for_pages(path) { Role::Read } else { Role::Admin };
            if self.allows_host(host(request), needed) {
                return Ok(());
            }
            "a server with no tokens answers this only by a loopback name; ask localhost, or give it --tokens"
        } else {
            return Ok(());
        };
        Err(Status::permission_denied(refusal))
    }

    /// Refuses what is not for strangers, if it came by a way that they may have.
    fn check_way(&self, request: &Request, peer: &Peer, needed: Role) -> Result<(), Status> {
        if only_asks(request.uri().path(), needed) {
            return Ok(());
        }
        if peer.listener == Listener::Public && needed != Role::Record {
            return Err(Status::permission_denied("this address serves only the public routes; ask that of --listen"));
        }
        if self.trusts_loopback()
            && let Some(sign) = proxy::sign(request)
        {
            return Err(Status::permission_denied(format!(
                "a server with no tokens does not answer this through a proxy, which `{sign}` is a sign of; \
                 ask it directly, or give it --tokens"
            )));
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
        if in_url.is_some() && matches!(grant.role, Role::Record | Role::Admin) && !self.config.gate.is_open() {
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
        self.check_way(request, &peer, needed)?;
        self.check_source(request, needed)?;
        let grant = self.grant(request, &peer)?;
        grant.check_time()?;
        grant.spend()?;
        grant.check_role(needed)?;
        if grant.role.is_for_visitors() && request.uri().path() == METRICS {
            return Err(Status::permission_denied("this token is for a site's visitors; use a `read` token"));
        }
        // With no tokens, everyone has the role of an admin.
        let is_public = is_from_page(request) || peer.listener == Listener::Public;
        if needed == Role::Record && grant.role == Role::Admin && is_public {
            return Err(Status::permission_denied(
                "a web page or the public address records only with a `page`, `record` or signed token; see --tokens",
            ));
        }
        if needed != Role::Read {
            self.admin()?;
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
