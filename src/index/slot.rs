//! Where an open index is held, and the locks around it.
//!
//! Queries only load a slot's atomic pointer. Changes take its `open` lock one at a time, and a
//! rebuild takes that lock only for the moment of its switch.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use arc_swap::ArcSwapOption;

use super::description::Figures;
use super::live::Open;
use crate::error::{Error, Result};
use crate::speller::Speller;

#[derive(Default)]
pub struct Slot {
    pub serving: ArcSwapOption<Speller>,
    pub open: Mutex<Option<Open>>,
    /// Held by whatever replaces the generation or reads it at length.
    pub rebuilding: Mutex<()>,
    /// Whether a reindex is running or waiting. A fold gives way to it.
    pub is_reindexing: AtomicBool,
    pub last_used: AtomicU64,
    pub bytes: AtomicUsize,
    /// As they were when it was last open.
    pub figures: Mutex<Option<Figures>>,
}

impl Slot {
    pub fn serve(&self, open: Option<&Open>) {
        if let Some(open) = open {
            let documents = Some(open.speller.snapshot().kinds().corpus().entries());
            *lock(&self.figures) = Some(Figures { documents, synced: open.manifest.synced });
        }
        self.bytes.store(open.map_or(0, Open::bytes), Relaxed);
        self.serving.store(open.map(|open| Arc::new(open.speller.clone())));
    }
}

/// The right to replace an index, which a second claimant is refused.
pub struct Claim(Arc<Slot>);

impl Claim {
    pub fn new(slot: &Arc<Slot>, name: &str) -> Result<Self> {
        if slot.is_reindexing.swap(true, SeqCst) {
            Err(Error::Busy { name: name.into() })
        } else {
            Ok(Self(slot.clone()))
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.0.is_reindexing.store(false, SeqCst);
    }
}

/// Whether the caller still waits. A write asks once it holds its locks, and is dropped if not.
pub type IsWanted<'a> = &'a (dyn Fn() -> bool + Sync);

pub fn check_wanted(is_wanted: IsWanted) -> Result<()> {
    if is_wanted() { Ok(()) } else { Err(Error::Cancelled) }
}

/// A panic elsewhere must not take an index out of service. What these locks guard is either
/// nothing, or is taken out while it changes.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
