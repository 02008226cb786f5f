//! Which path leads where, and the checks that every request passes on its way.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use axum::body::Body;
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, Request, State as Shared};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Json, Router};
use bytes::Bytes;
use http::header::{AUTHORIZATION, CONTENT_SECURITY_POLICY, CONTENT_TYPE, HOST, ORIGIN};
use http::{HeaderName, HeaderValue, Method, StatusCode, Version};
use http_body_util::BodyExt;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tonic::service::{LayerExt, Routes};
use tonic::{Code, Status};
use tonic_health::pb::health_server::{Health, HealthServer};
use tonic_web::GrpcWebLayer;
use tower_http::cors::{AllowOrigin, CorsLayer};

use super::admin::Admin;
use super::bodies::{self, Shape};
use super::connections::Peer;
use super::gate::Grant;
use super::speller::SpellerApi;
use super::state::{Indexes, State};
use crate::proto::speller_service_server::SpellerServiceServer;

/// The largest query message or HTTP body, in bytes.
const LARGEST_QUERY_MESSAGE: usize = 1 << 20;
/// The largest message to health and reflection, which need no token and take only a name.
const LARGEST_TOKENLESS_MESSAGE: usize = 4 << 10;
/// The methods to which a client sends a stream of messages.
const CLIENT_STREAMS: [&str; 4] = ["Suggest", "UploadAndReindex", "Restore", "ServerReflectionInfo"];
const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
const PAGE: [(&str, &str, &str); 3] = [
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    ("/page.css", "text/css; charset=utf-8", include_str!("page/page.css")),
    ("/page.js", "text/javascript; charset=utf-8", include_str!("page/page.js")),
];

