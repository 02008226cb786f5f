//! Runs a rebuild at low priority, all but the steps that others wait for.
//!
//! A thread cannot take back a priority that it has given up, and one that starves while it holds
//! a lock stalls everyone behind it. So a rebuild has two pools, and hands such steps to the one
//! that kept its priority. The pools are its own, since a thread that waits in a shared pool may
//! pick up another rebuild's step, which may want a lock that the same thread holds.

use std::cell::OnceCell;
use std::sync::{Arc, LazyLock};

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::error::{Error, Result};
use crate::evidence::english::english;
use crate::rank::model;

thread_local! {
    /// On a thread of low priority, the pool of normal priority that goes with it.
    static PROMPT_POOL: OnceCell<Arc<ThreadPool>> = const { OnceCell::new() };
}

/// Runs `work`, and the parallel work inside it, on threads that have called `step_back`.
pub fn at_low_priority<T: Send>(step_back: fn(), work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    // Opening any index waits for whichever thread loads these first.
    english();
    LazyLock::force(&model::DEFAULT);
    let no_threads =
        |error: ThreadPoolBuildError| Error::Unavailable(format!("cannot start threads ({error}); try again later"));
    let prompt = Arc::new(ThreadPoolBuilder::new().build().map_err(no_threads)?);
    let low = ThreadPoolBuilder::new().start_handler(move |_| {
        step_back();
        PROMPT_POOL.with(|pool| pool.set(prompt.clone()).ok());
    });
    low.build().map_err(no_threads)?.install(work)
}

/// Runs a step that queries or changes may wait for, at normal priority.
pub fn promptly<T: Send>(step: impl FnOnce() -> T + Send) -> T {
    match PROMPT_POOL.with(|pool| pool.get().cloned()) {
        Some(pool) => pool.install(step),
        None => step(),
    }
}
