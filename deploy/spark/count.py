"""Counts a corpus or a log on Spark, for `respell index` to load.

    spark-submit count.py --corpus pages/*.jsonl.gz --out counted
    respell index --corpus counted

Each path is one task, and must be readable on every executor, as must the `respell` binary,
which does the reading and tokenising. Flags after `--` go to `respell tokenize`.
"""

import argparse
import json
import operator
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from pyspark import RDD, SparkContext, StorageLevel


def run(command: list[str]) -> Iterator[str]:
    """The lines that a command prints. Its failure fails the task."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        yield from (line.rstrip("\n") for line in process.stdout or ())
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)


def grams(entries: Iterable[str], once: bool) -> Iterator[tuple[str, int]]:
    """The 1- to 3-grams of some entries. In a log, each counts once for each user."""
    flush_at = 500_000
    counts: Counter[str] = Counter()
    for line in entries:
        own: Counter[str] = Counter()
        for passage in (passage for passage in json.loads(line)["passages"] if passage["weight"]):
            words, weight = passage["words"].split(), passage["weight"]
            for gram in (" ".join(words[at : at + n]) for n in (1, 2, 3) for at in range(len(words) - n + 1)):
                own[gram] = max(own[gram], weight) if once else own[gram] + weight
        counts.update(own)
        if len(counts) > flush_at:
            yield from counts.items()
            counts = Counter()
    yield from counts.items()


def log_entries(paths: "RDD[str]", tokenize: list[str], flags: list[str]) -> "RDD[str]":
    """One entry for each user, whose searches may lie in several files."""

    def entries(rows: Iterable[str]) -> Iterator[str]:
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".jsonl") as file:
            file.writelines(f"{row}\n" for row in rows)
            file.flush()
            yield from run([*tokenize, "--log", file.name])

    def place(numbered: tuple[str, int]) -> tuple[str, int]:
        # Only searches by no named user may be parted.
        user = json.loads(numbered[0])["user"]
        return user, 0 if user else numbered[1]

    rows = paths.flatMap(lambda path: run([*tokenize, "--rows", "--log", path, *flags])).zipWithIndex()
    users: RDD[tuple[tuple[str, int], Iterable[tuple[str, int]]]] = rows.groupBy(place).sortByKey()
    in_order = users.flatMap(lambda user: (row for row, _ in sorted(user[1], key=lambda row: row[1])))
    return in_order.mapPartitions(entries)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--corpus", nargs="+", type=Path, metavar="PATH")
    source.add_argument("--log", nargs="+", type=Path, metavar="PATH")
    parser.add_argument("--out", required=True, type=Path, help="a new folder on a shared file system")
    parser.add_argument("--respell", default="respell", help="the binary's path on the executors")
    cut = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    args, flags = parser.parse_args(sys.argv[1:cut]), sys.argv[cut + 1 :]
    names = [str(path.absolute()) for path in args.corpus or args.log]
    tokenize, is_log = [args.respell, "tokenize"], args.log is not None

    with SparkContext(appName="respell count") as spark:
        spark.setLogLevel("ERROR")
        paths = spark.parallelize(names, len(names))
        if is_log:
            entries = log_entries(paths, tokenize, flags)
        else:
            entries = paths.flatMap(lambda path: run([*tokenize, "--corpus", path, *flags]))
        entries.persist(StorageLevel.DISK_ONLY).saveAsTextFile(f"file://{args.out.absolute()}/entries")
        counts = entries.mapPartitions(lambda part: grams(part, is_log)).reduceByKey(operator.add)
        counts.map(lambda pair: f"{pair[0]}\t{pair[1]}").saveAsTextFile(f"file://{args.out.absolute()}/grams")
    (args.out / "_RESPELL_COUNTED").write_text(f"1 {'log' if is_log else 'corpus'}\n")


if __name__ == "__main__":
    main()
