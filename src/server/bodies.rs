//! Watches a request's body arrive, and ends one that stalls, idles or holds too much memory.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use axum::body::{Body, HttpBody};
use bytes::Bytes;
use tokio_stream::{Stream, StreamExt};
use tonic::Status;

use super::grant::Grant;
use super::limits::Limits;

/// A message earns a second more for each this many bytes, so a large one can cross a slow link.
const SLOWEST_BYTES_A_SECOND: usize = 64 << 10;
/// The bytes that one token's half-sent messages may hold: four of the largest.
const MOST_UNFINISHED_BYTES: usize = 256 << 20;
/// A gRPC message starts with a flag, and its length in four bytes.
const HEADER: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    OneMessage,
    /// Any number of gRPC messages, with pauses between them.
    Stream,
}

/// The message that is arriving.
struct Arrival {
    shape: Shape,
    limits: Limits,
    grant: Option<Arc<Grant>>,
    header: [u8; HEADER],
    received: usize,
    /// How many of those bytes the grant has been charged for.
    charged: usize,
    /// Only time spent waiting for the client counts, and not time in which the server was busy.
    waited: Duration,
}

pub fn watched(body: Body, shape: Shape, limits: Limits, grant: Option<Arc<Grant>>) -> Body {
    if body.is_end_stream() {
        return body;
    }
    let arrival =
        Arrival { shape, limits, grant, header: [0; HEADER], received: 0, charged: 0, waited: Duration::ZERO };
    Body::from_stream(arrival.pieces(body))
}

impl Arrival {
    fn pieces(mut self, body: Body) -> impl Stream<Item = Result<Bytes, Status>> {
        let mut pieces = body.into_data_stream();
        async_stream::try_stream! {
            loop {
                let start = Instant::now();
                let next = tokio::time::timeout(self.time_left(), pieces.next()).await;
                let Some(piece) = next.map_err(|_| self.too_late())? else { break };
                let piece = piece.map_err(|error| Status::from_error(error.into_inner()))?;
                self.waited += start.elapsed();
                self.advance(&piece);
                self.charge()?;
                yield piece;
            }
        }
    }

    fn is_between_messages(&self) -> bool {
        self.shape == Shape::Stream && self.received == 0
    }

    fn time_left(&self) -> Duration {
        let earned = Duration::from_secs((self.received / SLOWEST_BYTES_A_SECOND) as u64);
        let allowed = if self.is_between_messages() { self.limits.idle } else { self.limits.stall + earned };
        allowed.saturating_sub(self.waited)
    }

    fn too_late(&self) -> Status {
        if self.is_between_messages() {
            // Clients already answer this code by opening their stream again.
            Status::unavailable(format!(
                "the stream was idle for over the limit of {} seconds; open it again, or raise --idle-seconds",
                self.limits.idle.as_secs()
            ))
        } else {
            Status::deadline_exceeded(format!(
                "the request was half sent for over the limit of {} seconds; send it faster, or raise --stall-seconds",
                self.limits.stall.as_secs()
            ))
        }
    }

    /// Counts bytes in, and starts afresh at each end of a stream's message.
    fn advance(&mut self, mut bytes: &[u8]) {
        if self.shape == Shape::OneMessage {
            self.received += bytes.len();
            return;
        }
        while let Some(&first) = bytes.first() {
            if self.received == 0 {
                self.waited = Duration::ZERO;
            }
            let step = if self.received < HEADER {
                self.header[self.received] = first;
                1
            } else {
                bytes.len().min(self.length() - self.received)
            };
            self.received += step;
            bytes = &bytes[step..];
            if self.received == self.length() {
                (self.received, self.waited) = (0, Duration::ZERO);
            }
        }
    }

    /// The message's length with its header. It is never less than a header, even before one is in.
    fn length(&self) -> usize {
        let [_, length @ ..] = self.header;
        HEADER.saturating_add(u32::from_be_bytes(length) as usize)
    }

    fn charge(&mut self) -> Result<(), Status> {
        let Some(grant) = &self.grant else { return Ok(()) };
        grant.unfinished_bytes.fetch_sub(self.charged, Relaxed);
        self.charged = self.received;
        let of_others = grant.unfinished_bytes.fetch_add(self.charged, Relaxed);
        if self.charged > 0 && of_others + self.charged > MOST_UNFINISHED_BYTES {
            return Err(Status::resource_exhausted(format!(
                "over the limit of {MOST_UNFINISHED_BYTES} bytes in one token's half-sent messages; send fewer at once"
            )));
        }
        Ok(())
    }
}

impl Drop for Arrival {
    fn drop(&mut self) {
        if let Some(grant) = &self.grant {
            grant.unfinished_bytes.fetch_sub(self.charged, Relaxed);
        }
    }
}
