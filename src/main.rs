//! The `respell` binary.

/// A query's time goes mostly to cache and TLB misses in large tables, and mimalloc puts those
/// on huge pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay`, which the bindings have no name for.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
/// How many milliseconds freed memory is kept. The default raises the peak of a large build, and
/// with none, queries give a page back and fault it in again all the time.
const KEPT_FOR: std::ffi::c_long = 25;

fn main() -> std::process::ExitCode {
    // SAFETY: the call only stores a number, and no other thread has started.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, KEPT_FOR) };
    respell::run_command_line()
}
