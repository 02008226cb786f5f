"""Pulls from a real OpenSearch and a real Meilisearch, and from mocks that fail as those do."""

import base64
import json
import os
import ssl
import subprocess
import threading
import tomllib
import urllib.request
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from conftest import RESPELL, admin_token, respell, serving
from engines import free_port, started_meilisearch

SECRET = "s3cret-of-the-engine"
THINGS = ["garden hose", "step ladder", "socket wrench", "steel bucket", "leather shoes"]
# More than two pages.
MANY = 2345


def run(*args, **variables):
    """The exit code, and all that was printed."""
    ran = subprocess.run([RESPELL, *args], env=os.environ | variables, capture_output=True, text=True, check=False)
    return ran.returncode, ran.stdout + ran.stderr


def said(*args, **variables):
    code, printed = run(*args, **variables)
    assert code == 0, printed
    return printed


def refusal(*args, **variables):
    code, printed = run(*args, **variables)
    assert code == 1, printed
    return printed


def stored():
    return b"".join(path.read_bytes() for path in Path("respell-store").rglob("*") if path.is_file())


def products(count):
    return {f"p{number}": {"title": f"Velmont {THINGS[number % len(THINGS)]}"} for number in range(count)}


def with_ids(documents, key="id"):
    return [{key: id, **document} for id, document in documents.items()]


def analysis(**filters):
    used = [name for name in filters if name != "unused"]
    return {
        "filter": {name: {"type": "synonym_graph", **filter} for name, filter in filters.items()},
        "analyzer": {"searching": {"tokenizer": "standard", "filter": ["lowercase", *used]}},
    }


@pytest.mark.parametrize("name", ["opensearch", "elasticsearch"])
def test_opensearch_is_indexed_synced_and_read_again(opensearch, name):
    filters = analysis(
        inline={"synonyms": ["spanner, wrench", "lonely"]},
        unused={"synonyms": ["rung, ladder"]},
        filed={"synonyms_path": "synonyms.txt"},
    )
    settings = {"number_of_shards": 3, "number_of_replicas": 0, "max_result_window": 700, "analysis": filters}
    opensearch.call("PUT", f"/{name}-1", {"settings": settings, "aliases": {name: {}}})
    opensearch.load(name, products(MANY))
    source = f"{name}+{opensearch.url}/{name}"
    printed = said("index", "--corpus", source)
    assert f"Read {source}: JSON, 2,345 documents" in printed
    assert "its synonyms in synonyms.txt are on its own disk" in printed
    assert f"left out the synonyms of {source}" in printed
    assert "spanner" in (rules := respell("rules")) and "rung" not in rules
    assert respell("correct", "gardn hose") == "garden hose\n"

    opensearch.call("DELETE", f"/{name}/_doc/p0?refresh=true")
    opensearch.load(name, {"p1": {"title": "Copper birdbath"}, "new": {"title": "Snow shovel"}})
    assert "1 added, 1 changed, 1 removed, 2343 unchanged" in said("sync", source)
    opensearch.load(name, {"newer": {"title": "Pizza oven"}})
    assert "last pulled" not in said("index")
    assert respell("correct", "piza oven") == "pizza oven\n"
    assert len(list(Path("respell-store/uploads").rglob("documents.jsonl"))) == 1
    nodes = opensearch.call("GET", "/_nodes/stats/indices/search")["nodes"].values()
    assert [node["indices"]["search"]["scroll_current"] for node in nodes] == [0]


def test_a_shard_that_no_node_holds_is_refused(opensearch):
    settings = {"number_of_shards": 2, "number_of_replicas": 0, "routing.allocation.total_shards_per_node": 1}
    opensearch.call("PUT", "/half?wait_for_active_shards=0", {"settings": settings})
    opensearch.call("GET", "/_cluster/health/half?wait_for_active_shards=1")
    assert "1 of its 2 shards failed" in refusal("index", "--corpus", f"opensearch+{opensearch.url}/half")
    assert "no such index" in refusal("index", "--corpus", f"opensearch+{opensearch.url}/absent")
    assert not Path("respell-store").exists()


