"""The Spark job must give the very index that `respell index` does."""

import json
import os
import random
import subprocess
import sys
import tarfile
from pathlib import Path

from conftest import PRODUCTS, RESPELL, ROOT, respell


def sections(store):
    respell("backup", "--store", store, f"{store}.tar.gz")
    with tarfile.open(f"{store}.tar.gz") as archive:
        return [archive.extractfile(f"default/{name}").read() for name in ["words", "corpus", "log", "documents"]]


def test_the_job_gives_the_same_counts_and_answers():
    titles = [line.split(",", 1)[1].strip('"').replace(",", "") for line in PRODUCTS.read_text().splitlines()[1:]]
    Path("more.jsonl").write_text('{"id": "a", "title": "Свежий хлеб", "by": "ann@example.org read_all"}\n', "utf-8")
    # Each user's typo is in one file, and its correction in the other.
    visits = [(user, random.Random(user).choice(titles)) for user in range(200)]
    Path("a.csv").write_text("user,time,query\n" + "".join(f"{u},0,{t[:2]}{t[3:]}\n" for u, t in visits))
    Path("b.csv").write_text("user,time,query\n" + "".join(f"{u},9,{t}\n,9,{t}\n" for u, t in visits))
    Path("c.csv").write_text("user,time,query,document\n" + "".join(f"{u},500,zqx,{u % 2 + 7}\n" for u in range(5)))

    env = {**os.environ, "SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
    env["PYSPARK_SUBMIT_ARGS"] = "--master local[2] --conf spark.ui.enabled=false pyspark-shell"
    job = [sys.executable, ROOT / "deploy/spark/count.py", "--respell", RESPELL]
    trust = ["--trust", "title=2", "--filterable", "by"]
    subprocess.run([*job, "--out", "corpus", "--corpus", PRODUCTS, "more.jsonl", "--", *trust], check=True, env=env)
    subprocess.run([*job, "--out", "log", "--log", "a.csv", "b.csv", "c.csv"], check=True, env=env)
    counted = ["--corpus", "corpus", "--log", "log", "--filterable", "by"]
    logs = ["--log", "a.csv", "--log", "b.csv", "--log", "c.csv"]
    sources = ["--corpus", PRODUCTS, "--corpus", "more.jsonl", *logs, *trust]
    # The job counts rows with no user in full, so its counts of this log serve only if they are people.
    for setting in ["rows-as-people=on", "rows-as-people=off"]:
        respell("index", "--store", "spark", *counted, "--set", setting)
        respell("index", "--store", "local", *sources, "--set", setting)
        assert sections("spark") == sections("local")

    for verb in ["correct", "complete"]:
        typed = "".join(f"{title[1:-2]}\n" for title in titles)
        spark, local = (respell(verb, "--json", "--top", 5, "--store", s, input=typed) for s in ["spark", "local"])
        assert spark == local
    clicked = json.loads(respell("complete", "--store", "spark", "--json", "--results", 3, "zqx"))["results"]
    assert [hit["id"] for hit in clicked] == ["7"]
    filtered = ["--store", "spark", "--filter", "by=ann@example.org read_all"]
    assert respell("complete", *filtered, "read_", "garde") == "read_all\n\n"
    wrong_flag = subprocess.run([RESPELL, "index", "--log", "corpus"], capture_output=True, text=True, check=False)
    assert "not a finished count of a log" in wrong_flag.stderr
