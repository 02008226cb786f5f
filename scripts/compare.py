"""Measures the sizes of stores and the tail of a keystroke, for several binaries in one run.

Servers listen on loopback only, and stop when their part ends. Linux only, since it reads their processor clocks.
"""

import argparse
import csv
import gzip
import http.client
import itertools
import json
import random
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

CATEGORIES = 10
# Each sees 0.3% of the documents.
USERS = 333
PINS = 50_000
# A search is so many words in a row from a title.
SEARCH_WORDS = 3

Title = list[str]


def made_up_titles() -> list[Title]:
    """Titles of 12 words, which are as common as Zipf's law says and mostly follow the same few others."""
    chance, syllables = random.Random(0), [first + second for first in "bcdfghlmnprstvw" for second in "aeiou"]
    words = ["".join(chance.choices(syllables, k=chance.randint(2, 4))) for _ in range(20_000)]
    weights = list(itertools.accumulate(1 / rank for rank in range(5, len(words) + 5)))
    followers = {word: chance.choices(words, cum_weights=weights, k=3) for word in words}
    titles = [chance.choices(words, cum_weights=weights, k=12) for _ in range(50_000)]
    for title, at in itertools.product(titles, range(1, 12)):
        if chance.random() < 0.7:
            title[at] = chance.choice(followers[title[at - 1]])
    return titles


def read_titles(path: Path) -> list[Title]:
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as file:
        return [words for row in csv.DictReader(file) if (words := row["title"].split())]


def write_documents(path: Path, titles: list[Title], count: int) -> list[Title]:
    """Writes so many documents, and gives their titles. Past the given ones, each is one's start and another's end."""
    chance, made = random.Random(1), titles[:count]
    while len(made) < count:
        start, end = chance.choices(titles, k=2)
        made.append(start[: len(start) // 2 + 1] + end[len(end) // 2 :])
    with path.open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "title", "category", "acl"])
        rows.writerows([n, " ".join(title), f"c{n % CATEGORIES}", f"u{n % USERS}"] for n, title in enumerate(made))
    return made


