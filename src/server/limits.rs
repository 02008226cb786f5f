//! How much of the server clients may hold, and for how long.

use std::num::NonZeroU32;
use std::time::Duration;

#[derive(Clone, Copy)]
pub struct Limits {
    /// Connections that have made a call with a valid token, or with none where none is needed.
    pub connections: usize,
    /// Calls under way on one HTTP/2 connection.
    pub connection_streams: u32,
    /// Open Suggest streams.
    pub streams: usize,
    /// Requests and keystrokes a second, from one network address with a `page` token.
    pub address_rate: NonZeroU32,
    /// How long a client may leave something half done: connecting, sending or reading.
    pub stall: Duration,
    /// How long a client's stream may go between messages.
    pub idle: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            connections: 10_000,
            connection_streams: 1_000,
            streams: 10_000,
            // A fast typist makes ten, and several people may share an address.
            address_rate: const { NonZeroU32::new(50).unwrap() },
            stall: Duration::from_secs(30),
            idle: Duration::from_secs(600),
        }
    }
}
