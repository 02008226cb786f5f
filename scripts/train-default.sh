#!/usr/bin/env bash
# Fits the built-in models: train-default.sh DATA [OUT [more flags of `respell train`]]
# DATA holds the data/ and sets/ folders that the recipes in models/ name, and OUT is the folder to write to.
# It takes Debian's hunspell-ru, python3.11-doc, sqlite3-doc and git-doc, and Python's wordfreq.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
data=$(cd "${1:?name the folder that holds data/ and sets/}" && pwd)
out=${2:-$root/models}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

ln -s "$data/data" "$data/sets" "$scratch"
mkdir -p "$scratch"/{farmer,manual,docs/{python,sqlite,git}}
tar -xzf "$data/data/farmer.tar.gz" -C "$scratch/farmer"
tar -xzf "$data/data/manual.tar.gz" -C "$scratch/manual"
cp -r /usr/share/doc/python3.11/html/{library,howto,tutorial,reference} "$scratch/docs/python"
cp /usr/share/doc/git-doc/git-*.html "$scratch/docs/git"
cp /usr/share/doc/sqlite3/*.html "$scratch/docs/sqlite"
# These pages only list the others.
rm -f "$scratch"/docs/sqlite/{doc_*,keyword_index,requirements,sitemap,changes}.html

fit() {
    cargo run --quiet --release --manifest-path "$root/Cargo.toml" -- train --recipe "$root/models/$1" \
        --data "$scratch" --out "$out/$2" "${@:3}"
}
fit recipe.toml default.model "${@:3}"
# This writes phrases.model too, and lists the texts that have no label yet in unlabelled.tsv.
fit suggestions.toml offers.model "${@:3}"
# This builds on the default.model that the binary carries, so fit it again after that has changed.
fit outcomes.toml outcomes.model "${@:3}"
fit results.toml results.model "${@:3}"
# This builds on the results.model that the binary carries, so fit it again after that has changed.
fit clicks.toml clicks.model "${@:3}"
