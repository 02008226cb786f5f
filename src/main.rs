//! The `respell` binary.

/// A query's time goes mostly to cache and TLB misses in large tables, and mimalloc puts those
/// on huge pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    respell::run_command_line()
}
