"""A shop on PostgreSQL's full-text search, with respell beside it.

    pip install 'psycopg[binary]'
    python examples/postgres/shop.py [PORT]

Everything listens on loopback, and is gone after Ctrl-C.
"""

import html
import json
import os
import secrets
import signal
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from contextlib import suppress
from dataclasses import dataclass
from http.cookies import SimpleCookie
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import parse_qs, urlencode, urlsplit

import psycopg
import services
from psycopg.rows import dict_row

HERE = Path(__file__).parent
PAGE = Template((HERE / "page.html").read_text())
# The first is for this program. The second stands in the page, and can only ask for suggestions.
ADMIN_TOKEN, READ_TOKEN = secrets.token_hex(24), secrets.token_hex(24)


@dataclass
class Shop:
    database: str
    respell: str

    def call(self, route: str, timeout: float = 30, **message: object) -> Any:
        body, headers = json.dumps(message).encode(), {"authorization": f"Bearer {ADMIN_TOKEN}"}
        request = urllib.request.Request(f"{self.respell}/v1/{route}", body, headers)
        with urllib.request.urlopen(request, timeout=timeout) as response:
            return json.load(response)

    def create(self) -> None:
        with psycopg.connect(self.database) as database:
            database.execute((HERE / "schema.sql").read_bytes())
            with database.cursor().copy("COPY products (id, title, category) FROM STDIN CSV HEADER") as copy:
                copy.write((HERE.parent / "shop/products.csv").read_bytes())
            database.execute("SELECT setval('products_id_seq', max(id)) FROM products")

    def load(self) -> None:
        """The first load: the whole table goes to `respell index` as CSV."""
        command = [services.RESPELL, "index", "--server", self.respell, "--corpus", "-"]
        variables = {**os.environ, "RESPELL_TOKEN": ADMIN_TOKEN}
        with psycopg.connect(self.database) as database:
            # Whatever changes after this is noted again, and sent afterwards.
            database.execute("DELETE FROM changed_products")
            with database.cursor().copy("COPY products (id, title, category) TO STDOUT CSV HEADER") as copy:
                subprocess.run(command, input=b"".join(copy), env=variables, check=True)

    def send_changes(self) -> None:
        """Live changes. If respell does not take them, the transaction is undone and they are tried again."""
        with psycopg.connect(self.database, row_factory=dict_row) as database:
            ids = {row["id"] for row in database.execute("DELETE FROM changed_products RETURNING id")}
            query = "SELECT id, title, category FROM products WHERE id = ANY(%s)"
            rows = database.execute(query, [list(ids)]).fetchall()
            if rows:
                self.call("documents", documents=rows)
            if gone := ids - {row["id"] for row in rows}:
                self.call("documents/delete", ids=[str(id) for id in gone])

    def follow_changes(self) -> None:
        while True:
            with suppress(OSError, psycopg.Error), psycopg.connect(self.database, autocommit=True) as listener:
                listener.execute("LISTEN changed_products")
                self.send_changes()
                for _ in listener.notifies():
                    self.send_changes()
            time.sleep(1)

    def find(self, query: str) -> list[str]:
        search = """SELECT title FROM products, websearch_to_tsquery('english', %s) AS search
                    WHERE words @@ search ORDER BY ts_rank(words, search) DESC, id LIMIT 50"""
        with psycopg.connect(self.database) as database:
            return [title for (title,) in database.execute(search, [query])]

    def advice(self, typed: str) -> list[str]:
        """The texts to try. If respell is down or slow, that is the query as typed."""
        try:
            return list(self.call("correct", timeout=1, query=typed, limit=1)["searchFor"])
        except OSError:
            return [typed]

    def search(self, typed: str, user: str, *, insist: bool) -> tuple[list[str], str]:
        """The titles, and what was searched for."""
        texts = [typed] if insist else self.advice(typed)
        for searched in texts:
            if titles := self.find(searched):
                break
        else:
            searched = typed
        # What comes after the typed text is a fallback, whose hits are not those of the search.
        hits = len(titles) if texts.index(searched) <= texts.index(typed) else 0
        with suppress(OSError):
            self.call("searches", timeout=1, searches=[{"query": typed, "user": user, "hits": hits}])
        return titles, searched


def note(typed: str, searched: str, found: int) -> str:
    """The HTML above the results."""
    if not typed:
        return "Try a typo, such as “gardn hose”."
    if searched == typed:
        return f"{found} found for “{html.escape(typed)}”"
    link = f'<a href="?{html.escape(urlencode({"q": typed, "insist": 1}))}">{html.escape(typed)}</a>'
    return f"Showing results for <b>{html.escape(searched)}</b>. Search instead for {link}."


class Page(BaseHTTPRequestHandler):
    shop: Shop

    def do_GET(self) -> None:
        parameters = parse_qs(urlsplit(self.path).query)
        query = parameters.get("q", [""])[0].replace("\0", "").strip()
        cookies = SimpleCookie(self.headers.get("cookie", ""))
        user = cookies["visitor"].value if "visitor" in cookies else secrets.token_hex(8)
        titles, searched = self.shop.search(query, user, insist="insist" in parameters) if query else ([], "")
        page = PAGE.substitute(
            query=html.escape(query),
            note=note(query, searched, len(titles)),
            results="".join(f"<li>{html.escape(title)}</li>" for title in titles),
            respell=self.shop.respell,
            token=READ_TOKEN,
            # A query that was replaced needs no "did you mean".
            hint='data-did-you-mean=""' if searched != query else "",
        )
        self.send_response(200)
        self.send_header("content-type", "text/html; charset=utf-8")
        if "visitor" not in cookies:
            self.send_header("set-cookie", f"visitor={user}; HttpOnly; SameSite=Lax")
        self.end_headers()
        self.wfile.write(page.encode())

    def log_message(self, *_: Any) -> None:
        """People's searches stay out of the terminal."""


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    site = ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1]) if sys.argv[1:] else 8000), Page)
    origins = [f"http://{host}:{site.server_port}" for host in ("127.0.0.1", "localhost")]
    with (
        suppress(KeyboardInterrupt),
        tempfile.TemporaryDirectory() as folder,
        services.postgres(Path(folder)) as database,
        services.respell(Path(folder), f"admin {ADMIN_TOKEN}; read {READ_TOKEN}", origins) as respell,
    ):
        Page.shop = shop = Shop(database, respell)
        shop.create()
        shop.load()
        threading.Thread(target=shop.follow_changes, daemon=True).start()
        print(f"The shop: {origins[0]}")
        print(f"""Add a product: psql '{database}' -c "INSERT INTO products (title) VALUES ('Copper birdbath')\"""")
        print(f"See what was searched: respell insights --server {respell} --token {ADMIN_TOKEN}", flush=True)
        site.serve_forever()


if __name__ == "__main__":
    main()
