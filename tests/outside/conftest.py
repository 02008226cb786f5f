"""Tests that need more than Rust: a browser, other languages, S3, Spark. `.ci/run` installs it all."""

import json
import os
import shutil
import signal
import subprocess
import time
import tomllib
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from engines import meilisearch, opensearch  # noqa: F401 (fixtures)
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
BUILT = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug"
RESPELL = str(BUILT / "respell")
VERSION = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
PRODUCTS = ROOT / "src/cli/demo/products.csv"


def respell(*args, **options):
    return subprocess.run([RESPELL, *map(str, args)], check=True, text=True, stdout=subprocess.PIPE, **options).stdout


def get(url, token=None):
    headers = {"authorization": f"Bearer {token}"} if token else {}
    with urllib.request.urlopen(urllib.request.Request(url, headers=headers)) as response:
        return json.load(response)


def admin_token() -> str:
    return Path("respell-store/admin-token").read_text().strip()


def accessibility_faults(page):
    page.evaluate((ROOT / "packages/npm/node_modules/axe-core/axe.min.js").read_text())
    found = page.evaluate("axe.run()")
    assert found["passes"]
    return [(fault["id"], [node["html"] for node in fault["nodes"]]) for fault in found["violations"]]


def eventually(has_happened):
    for _ in range(600):
        if has_happened():
            return
        time.sleep(0.1)
    pytest.fail("it never happened")


@contextmanager
def serving(*args, ending=signal.SIGTERM, **options):
    with subprocess.Popen([RESPELL, *map(str, args)], stderr=subprocess.PIPE, text=True, **options) as server:
        try:
            yield next(line for line in server.stderr if "listening on " in line).split("on ")[-1].strip().strip('"}')
        finally:
            server.send_signal(ending)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def blank():
    """A page of headless Chromium, which may neither throw nor ask for anything beyond loopback."""
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    flags.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags).new_page()
        faults = []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda sent: urlsplit(sent.url).hostname == "127.0.0.1" or faults.append(sent.url))
        yield page
        assert faults == []
