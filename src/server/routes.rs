//! Which path leads where.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use axum::extract::{Request, State as Shared};
use axum::middleware::{from_fn, from_fn_with_state};
use axum::response::IntoResponse;
use axum::routing::{MethodFilter, get, on};
use axum::{Extension, Json, Router};
use http::StatusCode;
use http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use tonic::Status;
use tonic::service::{LayerExt, Routes};
use tonic_health::pb::health_server::{Health, HealthServer};
use tonic_web::GrpcWebLayer;

use super::api::ROUTES;
use super::grant::Grant;
use super::guard::{PAGE_INDEXES, close_after_refusal, cors, guard};
use super::http::{LARGEST_QUERY_MESSAGE, answer};
use super::openapi::OPENAPI;
use super::opensearch;
use super::page;
use super::reply::{is_grpc, refusal};
use super::schema::DESCRIPTORS;
use super::speller::SpellerApi;
use super::state::State;
use crate::proto::speller_service_server::SpellerServiceServer;

/// The largest message to health and reflection, which need no token and take only a name.
const LARGEST_TOKENLESS_MESSAGE: usize = 4 << 10;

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
    if let Ok(admin) = state.admin() {
        grpc = grpc.add_service(admin.into_service());
    }
    let unknown = async |request: Request| match is_grpc(&request) {
        true => Status::unimplemented("no such method").into_http(),
        false => (StatusCode::NOT_FOUND, "not found; /openapi.json lists the routes\n").into_response(),
    };
    let all = grpc.into_axum_router().merge(web(state.config.is_demo).with_state(state.clone())).fallback(unknown);
    let guarded = all.layer(from_fn_with_state(state.clone(), guard)).layer(from_fn(close_after_refusal));
    Ok(guarded.layer(cors(state.config.cors.clone())))
}

fn web(is_demo: bool) -> Router<Arc<State>> {
    let metrics = async |Shared(state): Shared<Arc<State>>, Extension(grant): Extension<Arc<Grant>>| {
        let content_type = [(CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")];
        state.metrics_text(&grant).await.map(|text| (content_type, text)).map_err(|status| refusal(&status))
    };
    let ready = async |Shared(state): Shared<Arc<State>>| match state.is_ready.load(Relaxed) {
        true => (StatusCode::OK, "ready\n"),
        false => (StatusCode::SERVICE_UNAVAILABLE, "not ready\n"),
    };
    let indexes = async |Shared(state): Shared<Arc<State>>, Extension(grant): Extension<Arc<Grant>>| match state
        .names(&grant)
        .await
    {
        Ok(names) => ([(CACHE_CONTROL, "no-store")], Json(crate::proto::ListIndexesResponse { names })).into_response(),
        Err(status) => refusal(&status),
    };
    let description = async |Shared(state): Shared<Arc<State>>, request: Request| {
        opensearch::description(&request, state.config.tls.is_some())
    };
    let mut web = Router::new()
        .route("/openapi.json", get(async || ([(CONTENT_TYPE, "application/json")], OPENAPI.as_str())))
        .route("/opensearch.xml", get(description))
        .route(PAGE_INDEXES, get(indexes))
        .route("/metrics", get(metrics))
        .route("/healthz", get(async || "alive\n"))
        .route("/readyz", get(ready));
    for route in &ROUTES {
        let method = MethodFilter::try_from(route.method.clone()).expect("the table has only usual methods");
        web = web.route(route.path, on(method, move |Shared(state), request| answer(state, route, request)));
    }
    for (path, kind, text) in page::files(is_demo) {
        // The pictures of results are wherever the documents say.
        let policy = "default-src 'self'; img-src data: http: https:; frame-ancestors 'none'";
        // Sites load the element on every page.
        let cache = if path == "/respell.js" { "public, max-age=300" } else { "no-cache" };
        let headers = [(CONTENT_TYPE, kind), (CONTENT_SECURITY_POLICY, policy), (CACHE_CONTROL, cache)];
        web = web.route(path, get(async move || (headers, text)));
    }
    web
}
