//! Asks an engine over HTTP, and says why a request failed.

use std::time::Duration;

use reqwest::header::{AUTHORIZATION, CONTENT_TYPE, LOCATION};
use reqwest::{Method, RequestBuilder, StatusCode};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::address::{Address, Credentials, Kind};
use crate::cli::output::printable;
use crate::server::is_loopback;
use crate::source::limits::LARGEST_DOCUMENT;
use crate::source::summary::excerpt_of;

const CONNECTING: Duration = Duration::from_secs(10);
/// How long an engine may say nothing. It is twice the time after which OpenSearch gives up on its own cluster.
const SILENCE: Duration = Duration::from_secs(60);
/// How many characters of an engine's error are repeated.
const SAID: usize = 300;

/// Why one attempt at a pull ended.
pub enum Fault {
    /// An answer was larger than is held in memory.
    TooLarge,
    /// The documents changed between two pages.
    Changed,
    /// The credentials do not allow the request.
    Denied(String),
    Failed(String),
    /// Nobody waits for the pull any more.
    Cancelled,
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::Failed(format!("its copy cannot be written to the temporary folder ({error})"))
    }
}

pub struct Client<'a> {
    pub address: &'a Address,
    http: reqwest::Client,
}

impl<'a> Client<'a> {
    pub fn new(address: &'a Address) -> Result<Self, Fault> {
        #[allow(deprecated, reason = "tonic uses ring too, and aws-lc would double the time of a first build")]
        rustls::crypto::ring::default_provider().install_default().ok();
        // A redirect would take credentials, or a cursor, to a place that the user has not named.
        let mut builder = reqwest::Client::builder()
            .redirect(reqwest::redirect::Policy::none())
            .connect_timeout(CONNECTING)
            .read_timeout(SILENCE);
        if address.base.host_str().is_some_and(is_loopback) {
            builder = builder.no_proxy();
        }
        if address.base.scheme() == "http" {
            // A small container has no certificates to load.
            builder = builder.tls_certs_only([]);
        }
        Ok(Self { address, http: builder.build().map_err(no_answer)? })
    }

    pub fn get<T: DeserializeOwned>(&self, path: &[&str], query: &[(&str, &str)]) -> Result<T, Fault> {
        self.call(Method::GET, path, query, None)
    }

    /// It blocks, and so is not for the runtime's own threads.
    pub fn call<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &[&str],
        query: &[(&str, &str)],
        body: Option<Value>,
    ) -> Result<T, Fault> {
        let mut url = self.address.base.clone();
        url.path_segments_mut().expect("an http URL has a path").pop_if_empty().extend(path);
        for (name, value) in query {
            url.query_pairs_mut().append_pair(name, value);
        }
        let mut request = self.signed(self.http.request(method, url));
        if let Some(body) = body {
            request = request.header(CONTENT_TYPE, "application/json").body(body.to_string());
        }
        let answer = tokio::runtime::Handle::current().block_on(self.answer(request))?;
        serde_json::from_slice(&answer).map_err(|error| {
            let error = self.quoted(&error.to_string());
            Fault::Failed(format!("its answer is not this engine's ({error}); check the engine's name and its URL"))
        })
    }

    fn signed(&self, request: RequestBuilder) -> RequestBuilder {
        match &self.address.credentials {
            Some(Credentials::Login { user, password }) => request.basic_auth(user, Some(password)),
            Some(Credentials::Key(key)) if self.address.kind == Kind::Meilisearch => request.bearer_auth(key),
            Some(Credentials::Key(key)) => request.header(AUTHORIZATION, format!("ApiKey {key}")),
            None => request,
        }
    }

    async fn answer(&self, request: RequestBuilder) -> Result<Vec<u8>, Fault> {
        let mut response = request.send().await.map_err(no_answer)?;
        let status = response.status();
        if status.is_redirection() {
            let target = response.headers().get(LOCATION).and_then(|to| response.url().join(to.to_str().ok()?).ok());
            let target = target.map_or("elsewhere".into(), |to| format!("to {}", to.origin().ascii_serialization()));
            return Err(Fault::Failed(format!("it redirects {target}, which is not followed; name the engine itself")));
        }
        let mut body = Vec::new();
        while let Some(piece) = response.chunk().await.map_err(no_answer)? {
            if body.len() + piece.len() > LARGEST_DOCUMENT {
                return Err(Fault::TooLarge);
            }
            body.extend_from_slice(&piece);
        }
        if status.is_success() {
            return Ok(body);
        }
        let said = format!("it answered {status}{}", self.cause(&serde_json::from_slice(&body).unwrap_or_default()));
        if !matches!(status, StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN) {
            return Err(Fault::Failed(said));
        }
        let [key, user, password] = ["API_KEY", "USERNAME", "PASSWORD"].map(|name| self.address.kind.variable(name));
        Err(Fault::Denied(format!("{said}; set {key}, or {user} and {password}, to credentials that may read it")))
    }

    /// What an engine's error or a shard's failure says, in brackets, or nothing.
    pub fn cause(&self, error: &Value) -> String {
        let places = ["/error/root_cause/0", "/error", "/reason", ""];
        let said = places.iter().filter_map(|place| error.pointer(place)).find_map(|error| {
            let parts = ["type", "reason"].map(|key| error[key].as_str().unwrap_or_default());
            let both = (!parts[0].is_empty()).then(|| parts.join(": "));
            error.as_str().or(error["message"].as_str()).map(String::from).or(both)
        });
        said.map_or(String::new(), |said| format!(" ({})", self.quoted(&said)))
    }

    /// An engine's words, fit to print. Some repeat the credentials that they refuse.
    fn quoted(&self, said: &str) -> String {
        let mut said = said.to_owned();
        let header = self.signed(self.http.get(self.address.base.clone())).build().ok();
        let sent = header.as_ref().and_then(|request| request.headers().get(AUTHORIZATION)?.to_str().ok());
        let password = match &self.address.credentials {
            Some(Credentials::Login { password, .. }) => Some(password.as_str()),
            _ => None,
        };
        let secrets = [sent.and_then(|sent| Some(sent.split_once(' ')?.1)), password];
        for secret in secrets.into_iter().flatten().filter(|secret| !secret.is_empty()) {
            said = said.replace(secret, "…");
        }
        excerpt_of(&printable(&said), SAID)
    }
}

fn no_answer(error: reqwest::Error) -> Fault {
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    let cause = causes.last().unwrap_or(&error).to_string();
    Fault::Failed(if error.is_builder() {
        format!("no request can be made ({cause}); check the credentials and the system's certificates")
    } else if cause.contains("certificate") {
        format!("it is not trusted ({cause}); name its authority's certificate in SSL_CERT_FILE")
    } else if error.is_connect() {
        format!("it cannot be reached ({cause}); check that it is running")
    } else {
        format!("it stopped answering ({cause})")
    })
}
