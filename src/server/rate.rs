//! How often each holder of a token may ask.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};
use tonic::Status;

/// After each this many calls, holders who have stopped asking are forgotten, which bounds the memory.
const CALLS_BETWEEN_SWEEPS: usize = 4_096;

/// A hash that tells apart those who are counted by one [`Rate`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Holder(pub u128);

impl Holder {
    pub fn from_hash(hash: &[u8]) -> Self {
        Self(u128::from_be_bytes(*hash.first_chunk().expect("a SHA-256 hash has 32 bytes")))
    }
}

pub struct Rate {
    per_second: NonZeroU32,
    /// The flag that sets it.
    flag: &'static str,
    limiter: DefaultKeyedRateLimiter<Holder>,
    calls: AtomicUsize,
}

impl Rate {
    pub fn new(per_second: NonZeroU32, flag: &'static str) -> Arc<Self> {
        let limiter = RateLimiter::keyed(Quota::per_second(per_second));
        Arc::new(Self { per_second, flag, limiter, calls: AtomicUsize::new(0) })
    }

    /// Counts one request or keystroke against a holder.
    pub fn spend(&self, holder: Holder) -> Result<(), Status> {
        if self.calls.fetch_add(1, Relaxed).is_multiple_of(CALLS_BETWEEN_SWEEPS) {
            self.limiter.retain_recent();
        }
        let Self { per_second, flag, .. } = self;
        self.limiter.check_key(&holder).map_err(|_| {
            Status::resource_exhausted(format!(
                "over the limit of {per_second} requests a second; slow down, or raise {flag}"
            ))
        })
    }
}
