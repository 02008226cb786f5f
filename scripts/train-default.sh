#!/usr/bin/env bash
# Fits the default model: train-default.sh DATA [OUT [more flags of `respell train`]]
# DATA holds the data/ and sets/ folders that models/recipe.toml names.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
data=$(cd "${1:?name the folder that holds data/ and sets/}" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

ln -s "$data/data" "$data/sets" "$scratch"
mkdir "$scratch/farmer"
tar -xzf "$data/data/farmer.tar.gz" -C "$scratch/farmer"
cargo run --quiet --release --manifest-path "$root/Cargo.toml" -- train --recipe "$root/models/recipe.toml" \
    --data "$scratch" --out "${2:-$root/models/default.model}" "${@:3}"
