//! The `respell` binary.

/// A query's time goes mostly to cache and TLB misses in large tables, and mimalloc puts those
/// on huge pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay`, which the bindings have no name for.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;

fn main() -> std::process::ExitCode {
    // Giving freed memory back at once takes a quarter off the peak of a large build.
    // SAFETY: the call only stores a number, and no other thread has started.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, 0) };
    respell::run_command_line()
}
