//! The objects that APIs answer with: pages of rows, a search engine's hits, and errors.

use serde_json::value::RawValue;

use super::json_values::each_member;
use crate::error::Error;
use crate::source::summary::excerpt_of;

/// A response has few keys, and an object with more is not looked through.
const MOST_KEYS: usize = 64;
/// The keys of the errors of Elasticsearch, Solr, Meilisearch, Algolia, Shopify, WordPress and the gateways before them.
#[rustfmt::skip]
const ERROR_KEYS: [&str; 12] =
    ["error", "errors", "message", "Message", "code", "type", "link", "status", "statusCode", "ok", "data", "responseHeader"];
/// How the errors of gateways start, which have a message and nothing else.
#[rustfmt::skip]
const GATEWAYS_SAY: [&str; 9] = [
    "Forbidden\"", "Unauthorized\"", "Too Many Requests\"", "Service Unavailable\"", "Endpoint request timed out",
    "Missing Authentication Token", "The security token included", "User: anonymous is not authorized", "User: arn:",
];
/// Where engines say how many documents there are in all.
const TOTALS: [&str; 6] = ["hits.total.value", "hits.total", "response.numFound", "nbHits", "totalHits", "total"];
/// How many characters of an error are repeated.
const SAID: usize = 300;

pub enum Wrapped<'a> {
    /// The array of an object that only wraps rows, as `{"total": 2, "items": [{…}, {…}]}` does.
    Rows(&'a RawValue),
    /// The documents in a response of Elasticsearch, Solr, Meilisearch or Algolia, and how many there are in all of its
    /// pages, or 0.
    Hits(&'a RawValue, u64),
    /// What Elasticsearch says when a scroll is closed.
    Nothing,
    /// An error, or a response that lacks some of its hits. It has the cause.
    Failure(String),
}

struct Object<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Object<'a> {
    /// `None` for any other value, and for a document, which has an `id` or many keys.
    fn of(json: &'a RawValue) -> Option<Self> {
        let mut entries = Vec::new();
        let parsed = each_member(json, &mut |key, value| {
            let key = key.filter(|&key| key != "id" && entries.len() < MOST_KEYS).ok_or(Error::Cancelled)?;
            entries.push((key.to_owned(), value));
            Ok(())
        });
        matches!(parsed, Ok(Ok(()))).then_some(Self(entries))
    }

    /// The value at a path such as `hits.hits`.
    fn get(&self, path: &str) -> Option<&'a RawValue> {
        match path.split_once('.') {
            Some((outer, inner)) => Self::of(self.get(outer)?)?.get(inner),
            None => self.0.iter().find(|(key, _)| key == path).map(|&(_, value)| value),
        }
    }

    fn has(&self, path: &str) -> bool {
        self.get(path).is_some()
    }

    fn number(&self, path: &str) -> u64 {
        self.get(path).and_then(|value| value.get().parse().ok()).unwrap_or(0)
    }

    fn is_error(&self, follows_responses: bool) -> bool {
        const FIRST_ERROR_STATUS: u64 = 400;
        let has_failed = follows_responses
            || ["status", "statusCode", "data.status"].iter().any(|key| self.number(key) >= FIRST_ERROR_STATUS)
            || self.get("ok").is_some_and(|ok| ok.get() == "false");
        let is_gateways = |said: &RawValue| {
            self.0.len() == 1
                && said
                    .get()
                    .strip_prefix('"')
                    .is_some_and(|said| GATEWAYS_SAY.iter().any(|start| said.starts_with(start)))
        };
        let has_message =
            self.get("message").or(self.get("Message")).is_some_and(|said| has_failed || is_gateways(said));
        let is_said =
            |key| self.get(key).is_some_and(|said| self.0.len() == 1 || said.get().starts_with('{') || has_failed);
        let is_meilisearchs = ["message", "code", "type", "link"].iter().all(|key| self.has(key));
        self.0.iter().all(|(key, _)| ERROR_KEYS.contains(&&**key))
            && (is_said("error") || is_said("errors") || has_message || is_meilisearchs)
    }

    fn hits(&self) -> Option<&'a RawValue> {
        let bare = || self.get("hits").filter(|_| self.has("processingTimeMs") || self.has("nbHits"));
        let page = || self.get("results").filter(|_| self.has("offset") && self.has("limit"));
        let hits = self.get("hits.hits").or_else(|| self.get("response.docs")).or_else(bare).or_else(page)?;
        hits.get().strip_prefix('[')?.trim_start().starts_with(['{', ']']).then_some(hits)
    }

    /// Why a response lacks some of its hits, if it does.
    fn shortfall(&self) -> Option<&'static str> {
        let is_true = |path| self.get(path).is_some_and(|value| value.get() == "true");
        if self.number("_shards.failed") > 0 {
            Some("some shards failed")
        } else if self.number("_clusters.skipped") + self.number("_clusters.failed") > 0 {
            Some("some clusters did not answer")
        } else {
            (is_true("timed_out") || is_true("responseHeader.partialResults")).then_some("it timed out")
        }
    }

    /// Its one array of objects, if it has no text or object beside that.
    fn only_array(&self) -> Option<&'a RawValue> {
        let mut nested =
            self.0.iter().map(|&(_, value)| value).filter(|value| value.get().starts_with(['"', '{', '[']));
        let array = nested.next().filter(|_| nested.next().is_none())?;
        array.get().strip_prefix('[')?.trim_start().starts_with('{').then_some(array)
    }
}

/// What a value wraps, unless it is a row itself.
pub fn wrapped(json: &RawValue, follows_responses: bool) -> Option<Wrapped<'_>> {
    let object = Object::of(json)?;
    if object.is_error(follows_responses) {
        let said: Vec<&str> = json.get().split_whitespace().take(SAID).collect();
        return Some(Wrapped::Failure(excerpt_of(&said.join(" "), SAID)));
    }
    match (object.hits(), object.shortfall()) {
        (Some(_), Some(cause)) => Some(Wrapped::Failure(cause.into())),
        (Some(hits), None) => Some(Wrapped::Hits(hits, TOTALS.iter().map(|key| object.number(key)).max()?)),
        (None, _) if object.has("succeeded") && object.has("num_freed") => Some(Wrapped::Nothing),
        (None, _) => object.only_array().map(Wrapped::Rows),
    }
}
