"""Tests that need more than Rust: a browser, other languages, S3, Spark. `.ci/run` installs it all."""

import os
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILT = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug"
RESPELL = str(BUILT / "respell")
PRODUCTS = ROOT / "src/cli/demo/products.csv"


def respell(*args, **options):
    return subprocess.run([RESPELL, *map(str, args)], check=True, text=True, stdout=subprocess.PIPE, **options).stdout


def eventually(has_happened):
    for _ in range(600):
        if has_happened():
            return
        time.sleep(0.1)
    pytest.fail("it never happened")


@contextmanager
def serving(*args, **options):
    with subprocess.Popen([RESPELL, *map(str, args)], stderr=subprocess.PIPE, text=True, **options) as server:
        try:
            yield next(line for line in server.stderr if "listening on " in line).split("on ")[-1].strip().strip('"}')
        finally:
            server.terminate()


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
