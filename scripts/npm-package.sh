#!/usr/bin/env bash
# Builds the npm package, with the client and <respell-box>, into target/packages.
set -euo pipefail
cd "$(dirname "$0")/../packages/npm"
npm install --silent --no-package-lock
npx tsc
cp ../../src/server/page/respell.js dist/respell-box.js
cp ../../LICENSE-* dist
mkdir -p ../../target/packages
npm pack --silent --pack-destination ../../target/packages
