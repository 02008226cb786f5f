//! The one idea of a visitor's network address, for log files and for the server.

use std::borrow::Cow;
use std::net::{IpAddr, Ipv6Addr, SocketAddr};

/// One household is commonly given a whole /56 of IPv6, so only these bits tell people apart.
const IPV6_NETWORK_BITS: usize = 56;

/// Reads an address as servers write it: perhaps with a port, in brackets, or as IPv4 inside IPv6.
pub fn parse(text: &str) -> Option<IpAddr> {
    let text = text.trim();
    let plain = text.trim_matches(['[', ']']).parse::<IpAddr>();
    let address = plain.or_else(|_| text.parse().map(|socket: SocketAddr| socket.ip())).ok()?;
    Some(address.to_canonical())
}

/// Whether an address is of the site's own network, and not of the internet.
pub fn is_private(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => address.is_private() || address.is_loopback() || address.is_link_local(),
        IpAddr::V6(address) => address.is_unique_local() || address.is_loopback() || address.is_unicast_link_local(),
    }
}

/// The bytes that all the addresses of one visitor share.
pub fn network(address: IpAddr) -> Vec<u8> {
    match address {
        IpAddr::V4(address) => address.octets().into(),
        IpAddr::V6(address) => address.octets()[..IPV6_NETWORK_BITS / 8].into(),
    }
}

/// The user's name of whoever is at an address: `192.0.2.1`, or `2001:db8:1::/56`.
pub fn name(address: IpAddr) -> String {
    match address {
        IpAddr::V4(address) => address.to_string(),
        IpAddr::V6(address) => {
            let network = Ipv6Addr::from_bits(address.to_bits() & !(u128::MAX >> IPV6_NETWORK_BITS));
            format!("{network}/{IPV6_NETWORK_BITS}")
        }
    }
}

/// The name under which a user is counted and erased. It is as it was written, unless it is an address.
pub fn user(written: &str) -> Cow<'_, str> {
    parse(written).map_or(written.into(), |address| name(address).into())
}

/// Who made a request that `peer` sent, and for whom they claim to have made it.
///
/// Each proxy adds the address that it heard from to the end of `X-Forwarded-For`. So its `hops` are
/// read backwards, for as long as their writer is trusted. The rest is the client's own word.
pub fn client<'a>(
    peer: IpAddr,
    hops: impl DoubleEndedIterator<Item = &'a str>,
    is_trusted: impl Fn(IpAddr) -> bool,
) -> (IpAddr, Option<IpAddr>) {
    let mut client = peer.to_canonical();
    for earlier in hops.rev().map_while(parse) {
        if !is_trusted(client) {
            return (client, Some(earlier));
        }
        client = earlier;
    }
    (client, None)
}
