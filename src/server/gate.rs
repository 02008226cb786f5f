//! Who may do what: tokens, and how often each may ask.

use std::collections::BTreeSet;
use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use subtle::ConstantTimeEq;
use tonic::Status;

use crate::error::{Error, Result};

const SHORTEST_TOKEN: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It asks for suggestions.
    Read,
    /// It records searches, and nothing else.
    Record,
    Admin,
}

impl Role {
    const ALL: [Self; 3] = [Self::Read, Self::Record, Self::Admin];

    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Record => "record",
            Self::Admin => "admin",
        }
    }

    /// Refuses a call that needs another role.
    pub fn check(self, needed: Self) -> Result<(), Status> {
        match self {
            _ if self == needed => Ok(()),
            Self::Admin => Ok(()),
            Self::Read => Err(Status::permission_denied("this token is only for reading")),
            Self::Record => Err(Status::permission_denied("this token is only for recording searches")),
        }
    }
}

/// What the holder of one token may do.
pub struct Grant {
    /// Its place among the tokens, from 0.
    number: usize,
    pub role: Role,
    /// The indexes that it is limited to, or none for all.
    indexes: BTreeSet<String>,
    rate: NonZeroU32,
    limiter: DefaultDirectRateLimiter,
    /// What has arrived of the messages that it is still sending.
    pub(super) unfinished_bytes: AtomicUsize,
}

impl Grant {
    fn new(number: usize, role: Role, indexes: BTreeSet<String>, rate: NonZeroU32) -> Arc<Self> {
        let limiter = RateLimiter::direct(Quota::per_second(rate));
        Arc::new(Self { number, role, indexes, rate, limiter, unfinished_bytes: AtomicUsize::new(0) })
    }

    /// The grant of someone who holds the store itself.
    pub fn owner() -> Arc<Self> {
        Self::new(0, Role::Admin, BTreeSet::new(), NonZeroU32::MAX)
    }

    /// The grant that the gate gave a request.
    pub fn of<T>(request: &tonic::Request<T>) -> Result<Arc<Self>, Status> {
        request.extensions().get().cloned().ok_or_else(|| Status::unauthenticated("the request did not pass the gate"))
    }

    pub fn number(&self) -> usize {
        self.number
    }

    pub fn is_for_all(&self) -> bool {
        self.indexes.is_empty()
    }

    /// The name of the index that a request means, if the token is good for it.
    pub fn index<'a>(&self, name: &'a str) -> Result<&'a str, Status> {
        let name = if name.is_empty() { "default" } else { name };
        crate::store::check_name(name)?;
        if self.is_for_all() || self.indexes.contains(name) {
            Ok(name)
        } else {
            Err(Status::permission_denied(format!("this token is not for the index `{name}`")))
        }
    }

    /// Counts one request or keystroke against the rate limit.
    pub fn spend(&self) -> Result<(), Status> {
        let refuse = |_| {
            Status::resource_exhausted(format!(
                "over the limit of {} requests a second; slow down, or raise --max-rate",
                self.rate
            ))
        };
        self.limiter.check().map_err(refuse)
    }
}

pub struct Gate {
    tokens: Vec<(String, Arc<Grant>)>,
    /// The grant of everyone, when there are no tokens.
    open: Arc<Grant>,
}

impl Gate {
    /// Reads lines of `read|record|admin TOKEN [INDEX...]`, which `;` may also part. Each `origin`
    /// names where its text came from. A message never holds a token.
    pub fn new<'a>(texts: impl IntoIterator<Item = (&'a std::path::Path, &'a str)>, rate: NonZeroU32) -> Result<Self> {
        let mut tokens = Vec::new();
        for (origin, text) in texts {
            let before = tokens.len();
            let lines = text
                .trim_start_matches('\u{FEFF}')
                .lines()
                .zip(1..)
                .filter(|(line, _)| !line.trim_start().starts_with('#'));
            for (entry, line) in lines.flat_map(|(text, line)| text.split(';').map(move |entry| (entry, line))) {
                let refuse = |why: &str| Err(Error::input(origin, Some(line), why));
                let words: Vec<&str> = entry.split_whitespace().collect();
                match (Role::ALL.into_iter().find(|role| words.first() == Some(&role.name())), &words[..]) {
                    (_, []) => {}
                    (Some(_), [_, token, ..]) if token.len() < SHORTEST_TOKEN || !token.is_ascii() => {
                        return refuse(
                            "a token needs 16 or more ASCII characters; make one with `openssl rand -hex 24`",
                        );
                    }
                    (Some(role), &[_, token, ref indexes @ ..]) => {
                        let indexes: BTreeSet<String> = indexes
                            .iter()
                            .flat_map(|names| names.split(','))
                            .filter(|name| !name.is_empty())
                            .map(str::to_owned)
                            .collect();
                        if indexes.iter().any(|name| crate::store::check_name(name).is_err()) {
                            return refuse("what follows the token must be names of indexes");
                        }
                        tokens.push((token.to_owned(), Grant::new(tokens.len(), role, indexes, rate)));
                    }
                    _ => {
                        return refuse(
                            "write `read TOKEN`, `record TOKEN` or `admin TOKEN`, then any indexes to limit it to",
                        );
                    }
                }
            }
            if tokens.len() == before {
                return Err(Error::input(origin, None, "holds no token; write `read TOKEN` or `admin TOKEN`"));
            }
        }
        Ok(Self { tokens, open: Grant::new(0, Role::Admin, BTreeSet::new(), rate) })
    }

    pub fn is_open(&self) -> bool {
        self.tokens.is_empty()
    }

    /// How many grants there are. With no tokens, everyone shares one.
    pub fn grants(&self) -> usize {
        self.tokens.len().max(1)
    }

    /// The grant for a request's headers. Every token is compared, each in constant time.
    pub fn admit(&self, headers: &http::HeaderMap) -> Result<Arc<Grant>, Status> {
        let header = headers.get(http::header::AUTHORIZATION).and_then(|value| value.to_str().ok()).unwrap_or_default();
        let given = header
            .split_once(' ')
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
            .map_or("", |(_, token)| token.trim());
        self.admit_token(given)
    }

    pub fn admit_token(&self, given: &str) -> Result<Arc<Grant>, Status> {
        let matching = self.tokens.iter().filter(|(token, _)| token.as_bytes().ct_eq(given.as_bytes()).into());
        let grant = matching.fold(self.is_open().then_some(&self.open), |_, (_, grant)| Some(grant));
        let grant =
            grant.ok_or_else(|| Status::unauthenticated("send a valid token, as `authorization: Bearer TOKEN`"))?;
        grant.spend().map(|()| grant.clone())
    }
}
