//! The JSON routes. Each reads its RPC's message from a body or a URL, and calls that RPC's handler.

use std::sync::Arc;

use axum::Json;
use axum::extract::Request;
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use http::HeaderValue;
use http::header::{CACHE_CONTROL, CONTENT_TYPE, VARY, X_CONTENT_TYPE_OPTIONS};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use tokio_stream::StreamExt;
use tonic::{Code, Status};

use super::admin::LARGEST_ADMIN_MESSAGE;
use super::api::{Call, Route};
use super::gate::{Grant, Role};
use super::reply::refusal;
use super::schema::SCHEMAS;
use super::state::State;
use super::threads::blocking;
use crate::proto::admin_service_server::AdminService;
use crate::source::{Document, json};
use crate::{Error, proto};

/// The largest query message, and the largest body that comes without an admin's token, in bytes.
pub const LARGEST_QUERY_MESSAGE: usize = 1 << 20;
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
    let body = if route.has_body() { body(route, &grant, request).await? } else { parameters(route, &request)? };
    let asked = Asked { route, body, grant: grant.clone() };
    match route.call {
        Call::Correct => {
            let request: proto::CorrectRequest = asked.message()?;
            let cache = cache_control(state, route, &request.filter);
            Ok((cache, Json(state.correct(&grant, request).await?)).into_response())
        }
        Call::Complete => {
            let request: proto::CompleteRequest = asked.message()?;
            let cache = cache_control(state, route, &request.filter);
            Ok((cache, Json(state.complete(&grant, request).await?)).into_response())
        }
        Call::OpenSearch => {
            let request: proto::CompleteRequest = asked.message()?;
            let (cache, text) = (cache_control(state, route, &request.filter), request.text.clone());
            let texts: Vec<_> =
                state.complete(&grant, request).await?.suggestions.into_iter().map(|found| found.text).collect();
            Ok((cache, [(CONTENT_TYPE, "application/x-suggestions+json")], Json((text, texts))).into_response())
        }
        Call::Upsert => {
            let (index, documents, create_index) = blocking(move || documents(route, &asked.body)).await?;
            Ok(Json(state.admin()?.upsert(grant.index(&index)?.into(), documents, create_index).await?).into_response())
        }
        Call::Reindex => {
            let (mut progress, mut last) = (state.admin()?.reindex(asked.request()?).await?.into_inner(), None);
            while let Some(message) = progress.next().await {
                last = Some(message?);
            }
            Ok(Json(last.unwrap_or_default()).into_response())
        }
        Call::Delete => reply(state.admin()?.delete_documents(asked.deletion()?).await),
        Call::Record => reply(state.admin()?.record_searches(asked.request()?).await),
        Call::Erase => reply(state.admin()?.erase_user(asked.request()?).await),
        Call::SetRules => reply(state.admin()?.set_rules(asked.request()?).await),
        Call::List => reply(state.admin()?.list_indexes(asked.request()?).await),
        Call::Describe => reply(state.admin()?.describe_index(asked.request()?).await),
        Call::Insights => reply(state.admin()?.get_insights(asked.request()?).await),
    }
}

fn reply(answer: Result<tonic::Response<impl Serialize>, Status>) -> Result<Response, Status> {
    Ok(Json(answer?.into_inner()).into_response())
}

/// A shared cache may keep only what anyone could ask for. A filter may stand for a permission, which a
/// proxy has added out of the cache's sight.
fn cache_control(state: &State, route: &Route, filter: &[String]) -> [(http::HeaderName, String); 2] {
    let is_public = state.config.gate.is_open() && state.config.tls.is_none();
    let control = match is_public {
        _ if route.has_body() || !filter.is_empty() => "private, no-store".into(),
        true => format!("public, max-age={FRESH_SECONDS}"),
        false => format!("private, max-age={FRESH_SECONDS}"),
    };
    [(CACHE_CONTROL, control), (VARY, "authorization".into())]
}

/// A call's message as JSON, and who sent it.
struct Asked {
    route: &'static Route,
    body: Bytes,
    grant: Arc<Grant>,
}

impl Asked {
    fn message<T: DeserializeOwned>(&self) -> Result<T, Status> {
        Ok(serde_json::from_slice(&self.body).map_err(|error| not_its_json(self.route, &error))?)
    }

    fn request<T: DeserializeOwned>(&self) -> Result<tonic::Request<T>, Status> {
        Ok(self.granted(self.message()?))
    }

    fn granted<T>(&self, message: T) -> tonic::Request<T> {
        let mut request = tonic::Request::new(message);
        request.extensions_mut().insert(self.grant.clone());
        request
    }

    /// An id may be a number here, as it may in a document.
    fn deletion(&self) -> Result<tonic::Request<proto::DeleteDocumentsRequest>, Status> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Deletion {
            #[serde(default)]
            index: String,
            #[serde(default)]
            ids: Vec<Box<RawValue>>,
        }
        let (Deletion { index, ids: given }, mut ids) = (self.message()?, Vec::new());
        for id in given.iter().map(|id| id.get()) {
            if id.starts_with(|c: char| c == '-' || c.is_ascii_digit()) {
                ids.push(id.to_owned());
            } else {
                ids.push(serde_json::from_str(id).map_err(|error| not_its_json(self.route, &error))?);
            }
        }
        Ok(self.granted(proto::DeleteDocumentsRequest { index, ids }))
    }
}

