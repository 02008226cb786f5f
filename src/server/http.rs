//! The JSON routes. Each reads its RPC's message from its body and its URL, and calls that RPC's handler.

use std::fmt::Display;
use std::sync::Arc;

use axum::Json;
use axum::extract::Request;
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use http::HeaderValue;
use http::header::{CACHE_CONTROL, CONTENT_TYPE, VARY, X_CONTENT_TYPE_OPTIONS};
use percent_encoding::percent_decode_str;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use tokio_stream::StreamExt;
use tonic::{Code, Status};

use super::admin::LARGEST_ADMIN_MESSAGE;
use super::api::{Call, Route};
use super::fields::Fields;
use super::grant::{Grant, Role};
use super::reply::refusal;
use super::state::State;
use super::threads::{Cost, blocking, by_cost};
use crate::proto::admin_service_server::AdminService;
use crate::source::Document;
use crate::source::formats::json;
use crate::{Error, proto};

/// The largest query message, and the largest body that comes without an admin's token, in bytes.
pub const LARGEST_QUERY_MESSAGE: usize = 1 << 20;
/// Reading this many bytes of JSON can take a millisecond.
const LARGEST_LIGHT_BODY: usize = 16 << 10;
/// How long a cache may keep the answer to a GET.
const FRESH_SECONDS: u32 = 10;

pub async fn answer(state: Arc<State>, route: &'static Route, request: Request) -> Response {
    let mut response = call(&state, route, request).await.unwrap_or_else(|status| refusal(&status));
    let headers = response.headers_mut();
    headers.entry(CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

async fn call(state: &State, route: &'static Route, request: Request) -> Result<Response, Status> {
    let grant = request.extensions().get::<Arc<Grant>>().cloned();
    let grant = grant.ok_or_else(|| Status::unauthenticated("the request did not pass the gate"))?;
    let mut in_url = parameters(route, &request)?;
    let body = body(route, &grant, request).await?;
    let url_filter = in_url.take_list("filter");
    // A filter may stand for a permission, which a proxy has added out of a cache's sight.
    let is_personal = !url_filter.is_empty() || !grant.filter.is_empty() || in_url.has("history");
    // A cache cannot see a body.
    let cache = cache_control(state, &grant, !route.has_body() && body.is_empty() && !is_personal);
    let asked = Asked { route, in_url, body, grant: grant.clone() };
    match route.call {
        Call::Correct => {
            Ok((cache, Json(state.correct(&grant, asked.message().await?, &url_filter).await?)).into_response())
        }
        Call::Complete => {
            Ok((cache, Json(state.complete(&grant, asked.message().await?, &url_filter).await?)).into_response())
        }
        Call::OpenSearch => {
            let request: proto::CompleteRequest = asked.message().await?;
            let text = request.text.clone();
            let suggestions = state.complete(&grant, request, &url_filter).await?.suggestions;
            let texts: Vec<_> = suggestions.into_iter().map(|found| found.text).collect();
            Ok((cache, [(CONTENT_TYPE, "application/x-suggestions+json")], Json((text, texts))).into_response())
        }
        Call::Upsert => {
            let (index, documents, create_index) = blocking(move || documents(route, &asked.body)).await?;
            Ok(Json(state.admin()?.upsert(grant.index(&index)?.into(), documents, create_index).await?).into_response())
        }
        Call::Update => {
            let (index, documents, _) = blocking(move || documents(route, &asked.body)).await?;
            Ok(Json(state.admin()?.update(grant.index(&index)?.into(), documents).await?).into_response())
        }
        Call::Reindex => {
            let (mut progress, mut last) = (state.admin()?.reindex(asked.request().await?).await?.into_inner(), None);
            while let Some(message) = progress.next().await {
                last = Some(message?);
            }
            Ok(Json(last.unwrap_or_default()).into_response())
        }
        Call::Delete => reply(state.admin()?.delete_documents(asked.request().await?).await),
        Call::Record => reply(state.admin()?.record_searches(asked.request().await?).await),
        Call::Erase => reply(state.admin()?.erase_user(asked.request().await?).await),
        Call::SetRules => reply(state.admin()?.set_rules(asked.request().await?).await),
        Call::GetRules => reply(state.admin()?.get_rules(asked.request().await?).await),
        Call::ChangeRules => reply(state.admin()?.change_rules(asked.request().await?).await),
        Call::Sync => reply(state.admin()?.sync(asked.request().await?).await),
        Call::List => reply(state.admin()?.list_indexes(asked.request().await?).await),
        Call::Describe => reply(state.admin()?.describe_index(asked.request().await?).await),
        Call::Insights => reply(state.admin()?.get_insights(asked.request().await?).await),
    }
}

fn reply(answer: Result<tonic::Response<impl Serialize>, Status>) -> Result<Response, Status> {
    Ok(Json(answer?.into_inner()).into_response())
}

/// A shared cache may keep only what anyone could ask for.
fn cache_control(state: &State, grant: &Arc<Grant>, may_be_kept: bool) -> [(http::HeaderName, String); 2] {
    let is_public = state.config.gate.is_tokenless(grant) && state.config.tls.is_none();
    let control = match is_public {
        _ if !may_be_kept => "private, no-store".into(),
        true => format!("public, max-age={FRESH_SECONDS}"),
        false => format!("private, max-age={FRESH_SECONDS}"),
    };
    [(CACHE_CONTROL, control), (VARY, "authorization".into())]
}

/// A call's message, as its URL and its body give it, and who sent it.
struct Asked {
    route: &'static Route,
    in_url: Fields,
    body: Bytes,
    grant: Arc<Grant>,
}

impl Asked {
    async fn message<T: DeserializeOwned + Send + 'static>(self) -> Result<T, Status> {
        let cost = if self.body.len() > LARGEST_LIGHT_BODY { Cost::Heavy } else { Cost::Light };
        by_cost(cost, &self.grant.heavy_turns.clone(), || self.read()).await
    }

    fn read<T: DeserializeOwned>(self) -> crate::Result<T> {
        let Self { route, in_url: mut fields, body, .. } = self;
        // A change whose body was forgotten could do harm, such as setting no rules in place of all.
        if !body.is_empty() || (is_posted_change(route) && route.call != Call::Reindex) {
            let in_body = Fields::from_json(&route.call.request(), &body).map_err(|why| not_its_json(route, why))?;
            fields.merge(in_body).map_err(|name| {
                Error::Invalid(format!("the URL and the body disagree on `{name}`; give it in one of them"))
            })?;
        }
        fields.read().map_err(|why| Error::Invalid(format!("{why}; a request looks like {}", route.example)))
    }

    async fn request<T: DeserializeOwned + Send + 'static>(self) -> Result<tonic::Request<T>, Status> {
        let grant = self.grant.clone();
        let mut request = tonic::Request::new(self.message().await?);
        request.extensions_mut().insert(grant);
        Ok(request)
    }
}

