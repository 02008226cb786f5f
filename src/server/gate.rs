//! The tokens that the server accepts.

use std::collections::BTreeSet;
use std::num::NonZeroU32;
use std::sync::Arc;

use ring::digest::{SHA256, digest};
use subtle::ConstantTimeEq;
use tonic::Status;

use super::grant::{Grant, Role};
use super::page::DEMO_TOKEN;
use super::rate::Holder;
use super::signed::SigningKey;
use crate::error::{Error, Result};

pub const SHORTEST_TOKEN: usize = 16;
/// The roles that a list of tokens may name.
const LISTED_ROLES: [Role; 4] = [Role::Read, Role::Record, Role::Page, Role::Admin];

pub struct Gate {
    tokens: Vec<(String, Arc<Grant>)>,
    /// The key of signed tokens, and the grant that their claims narrow.
    signed: Option<(SigningKey, Grant)>,
    /// The grant of whoever shows no valid token, on a server that was given neither tokens nor a key.
    tokenless: Option<Arc<Grant>>,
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
        let tokenless = tokens.is_empty().then(|| Arc::new(Grant::new(0, Role::Anyone, BTreeSet::new(), rate)));
        Ok(Self { tokens, signed: None, tokenless, rate })
    }

    /// Also accepts tokens that are signed with this key.
    pub fn with_signing_key(mut self, key: SigningKey) -> Self {
        self.signed = Some((key, Grant::new(self.tokens.len(), Role::Signed, BTreeSet::new(), self.rate)));
        self.tokenless = None;
        self
    }

    /// Makes everyone an admin, unless there are tokens or a key.
    pub fn allow_anyone(&mut self) {
        if let Some(grant) = &mut self.tokenless {
            *grant = Arc::new(Grant::new(0, Role::Admin, BTreeSet::new(), self.rate));
        }
    }

    /// Gives a gate that has no tokens its one, which shares its places with those who have none.
    pub fn set_admin_token(&mut self, token: String) {
        self.tokens = vec![(token, Arc::new(Grant::new(0, Role::Admin, BTreeSet::new(), self.rate)))];
    }

    /// Lets the demo's page record, where anyone may ask.
    pub fn add_demo_token(&mut self) {
        if self.tokenless.is_some() {
            self.tokens.push((DEMO_TOKEN.into(), Arc::new(Grant::new(0, Role::Page, BTreeSet::new(), self.rate))));
        }
    }

    /// Whether those who have no token may ask, and do nothing else.
    pub fn is_open_only_to_ask(&self) -> bool {
        self.tokenless.as_ref().is_some_and(|grant| grant.role == Role::Anyone)
    }

    /// Whether this is the grant of those who have no token.
    pub fn is_tokenless(&self, grant: &Arc<Grant>) -> bool {
        self.tokenless.as_ref().is_some_and(|tokenless| Arc::ptr_eq(tokenless, grant))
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
        let mut found = self.tokenless.as_ref();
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