def test_meilisearch_is_read_as_it_searches(meilisearch):
    documents = [{**one, "id": 7, "supplier": "Quorbix wholesale"} for one in with_ids(products(MANY), "Code")]
    meilisearch.load("shop", documents, "Code")
    settings = {"searchableAttributes": ["title"], "synonyms": {"spanner": ["wrench"], "wrench": ["spanner"]}}
    meilisearch.change("PATCH", "/shop/settings", settings)
    source = f"meilisearch+{meilisearch.url}/shop"
    assert "document p0\n  title: Velmont garden hose\ndocument" in said("index", "--corpus", source, "--dry-run")
    assert not Path("respell-store").exists()
    assert "2,345 documents; id from `code`; words from `title`;" in said("index", "--corpus", source)
    assert "spanner" in respell("rules")
    assert respell("correct", "quorbx wholesale") == "quorbx wholesale\n"
    said("index", "--corpus", source, "--trust", "supplier=1")
    said("index", "--corpus", source)
    assert respell("correct", "quorbx wholesale") == "quorbix wholesale\n"


def test_a_server_gets_the_documents_and_the_synonyms_and_keeps_the_owners_rules(meilisearch):
    meilisearch.load("served", with_ids(products(20)))
    meilisearch.change("PATCH", "/served/settings", {"synonyms": {"spanner": ["wrench"]}})
    source = f"meilisearch+{meilisearch.url}/indexes/served"
    Path("rules.toml").write_text('protect = ["zzyzx"]\n')
    said("index", "--index", "other", "--rules", "rules.toml", "--corpus", source)
    with serving("serve", "--listen", "127.0.0.1:0") as url:
        said("index", "--server", url, "--corpus", source, "--rules", "rules.toml")
        rules = tomllib.loads(respell("rules", "--server", url))
        assert (rules["expand"], rules["synonyms"], rules["replace"]) == ({"spanner": ["wrench"]}, [], {})
        meilisearch.load("served", [{"id": "new", "title": "Copper birdbath"}])
        meilisearch.change("PATCH", "/served/settings", {"synonyms": {"pail": ["bucket"]}})
        assert f"run `respell sync meilisearch+{meilisearch.url}/served`" in said("index", "--server", url)
        assert "1 added, 0 changed, 0 removed" in said("sync", "--server", url, source)
        rules = respell("rules", "--server", url)
        assert "pail" in rules and "zzyzx" in rules and "spanner" not in rules
        assert "never calls an engine" in refusal("sync", "--server", url, "--on-server", source)
    Path("shop.csv").write_text("id,title\n1,Garden hose\n")
    said("index", "--index", "other", "--corpus", "shop.csv")
    assert "zzyzx" in (rules := respell("rules", "--index", "other")) and "spanner" not in rules


def test_a_bare_index_refuses_an_engine_that_was_emptied(meilisearch):
    meilisearch.load("emptied", with_ids(products(20)))
    said("index", "--corpus", f"meilisearch+{meilisearch.url}/emptied")
    meilisearch.change("POST", "/emptied/documents/delete-batch", list(products(18)))
    assert "18 of the index's 20 would be lost" in refusal("index")
    assert "2 documents" in said("index", "--force")


def test_a_key_is_neither_stored_nor_printed():
    with started_meilisearch(SECRET) as engine:
        engine.load("locked", with_ids(products(20)))
        source = f"meilisearch+{engine.url}/locked"
        assert "set MEILISEARCH_API_KEY" in refusal("index", "--corpus", source)
        printed = said("index", "--corpus", source.replace("://", f"://:{SECRET}@"))
        printed += said("index", MEILISEARCH_API_KEY=SECRET) + said("sync", source, MEILISEARCH_API_KEY=SECRET)
        assert source in printed and SECRET not in printed
        assert source.encode() in stored() and SECRET.encode() not in stored()

        engine.change("PATCH", "/locked/settings", {"synonyms": {"spanner": ["wrench"]}})
        said("sync", source, MEILISEARCH_API_KEY=SECRET)
        narrow = {"actions": ["documents.get", "indexes.get"], "indexes": ["locked"], "expiresAt": None}
        key = engine.call("POST", "/keys", narrow)["key"]
        assert "synonyms and other settings were not pulled" in said("sync", source, MEILISEARCH_API_KEY=key)
        assert "spanner" in respell("rules")


@contextmanager
def mock(answer, tls=None):
    """Serves `answer(method, path, query)`: a body, or a status and a body. Gives its URL and the requests' headers."""
    heard = []

    class Handler(BaseHTTPRequestHandler):
        def handle_any(self):
            self.rfile.read(int(self.headers.get("content-length", 0)))
            heard.append(self.headers)
            url = urlsplit(self.path)
            reply = answer(self.command, url.path, {name: all[0] for name, all in parse_qs(url.query).items()})
            status, body = reply if isinstance(reply, tuple) else (200, reply)
            data = body if isinstance(body, bytes) else json.dumps(body, indent=1).encode()
            self.send_response(status)
            if status == 307:
                self.send_header("location", body)
            self.send_header("content-length", str(len(data)))
            self.end_headers()
            try:
                self.wfile.write(data)
            except ConnectionError:
                pass  # An answer that is too large is not read to its end.

        do_GET = do_POST = do_DELETE = handle_any

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}", heard
        finally:
            server.shutdown()


