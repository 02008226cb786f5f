//! The HTTP API as a table. Routing, admission and the OpenAPI description all read it.

use http::Method;

use super::grant::Role;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Call {
    Correct,
    Complete,
    OpenSearch,
    Upsert,
    Update,
    Delete,
    Record,
    Erase,
    SetRules,
    GetRules,
    ChangeRules,
    Reindex,
    Sync,
    List,
    Describe,
    Insights,
}

pub struct Route {
    pub method: Method,
    pub path: &'static str,
    pub call: Call,
    /// A request's body, or its parameters.
    pub example: &'static str,
}

const fn route(method: Method, path: &'static str, call: Call, example: &'static str) -> Route {
    Route { method, path, call, example }
}

pub static ROUTES: [Route; 19] = [
    route(Method::GET, "/v1/correct", Call::Correct, r#"{"query": "gardn hose", "limit": 1}"#),
    route(Method::POST, "/v1/correct", Call::Correct, r#"{"query": "gardn hose", "explain": true}"#),
    route(Method::GET, "/v1/complete", Call::Complete, r#"{"text": "cordles scr", "limit": 3}"#),
    route(Method::POST, "/v1/complete", Call::Complete, r#"{"text": "cordles scr", "onlyMatching": true}"#),
    route(Method::GET, "/v1/opensearch", Call::OpenSearch, r#"{"text": "cordles scr"}"#),
    route(
        Method::POST,
        "/v1/documents",
        Call::Upsert,
        r#"{"documents": [{"id": "201", "fields": {"title": "Brass nozzle", "price": 9.5, "tags": ["garden", "hose"]}}]}"#,
    ),
    route(
        Method::POST,
        "/v1/documents/update",
        Call::Update,
        r#"{"documents": [{"id": "201", "fields": {"price": 8.5}}]}"#,
    ),
    route(Method::DELETE, "/v1/documents", Call::Delete, r#"{"ids": ["201"]}"#),
    route(Method::POST, "/v1/documents/delete", Call::Delete, r#"{"ids": ["201", "202"]}"#),
    route(
        Method::POST,
        "/v1/searches",
        Call::Record,
        r#"{"searches": [{"query": "hose reel", "user": "ann", "time": 1767225600, "hits": 4}]}"#,
    ),
    route(Method::POST, "/v1/searches/erase", Call::Erase, r#"{"user": "ann"}"#),
    route(Method::POST, "/v1/rules", Call::SetRules, r#"{"protect": ["velmont"], "replace": {"tap": "faucet"}}"#),
    route(
        Method::POST,
        "/v1/rules/change",
        Call::ChangeRules,
        r#"{"add": {"synonyms": [{"words": ["hose", "hosepipe"]}], "pin": ["hose reel"]}, "remove": {"protect": ["velmont"]}}"#,
    ),
    route(Method::GET, "/v1/rules", Call::GetRules, "{}"),
    route(Method::POST, "/v1/reindex", Call::Reindex, "{}"),
    route(
        Method::POST,
        "/v1/sync",
        Call::Sync,
        r#"{"files": [{"path": "products.csv", "data": "aWQsdGl0bGUKMSxHYXJkZW4gaG9zZQo="}], "force": true}"#,
    ),
    route(Method::GET, "/v1/indexes", Call::List, "{}"),
    route(Method::GET, "/v1/indexes/{index}", Call::Describe, r#"{"index": "default"}"#),
    route(Method::GET, "/v1/insights", Call::Insights, r#"{"limit": 3}"#),
];

impl Route {
    /// The first route at a path. All of one path's routes need the same role.
    pub fn at(path: &str) -> Option<&'static Self> {
        ROUTES.iter().find(|route| route.path == path || route.index_in(path).is_some())
    }

    /// The name of an index in a path, if this route has one there.
    pub fn index_in<'a>(&self, path: &'a str) -> Option<&'a str> {
        path.strip_prefix(self.path.strip_suffix("{index}")?)
    }

    pub fn has_body(&self) -> bool {
        self.method == Method::POST
    }
}

impl Call {
    pub fn role(self) -> Role {
        match self {
            Self::Correct | Self::Complete | Self::OpenSearch => Role::Read,
            Self::Record => Role::Record,
            _ => Role::Admin,
        }
    }

    /// The RPC whose messages it takes and gives.
    pub fn rpc(self) -> &'static str {
        match self {
            Self::Correct => "Correct",
            Self::Complete | Self::OpenSearch => "Complete",
            Self::Upsert => "UpsertDocuments",
            Self::Update => "UpdateDocuments",
            Self::Delete => "DeleteDocuments",
            Self::Record => "RecordSearches",
            Self::Erase => "EraseUser",
            Self::SetRules => "SetRules",
            Self::GetRules => "GetRules",
            Self::ChangeRules => "ChangeRules",
            Self::Reindex => "Reindex",
            Self::Sync => "Sync",
            Self::List => "ListIndexes",
            Self::Describe => "DescribeIndex",
            Self::Insights => "GetInsights",
        }
    }

    /// The name of the message that it takes.
    pub fn request(self) -> String {
        format!("{}Request", self.rpc())
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::Correct => "Correct a finished query",
            Self::Complete => "Complete the text of a search box",
            Self::OpenSearch => "Complete for a browser's address bar",
            Self::Upsert => "Add documents, each in place of any that has its id",
            Self::Update => "Change some fields of documents, and keep the others",
            Self::Delete => "Delete documents",
            Self::Record => "Record searches",
            Self::Erase => "Erase one user's searches",
            Self::SetRules => "Replace the rules that were set this way before",
            Self::GetRules => "List the rules in force",
            Self::ChangeRules => "Add and remove some rules, and keep the others",
            Self::Reindex => "Build an index from files on the server's disk, and answer when it is done",
            Self::Sync => "Make the documents exactly those of some files, and keep all else",
            Self::List => "List the indexes",
            Self::Describe => "Describe an index",
            Self::Insights => "Show what people searched for, misspelled and could not find",
        }
    }
}
