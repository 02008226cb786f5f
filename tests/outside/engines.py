"""Real search engines on loopback. `.ci/run` installs them, and `ENGINES` may name another folder of theirs."""

import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pytest

# Outside the checkout, which the user that OpenSearch runs as may be unable to read.
ENGINES = Path(os.environ.get("ENGINES", "/tmp/respell-engines"))
Json = dict[str, Any]


@dataclass
class Engine:
    url: str
    headers: dict[str, str] = field(default_factory=dict)

    def call(self, method: str, path: str, body: object = None, lines: Sequence[Json] = ()) -> Any:
        """Sends `body` as JSON, or `lines` as JSON Lines."""
        data = "".join(f"{json.dumps(line)}\n" for line in lines) if body is None else json.dumps(body)
        headers = {"content-type": "application/x-ndjson" if lines else "application/json", **self.headers}
        request = urllib.request.Request(self.url + path, data.encode() or None, headers, method=method)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=120) as response:
            return json.load(response)


class Meilisearch(Engine):
    def change(self, method: str, path: str, body: object = None) -> None:
        """Calls a route under /indexes, and waits for its task."""
        uid = self.call(method, f"/indexes{path}", body)["taskUid"]
        while (task := self.call("GET", f"/tasks/{uid}"))["status"] in ("enqueued", "processing"):
            time.sleep(0.05)
        assert task["status"] == "succeeded", task

    def load(self, index: str, documents: Sequence[Json], primary_key: str = "id") -> None:
        self.change("POST", f"/{index}/documents?primaryKey={primary_key}", documents)


class OpenSearch(Engine):
    def load(self, index: str, documents: dict[str, Json]) -> None:
        lines = [line for id, document in documents.items() for line in ({"index": {"_id": id}}, document)]
        assert not self.call("POST", f"/{index}/_bulk?refresh=true", lines=lines)["errors"]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command: Sequence[str | Path], folder: Path, engine: Engine, health: str, **options: Any) -> Iterator[None]:
    with (log := folder / "log").open("w") as out:
        process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=out, stderr=out, **options)
    try:
        deadline = time.monotonic() + 300
        while True:
            try:
                engine.call("GET", health)
                break
            except OSError:
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()[-3000:]
                time.sleep(0.2)
        yield
    finally:
        process.kill()
        process.wait()


@contextmanager
def started_meilisearch(master_key: str | None = None) -> Iterator[Meilisearch]:
    address = f"127.0.0.1:{free_port()}"
    engine = Meilisearch(f"http://{address}", {"authorization": f"Bearer {master_key}"} if master_key else {})
    command = [ENGINES / "bin/meilisearch", "--no-analytics", f"--http-addr={address}", "--max-indexing-threads=1"]
    env = {"MEILI_MASTER_KEY": master_key} if master_key else {}
    with tempfile.TemporaryDirectory() as folder, running(command, Path(folder), engine, "/health", env=env):
        yield engine


@contextmanager
def started_opensearch() -> Iterator[OpenSearch]:
    home, port = ENGINES / "libexec/opensearch", free_port()
    engine = OpenSearch(f"http://127.0.0.1:{port}")
    (home / "plugins").mkdir(exist_ok=True)  # conda-forge's package lacks it.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        config = Path(shutil.copytree(home / "config", folder / "config"))
        # Some of the options that it comes with write logs into its own folder.
        options = (config / "jvm.options").read_text().splitlines()
        (config / "jvm.options").write_text("".join(f"{line}\n" for line in options if "logs/" not in line))
        settings = {
            "discovery.type": "single-node",
            "network.host": "127.0.0.1",
            "http.port": port,
            "transport.port": free_port(),
            "path.data": str(folder / "data"),
            "path.logs": str(folder / "logs"),
            "cluster.routing.allocation.disk.threshold_enabled": False,
        }
        (config / "opensearch.yml").write_text(json.dumps(settings, indent=1))
        (config / "synonyms.txt").write_text("pail, bucket\n")
        # It refuses to run as root.
        if user := "nobody" if os.geteuid() == 0 else None:
            for path in (folder, *folder.rglob("*")):
                shutil.chown(path, user)
        env = {
            "PATH": os.defpath,
            "OPENSEARCH_JAVA_HOME": str(ENGINES / "lib/jvm"),
            "OPENSEARCH_PATH_CONF": str(config),
            "OPENSEARCH_TMPDIR": name,
            "OPENSEARCH_JAVA_OPTS": "-Xms384m -Xmx384m -XX:TieredStopAtLevel=1",
        }
        health = "/_cluster/health?wait_for_status=green"
        with running([home / "bin/opensearch"], folder, engine, health, env=env, user=user):
            yield engine


@pytest.fixture(scope="module")
def meilisearch() -> Iterator[Meilisearch]:
    """A Meilisearch that asks for no key."""
    with started_meilisearch() as engine:
        yield engine


@pytest.fixture(scope="module")
def opensearch() -> Iterator[OpenSearch]:
    with started_opensearch() as engine:
        yield engine
