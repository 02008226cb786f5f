#!/usr/bin/env bash
# Builds the npm package, with the client and <respell-box>, into target/packages.
set -euo pipefail
cd "$(dirname "$0")/../packages/npm"
npm install --silent --no-package-lock
npx tsc
npx esbuild --log-level=warning --bundle --format=iife --outfile=dist/respell-box.js ../../src/server/page/element/element.js
cp ../../LICENSE-* dist
mkdir -p ../../target/packages
npm pack --silent --pack-destination ../../target/packages
