mod complete;
mod correct;
mod error;
mod eval;
mod evidence;
mod index;
mod snapshot;
mod source;
mod store;
mod text;
mod train;

/// Property tests run from a fixed seed, so that a failure can be had again.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
