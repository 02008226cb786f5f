"""Power cuts, simulated by replaying a server's system calls onto a drive that forgets what was not synced.

A file's bytes are safe once the file is synced, or at once if it has the attribute of `chattr +S`. A name is safe
once its folder is synced. Nothing else counts, sled's `sync_file_range` included.
`RESPELL_POWER_CUTS` sets the number of cuts, for a longer run than CI's.
"""

import json
import math
import os
import random
import re
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest
from conftest import RESPELL, respell

CUTS = int(os.environ.get("RESPELL_POWER_CUTS", "6"))
SYNCS = {"fsync", "fdatasync", "FS_SYNC_FL"}
PAGE = 4096
# `?` marks a call that some architectures lack.
CALLS = "openat,?open,write,pwrite64,ftruncate,fsync,fdatasync,?mkdir,mkdirat,?rename,?renameat,renameat2"
CALLS += ",?unlink,unlinkat,?rmdir,ioctl,fallocate"
# The nth upload has n times this many documents, and there are fewer upserts. So one count tells both.
UPLOAD = 1000


@contextmanager
def traced(store, *options, ending=signal.SIGTERM):
    """A server under strace. With -D the server itself is the child."""
    serve = [RESPELL, "serve", "--store", store, "--listen", "127.0.0.1:0", "--allow-anyone"]
    command = ["strace", "-D", "-f", "-qq", *options, *serve]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield next(line for line in server.stderr if "listening on " in line).split("on ")[-1].strip()
        finally:
            server.send_signal(ending)
            # strace shares this pipe, so its end is the end of the trace.
            server.stderr.read()


@dataclass
class Node:
    """A file or a folder, as its changes. A moment is an offset in the trace."""

    is_folder: bool
    # (moment, change). A folder's change maps names to nodes or None. A file's is (offset, bytes),
    # with None for bytes where it is cut to that length.
    changes: list = field(default_factory=list)
    # (began, ended, call)
    syncs: list = field(default_factory=list)
    names: dict = field(default_factory=dict)
    size: int = 0
    # The moment from which each write to it was synced.
    synchronous: float = math.inf

    def set_names(self, moment, names):
        self.changes.append((moment, names))
        self.names.update(names)

    def write(self, moment, offset, data):
        self.changes.append((moment, (offset, data)))
        self.size = offset if data is None else max(self.size, offset + len(data))

    def leave(self, path, cut, survives, syncs=SYNCS):
        """Writes to `path` what was synced before the cut, and of the rest what `survives`."""
        safe = max((began for began, ended, call in self.syncs if ended < cut and call in syncs), default=0)
        synchronous = self.synchronous if "FS_SYNC_FL" in syncs else math.inf
        kept = []
        for moment, change in self.changes:
            if moment < safe or (moment < cut and (moment > synchronous or survives(moment))):
                kept.append(change)
            elif moment == cut and not self.is_folder and change[1]:
                # The write that the cut falls in is torn.
                offset, data = change
                edges = [0, *range(PAGE - offset % PAGE, len(data), PAGE), len(data)]
                kept += [(offset + start, data[start:end]) for start, end in pairwise(edges) if survives(moment)]
        if self.is_folder:
            path.mkdir()
            for name, node in {name: node for names in kept for name, node in names.items()}.items():
                if node:
                    node.leave(path / name, cut, survives, syncs)
            return
        with path.open("wb") as file:
            for offset, data in kept:
                if data is None:
                    file.truncate(offset)
                else:
                    file.seek(offset)
                    file.write(data)


def calls(trace):
    """Each call that succeeded: when it began and ended, its name, its arguments and its result."""
    unfinished, moment = {}, 0
    for line in trace.read_text().splitlines():
        began = moment
        thread, text = line.split(maxsplit=1)
        if text.endswith(" <unfinished ...>"):
            unfinished[thread] = (moment, text.removesuffix(" <unfinished ...>"))
            text = ""
        elif text.startswith("<... "):
            began, start = unfinished.pop(thread)
            text = start + text.split(" resumed>", 1)[1]
        if call := re.match(r"(\w+)\((.*)\) += (\d+)", text):
            yield began, moment, call[1], call[2].split(", "), int(call[3])
        moment += len(line) + 1


def unhex(argument):
    """The bytes of a string, or of the path that strace shows beside a descriptor."""
    return bytes.fromhex(re.search(r'["<]([^">]*)', argument)[1].replace("\\x", ""))