def run(binary: Path, *args: object) -> None:
    done = subprocess.run([binary, *map(str, args)], capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{binary}: {done.stderr}")


def size(store: Path) -> str:
    def megabytes(folder: Path) -> float:
        return sum(file.stat().st_size for file in folder.rglob("*") if file.is_file()) / 1e6

    blocks = sum(file.stat().st_blocks for file in store.rglob("*")) * 512 / 1e6
    english = store / "tables/.english"
    built_in = english.stat().st_size / 1e6 if english.exists() else 0
    parts = f"sled {megabytes(store / 'sled'):.1f}, tables {megabytes(store / 'tables') - built_in:.1f}"
    return f"{megabytes(store):.1f} MB ({parts}, English {built_in:.1f}), {blocks:.1f} MB in blocks"


@dataclass
class Server:
    connection: http.client.HTTPConnection
    headers: dict[str, str]
    pid: int

    def keystroke(self, query: dict[str, object]) -> float:
        """The milliseconds of processor time that it takes, which other work on the machine hardly changes."""
        # This is what clock_getcpuclockid gives.
        clock = ~self.pid << 3 | 2
        before = time.clock_gettime(clock)
        self.connection.request("GET", f"/v1/complete?{urlencode(query)}", headers=self.headers)
        response = self.connection.getresponse()
        body = response.read()
        assert response.status == 200, body
        # A thread's time is added when it goes to sleep.
        time.sleep(0.0002)
        return 1e3 * (time.clock_gettime(clock) - before)


@contextmanager
def serving(binary: Path, store: Path) -> Iterator[Server]:
    command = [str(binary), "serve", "--listen", "127.0.0.1:0", "--store", str(store)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stderr
            address = next(line for line in process.stderr if "listening on" in line).split("//")[-1].strip()
            threading.Thread(target=process.stderr.read, daemon=True).start()
            token = store / "admin-token"
            headers = {"authorization": f"Bearer {token.read_text().strip()}"} if token.exists() else {}
            server = Server(http.client.HTTPConnection(address), headers, process.pid)
            server.keystroke({"text": "warm up"})
            yield server
        finally:
            process.terminate()


def keystrokes(titles: list[Title], count: int) -> Iterator[tuple[str, int]]:
    """Every beginning of some searches, each with a document's number. Every other search is for that document."""
    chance = random.Random(2)
    while count > 0:
        wanted, other = chance.randrange(len(titles)), chance.randrange(len(titles))
        start = chance.randrange(len(titles[wanted]))
        search, document = (
            " ".join(titles[wanted][start : start + SEARCH_WORDS]).lower(),
            chance.choice([wanted, other]),
        )
        yield from ((search[: end + 1], document) for end in range(len(search)))
        count -= len(search)


def tail(
    binaries: list[Path], stores: list[Path], boxes: list[tuple[str, int]], filters: list[str], results: int
) -> None:
    """The binaries and the filters take turns at each keystroke, since the machine's speed drifts."""
    times: dict[tuple[int, str], list[tuple[float, str]]] = {}
    with ExitStack() as stack:
        servers = [stack.enter_context(serving(*pair)) for pair in zip(binaries, stores, strict=True)]
        for (text, document), (nth, server), name in itertools.product(boxes, enumerate(servers), filters):
            values = {"category": f"c{document % CATEGORIES}", "acl": f"u{document % USERS}"}
            query: dict[str, object] = {"text": text, "limit": 5, "results": results}
            if name in values:
                query["filter"] = f"{name}={values[name]}"
            times.setdefault((nth, name), []).append((server.keystroke(query), text))
    for (nth, name), own in times.items():
        own.sort()
        (median, _), (p99, _), (most, worst) = own[len(own) // 2], own[len(own) * 99 // 100], own[-1]
        print(
            f"  {stores[nth].name} {name}: p50 {median:.2f} ms, p99 {p99:.2f}, most {most:.1f} for {json.dumps(worst)}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binaries", nargs="+", type=lambda path: Path(path).absolute())
    parser.add_argument("--titles", type=Path, help="a CSV file with a column `title`, in place of made-up titles")
    parser.add_argument("--documents", type=int, nargs="*", default=[50_000, 500_000])
    parser.add_argument("--keystrokes", type=int, default=1_500)
    parser.add_argument("--results", type=int, default=0)
    parser.add_argument("--size", action="append", default=[], metavar="FLAGS", help="also size what these flags index")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)

        def indexed(name: str, *flags: object) -> list[Path]:
            stores = [scratch / name / f"binary-{nth + 1}" for nth in range(len(args.binaries))]
            for binary, store in zip(args.binaries, stores, strict=True):
                run(binary, "index", "--store", store, *flags)
                print(f"  {store.name}: {size(store)}", flush=True)
            return stores

        for nth, flags in enumerate(args.size):
            print(flags)
            indexed(f"size-{nth}", *flags.split())
        given = read_titles(args.titles) if args.titles else made_up_titles()
        for count in args.documents:
            print(f"{count:,} documents")
            titles = write_documents(corpus := scratch / "documents.csv", given, count)
            stores = indexed(str(count), "--corpus", corpus, "--filterable", "category", "--filterable", "acl")
            boxes = list(keystrokes(titles, args.keystrokes))
            tail(args.binaries, stores, boxes, ["no filter", "category", "acl"], args.results)
            if count == args.documents[0]:
                print(f"with {PINS:,} pins")
                runs = (" ".join(title[at : at + SEARCH_WORDS]).lower() for at in (0, 3, 6) for title in titles)
                pins = [pin for pin in dict.fromkeys(runs) if pin.isprintable() and any(map(str.isalnum, pin))][:PINS]
                (rules := scratch / "rules.toml").write_text(f"pin = {json.dumps(pins, ensure_ascii=False)}\n")
                for binary, store in zip(args.binaries, stores, strict=True):
                    run(binary, "rules", "--store", store, rules)
                    run(binary, "fold", "--store", store)
                tail(args.binaries, stores, boxes, ["no filter", "category", "acl"], args.results)


if __name__ == "__main__":
    main()
