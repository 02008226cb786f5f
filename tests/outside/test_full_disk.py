"""A store on a small file system of its own, which only root can mount."""

import os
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


def test_a_full_disk_refuses_writes_and_the_index_goes_on_answering(disk):
    store = ["--store", disk / "store"]
    respell("index", *store, "--corpus", PRODUCTS)
    Path("new.csv").write_text("id,title\nnew,velmont\n")
    with serving("serve", *store, "--listen", "127.0.0.1:0") as url:
        room = os.statvfs(disk)
        (disk / "filler").write_bytes(bytes(room.f_bavail * room.f_frsize))
        for write in [["upsert", "new.csv"], ["index"]]:
            refused = subprocess.run([RESPELL, *write, "--server", url], capture_output=True, text=True, check=False)
            assert refused.returncode == 1 and "the disk is full" in refused.stderr
        assert respell("correct", "--server", url, "gardn hose") == "garden hose\n"
        (disk / "filler").unlink()
        respell("upsert", "new.csv", "--server", url)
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
