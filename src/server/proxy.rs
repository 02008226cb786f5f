//! What a proxy says of a request: from whom it came, and by what URL.

use std::net::{IpAddr, SocketAddr};

use http::HeaderMap;
use ipnet::IpNet;

/// The address of whoever made a request that `peer` sent.
///
/// Each proxy adds the address that it heard from to the end of `X-Forwarded-For`. So the list is
/// read backwards, for as long as the writer is trusted. The rest is the client's own word.
pub fn client(peer: IpAddr, headers: &HeaderMap, trusted: &[IpNet]) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").iter();
    let hops = lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b','));
    let mut client = peer.to_canonical();
    for hop in hops.rev() {
        match address(hop) {
            Some(earlier) if trusted.iter().any(|network| network.contains(&client)) => client = earlier,
            _ => break,
        }
    }
    client
}

/// Some proxies write a port after the address.
fn address(hop: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(hop).ok()?.trim();
    let address: IpAddr = text.parse().or_else(|_| text.parse().map(|socket: SocketAddr| socket.ip())).ok()?;
    Some(address.to_canonical())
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
