//! The tokens that the server accepts.

use std::collections::BTreeSet;
use std::num::NonZeroU32;
use std::sync::Arc;

use ring::digest::{SHA256, digest};
use subtle::ConstantTimeEq;
use tonic::Status;

use super::grant::{Grant, Role};
use super::rate::Holder;
use super::signed::SigningKey;
use crate::error::{Error, Result};

const SHORTEST_TOKEN: usize = 16;
/// The roles that a list of tokens may name.
const LISTED_ROLES: [Role; 4] = [Role::Read, Role::Record, Role::Page, Role::Admin];

pub struct Gate {
    tokens: Vec<(String, Arc<Grant>)>,
    /// The key of signed tokens, and the grant that their claims narrow.
    signed: Option<(SigningKey, Grant)>,
    /// The grant of everyone, when there are neither tokens nor a key.
    open: Arc<Grant>,
    rate: NonZeroU32,
}

impl Gate {
    /// Reads lines of `read|record|page|admin TOKEN [INDEX...]`, which `;` may also part. Each `origin`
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
                match (LISTED_ROLES.into_iter().find(|role| words.first() == Some(&role.name())), &words[..]) {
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
                        tokens.push((token.to_owned(), Arc::new(Grant::new(tokens.len(), role, indexes, rate))));
                    }
                    _ => {
                        return refuse(
                            "write `read TOKEN`, `record TOKEN`, `page TOKEN` or `admin TOKEN`, then any indexes",
                        );
                    }
                }
            }
            if tokens.len() == before {
                return Err(Error::input(origin, None, "holds no token; write `read TOKEN` or `admin TOKEN`"));
            }
        }
        Ok(Self { tokens, signed: None, open: Arc::new(Grant::new(0, Role::Admin, BTreeSet::new(), rate)), rate })
    }

    /// Also accepts tokens that are signed with this key.
    pub fn with_signing_key(mut self, key: SigningKey) -> Self {
        self.signed = Some((key, Grant::new(self.tokens.len(), Role::Signed, BTreeSet::new(), self.rate)));
        self
    }

    pub fn is_open(&self) -> bool {
        self.tokens.is_empty() && self.signed.is_none()
    }

    pub fn has_page_token(&self) -> bool {
        self.tokens.iter().any(|(_, grant)| grant.role == Role::Page)
    }

    /// How many share the server's places. Signed tokens count as one, and so does everyone when there are no tokens.
    pub fn grants(&self) -> usize {
        (self.tokens.len() + usize::from(self.signed.is_some())).max(1)
    }

    /// The grant of a token. Every listed one is compared, each in constant time.
    pub fn grant(&self, given: &str) -> Result<Arc<Grant>, Status> {
        let mut found = self.is_open().then_some(&self.open);
        for (token, grant) in &self.tokens {
            if token.as_bytes().ct_eq(given.as_bytes()).into() {
                found = Some(grant);
            }
        }
        match (found, &self.signed) {
            (Some(grant), _) => Ok(grant.clone()),
            (None, Some((key, grant))) if given.contains('.') => {
                let holder = Holder::from_hash(digest(&SHA256, given.as_bytes()).as_ref());
                Ok(Arc::new(grant.for_claims(key.verify(given)?, holder)))
            }
            (None, _) => Err(Status::unauthenticated("send a valid token, as `authorization: Bearer TOKEN`")),
        }
    }
}
