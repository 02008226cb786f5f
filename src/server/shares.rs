//! Shares a limited number of places among tokens, so that none can take them all.
//!
//! Half of the places are reserved, in equal parts, and the rest go to whoever asks first. Of 100
//! places and two tokens, each can always have 25 and may have up to 75.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tonic::Status;

use super::grant::Grant;

pub struct Shares {
    /// What the places are, and the flag that sets their number.
    what: &'static str,
    flag: &'static str,
    limit: usize,
    reserved_for_each: usize,
    unreserved: usize,
    taken: Mutex<Taken>,
}

struct Taken {
    by_token: Vec<usize>,
    unreserved: usize,
}

/// One place among them, which is given back when this is dropped.
pub struct Permit {
    shares: Arc<Shares>,
    token: usize,
}

impl Shares {
    pub fn new(what: &'static str, flag: &'static str, limit: usize, tokens: usize) -> Arc<Self> {
        let reserved_for_each = (limit / tokens).div_ceil(2);
        let unreserved = limit - tokens * reserved_for_each;
        let taken = Mutex::new(Taken { by_token: vec![0; tokens], unreserved: 0 });
        Arc::new(Self { what, flag, limit, reserved_for_each, unreserved, taken })
    }

    fn lock(&self) -> MutexGuard<'_, Taken> {
        self.taken.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn take(self: &Arc<Self>, grant: &Grant) -> Result<Permit, Status> {
        let (mut taken, token) = (self.lock(), grant.number());
        if taken.by_token[token] >= self.reserved_for_each {
            if taken.unreserved == self.unreserved {
                let Self { what, flag, limit, .. } = **self;
                let whose = if taken.by_token.len() > 1 { "this token's share of " } else { "" };
                return Err(Status::resource_exhausted(format!(
                    "over {whose}the limit of {limit} {what}; close some, or raise {flag}"
                )));
            }
            taken.unreserved += 1;
        }
        taken.by_token[token] += 1;
        Ok(Permit { shares: self.clone(), token })
    }

    pub fn taken(&self) -> usize {
        self.lock().by_token.iter().sum()
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        let mut taken = self.shares.lock();
        taken.by_token[self.token] -= 1;
        if taken.by_token[self.token] >= self.shares.reserved_for_each {
            taken.unreserved -= 1;
        }
    }
}
