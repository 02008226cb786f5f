//! Pulls documents and synonyms from a search engine. A build reads the copy, so no server ever calls an engine.

mod address;
mod client;
mod copy;
mod meilisearch;
mod opensearch;
mod pulls;

pub use self::pulls::Pulls;