def page(numbers, total=10, **changes):
    hits = [{"_id": f"p{number}", "_source": {"title": "Snow shovel"}} for number in numbers]
    shards = {"total": 2, "successful": 2, "failed": 0}
    return {"_scroll_id": "c", "_shards": shards, "hits": {"total": {"value": total}, "hits": hits}} | changes


def scrolling(*pages, settings=None):
    left = iter(pages)
    return lambda method, *_: next(left, page([])) if method == "POST" else settings or {}


BROKEN = {"total": 2, "successful": 1, "failed": 1, "failures": [{"reason": {"type": "io", "reason": "bad disk"}}]}
EXPIRED = {"error": {"root_cause": [{"type": "search_context_missing_exception", "reason": "No search context"}]}}
FAULTS = {
    "1 of its 2 shards failed (io: bad disk)": page(range(6, 10), _shards=BROKEN),
    "its cursor expired or was lost after 6 documents": (404, EXPIRED),
    "it gave 9 documents, and its total is 10": page(range(6, 9)),
    "it gave 11 documents, and its total is 10": page(range(6, 11)),
    "its search timed out": page(range(6, 10), timed_out=True),
    "it answered 503 Service Unavailable": (503, b"<html>"),
    "its answer is not this engine's": b'{"hits": {"total": 10, "hits": [{"_id": "p6", ',
    "it keeps no `_source`": page([], hits={"total": 10, "hits": [{"_id": "p6"}]}),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_half_way_changes_nothing_and_is_named(cause):
    def check(*command):
        with mock(scrolling(page(range(6)), FAULTS[cause])) as (engine, _):
            printed = refusal(*command, f"opensearch+{engine}/shop")
        assert cause in printed and "nothing was changed" in printed

    Path("shop.json").write_text(json.dumps(with_ids(products(10))))
    said("index", "--corpus", "shop.json")
    check("index", "--corpus")
    check("sync")
    with serving("serve", "--listen", "127.0.0.1:0") as url:
        check("index", "--server", url, "--corpus")
        check("sync", "--server", url)
        assert "(generation 2)" in (printed := said("sync", "--server", url, "shop.json")) and "10 unchanged" in printed


def test_an_engine_that_is_down_is_named_and_the_index_stays():
    with mock(scrolling(page(range(10)))) as (engine, _):
        said("index", "--corpus", f"opensearch+{engine}/shop")
    assert f"cannot pull opensearch+{engine}/shop, so nothing was changed: it cannot be reached" in refusal("index")
    assert respell("correct", "snow shovl") == "snow shovel\n"


def test_an_address_that_came_by_upload_is_never_called_unasked():
    with mock(scrolling(page(range(10)))) as (own, _):
        said("index", "--corpus", f"opensearch+{own}/shop")
    with mock(scrolling(page(range(10)))) as (other, heard):
        with serving("serve", "--listen", "127.0.0.1:0") as url:
            said("sync", "--server", url, f"opensearch+{other}/shop")
        heard.clear()
        assert f"last pulled from opensearch+{other}/shop" in said("index", OPENSEARCH_API_KEY=SECRET)
        assert heard == []


def paging(updated_at, documents, on_page=lambda: None):
    def answer(_, path, query):
        if not path.endswith("/documents"):
            return {} if path.endswith("/settings") else {"primaryKey": "id", "updatedAt": updated_at()}
        on_page()
        return {"results": documents[int(query["offset"]) :][: int(query["limit"])], "total": len(documents)}

    return answer


def test_meilisearch_is_pulled_anew_if_it_changes_meanwhile():
    documents, pages = with_ids(products(MANY)), []

    def swap_on_the_second_page():
        pages.append(None)
        if len(pages) == 2:
            documents[:] = [*documents[1:], {"id": "new", "title": "Snow shovel"}]

    Path("shop.json").write_text(json.dumps(documents))
    said("index", "--corpus", "shop.json")
    with mock(paging(lambda: documents[0]["id"], documents, swap_on_the_second_page)) as (engine, _):
        assert "1 added, 0 changed, 1 removed" in said("sync", f"meilisearch+{engine}/shop")
        assert "0 added, 0 changed, 0 removed" in said("sync", f"meilisearch+{engine}/shop")
    with mock(paging(lambda: str(len(pages)), documents, swap_on_the_second_page)) as (engine, _):
        assert "it changed during each of 5 attempts" in refusal("sync", f"meilisearch+{engine}/shop")


def test_pages_shrink_until_they_fit_in_memory():
    documents = [{**one, "vector": " " * 70_000} for one in with_ids(products(1000))]
    with mock(paging(lambda: "once", documents)) as (engine, heard):
        assert "1,000 documents" in said("index", "--corpus", f"meilisearch+{engine}/shop", "--dry-run")
        assert len(heard) > 20


def test_a_change_that_is_sent_during_a_pull_is_kept():
    documents = with_ids(products(10))
    Path("shop.json").write_text(json.dumps(documents))
    said("index", "--corpus", "shop.json")
    with serving("serve", "--listen", "127.0.0.1:0") as url:

        def upsert():
            # A second sync is refused once the first has begun.
            while "nothing was changed" in run("sync", "--server", url, "empty.json")[1]:
                pass
            body, headers = b'[{"id": "new", "title": "Snow shovel"}]', {"authorization": f"Bearer {admin_token()}"}
            urllib.request.urlopen(urllib.request.Request(f"{url}/v1/documents", body, headers)).close()

        Path("empty.json").write_text("[]")
        with mock(paging(lambda: "once", documents, upsert)) as (engine, _):
            assert "it has 11 documents" in said("sync", "--server", url, f"meilisearch+{engine}/shop")


def test_elasticsearchs_synonyms_sets_are_paged_through():
    settings = {"shop": {"settings": {"index": {"analysis": analysis(managed={"synonyms_set": "words"})}}}}
    rules, search = ["spanner, wrench", "pail, bucket"], scrolling(page(range(10)), settings=settings)

    def answer(method, path, query):
        if path == "/behind/_synonyms/words":
            return {"count": 2, "synonyms_set": [{"id": "r", "synonyms": rules[int(query["from"])]}]}
        return search(method)

    with mock(answer) as (engine, heard):
        said("index", "--corpus", f"elasticsearch+{engine}/behind/shop", ELASTICSEARCH_API_KEY=SECRET)
    assert {headers["authorization"] for headers in heard} == {f"ApiKey {SECRET}"}
    assert "spanner" in (listed := respell("rules")) and "pail" in listed


def test_credentials_follow_no_redirect_and_are_not_repeated():
    basic = base64.b64encode(f"ann:{SECRET}".encode()).decode()
    with mock(scrolling()) as (other, overheard), mock(lambda *_: (307, f"{other}/?{SECRET}")) as (engine, heard):
        source = f"opensearch+{engine}/shop"
        printed = refusal("index", "--corpus", source, OPENSEARCH_USERNAME="ann", OPENSEARCH_PASSWORD=SECRET)
    assert f"it redirects to {other}, which" in printed and SECRET not in printed
    assert overheard == [] and heard[0]["authorization"] == f"Basic {basic}"
    with mock(lambda *_: (401, {"error": f"neither {basic} nor {SECRET} will do"})) as (engine, _):
        printed = refusal("index", "--corpus", f"opensearch+{engine}/shop".replace("://", f"://ann:{SECRET}@"))
    assert "neither … nor … will do" in printed


@pytest.mark.parametrize(
    ("source", "problem"),
    [
        ("opensearch+http://ann:{secret}@{host}", "names no index"),
        ("opensearch+http://ann:{secret}/x@{host}/shop", "is not valid"),
        ("opensearch+ftp://ann:{secret}@{host}/shop", "neither http nor https"),
        ("meilisearch+http://{host}/shop?key={secret}", "has a `?`"),
        ("solr+http://ann:{secret}@{host}/shop", "is a URL"),
    ],
)
def test_a_bad_address_is_refused_without_its_password(source, problem):
    printed = refusal("index", "--corpus", source.format(secret=SECRET, host=f"127.0.0.1:{free_port()}"))
    assert problem in printed and SECRET not in printed


def test_https_needs_a_certificate_that_is_trusted():
    names = ["-subj", "/CN=engine", "-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:FALSE"]
    files = ["-newkey", "rsa:2048", "-nodes", "-keyout", "key.pem", "-out", "cert.pem"]
    subprocess.run(["openssl", "req", "-x509", *names, *files], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("cert.pem", "key.pem")
    with mock(scrolling(page(range(10))), tls) as (engine, _):
        assert "SSL_CERT_FILE" in refusal("index", "--corpus", f"opensearch+{engine}/shop")
        assert "10 documents" in said("index", "--corpus", f"opensearch+{engine}/shop", SSL_CERT_FILE="cert.pem")
