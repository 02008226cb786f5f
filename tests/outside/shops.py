"""A shop's site and its respell, for the tests of <respell-box>."""

import csv
import html
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pytest
from conftest import ROOT, respell, serving
from playwright.sync_api import Locator, Page, ViewportSize
from sites import files_of, hosting

TOKEN = "page-012345678901"
MARKUP = "<img src=x onerror=alert(1)>"
PHONE: ViewportSize = {"width": 360, "height": 640}
FORM = '<form><input name="q" aria-label="Search"> <button>Go</button></form>'
MAIN = f"<main><h1>Shop</h1>{FORM}</main>"
HEADER = f"""<style>
body {{ margin: 0 }} header {{ height: 56px }} header a {{ color: white }}
header > div {{ display: flex; gap: 1em; padding: 1em; background: navy }} form {{ display: flex; flex: 1 }}
input {{ width: 100% }}
</style><header><div><a href="/">Shop</a>{FORM}<a href="/">Cart</a></div></header><main><h1>Offers</h1></main>"""
PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Shop</title><link rel="icon" href="data:,">
<meta name="viewport" content="width=device-width, initial-scale=1">
{body}<script async src="{url}/respell.js" data-token="{token}" {settings}></script>"""
# Each is a title, a link, a picture and a price.
ODD_PRODUCTS = [
    ("Quillon anvil", "javascript:alert(1)", "data:image/svg+xml,a", html.escape(MARKUP)),
    ("Quillon bellows", " JaVaScript:alert(1)", "javascript:alert(1)", "1"),
    ("Quillon tongs", "data:text/html,a", "file:///tongs.png", "2"),
    ("Quillon forge &lt;b&gt;hot&lt;/b&gt;", "/forge.html", "/picture.svg", "3"),
    ("BoxWright mitre saw", "", "", "4"),
    ("Blades for a BoxWright saw", "", "", "5"),
]


def new_page(www: Path, url: str, settings: str, body: str) -> str:
    """Each page has its own name, because a browser may keep one that was written within the same second."""
    name = f"{len(list(www.iterdir()))}.html"
    (www / name).write_text(PAGE.format(body=body, url=url, token=TOKEN, settings=settings))
    return name


@dataclass
class Shop:
    page: Page
    url: str
    origin: str
    www: Path

    def visit(self, settings: str = "", body: str = MAIN, query: str = "") -> Locator:
        self.page.goto(f"{self.origin}/{new_page(self.www, self.url, settings, body)}{query}")
        return self.page.locator("input[name=q]")

    def lines(self, kind: str) -> Locator:
        return self.page.locator(f".respell-{kind}")

    def search(self, query: str) -> None:
        self.page.locator("input[name=q]").fill(query)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")


@pytest.fixture(scope="module")
def servers(tmp_path_factory: pytest.TempPathFactory) -> Iterator[tuple[str, str, Path]]:
    folder = tmp_path_factory.mktemp("shop")
    www = folder / "www"
    www.mkdir()
    (www / "picture.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
    with (ROOT / "examples/shop/products.csv").open() as given, (folder / "products.csv").open("w") as made:
        table = csv.writer(made)
        table.writerow(["id", "title", "category", "url", "image", "price"])
        for row in csv.DictReader(given):
            table.writerow([row["id"], row["title"], row["category"], f"/p/{row['id']}", "/picture.svg", "1234.5"])
        for number, (title, *stored) in enumerate(ODD_PRODUCTS):
            table.writerow([f"odd{number}", title, "Tools", *stored])
    shown = ["--show", "url", "--show", "image", "--show", "price"]
    respell("index", "--corpus", "products.csv", "--field", "title", "--filterable", "category", *shown, cwd=folder)
    with hosting(files_of(www)) as origin:
        tokens = {"RESPELL_TOKENS": f"page {TOKEN}"}
        with serving("serve", "--listen", "127.0.0.1:0", "--cors", origin, env=tokens, cwd=folder) as url:
            yield url, origin, www


@pytest.fixture
def shop(blank: Page, servers: tuple[str, str, Path]) -> Shop:
    return Shop(blank, *servers)


def recorded(shop: Shop, act: Callable[[], object]) -> object:
    """The search that the element sends, and the server takes, when a visitor does something."""
    with shop.page.expect_response(lambda answer: answer.request.method == "POST") as sent:
        act()
    assert sent.value.ok
    return json.loads(sent.value.request.post_data or "")["searches"]