pub(super) fn routes(state: &Arc<State>, health: HealthServer<impl Health>) -> Result<Router, Status> {
    let reflection = || {
        let builder = tonic_reflection::server::Builder::configure().register_encoded_file_descriptor_set(DESCRIPTORS);
        builder.register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let broken = |error: tonic_reflection::server::Error| Status::internal(error.to_string());
    let speller = SpellerServiceServer::new(SpellerApi(state.clone())).max_decoding_message_size(LARGEST_QUERY_MESSAGE);
    let mut grpc = Routes::new(GrpcWebLayer::new().named_layer(speller))
        .add_service(health.max_decoding_message_size(LARGEST_TOKENLESS_MESSAGE))
        .add_service(reflection().build_v1().map_err(broken)?.max_decoding_message_size(LARGEST_TOKENLESS_MESSAGE))
        .add_service(
            reflection().build_v1alpha().map_err(broken)?.max_decoding_message_size(LARGEST_TOKENLESS_MESSAGE),
        );
    if let Indexes::Store(store) = &state.indexes {
        grpc = grpc.add_service(Admin::service(
            store.clone(),
            Some(state.config.allowed_paths.clone()),
            Some(state.config.limits.stall),
            state.stopping.clone(),
        ));
    }

    type Asked = Result<Bytes, BytesRejection>;
    let correct = async |Shared(state): Shared<Arc<State>>, Extension(grant): Extension<Arc<Grant>>, body: Asked| {
        json(body, async |request| state.correct(&grant, request).await).await
    };
    let complete = async |Shared(state): Shared<Arc<State>>, Extension(grant): Extension<Arc<Grant>>, body: Asked| {
        json(body, async |request| state.complete(&grant, request).await).await
    };
    let metrics = async |Shared(state): Shared<Arc<State>>, Extension(grant): Extension<Arc<Grant>>| {
        ([(CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], state.metrics_text(&grant))
    };
    let ready = async |Shared(state): Shared<Arc<State>>| match state.is_ready.load(Relaxed) {
        true => (StatusCode::OK, "ready\n"),
        false => (StatusCode::SERVICE_UNAVAILABLE, "not ready\n"),
    };
    let mut web = Router::new()
        .route("/v1/correct", post(correct))
        .route("/v1/complete", post(complete))
        .route("/metrics", get(metrics))
        .route("/healthz", get(async || "alive\n"))
        .route("/readyz", get(ready));
    for (path, kind, text) in PAGE {
        let policy = "default-src 'self'; img-src data:; frame-ancestors 'none'";
        web = web.route(path, get(async move || ([(CONTENT_TYPE, kind), (CONTENT_SECURITY_POLICY, policy)], text)));
    }
    let web = web.layer(DefaultBodyLimit::max(LARGEST_QUERY_MESSAGE)).with_state(state.clone());
    let unknown = async |request: Request| match is_grpc(&request) {
        true => Status::unimplemented("no such method").into_http(),
        false => (StatusCode::NOT_FOUND, "not found\n").into_response(),
    };
    let all = grpc.into_axum_router().merge(web).fallback(unknown);
    Ok(all.layer(from_fn_with_state(state.clone(), guard)).layer(cors(state.config.cors.clone())))
}

fn cors(origins: Vec<String>) -> CorsLayer {
    let names = |names: &[&'static str]| names.iter().map(|&name| HeaderName::from_static(name)).collect::<Vec<_>>();
    CorsLayer::new()
        .allow_origin(AllowOrigin::predicate(move |origin, request| {
            is_query(request.uri.path()) && is_listed(&origins, origin)
        }))
        .allow_methods([Method::POST])
        .allow_headers(
            [vec![AUTHORIZATION, CONTENT_TYPE], names(&["x-grpc-web", "x-user-agent", "grpc-timeout"])].concat(),
        )
        .expose_headers(names(&["grpc-status", "grpc-message"]))
        .max_age(std::time::Duration::from_secs(600))
}

fn is_listed(origins: &[String], origin: &HeaderValue) -> bool {
    origins.iter().any(|listed| listed == "*" || origin == listed.trim_end_matches('/'))
}

fn is_query(path: &str) -> bool {
    path.starts_with("/v1/") || path.starts_with("/respell.v1.SpellerService/")
}

fn is_grpc(request: &Request) -> bool {
    request.headers().get(CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(b"application/grpc"))
}

fn is_grpc_web(request: &Request) -> bool {
    request.headers().get(CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(b"application/grpc-web"))
}

fn shape(request: &Request) -> Shape {
    let method = request.uri().path().rsplit('/').next().unwrap_or_default();
    if CLIENT_STREAMS.contains(&method) && !is_grpc_web(request) { Shape::Stream } else { Shape::OneMessage }
}

/// The name that a request calls the server by, with any port.
fn host(request: &Request) -> &str {
    let header = request.headers().get(HOST).and_then(|host| host.to_str().ok());
    header.or(request.uri().authority().map(|host| host.as_str())).unwrap_or_default()
}

/// Answers a JSON body with JSON.
async fn json<In: DeserializeOwned, Out: Serialize>(
    body: Result<Bytes, BytesRejection>,
    answer: impl AsyncFnOnce(In) -> Result<Out, Status>,
) -> Response {
    let outcome = async {
        let body = body.map_err(|rejection| match Status::try_from_error(rejection.into()) {
            Ok(status) if matches!(status.code(), Code::DeadlineExceeded | Code::ResourceExhausted) => status,
            _ => Status::out_of_range(format!(
                "the body is cut short, or over the limit of {LARGEST_QUERY_MESSAGE} bytes"
            )),
        })?;
        answer(
            serde_json::from_slice(&body)
                .map_err(|error| Status::invalid_argument(format!("the body is not this call's JSON: {error}")))?,
        )
        .await
    };
    outcome.await.map_or_else(|status| refusal(&status), |answer| Json(answer).into_response())
}

fn refusal(status: &Status) -> Response {
    let http = match status.code() {
        Code::InvalidArgument => StatusCode::BAD_REQUEST,
        Code::Unauthenticated => StatusCode::UNAUTHORIZED,
        Code::PermissionDenied => StatusCode::FORBIDDEN,
        Code::NotFound => StatusCode::NOT_FOUND,
        Code::DeadlineExceeded => StatusCode::REQUEST_TIMEOUT,
        Code::OutOfRange => StatusCode::PAYLOAD_TOO_LARGE,
        Code::ResourceExhausted => StatusCode::TOO_MANY_REQUESTS,
        Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        _ => StatusCode::INTERNAL_SERVER_ERROR,
    };
    (http, Extension(status.code()), Json(crate::convert::refusal(status))).into_response()
}

/// Refuses a request in the protocol that it came by.
fn refuse(request: &Request, status: Status) -> Response {
    if !is_grpc(request) {
        return refusal(&status);
    }
    let mut response: Response = status.into_http();
    response.headers_mut().extend(request.headers().get(CONTENT_TYPE).map(|kind| (CONTENT_TYPE, kind.clone())));
    response
}

impl State {
    /// Whether a browser's request is from a page that may ask: one that is listed, or our own.
    fn allows_page(&self, request: &Request, origin: &HeaderValue) -> bool {
        let host = host(request);
        let is_own =
            origin.to_str().is_ok_and(|origin| origin.split_once("://").is_some_and(|(_, origin)| origin == host));
        is_listed(&self.config.cors, origin) || (is_own && self.allows_host(host))
    }

    /// Any site can point its own name at loopback, so with no tokens the name must be ours.
    fn allows_host(&self, host: &str) -> bool {
        let name = host
            .rsplit_once(':')
            .filter(|_| !host.ends_with(']'))
            .map_or(host, |(name, _)| name)
            .trim_matches(['[', ']']);
        let is_local = name == "localhost" || name.parse().is_ok_and(|address: std::net::IpAddr| address.is_loopback());
        is_local || self.config.is_open_to_all || !self.config.gate.is_open()
    }

    /// Gives a request its grant, before any of its body is read.
    fn admit(&self, request: &mut Request, is_admin: bool) -> Result<(), Status> {
        let peer = Peer::calling(request)?;
        let origin = request.headers().get(ORIGIN);
        if is_admin
            && (origin.is_some() || is_grpc_web(request) || !is_grpc(request) || request.version() != Version::HTTP_2)
        {
            return Err(Status::permission_denied(
                "the admin service takes only native gRPC, and nothing from a web page",
            ));
        }
        if origin.is_some_and(|origin| !self.allows_page(request, origin)) {
            return Err(Status::permission_denied("pages of this origin may not ask; list it with --cors"));
        }
        // A page sends no `Origin` with a GET to its own site.
        if request.uri().path() == "/metrics" && !self.allows_host(host(request)) {
            return Err(Status::permission_denied(
                "a server with no tokens gives its metrics only by a loopback name; ask localhost, or give it --tokens",
            ));
        }
        let grant = self.config.gate.admit(request.headers())?;
        if is_admin && !grant.is_admin {
            return Err(Status::permission_denied("this token is only for reading"));
        }
        if is_admin && matches!(self.indexes, Indexes::Replica(_)) {
            return Err(Status::failed_precondition("this server is a read-only replica; send changes to the writer"));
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

/// Admits, counts and logs everything but health, reflection and the page itself.
async fn guard(Shared(state): Shared<Arc<State>>, mut request: Request, next: Next) -> Response {
    let (start, uri) = (Instant::now(), request.uri().clone());
    let is_admin = uri.path().starts_with("/respell.v1.AdminService/");
    if !is_admin && !is_query(uri.path()) && uri.path() != "/metrics" {
        return answer_tokenless(&state, request, next).await;
    }
    let (response, method) = match state.admit(&mut request, is_admin) {
        Ok(()) => (next.run(request).await, uri.path().rsplit('.').next().unwrap_or_default()),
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
    if is_admin {
        tracing::info!(method, ?code, "admin call");
    } else {
        tracing::debug!(method, ?code, microseconds = start.elapsed().as_micros() as u64, "call");
    }
    response
}
