#!/usr/bin/env bash
# Builds the Python wheel, with the binary in it, into target/packages: wheel.sh [PROFILE]
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
tools=$root/target/wheel-tools
[ -x "$tools/bin/maturin" ] || { python3 -m venv "$tools" && "$tools/bin/pip" install --quiet 'maturin>=1.9,<2' grpcio-tools; }

"$tools/bin/python" -m grpc_tools.protoc -Iproto --descriptor_set_out=packages/python/respell/descriptors.bin \
    respell/v1/speller.proto respell/v1/admin.proto
mkdir -p packages/python/licences
cp LICENSE-* models/*-NOTICE packages/python/licences
cd packages/python
"$tools/bin/maturin" build --locked --profile "${1:-release}" --out "$root/target/packages"
