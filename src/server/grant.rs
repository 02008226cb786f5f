//! What the holder of a token may do.

use std::collections::BTreeSet;
use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::{SystemTime, UNIX_EPOCH};

use tokio::sync::Semaphore;
use tonic::Status;

use super::rate::{Holder, Rate};
use super::signed::{Claims, EXPIRED};
use super::threads::cores;

pub const NEEDS_ADMIN_TOKEN: &str = "this call needs the token in the file `admin-token` of the server's store; \
    send it as `authorization: Bearer TOKEN`, or give the command that store with --store";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Whoever has no token, on a server that was given none. It asks for suggestions.
    Anyone,
    /// It asks for suggestions.
    Read,
    /// It records searches, and nothing else.
    Record,
    /// It stands in a public page. It asks, and records as one person for each network address.
    Page,
    /// The role of every signed token. It asks, and records as its user.
    Signed,
    Admin,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Anyone => "anyone",
            Self::Read => "read",
            Self::Record => "record",
            Self::Page => "page",
            Self::Signed => "signed",
            Self::Admin => "admin",
        }
    }

    /// Whether its tokens are made to be given to a site's visitors.
    pub fn is_for_visitors(self) -> bool {
        matches!(self, Self::Page | Self::Signed)
    }
}

#[derive(Clone)]
pub struct Grant {
    /// Its place among the tokens, from 0. All signed tokens have the same one.
    number: usize,
    pub role: Role,
    /// The indexes that it is limited to, or none for all.
    indexes: Arc<BTreeSet<String>>,
    /// What every document must pass, whatever a request asks for. Each is `FIELD=VALUE`.
    pub filter: Vec<String>,
    /// Whose searches it records, whoever they name.
    pub user: Option<String>,
    expiry: Option<SystemTime>,
    rate: Arc<Rate>,
    holder: Holder,
    /// What has arrived of the messages that it is still sending.
    pub(super) unfinished_bytes: Arc<AtomicUsize>,
    pub(super) heavy_turns: Arc<Semaphore>,
}

impl Grant {
    pub(super) fn new(number: usize, role: Role, indexes: BTreeSet<String>, rate: NonZeroU32) -> Self {
        Self {
            number,
            role,
            indexes: Arc::new(indexes),
            filter: Vec::new(),
            user: None,
            expiry: None,
            rate: Rate::new(rate, "--max-rate"),
            holder: Holder::default(),
            unfinished_bytes: Arc::default(),
            heavy_turns: Arc::new(Semaphore::new(cores())),
        }
    }

    /// The grant of someone who holds the store itself.
    pub fn owner() -> Arc<Self> {
        Arc::new(Self::new(0, Role::Admin, BTreeSet::new(), NonZeroU32::MAX))
    }

    /// This grant, limited to what one signed token claims.
    pub(super) fn for_claims(&self, claims: Claims, token: Holder) -> Self {
        let Claims { index, expiry, filter, user } = claims;
        let (indexes, expiry) = (Arc::new([index].into()), UNIX_EPOCH.checked_add(expiry));
        Self { indexes, filter, user, expiry, holder: token, ..self.clone() }
    }

    /// This grant in the hands of whoever is at one network address.
    pub(super) fn for_address(&self, address: Holder, rate: Arc<Rate>) -> Self {
        Self { user: Some(format!("address-{:032x}", address.0)), holder: address, rate, ..self.clone() }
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

    /// Refuses a call that needs another role.
    pub fn check_role(&self, needed: Role) -> Result<(), Status> {
        let refusal = match (self.role, needed) {
            (Role::Admin, _) | (Role::Anyone | Role::Read | Role::Page | Role::Signed, Role::Read) => return Ok(()),
            (Role::Anyone, _) => return Err(Status::unauthenticated(NEEDS_ADMIN_TOKEN)),
            (Role::Record, Role::Record) => return Ok(()),
            (Role::Page | Role::Signed, Role::Record) if self.user.is_some() => return Ok(()),
            (Role::Signed, Role::Record) => "this token names no user, so it cannot record; sign one with a `user`",
            (Role::Page | Role::Signed, _) => "this token is only for asking and for recording searches",
            (Role::Read, _) => "this token is only for reading",
            (Role::Record, _) => "this token is only for recording searches",
        };
        Err(Status::permission_denied(refusal))
    }

    /// Refuses a token whose time is up. A stream asks again at each keystroke.
    pub fn check_time(&self) -> Result<(), Status> {
        if self.expiry.is_some_and(|expiry| SystemTime::now() >= expiry) {
            return Err(Status::unauthenticated(EXPIRED));
        }
        Ok(())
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
        self.rate.spend(self.holder)
    }
}
