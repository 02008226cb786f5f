//! The libFuzzer entry point. `fuzz/run.sh` builds and runs it.

#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_TARGET").expect("fuzz/run.sh names the target"));

libfuzzer_sys::fuzz_target!(
    init: {
        // The fuzzer's own hook aborts even on a panic of the Parquet crate, which the reader turns into an error.
        // One that nothing catches still ends the run.
        std::panic::set_hook(Box::new(|panic| eprintln!("{panic}")));
        if *TARGET == "snapshot" {
            std::fs::write("seed", respell::internals::snapshot_seed()).expect("the corpus folder is writable");
        }
    },
    |bytes: &[u8]| {
        respell::internals::fuzz(&TARGET, bytes).ok();
    }
);