class Drive:
    """All that a trace did under one folder, which was empty before."""

    def __init__(self, top, trace):
        self.top, self.root, self.moments = top, Node(True), []
        # The node, the position and the flags of each descriptor.
        self.opened = {}
        for began, moment, call, arguments, result in calls(trace):
            if call == "ioctl" and not (arguments[1] == "FS_IOC_SETFLAGS" and "FS_SYNC_FL" in arguments[2]):
                continue
            if call in {"write", "pwrite64", "ftruncate", "fallocate", "ioctl", *SYNCS}:
                paths = [Path(os.fsdecode(unhex(arguments[0])))]
            else:
                paths = self.paths(arguments)
            if not paths[0].is_relative_to(top):
                continue
            if call.startswith("open"):
                self.open(moment, paths[0], ",".join(arguments), result)
            elif call.startswith(("mkdir", "rename", "unlink", "rmdir")):
                self.name(moment, call, paths)
            else:
                self.use(began, moment, call, arguments, result)
            self.moments.append(moment)

    @staticmethod
    def paths(arguments):
        folder, paths = Path.cwd(), []
        for argument in arguments:
            if argument.startswith('"'):
                paths.append(folder / os.fsdecode(unhex(argument)))
            elif "<" in argument:
                folder = Path(os.fsdecode(unhex(argument)))
        return paths

    def find(self, path):
        node = self.root
        for name in path.relative_to(self.top).parts:
            node = node.names.get(name)
        return node

    def open(self, moment, path, flags, descriptor):
        if not self.find(path):
            self.find(path.parent).set_names(moment, {path.name: Node(False)})
        if "O_TRUNC" in flags:
            self.find(path).write(moment, 0, None)
        self.opened[descriptor] = (self.find(path), 0, flags)

    def name(self, moment, call, paths):
        old, new = paths[0], paths[-1]
        node = self.find(old)
        if call.startswith("rename") and old.parent == new.parent:
            self.find(old.parent).set_names(moment, {old.name: None, new.name: node})
            return
        self.find(old.parent).set_names(moment, {old.name: Node(True) if call.startswith("mkdir") else None})
        if call.startswith("rename"):
            self.find(new.parent).set_names(moment, {new.name: node})

    def use(self, began, moment, call, arguments, result):
        descriptor = int(arguments[0].split("<")[0])
        node, position, flags = self.opened[descriptor]
        if call in SYNCS:
            node.syncs.append((began, moment, call))
        elif call == "ioctl":
            node.synchronous = min(node.synchronous, moment)
        elif call in {"ftruncate", "fallocate"}:
            node.write(moment, int(arguments[-1]), None)
        elif call == "pwrite64":
            node.write(moment, int(arguments[3]), unhex(arguments[1])[:result])
        else:
            node.write(moment, node.size if "O_APPEND" in flags else position, unhex(arguments[1])[:result])
            self.opened[descriptor] = (node, position + result, flags)


@dataclass
class Run:
    drive: Drive
    # The moment by which each was acknowledged.
    upserts: list
    uploads: list


def upsert(url, acknowledged, trace):
    number = len(acknowledged)
    respell("upsert", "--server", url, "-", input=f'{{"id": "live-{number}", "title": "velmont {number}"}}\n')
    acknowledged.append(trace.stat().st_size)


@cache
def corpus(number):
    words = random.Random(number)
    return "".join(" ".join(f"w{words.randrange(5000)}" for _ in range(8)) + "\n" for _ in range(UPLOAD * number))


def upload(url, acknowledged, trace):
    respell("index", "--server", url, "--corpus", "-", input=corpus(len(acknowledged) + 1))
    acknowledged.append(trace.stat().st_size)


