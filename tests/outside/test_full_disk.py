"""A store on a small file system of its own, which only root can mount."""

import os
import signal
import subprocess
import tarfile
from pathlib import Path

import pytest
from conftest import PRODUCTS, RESPELL, ROOT, respell, serving


@pytest.fixture
def disk():
    path = Path("disk").absolute()
    path.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", path], check=False).returncode:
        pytest.skip("a tmpfs cannot be mounted here")
    yield path
    subprocess.run(["umount", path], check=True)


def fill(disk: Path) -> None:
    room = os.statvfs(disk)
    with (disk / "filler").open("ab") as filler:
        filler.write(bytes(room.f_bavail * room.f_frsize))


def test_a_server_that_is_killed_on_a_full_disk_starts_again_and_answers(disk: Path) -> None:
    store = ["--store", disk / "store"]
    respell("index", *store, "--corpus", PRODUCTS)
    with serving("serve", *store, "--listen", "127.0.0.1:0", ending=signal.SIGKILL) as url:
        respell("upsert", "-", *store, "--server", url, input='{"id": "new", "title": "velmont"}\n')
    for ending in [signal.SIGKILL, signal.SIGTERM, signal.SIGKILL]:
        fill(disk)
        with serving("serve", *store, "--listen", "127.0.0.1:0", ending=ending) as url:
            assert respell("correct", "--server", url, "gardn hose", "velmontt") == "garden hose\nvelmont\n"
    (disk / "filler").unlink()
    assert respell("verify", *store) == "default\tok\n"


def test_a_full_disk_refuses_writes_and_the_index_goes_on_answering(disk):
    store = ["--store", disk / "store"]
    respell("index", *store, "--corpus", PRODUCTS)
    Path("new.csv").write_text("id,title\nnew,velmont\n")
    with serving("serve", *store, "--listen", "127.0.0.1:0") as url:
        fill(disk)
        for write in [["upsert", "new.csv"], ["index"]]:
            refused = subprocess.run(
                [RESPELL, *write, *store, "--server", url], capture_output=True, text=True, check=False
            )
            assert refused.returncode == 1 and "the disk is full" in refused.stderr
        assert respell("correct", "--server", url, "gardn hose") == "garden hose\n"
        (disk / "filler").unlink()
        respell("upsert", "new.csv", *store, "--server", url)
    assert respell("verify", *store) == "default\tok\n"
    assert respell("correct", *store, "velmontt") == "velmont\n"


def test_a_store_of_format_1_outlasts_a_migration_on_a_full_disk(disk):
    with tarfile.open(ROOT / "tests/formats/1-store.tar.gz") as archive:
        archive.extractall(disk)
    store, room = ["--store", disk / "store"], os.statvfs(disk)
    (disk / "filler").write_bytes(bytes(room.f_bavail * room.f_frsize))
    refused = subprocess.run([RESPELL, "fold", *store], capture_output=True, text=True, check=False)
    assert refused.returncode == 1 and "full" in refused.stderr
    (disk / "filler").unlink()
    assert respell("verify", *store) == "default\tok\n"
    assert respell("correct", *store, "brantly", "spigot") == "brantley\nvalve\n"
