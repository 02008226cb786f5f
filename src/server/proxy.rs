//! What a proxy says of a request: from whom it came, and by what URL.

use std::net::IpAddr;

use http::HeaderMap;
use ipnet::IpNet;

use crate::source::logs::address;

/// The address of whoever made a request that `peer` sent.
pub fn client(peer: IpAddr, headers: &HeaderMap, trusted: &[IpNet]) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").iter();
    let hops = lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b','));
    let hops = hops.map(|hop| str::from_utf8(hop).unwrap_or_default());
    address::client(peer, hops, |hop| trusted.iter().any(|network| network.contains(&hop))).0
}

/// The URL by which a client reaches the server's root, with no slash at its end. It goes back to
/// that client alone, so any sender's headers are believed.
pub fn root_url(headers: &HeaderMap, host: &str, has_tls: bool) -> String {
    // In a chain of proxies, the first value is that of the one nearest to the client.
    let first = |name: &str| Some(headers.get(name)?.to_str().ok()?.split(',').next()?.trim());
    let scheme = if has_tls || first("x-forwarded-proto") == Some("https") { "https" } else { "http" };
    let host = first("x-forwarded-host").unwrap_or(host);
    match first("x-forwarded-prefix").unwrap_or_default().trim_matches('/') {
        "" => format!("{scheme}://{host}"),
        prefix => format!("{scheme}://{host}/{prefix}"),
    }
}