def contents(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Three servers in turn take upserts while they reindex, erase and fold. The first makes the store, and is killed."""
    folder = tmp_path_factory.mktemp("run").resolve()
    top, trace, upserts, uploads = folder / "drive", folder / "trace", [], []
    top.mkdir()
    options = ["-y", "-xx", "-s", str(1 << 24), "-e", f"trace={CALLS}", "-e", "signal=none", "-A", "-o", trace]

    def rebuild(url):
        for _ in range(2):
            respell("fold", "--server", url)
            upload(url, uploads, trace)
        # The fold after an erasure replaces sled's files.
        respell("erase", "--server", url, "ann")
        respell("fold", "--server", url)

    for ending in [signal.SIGKILL, signal.SIGTERM, signal.SIGTERM]:
        with traced(top / "new/store", *options, ending=ending) as url, ThreadPoolExecutor() as pool:
            if not uploads:
                upload(url, uploads, trace)
            upsert(url, upserts, trace)
            rebuilding, most = pool.submit(rebuild, url), len(upserts) + UPLOAD // 4
            while not rebuilding.done() and len(upserts) < most:
                upsert(url, upserts, trace)
                time.sleep(0.1)
            rebuilding.result()
            upsert(url, upserts, trace)
    drive = Drive(top, trace)
    # If the replay missed a call, it would not arrive at the same files.
    drive.root.leave(folder / "whole", trace.stat().st_size, lambda _: True)
    assert contents(folder / "whole") == contents(top)
    shutil.rmtree(top)
    trace.unlink()
    return Run(drive, upserts, uploads)


def loss(run, cut, survives, syncs):
    """What is wrong with the store after a cut, if anything."""
    shutil.rmtree("after", ignore_errors=True)
    run.drive.root.leave(Path("after"), cut, survives, syncs)
    upserts, uploads = (sum(moment <= cut for moment in moments) for moments in [run.upserts, run.uploads])

    def ask(*args, **options):
        return respell(*args, "--store", "after/new/store", stderr=subprocess.PIPE, **options)

    try:
        if not uploads:
            # Nothing was promised yet, but the folder must still be usable.
            ask("index", "--corpus", "-", input="garden hose\n")
            return None
        ask("verify")
        index = json.loads(ask("describe"))
        found, source = int(index["documents"]), Path(index["sources"]["corpus"][0])
        # Whatever was under way may be there too.
        if found // UPLOAD - uploads not in (0, 1) or found % UPLOAD - upserts not in (0, 1):
            return f"{found} documents after {uploads} uploads and {upserts} upserts"
        if not source.exists() or source.read_text() != corpus(found // UPLOAD):
            return "the uploaded file is not whole"
        return None
    except subprocess.CalledProcessError as error:
        return f"{error.cmd[1]}: {error.stdout}{error.stderr}"


def check_cuts(run, cuts, survives, syncs):
    chance, losses = random.Random(1), []
    for number in range(cuts):
        # One cut in four comes right upon an acknowledgement, and the rest at any call.
        cut = chance.choice(run.drive.moments if number % 4 else chance.choice([run.upserts, run.uploads]))
        if lost := loss(run, cut, survives, syncs):
            losses.append(f"cut at {cut}: {lost[:300]}")
    assert not losses, "\n".join(losses)


def test_a_cut_that_forgets_all_that_was_not_synced_loses_nothing_acknowledged(run):
    # This must hold on a file system that lacks the attribute too.
    check_cuts(run, CUTS, lambda _: False, SYNCS - {"FS_SYNC_FL"})


def test_a_cut_that_keeps_a_random_half_of_it_loses_nothing_acknowledged(run):
    if run.drive.find(run.drive.top / "new/store/sled/db").synchronous == math.inf:
        Path("probe").touch()
        assert subprocess.run(["chattr", "+S", "probe"], check=False).returncode, "respell did not set the attribute"
        pytest.skip("this file system has no synchronous attribute")
    chance = random.Random(2)
    check_cuts(run, CUTS, lambda _: chance.random() < 0.5, SYNCS)


def test_commits_without_their_sync_are_caught(run):
    """Only commits call fdatasync. Without it and the attribute, the trace is that of a build that does not sync."""
    cut = run.upserts[-1]
    assert not loss(run, cut, lambda _: False, {"fsync", "fdatasync"})
    assert "documents after" in loss(run, cut, lambda _: False, {"fsync"})


def test_a_failed_sync_says_that_the_outcome_is_unknown_and_later_changes_are_refused():
    respell("index", "--corpus", "-", input="garden hose\n")
    with traced("respell-store", "-e", "trace=fdatasync", "-e", "inject=fdatasync:error=EIO", "-o", "trace") as url:
        for title, message in [("velmont", "the outcome is unknown"), ("brantley", "takes no writes")]:
            Path("new.csv").write_text(f"id,title\n{title},{title}\n")
            with pytest.raises(subprocess.CalledProcessError) as refused:
                respell("upsert", "new.csv", "--server", url, stderr=subprocess.PIPE)
            assert message in refused.value.stderr
        assert "unknown" not in refused.value.stderr
        assert respell("correct", "--server", url, "gardn hose") == "garden hose\n"
    assert respell("complete", "--only-matching", "brantle") == "\n"
    assert respell("verify") == "default\tok\n"
