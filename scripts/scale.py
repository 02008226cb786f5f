"""Measures size, memory and load for docs/performance.md: scale.py BINARY DATA [PART...]

DATA holds data/ and sets/. The parts are indexing, serving, live, tenants, tenfold and log. Servers listen
on loopback only, and stop when their part ends. Linux only, since memory is read from /proc.
"""

import gzip
import http.client
import json
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from string import ascii_lowercase

BINARY, DATA = os.path.abspath(sys.argv[1]), Path(sys.argv[2]).absolute()
SITE = DATA / "data/site"
COMMON_WORDS = 100
TENANTS = int(os.environ.get("TENANTS", "1000"))
QUERIES = "".join(line.split("\t")[0] + "\n" for line in (DATA / "sets/site.dev.tsv").read_text().splitlines())


def respell(*args: object, text: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run([BINARY, *map(str, args)], input=text, capture_output=True, text=True, check=True)


def peak(*args: object) -> str:
    """The time of a command, and the most memory that it held, mapped files aside."""
    start, most = time.perf_counter(), 0
    with subprocess.Popen([BINARY, *map(str, args)], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            most = max(most, megabytes(process.pid, "RssAnon"))
            time.sleep(0.02)
    assert process.returncode == 0
    return f"{time.perf_counter() - start:.1f} s, {most} MB"


def query_times(*stores: str) -> str:
    """The median time of a correction in each store. They take turns, since the machine's speed drifts."""

    def once(store: str) -> float:
        return float(respell("correct", "--store", store, "--threads", 1, "--time", text=QUERIES).stderr.split()[0])

    times = zip(*([once(store) for store in stores] for _ in range(7)), strict=True)
    return ", ".join(f"{store} {statistics.median(own):.0f} µs" for store, own in zip(stores, times, strict=True))


def megabytes(pid: int, field: str) -> int:
    found = re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) // 1024 if found else 0


def memory(pid: int) -> str:
    return f"{megabytes(pid, 'RssAnon')} MB, and {megabytes(pid, 'RssFile')} MB mapped"


def sizes(store: str) -> str:
    def size(folder: str) -> float:
        return sum(file.stat().st_size for file in Path(store, folder).rglob("*")) / 2**20

    return f"sled {size('sled'):.0f} MB, tables {size('tables'):.0f} MB"


def processor_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


@contextmanager
def serving(*args: object) -> Iterator[tuple[str, int]]:
    start, command = time.perf_counter(), [BINARY, "serve", "--listen", "127.0.0.1:0", *map(str, args)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        assert server.stderr
        address = next(line for line in server.stderr if "listening on" in line).split("//")[-1].strip()
        threading.Thread(target=server.stderr.read, daemon=True).start()
        print(f"ready in {time.perf_counter() - start:.1f} s with {memory(server.pid)}")
        try:
            yield address, server.pid
        finally:
            server.terminate()


def indexing() -> None:
    runs = {"tenth": [f"{SITE}/pages-0.jsonl.gz"], "site": [str(SITE)], "small": [str(SITE), "--memory", "512"]}
    for name, flags in runs.items():
        took = peak("index", "--store", name, "--corpus", *flags)
        print(f"{name}: indexed in {took}; {sizes(name)}")
    print("a correction:", query_times(*runs))
    answers = [
        respell("correct", "--json", "--top", 5, "--store", name, text=QUERIES).stdout for name in ("site", "small")
    ]
    print("same answers in 512 MB:", answers[0] == answers[1])


def serving_load() -> None:
    Path("queries.txt").write_text(QUERIES)
    with serving("--store", "site") as (address, pid):
        bench = ["bench", "queries.txt", "--server", address]
        before, report = processor_seconds(pid), respell(*bench).stdout
        each = 1e3 * (processor_seconds(pid) - before) / int(report.split()[0])
        print(report, f"{each:.2f} ms of processor time a keystroke")
        print("memory", memory(pid))
        with subprocess.Popen([BINARY, "index", "--store", "site", "--server", address]) as reindex:
            print("during a reindex:", respell(*bench).stdout, "which outlasted it:", reindex.poll() is None)
        print(respell(*bench, "--rate", 12_000, "--seconds", 5).stdout)


def live() -> None:
    shutil.copytree("site", "unfolded")
    pages = gzip.decompress((SITE / "pages-3.jsonl.gz").read_bytes()).decode().splitlines()
    pages += gzip.decompress((SITE / "pages-4.jsonl.gz").read_bytes()).decode().splitlines()
    Path("new.jsonl").write_text("".join(page.replace('"id": "', '"id": "new-') + "\n" for page in pages[:10_000]))
    print("10,000 upserts:", peak("upsert", "--store", "unfolded", "new.jsonl"))
    print("a correction:", query_times("site", "unfolded"))
    print("folding:", peak("fold", "--store", "unfolded"))


def tenants() -> None:
    with tarfile.open(DATA / "data/kaminski.tar.gz") as archive:
        files = (archive.extractfile(member) for member in archive if member.isfile())
        messages = [b"From a 00:00\n" + file.read() + b"\n" for file in files if file]
    with serving("--store", "tenants", "--allow-path", Path.cwd(), "--memory", 256) as (address, _):
        for n in range(TENANTS):
            Path("box").write_bytes(b"".join(random.Random(n).sample(messages, 200)))
            where = ["--store", "tenants", "--server", address, "--index", n]
            respell("index", *where, "--on-server", "--corpus", Path("box").absolute())
    with serving("--store", "tenants", "--memory", 600) as (address, pid):
        connection = http.client.HTTPConnection(address)

        def ask(index: int) -> float:
            start = time.perf_counter()
            connection.request("POST", "/v1/correct", json.dumps({"index": str(index), "query": "reserch meetng"}))
            assert b"research meeting" in connection.getresponse().read()
            return 1e3 * (time.perf_counter() - start)

        first, *cold = (ask(index) for index in range(TENANTS))
        print(f"cold query: first {first:.0f} ms, median {statistics.median(cold):.1f}, worst {max(cold):.1f}")
        for index in random.Random(1).choices(range(TENANTS), k=1000):
            ask(index)
        connection.request("GET", "/metrics")
        print(re.findall(r"\nrespell_open_indexes \d+", connection.getresponse().read().decode())[0].strip())
        print("memory", memory(pid))


def tenfold() -> None:
    """The site and nine variants. In each, a seeded fifth of the rarer words are new and the others have
    changed places with words of about their frequency, so nearly every pair with such a word is new."""
    pages = [
        json.loads(line) for path in sorted(SITE.iterdir()) for line in gzip.decompress(path.read_bytes()).splitlines()
    ]
    counts = Counter(word for page in pages for word in page["body"].split())
    rarer = [word for word, _ in counts.most_common()[COMMON_WORDS:]]
    Path("pages").mkdir()
    for n in range(10):
        chance, changed = random.Random(n), {}
        for start in range(0, len(rarer) if n else 0, 200):
            band = rarer[start : start + 200]
            for word, other in zip(band, chance.sample(band, len(band)), strict=True):
                changed[word] = (
                    other if chance.random() < 0.8 else other + "".join(chance.choices(ascii_lowercase, k=3))
                )
        with open(f"pages/{n}.jsonl", "w") as file:
            for page in pages:
                words = page["body"].split()
                body = " ".join(map(changed.get, words, words))
                print(json.dumps({"id": f"{n}-{page['id']}", "body": body}), file=file)
    for name, corpus in (("once", "pages/0.jsonl"), ("tenfold", "pages")):
        took = peak("index", "--store", name, "--corpus", corpus, "--memory", 1024)
        print(f"{name}: indexed in {took}; {sizes(name)}", respell("describe", "--store", name).stdout[:600])
    print("a correction:", query_times("once", "tenfold"))
    with serving("--store", "tenfold"):
        pass


def log() -> None:
    """Five million searches by half a million people, each a few words from a tenth of the site."""
    pages = gzip.decompress((SITE / "pages-0.jsonl.gz").read_bytes()).splitlines()
    words, chance = [word for page in pages for word in json.loads(page)["body"].split()], random.Random(1)
    with open("log.tsv", "w") as file:
        print("user\ttime\tquery", file=file)
        for n in range(5_000_000):
            start = chance.randrange(len(words))
            query = " ".join(words[start : start + chance.randint(1, 3)]).replace('"', "")
            print(f"u{chance.randrange(500_000)}\t{1_750_000_000 + n}\t{query}", file=file)
    print("log: indexed in", peak("index", "--store", "log", "--log", "log.tsv", "--memory", 512), sizes("log"))


if __name__ == "__main__":
    parts = {
        "indexing": indexing,
        "serving": serving_load,
        "live": live,
        "tenants": tenants,
        "tenfold": tenfold,
        "log": log,
    }
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for part in sys.argv[3:] or parts:
            if part in ("serving", "live") and not Path("site").exists():
                respell("index", "--store", "site", "--corpus", SITE)
            parts[part]()
