//! Reads a source such as `opensearch+https://search.example/products`, and finds its credentials.

use percent_encoding::percent_decode_str;
use url::Url;

use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    OpenSearch,
    Elasticsearch,
    Meilisearch,
}

impl Kind {
    const ALL: [Self; 3] = [Self::OpenSearch, Self::Elasticsearch, Self::Meilisearch];

    fn name(self) -> &'static str {
        match self {
            Self::OpenSearch => "opensearch",
            Self::Elasticsearch => "elasticsearch",
            Self::Meilisearch => "meilisearch",
        }
    }

    /// The name of one of its variables in the environment, such as `MEILISEARCH_API_KEY`.
    pub fn variable(self, ending: &str) -> String {
        format!("{}_{ending}", self.name().to_uppercase())
    }

    fn credentials(self) -> Option<Credentials> {
        let read = |ending| std::env::var(self.variable(ending)).ok().filter(|value| !value.is_empty());
        match read("API_KEY") {
            Some(key) => Some(Credentials::Key(key.trim().into())),
            None => {
                Some(Credentials::Login { user: read("USERNAME")?, password: read("PASSWORD").unwrap_or_default() })
            }
        }
    }
}

pub enum Credentials {
    Key(String),
    Login { user: String, password: String },
}

pub struct Address {
    pub kind: Kind,
    /// The engine's own URL, with no credentials.
    pub base: Url,
    pub index: String,
    pub credentials: Option<Credentials>,
    /// The source as it may be printed and stored.
    pub shown: String,
}

fn decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into()
}

impl Address {
    /// `None` if the source names no engine. An error never repeats it, since any part of a bad URL may be a password.
    pub fn of(source: &str) -> Result<Option<Self>> {
        let Some((name, url)) = source.split_once('+').filter(|(_, url)| url.contains("://")) else { return Ok(None) };
        let Some(kind) = Kind::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name)) else {
            return Ok(None);
        };
        let (name, key) = (kind.name(), kind.variable("API_KEY"));
        let refuse = |problem: &str| {
            Error::Invalid(format!(
                "the URL after `{name}+` {problem}; write {name}+https://HOST:PORT/INDEX, with any key in {key}"
            ))
        };
        let mut url = Url::parse(url).map_err(|error| refuse(&format!("is not valid ({error})")))?;
        if !matches!(url.scheme(), "http" | "https") {
            return Err(refuse("is neither http nor https"));
        }
        if url.query().is_some() || url.fragment().is_some() || url.path().contains('@') {
            return Err(refuse("has a `?`, a `#` or a stray `@`"));
        }
        let (user, password) = (decoded(url.username()), decoded(url.password().unwrap_or_default()));
        let credentials = match (user.is_empty(), password.is_empty()) {
            (true, true) => kind.credentials(),
            (false, false) => Some(Credentials::Login { user, password }),
            _ => Some(Credentials::Key(user + &password)),
        };
        url.set_username("").and_then(|()| url.set_password(None)).map_err(|()| refuse("has no host"))?;

        let path = url.path().trim_end_matches('/').to_owned();
        let (folder, index) = path.rsplit_once('/').ok_or_else(|| refuse("names no index"))?;
        // Meilisearch's own routes have this before the index's name.
        let folder = folder.strip_suffix("/indexes").filter(|_| kind == Kind::Meilisearch).unwrap_or(folder);
        let shown = format!("{name}+{}{folder}/{index}", url.origin().ascii_serialization());
        url.set_path(folder);
        Ok(Some(Self { kind, base: url, index: decoded(index), credentials, shown }))
    }
}
