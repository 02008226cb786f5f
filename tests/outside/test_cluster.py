"""The example clients, against replicas that follow S3 behind HAProxy."""

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import grpc
import pytest
from conftest import BUILT, PRODUCTS, RESPELL, ROOT, eventually, respell, serving

sys.path.append(str(ROOT / "deploy/local"))
from cluster import SNAPSHOTS, cluster

CLIENTS = [
    [BUILT / "examples/client"],
    [sys.executable, ROOT / "examples/python/client.py"],
    ["node", ROOT / "examples/node/client.mjs"],
]

# gRPC ends a stream on a daemon thread, under a lock that the stream's finaliser takes too. This makes
# that thread slow, so that a program which does not wait for it hangs every time, and not once in fifty.
SLOW_TO_END_A_STREAM = """
import gc, runpy, sys, time
from grpc._cython import cygrpc
end = cygrpc.SendCloseFromClientOperation
cygrpc.SendCloseFromClientOperation = lambda flags: time.sleep(0.5) or end(flags)
gc.disable()
sys.argv.pop(0)
runpy.run_path(sys.argv[0], run_name="__main__")
"""
SLOW_PYTHON = [sys.executable, "-c", SLOW_TO_END_A_STREAM, ROOT / "examples/python/client.py"]


def corrects(address, typed, meant):
    done = subprocess.run([RESPELL, "correct", "--server", address, typed], capture_output=True, text=True, check=False)
    return done.stdout == f"{meant}\n"


def completes(client):
    client.stdin.write("presure wash\n")
    client.stdin.flush()
    return client.stdout.readline() == "presure wash -> pressure washer\n"


@pytest.mark.parametrize("victim", [0, 1])
def test_a_publish_reaches_both_replicas_and_clients_outlive_either(victim):
    respell("index", "--corpus", PRODUCTS)
    with cluster(RESPELL) as running, ExitStack() as stack:
        for word in ["velmont", "brantley"]:
            respell("upsert", "-", input=f"id,title\nnew,{word}\n")
            respell("publish", "--to", SNAPSHOTS, env=running.env)
            addresses = [*running.replicas, running.front]
            eventually(lambda word=word, all_=addresses: all(corrects(at, word + "t", word) for at in all_))

        # Two of each, started in a row, so that round robin puts streams on both replicas.
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        clients = []
        for command in [command for command in CLIENTS for _ in range(2)]:
            client = stack.enter_context(subprocess.Popen([*command, running.front], **pipes))
            stack.callback(client.kill)
            assert client.stdout.readline() == "gardn hose -> garden hose\n"
            clients.append(client)
        assert all(map(completes, clients))

        list(running.replicas.values())[victim].kill()
        assert all(corrects(running.front, "gardn", "garden") for _ in range(20))
        assert all(map(completes, clients))
        running.s3.kill()
        assert all(map(completes, clients))
        complaints = [client.communicate(timeout=30)[1] for client in clients]
        assert any("reconnecting" in complaint for complaint in complaints)


@pytest.mark.parametrize("command", [*CLIENTS, SLOW_PYTHON], ids=["rust", "python", "node", "slow python"])
def test_each_client_opens_its_stream_again_and_exits(command):
    respell("index", "--corpus", PRODUCTS)
    with ExitStack() as stack:
        with serving("serve", "--listen", "127.0.0.1:0") as url:
            address = url.removeprefix("http://")
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            client = stack.enter_context(subprocess.Popen([*command, address], **pipes))
            stack.callback(client.kill)
            assert client.stdout.readline() == "gardn hose -> garden hose\n" and completes(client)
        with serving("serve", "--listen", address):
            assert completes(client)
            client.communicate(timeout=30)
            assert client.returncode == 0


@pytest.mark.parametrize("version", ["v1", "v1alpha"])
def test_reflection_lists_the_services(version):
    with serving("serve", "--demo", "--listen", "127.0.0.1:0") as url:
        channel = grpc.insecure_channel(url.removeprefix("http://"))
        list_services = b"\x3a\x00"
        call = channel.stream_stream(f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo")
        [answer] = call(iter([list_services]))
        assert b"respell.v1.SpellerService" in answer and b"respell.v1.AdminService" in answer
    assert not Path("respell-store").exists()


def test_the_evidence_example():
    lines = subprocess.check_output([BUILT / "examples/evidence"], text=True).splitlines()
    assert lines == ["velmont cordless drill", "velmont tessaro", "velmont tessaro impact driver"]