fn not_its_json(route: &Route, error: &serde_json::Error) -> Error {
    Error::Invalid(format!("the body is not this call's JSON: {error}; it looks like {}", route.example))
}

async fn body(route: &Route, grant: &Grant, request: Request) -> Result<Bytes, Status> {
    let is_change = route.call.role() != Role::Read;
    // It would be passed over, and the change made to another index than was meant.
    if is_change && request.uri().query().is_some_and(|query| !query.is_empty()) {
        return Err(Status::invalid_argument("this call takes no parameters in its URL; put them in its JSON body"));
    }
    let limit = if is_change && grant.role == Role::Admin { LARGEST_ADMIN_MESSAGE } else { LARGEST_QUERY_MESSAGE };
    let body =
        axum::body::to_bytes(request.into_body(), limit).await.map_err(|error| {
            match Status::try_from_error(error.into()) {
                Ok(status) if matches!(status.code(), Code::DeadlineExceeded | Code::ResourceExhausted) => status,
                _ => Status::out_of_range(format!("the body is cut short, or over the limit of {limit} bytes")),
            }
        })?;
    Ok(if body.is_empty() && route.call == Call::Reindex { "{}".into() } else { body })
}

/// The parameters of a URL as the JSON of its call's message. A list's name is repeated.
fn parameters(route: &Route, request: &Request) -> Result<Bytes, Status> {
    let known = &SCHEMAS[&format!("{}Request", route.call.rpc())]["properties"];
    let (query, mut message) = (request.uri().query().unwrap_or_default(), Map::new());
    let in_path = route.index_in(request.uri().path()).map(|index| ("index".into(), index.into()));
    for (name, text) in form_urlencoded::parse(query.as_bytes()).chain(in_path) {
        let refuse = |problem: &str| Err(Status::invalid_argument(format!("the parameter `{name}` {problem}")));
        let key = if name == "only_matching" { "onlyMatching" } else { &name };
        let value = match known[key]["type"].as_str() {
            // Scripts add `_` to get past caches.
            None if name == "_" || (name == "token" && route.call == Call::OpenSearch) => continue,
            None => {
                let names: Vec<&str> = known.as_object().into_iter().flat_map(Map::keys).map(String::as_str).collect();
                return refuse(&format!("is unknown; this call takes: {}", names.join(", ")));
            }
            _ if text.contains(char::REPLACEMENT_CHARACTER) && !query.to_ascii_uppercase().contains("%EF%BF%BD") => {
                return refuse("is not UTF-8");
            }
            Some("array") => {
                if let Value::Array(items) = message.entry(key).or_insert(Value::Array(Vec::new())) {
                    items.push(text.as_ref().into());
                }
                continue;
            }
            Some("boolean") if matches!(&*text, "" | "1" | "true" | "0" | "false") => {
                (!matches!(&*text, "0" | "false")).into()
            }
            Some("boolean") => return refuse("is `true` or `false`"),
            Some("integer") if text.parse::<u32>().is_err() => return refuse("is a whole number"),
            Some("number") if !text.parse().is_ok_and(f32::is_finite) => return refuse("is a number"),
            Some(_) => text.as_ref().into(),
        };
        if message.insert(key.into(), value).is_some() {
            return refuse("is given twice");
        }
    }
    Ok(Value::Object(message).to_string().into())
}

/// The index, the documents and whether to make the index, from `UpsertDocuments` as JSON or from a bare list.
fn documents(route: &Route, body: &[u8]) -> crate::Result<(String, Vec<Document>, bool)> {
    #[derive(Default, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    struct Upsert<'a> {
        index: String,
        #[serde(borrow)]
        documents: Vec<&'a RawValue>,
        #[serde(rename = "createIndex", alias = "create_index")]
        create_index: bool,
    }
    let upsert = if body.trim_ascii_start().starts_with(b"[") {
        serde_json::from_slice(body).map(|documents| Upsert { documents, ..Upsert::default() })
    } else {
        serde_json::from_slice(body)
    };
    let Upsert { index, documents, create_index } = upsert.map_err(|error| not_its_json(route, &error))?;
    let mut read = Vec::new();
    for mut cells in json::objects(&documents, "the documents", 2 * LARGEST_ADMIN_MESSAGE)? {
        let id = cells.iter().position(|(name, _)| name == "id").map(|at| cells.remove(at).1).unwrap_or_default();
        let mut document = Document::new(id);
        for (name, text) in cells.into_iter().filter(|(_, text)| !text.is_empty()) {
            document.push(name.strip_prefix("fields.").unwrap_or(&name), text);
        }
        read.push(document);
    }
    Ok((index, read, create_index))
}
