#!/usr/bin/env bash
# Coverage-guided fuzzing on stable Rust: run.sh [SECONDS [TARGET...]]
# Inputs and findings are kept in target/fuzz/TARGET.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-600}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(query corpus xml mbox json archive log tables snapshot)
RUSTC_WORKSPACE_WRAPPER=$PWD/fuzz/instrument.sh cargo build --features fuzzing --bin fuzz
root=$PWD

for target in "${targets[@]}"; do
    mkdir -p "target/fuzz/$target"
    n=0
    sed -n "s/^$target //p" fuzz/seeds.txt | while IFS= read -r seed; do
        printf '%b' "$seed" > "target/fuzz/$target/seed-$((++n))"
    done
    [ "$target" != archive ] || cp tests/exports/*.{tar,zip,xlsx,parquet,zst,xz,bz2} target/fuzz/archive
    (cd "target/fuzz/$target" && FUZZ_TARGET=$target RAYON_NUM_THREADS=1 "$root/target/debug/fuzz" \
        -max_total_time="$seconds" -timeout=20 -max_len="$([ "$target" = archive ] && echo 12000 || echo 2048)" -artifact_prefix="../$target-" .)
done
