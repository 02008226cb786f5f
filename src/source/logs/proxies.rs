//! Tells a log's proxies from its visitors.
//!
//! A server is told which proxies to trust, and a file is not. A private address is the site's own. A public one that
//! forwards a request is a CDN's, or is a visitor who makes the header up. Believing it would make that visitor many
//! people, and doubting it would make a CDN's visitor one person for each of its addresses. So the whole file decides.

use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::address;

/// The names of columns and keys that say for whom a proxy asked.
pub const FORWARDED_FOR: &[&str] = &[
    "xforwardedfor",
    "httpxforwardedfor",
    "forwardedfor",
    "xff",
    "cfconnectingip",
    "httpcfconnectingip",
    "trueclientip",
    "xrealip",
    "httpxrealip",
];

/// Where one request came from.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Origin {
    /// Who sent it to the site.
    sender: String,
    /// For whom they claim to have sent it.
    claimed: Option<String>,
}

#[derive(Default)]
pub struct Proxies {
    /// Those that forwarded for a visitor for whom another did too, as a CDN's addresses do.
    proven: HashSet<String>,
    /// For each claimed visitor, the first sender.
    senders: HashMap<String, String>,
    /// For each sender, the visitor whom it claimed, unless there were several.
    only_claims: HashMap<String, Option<String>>,
    forwarded_requests: u64,
    direct_requests: u64,
}

impl Proxies {
    /// Takes note of a request. Either text may be a list of addresses, or none.
    pub fn note(&mut self, peer: &str, forwarded_for: &str) -> Origin {
        let is_filled = |hop: &&str| !matches!(hop.trim(), "" | "-");
        let mut hops = forwarded_for.split(',').chain(peer.split(',')).filter(is_filled);
        let last = hops.next_back().unwrap_or_default();
        let Some(last) = address::parse(last) else { return Origin { sender: last.trim().into(), claimed: None } };
        let (client, claimed) = address::client(last, hops, address::is_private);
        let sender = address::name(client);
        // An office's proxy names a desk, which means nothing outside it.
        let claimed = claimed.filter(|&claimed| !address::is_private(claimed)).map(address::name);
        match &claimed {
            // Some servers put the visitor in the place of the proxy, and log the header too.
            Some(claimed) if *claimed != sender => self.note_claim(&sender, claimed),
            _ => self.direct_requests += u64::from(!address::is_private(client)),
        }
        Origin { claimed: claimed.filter(|claimed| *claimed != sender), sender }
    }

    fn note_claim(&mut self, sender: &str, claimed: &str) {
        self.forwarded_requests += 1;
        let first = self.senders.entry(claimed.into()).or_insert_with(|| sender.into());
        if first != sender {
            self.proven.extend([first.clone(), sender.into()]);
        }
        let only = self.only_claims.entry(sender.into()).or_insert_with(|| Some(claimed.into()));
        only.take_if(|only| only != claimed);
    }

    /// The visitor behind a request, once all of the file's have been noted.
    pub fn visitor(&self, Origin { sender, claimed }: Origin) -> String {
        // Within the file it is all the same whether a lone claim is believed. But the visitor may be in others too.
        let is_lone_claim = self.only_claims.get(&sender).is_some_and(Option::is_some);
        let is_proxy =
            self.proven.contains(&sender) || (is_lone_claim && self.forwarded_requests > self.direct_requests);
        claimed.filter(|_| is_proxy).unwrap_or(sender)
    }
}