/// Whether the route makes a change that only a body can describe.
fn is_posted_change(route: &Route) -> bool {
    route.has_body() && route.call.role() != Role::Read
}

fn not_its_json(route: &Route, why: impl Display) -> Error {
    Error::Invalid(format!("the body is not this call's JSON: {why}; it looks like {}", route.example))
}

async fn body(route: &Route, grant: &Grant, request: Request) -> Result<Bytes, Status> {
    let is_change = route.call.role() != Role::Read;
    let limit = if is_change && grant.role == Role::Admin { LARGEST_ADMIN_MESSAGE } else { LARGEST_QUERY_MESSAGE };
    axum::body::to_bytes(request.into_body(), limit).await.map_err(|error| match Status::try_from_error(error.into()) {
        Ok(status) if matches!(status.code(), Code::DeadlineExceeded | Code::ResourceExhausted) => status,
        _ => Status::out_of_range(format!("the body is cut short, or over the limit of {limit} bytes")),
    })
}

/// The fields that a request gives in its URL.
fn parameters(route: &Route, request: &Request) -> Result<Fields, Status> {
    let query = request.uri().query().unwrap_or_default();
    if is_posted_change(route) && !query.is_empty() {
        return Err(Status::invalid_argument("this call takes no parameters in its URL; put them in its JSON body"));
    }
    if percent_decode_str(query).decode_utf8().is_err() {
        return Err(Status::invalid_argument("the URL's parameters are not UTF-8"));
    }
    let mut parameters: Vec<(String, String)> = form_urlencoded::parse(query.as_bytes()).into_owned().collect();
    // Scripts add `_` to get past caches, and the gate has read a token that stands here.
    parameters.retain(|(name, _)| name != "_" && (name != "token" || route.call.role() != Role::Read));
    if let Some(index) = route.index_in(request.uri().path()) {
        parameters.push(("index".into(), percent_decode_str(index).decode_utf8_lossy().into()));
    }
    Fields::from_parameters(&route.call.request(), parameters)
        .map_err(|problem| Status::invalid_argument(format!("the parameter {problem}")))
}

/// The index, the documents and whether to make the index, from a request as JSON or from a bare list.
fn documents(route: &Route, body: &[u8]) -> crate::Result<(String, Vec<Document>, bool)> {
    #[derive(Default, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    struct Upsert<'a> {
        index: Option<String>,
        #[serde(borrow)]
        documents: Option<Vec<&'a RawValue>>,
        #[serde(rename = "createIndex", alias = "create_index")]
        create_index: Option<bool>,
    }
    let upsert = if body.trim_ascii_start().starts_with(b"[") {
        serde_json::from_slice(body).map(|documents| Upsert { documents, ..Upsert::default() })
    } else {
        serde_json::from_slice(body)
    };
    let Upsert { index, documents, create_index } = upsert.map_err(|error| not_its_json(route, error))?;
    let purpose = if route.call == Call::Update { json::Purpose::Updates } else { json::Purpose::Documents };
    if purpose == json::Purpose::Updates && create_index.is_some() {
        return Err(crate::Error::Invalid("`createIndex` is unknown; this call takes: index, documents".into()));
    }
    let mut read = Vec::new();
    for cells in json::objects(&documents.unwrap_or_default(), purpose, "the documents", 2 * LARGEST_ADMIN_MESSAGE)? {
        let mut document = Document::default();
        for (name, text) in cells.into_iter() {
            document.push(name.strip_prefix("fields.").unwrap_or(&name), text);
        }
        read.push(document);
    }
    Ok((index.unwrap_or_default(), read, create_index.unwrap_or_default()))
}
