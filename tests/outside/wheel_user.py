"""Uses the installed wheel, with nothing else on the path. test_packages.py runs it."""

import shutil
import subprocess
import sys
import time
from datetime import UTC, datetime

import grpc
from respell import Client, RespellError, Search, Upserted

TOKEN = "admin-01234567890"


def refusal(call, *args, **options):
    try:
        call(*args, **options)
    except RespellError as error:
        return error.code


def use(url):
    client = Client(url, token=TOKEN)
    correction = client.correct("🌱 gardn hose")
    best = correction.suggestions[0]
    assert correction.verdict in ("offer", "replace") and best.text == "🌱 garden hose", correction
    assert [(best.text[edit.suggested], edit.kind) for edit in best.edits] == [("garden", "spelling")]

    with client.search_box(limit=2) as box:
        assert [box.type("cordles scr"[:keys]) for keys in range(1, 12)][-1][0].text == "cordless screwdriver"
        assert client.upsert([{"id": 201, "title": "Velmont birdbath", "tags": ["copper", 3]}]) == Upserted(1, 0)
        assert box.type("velmont bi")[0].text == "velmont birdbath"
        assert refusal(box.type, "a" * 3000) == grpc.StatusCode.INVALID_ARGUMENT
        # The server ends the idle stream.
        time.sleep(1.5)
        assert box.type("velmont bi")[0].documents == 1
    assert client.delete([201, 202]) == 1

    searches = [Search("snow shovel", user, datetime.now(UTC), hits=0) for user in ("ann", "bo", "cy")]
    assert client.record(searches) == 3
    assert [(row.query, row.users) for row in client.insights().not_found] == [("snow shovel", 3)]
    assert client.erase("ann")
    assert client.insights().not_found == []
    client.set_rules(replace={"tap": "faucet"})
    assert client.correct("kitchen tap").suggestions[0].text == "kitchen faucet"
    assert refusal(client.complete, "gard", filter={"aisle": 3}) == grpc.StatusCode.INVALID_ARGUMENT
    assert refusal(Client(url).correct, "hose") == grpc.StatusCode.UNAUTHENTICATED


assert not shutil.which("cargo") and not shutil.which("rustc")
subprocess.run(["respell", "index", "--corpus", sys.argv[1]], check=True)
command = [shutil.which("respell"), "serve", "--listen", "127.0.0.1:0", "--idle-seconds", "1"]
with subprocess.Popen(command, env={"RESPELL_TOKENS": f"admin {TOKEN}"}, stderr=subprocess.PIPE, text=True) as server:
    try:
        use(next(line for line in server.stderr if "listening on " in line).split()[-1])
    finally:
        server.terminate()
