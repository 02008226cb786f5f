"""Runs a cluster on loopback: an S3 server, two replicas that follow it, and HAProxy in front.

    apt-get install haproxy; pip install 'moto[server]'
    python deploy/local/cluster.py target/release/respell

It prints how to publish to it, and stops everything on Ctrl-C.
"""

import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

SNAPSHOTS = "s3://respell/snapshots"


@dataclass
class Cluster:
    front: str
    """HAProxy's address."""
    replicas: dict[str, subprocess.Popen[bytes]]
    s3: subprocess.Popen[bytes]
    env: dict[str, str]
    """What `respell publish` needs to reach the S3 server."""


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        sockets = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [held.getsockname()[1] for held in sockets]


def wait_for(port: int) -> None:
    for _ in range(600):
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.1)
    raise TimeoutError(f"nothing listens on port {port}")


@contextmanager
def cluster(respell: str) -> Iterator[Cluster]:
    s3_port, front, one, two = free_ports(4)
    endpoint = f"http://127.0.0.1:{s3_port}"
    env = {
        "AWS_ENDPOINT": endpoint,
        "AWS_ALLOW_HTTP": "true",
        "AWS_ACCESS_KEY_ID": "dummy",
        "AWS_SECRET_ACCESS_KEY": "dummy",
        "AWS_REGION": "us-east-1",
    }
    ports = {"FRONT_PORT": str(front), "ONE_PORT": str(one), "TWO_PORT": str(two)}
    with ExitStack() as stack:

        def start(port: int, *command: str) -> subprocess.Popen[bytes]:
            process = subprocess.Popen(
                command, env={"PATH": os.environ["PATH"], **env, **ports}, stderr=subprocess.DEVNULL
            )
            stack.callback(process.wait)
            stack.callback(process.terminate)
            wait_for(port)
            return process

        s3 = start(s3_port, sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(s3_port))
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        direct.open(urllib.request.Request(f"{endpoint}/respell", method="PUT")).close()
        follow = [respell, "serve", "--follow", SNAPSHOTS, "--follow-seconds", "1", "--listen"]
        replicas = {f"127.0.0.1:{port}": start(port, *follow, f"127.0.0.1:{port}") for port in (one, two)}
        start(front, "haproxy", "-db", "-f", str(Path(__file__).with_name("haproxy.cfg")))
        yield Cluster(f"127.0.0.1:{front}", replicas, s3, env)


def main(respell: str = "respell") -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), cluster(respell) as running:
        print(*(f"{name}={value}" for name, value in running.env.items()), respell, "publish --to", SNAPSHOTS)
        print(respell, "try --server", running.front, flush=True)
        signal.pause()


if __name__ == "__main__":
    main(*sys.argv[1:])
