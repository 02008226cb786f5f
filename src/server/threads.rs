//! Which thread does what. Keystrokes have a worker on each core, and costly work gives way to them.

use std::sync::LazyLock;

#[cfg(target_os = "linux")]
use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
use tokio::runtime::{Builder, Handle, Runtime};
use tokio::sync::{Semaphore, oneshot};
use tonic::Status;

use crate::error::{Error, Result};
use crate::index::IsWanted;

/// Keeps each of a runtime's workers on a core of its own. While a rebuild fills the cores, Linux
/// otherwise leaves two workers queued on one for a tick at a time.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn pin_workers(runtime: &mut Builder) {
    #[cfg(target_os = "linux")]
    if let Ok(allowed) = sched_getaffinity(None) {
        let cores: Vec<usize> = (0..CpuSet::MAX_CPU).filter(|&core| allowed.is_set(core)).collect();
        // Under a quota there are fewer workers than cores, and the kernel knows best which are free.
        if std::thread::available_parallelism().is_ok_and(|workers| workers.get() == cores.len()) {
            thread_local!(static IS_PLACED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
            let free = std::sync::Mutex::new(cores);
            // Only workers park, so threads for blocking work take no core.
            runtime.on_thread_start(unpin).on_thread_park(move || {
                if !IS_PLACED.replace(true)
                    && let Some(core) = free.lock().ok().and_then(|mut free| free.pop())
                {
                    let mut only = CpuSet::new();
                    only.set(core);
                    sched_setaffinity(None, &only).ok();
                }
            });
        }
    }
}

/// Gives this thread all of the process's cores. It may have inherited a worker's one.
pub fn unpin() {
    #[cfg(target_os = "linux")]
    sched_getaffinity(Some(rustix::process::getpid())).and_then(|all| sched_setaffinity(None, &all)).ok();
}

/// Lowers this thread's priority, so that keystrokes go before its work.
fn step_back() {
    /// Linux gives such a thread a third of the time that a usual one gets. So however busy the
    /// machine is, a rebuild in the server takes at most three times as long as one beside it.
    #[cfg(target_os = "linux")]
    const NICENESS: i32 = 5;
    // Only on Linux does a thread have a priority of its own.
    #[cfg(target_os = "linux")]
    rustix::process::nice(NICENESS).ok();
}

/// Runs `work`, and the parallel work inside it, at low priority. The pool is its own, since a thread
/// that waits in a shared one may pick up another rebuild's step, which may want a lock that it holds.
fn at_low_priority<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().start_handler(|_| step_back()).build();
    pool.map_err(|error| Error::Unavailable(format!("cannot start threads ({error}); try again later")))?.install(work)
}

/// Runs short blocking work, unless its caller has gone by the time that it would start.
pub async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T, Status> {
    blocking_while_wanted(|_| work()).await
}

/// Like [`blocking`], for work that asks again after it has waited for a lock.
pub async fn blocking_while_wanted<T: Send + 'static>(
    work: impl FnOnce(IsWanted) -> Result<T> + Send + 'static,
) -> Result<T, Status> {
    blocking_on(&Handle::current(), work).await
}

async fn blocking_on<T: Send + 'static>(
    pool: &Handle,
    work: impl FnOnce(IsWanted) -> Result<T> + Send + 'static,
) -> Result<T, Status> {
    let (sender, outcome) = oneshot::channel();
    // In a box, all kinds of work share one copy of tokio's code for a task.
    let task: Box<dyn FnOnce() + Send> = Box::new(move || {
        if !sender.is_closed() {
            let done = work(&|| !sender.is_closed());
            sender.send(done).ok();
        }
    });
    pool.spawn_blocking(task);
    finished(outcome).await
}

/// How long a request may take. Each kind has threads of its own, so none waits behind a costlier one.
#[derive(Clone, Copy)]
pub enum Cost {
    /// Less time than a hop to another thread is worth.
    Light,
    /// A few milliseconds on a large index.
    Medium,
    /// A tenth of a second.
    Heavy,
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// A queue with a thread for each core. It is not the runtime's own, whose threads may all wait for an index's lock.
fn pool(on_start: fn()) -> Runtime {
    let mut builder = Builder::new_current_thread();
    builder.max_blocking_threads(cores()).on_thread_start(on_start);
    builder.build().expect("a runtime with no driver needs nothing of the system")
}

/// Does a request's work where its cost holds up no worker. `heavy_turns` are its token's places in
/// the queue of heavy work, so that the tokens take turns there.
pub async fn by_cost<T: Send + 'static>(
    cost: Cost,
    heavy_turns: &Semaphore,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T, Status> {
    static MEDIUM: LazyLock<Runtime> = LazyLock::new(|| pool(unpin));
    static HEAVY: LazyLock<Runtime> = LazyLock::new(|| {
        pool(|| {
            unpin();
            step_back();
        })
    });
    let (pool, _turn) = match cost {
        Cost::Light => return Ok(work()?),
        Cost::Medium => (&MEDIUM, None),
        Cost::Heavy => (&HEAVY, heavy_turns.acquire().await.ok()),
    };
    blocking_on(pool.handle(), |_| work()).await
}

#[derive(Clone, Copy)]
pub enum Priority {
    Normal,
    /// For rebuilds, which would fill every core while the old generation answers.
    Low,
}

/// Runs long work on a thread of its own.
pub fn background<T: Send + 'static>(
    priority: Priority,
    work: impl FnOnce(IsWanted) -> Result<T> + Send + 'static,
) -> impl Future<Output = Result<T, Status>> {
    let (sender, outcome) = oneshot::channel();
    let task: Box<dyn FnOnce() + Send> = Box::new(move || {
        unpin();
        let is_wanted = || !sender.is_closed();
        let done = match priority {
            Priority::Normal => work(&is_wanted),
            Priority::Low => at_low_priority(|| work(&is_wanted)),
        };
        sender.send(done).ok();
    });
    std::thread::spawn(task);
    finished(outcome)
}

async fn finished<T>(outcome: oneshot::Receiver<Result<T>>) -> Result<T, Status> {
    Ok(outcome.await.map_err(|_| {
        Status::internal("the work stopped unexpectedly, and its outcome is unknown; please report this")
    })??)
}
