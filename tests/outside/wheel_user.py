"""Uses the installed wheel, with nothing else on the path. test_packages.py runs it."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

import grpc
from respell import Client, RespellError, Rules, Search, Updated, Upserted, sign_token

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
    assert correction.search_for == ["🌱 garden hose", "🌱 gardn hose"], correction
    assert [(best.text[edit.suggested], edit.kind) for edit in best.edits] == [("garden", "spelling")]

    with client.search_box(limit=2) as box:
        assert [box.type("cordles scr"[:keys]) for keys in range(1, 12)][-1][0].text == "cordless screwdriver"
        assert box.type("g hose", caret=1)[0].text == client.complete("g hose", caret=1)[0].text == "garden hose"
        assert client.upsert([{"id": 201, "title": "Velmont birdbath", "tags": ["zorvan", 3]}]) == Upserted(1, 0)
        assert box.type("velmont bi")[0].text == "velmont birdbath"
        assert refusal(box.type, "a" * 3000) == grpc.StatusCode.INVALID_ARGUMENT
        # The server ends the idle stream.
        time.sleep(1.5)
        assert box.type("velmont bi")[0].documents == 1
    assert client.complete("zorvan", results=1).results[0].id == "201"
    updates: list[dict[str, object]] = [{"id": 201, "tags": [], "maker": "Dufort"}, {"id": 202, "tags": None}]
    assert client.update(updates) == Updated(1, 0, ["202"])
    assert client.complete("dufort", results=1).results[0].title == "Velmont birdbath"
    assert "201" not in [result.id for result in client.complete("zorvan", results=5).results]
    assert client.delete([201, 202]) == 1

    searches = [Search("snow shovel", user, datetime.now(UTC), hits=0) for user in ("ann", "bo", "cy")]
    assert client.record(searches) == 3
    assert [(row.query, row.users) for row in client.insights().not_found] == [("snow shovel", 3)]
    assert client.erase("ann")
    assert client.insights().not_found == []
    client.record(Search("zqx", user, document=7) for user in ("bo", "cy", "di"))
    assert client.complete("zqx", results=1).results[0].id == "7"
    client.set_rules(replace={"tap": "faucet"})
    assert client.correct("kitchen tap").suggestions[0].text == "kitchen faucet"
    synonyms = Rules(synonyms=[["hose", "hosepipe"]], expand={"lighting": ["lamp"]})
    assert client.change_rules(add=synonyms, remove=Rules(replace={"tap": "faucet"})) == (2, 1)
    assert client.rules() == synonyms
    assert refusal(client.complete, "gard", filter={"aisle": 3}) == grpc.StatusCode.INVALID_ARGUMENT
    assert refusal(Client(url).correct, "hose") == grpc.StatusCode.UNAUTHENTICATED


def is_raised(kind: type[Exception], call: Callable[..., object], *args: object, **options: object) -> bool:
    try:
        call(*args, **options)
    except kind:
        return True
    return False


def use_filters_and_signed_tokens(url: str) -> None:
    office, key = Client(url, index="office", token=TOKEN), Path("key").read_text()
    assert len(office.complete("vel")) == 2
    for values in ["staff", ["staff", None], {"staff": 1}.keys(), iter(["staff"])]:
        assert [found.text for found in office.complete("vel", filter={"acl": values})] == ["velmont"]
    rich = office.complete("vel", filter={"acl": "staff"}, results=3, scope="floor", history=["velvet"])
    assert [(hit.id, hit.title) for hit in rich.results] == [("1", "velmont")]
    assert rich.results[0].matches == [slice(0, 7)]
    scopes = [(found.text, [scope.value for scope in found.scopes]) for found in rich.suggestions]
    assert scopes == [("velvet", []), ("velmont", ["top"])]
    for unread in [[], "", "acl=staff", [("acl", "staff")]]:
        assert is_raised(TypeError, office.complete, "vel", filter=unread)
    for valueless in [{"acl": []}, {"acl": None}, {"owner": {"groups": [], "site": 1}}]:
        assert is_raised(ValueError, office.complete, "vel", filter=valueless)

    zoe = Client(url, index="office", token=sign_token(key, index="office", filter={"acl": "staff"}, user="zoë"))
    with zoe.search_box(filter={"acl": ["board", "staff"]}) as box:
        assert [found.text for found in box.type("vel")] == ["velmont"]
    assert zoe.record([Search("velmont")]) == 1 and office.erase("zoë")
    assert refusal(Client(url, token=sign_token(key, seconds=-1)).correct, "hose") == grpc.StatusCode.UNAUTHENTICATED
    assert is_raised(ValueError, sign_token, "short") and is_raised(ValueError, sign_token, key, filter={})
    assert is_raised(ValueError, sign_token, key, filter=None)


assert not shutil.which("cargo") and not shutil.which("rustc")
subprocess.run(["respell", "index", "--corpus", sys.argv[1]], check=True)
Path("office.csv").write_text("id,title,acl,floor\n1,velmont,staff,top\n2,velbrook,board,low\n")
flags = ["--index", "office", "--corpus", "office.csv", "--filterable", "acl", "--filterable", "floor"]
subprocess.run(["respell", "index", *flags], check=True)
Path("key").write_text("a-key-that-has-thirty-two-bytes!\n")
command = [shutil.which("respell"), "serve", "--listen", "127.0.0.1:0", "--idle-seconds", "1", "--signing-key", "key"]
with subprocess.Popen(command, env={"RESPELL_TOKENS": f"admin {TOKEN}"}, stderr=subprocess.PIPE, text=True) as server:
    try:
        url = next(line for line in server.stderr if "listening on " in line).split()[-1]
        use(url)
        use_filters_and_signed_tokens(url)
    finally:
        server.terminate()
with subprocess.Popen(command[:4], stderr=subprocess.PIPE, text=True) as server:
    try:
        url = next(line for line in server.stderr if "listening on " in line).split()[-1]
        assert Client(url).delete([107]) == 1
        os.environ["RESPELL_STORE"] = "elsewhere"
        assert refusal(Client(url).delete, [108]) == grpc.StatusCode.UNAUTHENTICATED
    finally:
        server.terminate()
