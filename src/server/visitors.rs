//! Tells apart the visitors of a public page, who all show the same token, by their network addresses.

use std::net::IpAddr;
use std::num::NonZeroU32;
use std::sync::Arc;

use ring::hmac;
use ring::rand::{SecureRandom, SystemRandom};

use super::grant::Grant;
use super::rate::{Holder, Rate};
use crate::error::{Error, Result};
use crate::index::Store;
use crate::source::logs::address::network;

pub struct Visitors {
    /// An address is kept only as its hash under this key. Without a key, all of IPv4 could be tried.
    key: hmac::Key,
    rate: Arc<Rate>,
}

impl Visitors {
    /// With a store, the key outlasts the process. Otherwise each restart would make every visitor a new person.
    pub fn new(store: Option<&Store>, rate: NonZeroU32) -> Result<Self> {
        let mut fresh = [0; 32];
        let no_randomness = |_| Error::Unavailable("the system gives no random numbers; check /dev/urandom".into());
        SystemRandom::new().fill(&mut fresh).map_err(no_randomness)?;
        let key = match store {
            Some(store) => store.address_key(&fresh)?,
            None => fresh.into(),
        };
        Ok(Self { key: hmac::Key::new(hmac::HMAC_SHA256, &key), rate: Rate::new(rate, "--max-address-rate") })
    }

    /// A `page` token's grant, for the visitor at this address.
    pub fn grant(&self, page: &Grant, address: IpAddr) -> Grant {
        let hash = hmac::sign(&self.key, &network(address));
        page.for_address(Holder::from_hash(hash.as_ref()), self.rate.clone())
    }
}
