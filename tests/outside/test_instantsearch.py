"""The manual's storefront in Chromium: the packed wrapper, the real InstantSearch and a real Meilisearch."""

import csv
import json
import re
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import pytest
from conftest import ROOT, get, respell, serving
from engines import Engine, Json, Meilisearch, started_meilisearch
from playwright.sync_api import Locator, Page, Request, Route, expect
from sites import files_of, hosting
from test_recipes import SHELL, TOKEN, USUAL_URL, install, run, write

SECTION = (ROOT / "docs/guides/page.md").read_text().split("\n## InstantSearch\n")[1].split("\n## ")[0]
MARKUP, SCRIPT = re.findall(r"^```\w+\n(.*?)^```", SECTION, re.DOTALL | re.MULTILINE)
ADMIN = "admin-01234567890"
PAUSE_MS = 3000
MORE_PRODUCTS = [
    *((f"OtterBox Defender case for Nova {model}", "Cases") for model in range(1, 6)),
    *((f"OtterBox Defender holster for Nova {model}", "Holsters") for model in range(1, 3)),
    ("Bluetooth speaker", "Audio"),
    ("Blue to green mood lamp", "Lighting"),
]
# The engine has a product that respell has not been given.
NEW_PRODUCT = {"id": "900", "title": "Hamer travel guitar", "category": "Audio"}
MORE_MARKUP = '<div id="facet"></div><div id="pages"></div><div id="endless"></div>'
MORE_SCRIPT = """
import { configure, infiniteHits, pagination, refinementList } from "instantsearch.js/es/widgets";
search.addWidgets([
  configure({ hitsPerPage: 4 }),
  refinementList({ container: "#facet", attribute: "category", searchable: true, limit: 30 }),
  pagination({ container: "#pages" }),
  infiniteHits({ container: "#endless", templates: { item: (hit, { html }) => html`${hit.title}` } }),
]);
document.addEventListener("click", (event) => event.target.closest("#hits a") && event.preventDefault());
window.search = search;
"""


def products() -> list[Json]:
    with (ROOT / "examples/shop/products.csv").open() as file:
        rows = list(csv.DictReader(file))
    return rows + [
        {"id": str(at), "title": title, "category": category} for at, (title, category) in enumerate(MORE_PRODUCTS, 500)
    ]


@pytest.fixture(scope="module")
def engine() -> Iterator[Meilisearch]:
    with started_meilisearch() as started:
        started.change("PATCH", "/products/settings", {"filterableAttributes": ["category"]})
        started.load("products", [*products(), NEW_PRODUCT])
        yield started


@dataclass
class Store:
    page: Page
    origin: str
    url: str
    engine: Meilisearch
    server: ExitStack
    recorded: list[Json] = field(default_factory=list)

    def open(self, *, as_you_type: bool = True, has_list: bool = False, timeout: int = 20_000) -> None:
        """The manual's page, with more widgets. Its patience is long, since the machine may be busy."""
        changes = {
            USUAL_URL: self.url,
            "http://127.0.0.1:7700": self.engine.url,
            '"example-search-key"': '"", { finitePagination: true, meiliSearchParams: { matchingStrategy: "all" } }',
            '"#box"': f'"#box", searchAsYouType: {json.dumps(as_you_type)}',
            "record: true": f"record: true, timeout: {timeout}",
            "search.start();": f"{MORE_SCRIPT}search.start();",
        }
        script = SCRIPT
        for old, new in changes.items():
            assert old in script
            script = script.replace(old, new)
        tag = f'<script src="{self.url}/respell.js" data-token="{TOKEN}" data-record></script>'
        page = f'{SHELL}{MARKUP}{MORE_MARKUP}<script src="store.js"></script>{tag if has_list else ""}'
        write({"store.js": script, "www/index.html": page})
        run("esbuild --log-level=warning --bundle --outdir=www store.js")
        self.page.goto(self.origin)
        expect(self.hits).to_have_count(4)

    @property
    def box(self) -> Locator:
        return self.page.locator("#box input")

    @property
    def hits(self) -> Locator:
        return self.page.locator("#hits a")

    @property
    def line(self) -> Locator:
        return self.page.locator("#searched")

    def search(self, text: str) -> None:
        self.box.fill(text)
        self.box.press("Enter")

    def note(self, request: Request) -> None:
        if request.method == "POST" and request.url.endswith("/v1/searches"):
            self.recorded += json.loads(request.post_data or "")["searches"]

    def expect_recorded(self, *searches: Json) -> None:
        for _ in range(200):
            if len(self.recorded) >= len(searches):
                break
            self.page.wait_for_timeout(50)
        assert self.recorded == list(searches)

    def ask(self, path: str) -> Any:
        return get(f"{self.url}/v1/{path}", ADMIN)


@pytest.fixture
def store(blank: Page, engine: Meilisearch) -> Iterator[Store]:
    write({"products.json": json.dumps(products()), "www/index.html": ""})
    respell("index", "--corpus", "products.json", "--set", "min-users=1")
    install("instantsearch.js", "@meilisearch")
    blank.route(lambda url: urlsplit(url).hostname != "127.0.0.1", lambda route: route.abort())
    tokens = {"RESPELL_TOKENS": f"page {TOKEN}; admin {ADMIN}"}
    with hosting(files_of(Path("www"))) as origin, ExitStack() as server:
        url = server.enter_context(serving("serve", "--listen", "127.0.0.1:0", "--cors", origin, env=tokens))
        made = Store(blank, origin, url, engine, server)
        blank.on("request", made.note)
        yield made


def test_one_text_serves_the_hits_the_pages_and_the_facets_and_is_recorded_once(store: Store) -> None:
    assert (
        store.engine.call("POST", "/indexes/products/search", {"q": "ottrbx def", "matchingStrategy": "all"})["hits"]
        == []
    )
    page = store.page
    store.open()
    store.search("ottrbx def")
    expect(store.line).to_have_text("Showing results for OtterBox def. Search instead for ottrbx def", ignore_case=True)
    expect(store.hits).to_have_text([re.compile("OtterBox Defender")] * 4)
    expect(store.box).to_have_value("ottrbx def")
    page.get_by_role("link", name="Page 2", exact=True).click()
    expect(store.hits).to_have_count(3)
    page.get_by_role("checkbox", name="Holsters").check()
    expect(store.hits).to_have_text([re.compile("holster")] * 2)
    expect(page.locator("#facet li")).to_have_text(["Holsters2", "Cases5"])
    page.locator("#facet input[type=search]").fill("ca")
    expect(page.locator("#facet li")).to_have_text(["Cases5"])
    store.hits.first.click()
    store.expect_recorded({"query": "ottrbx def", "hits": 7}, {"query": "ottrbx def", "hits": 7, "document": "505"})


def test_keystrokes_are_no_searches_but_a_pause_ends_one(store: Store) -> None:
    store.page.clock.install()
    store.open()
    store.page.clock.pause_at(store.page.evaluate("Date.now()") / 1000 + 60)
    for key in "ottrbox def":
        store.box.press_sequentially(key)
        store.page.wait_for_function("search.status === 'idle'", polling=20)
        store.page.clock.run_for(PAUSE_MS // 2)
    expect(store.hits).to_have_text([re.compile("OtterBox Defender")] * 4)
    assert store.recorded == []
    store.page.clock.run_for(PAUSE_MS)
    store.expect_recorded({"query": "ottrbox def", "hits": 7})


def test_a_half_typed_word_is_not_corrected(store: Store) -> None:
    assert store.ask("correct?query=bluetoot")["searchFor"][0].lower() == "bluetooth"
    store.open()
    store.box.fill("bluetoot")
    expect(store.hits.first).to_have_text("Bluetooth speaker")
    expect(store.line).to_be_hidden()


def test_a_shorter_query_is_the_last_resort_and_the_search_had_no_hits(store: Store) -> None:
    store.open()
    store.search("cordless toilet seat")
    expect(store.line.locator("b")).to_have_text("toilet seat")
    expect(store.hits).to_have_text([re.compile("toilet seat", re.IGNORECASE)])
    store.search("qqqq zzzz")
    expect(store.page.locator("#hits")).to_have_text("No results")
    expect(store.line).to_be_hidden()
    store.expect_recorded({"query": "cordless toilet seat", "hits": 0}, {"query": "qqqq zzzz", "hits": 0})


def test_a_refinement_that_leaves_nothing_does_not_change_what_is_searched_for(store: Store) -> None:
    store.open()
    audio = store.page.get_by_role("checkbox", name="Audio")
    audio.check()
    store.search("ottrbx def")
    expect(store.page.locator("#hits")).to_have_text("No results")
    audio.click()
    expect(store.hits).to_have_text([re.compile("OtterBox Defender")] * 4)
    store.expect_recorded({"query": "ottrbx def", "hits": 7})


def test_a_searcher_can_insist_on_what_was_typed(store: Store) -> None:
    store.open()
    store.search("hamer")
    expect(store.line.locator("b")).to_have_text("hammer")
    expect(store.hits.first).to_contain_text("hammer", ignore_case=True)
    store.line.get_by_role("button").click()
    expect(store.hits.first).to_have_text("Hamer travel guitar")
    expect(store.page.locator("#endless li").first).to_have_text("Hamer travel guitar")
    expect(store.line).to_be_hidden()
    with store.page.expect_request(lambda request: '"document"' in (request.post_data or "")):
        store.hits.first.click(button="middle")
    assert [search.get("document") for search in store.recorded] == [None, None, "900"]
    assert {search["query"] for search in store.recorded} == {"hamer"}
    store.search("dehumidifer")
    expect(store.line.locator("b")).to_have_text("dehumidifier")


def test_it_searches_as_typed_while_respell_is_slow_or_down(store: Store) -> None:
    store.open(timeout=200)
    held: list[Route] = []
    store.page.route(f"{store.url}/v1/correct", lambda route: held.append(route))
    store.search("hamer")
    expect(store.hits.first).to_have_text("Hamer travel guitar")
    assert held
    store.page.unroute_all()
    store.server.close()
    store.search("bluetooth")
    expect(store.hits).to_have_text(["Bluetooth speaker"])
    expect(store.line).to_be_hidden()


@pytest.mark.parametrize("as_you_type", [False, True])
def test_a_suggestion_of_the_box_stays_and_each_thing_is_recorded_once(store: Store, as_you_type: bool) -> None:
    store.open(as_you_type=as_you_type, has_list=True)
    store.box.fill("bluetoth spe")
    store.page.get_by_role("option", name="Bluetooth speaker").click()
    expect(store.hits).to_have_text(["Bluetooth speaker"])
    expect(store.box).to_have_value("bluetooth speaker")
    expect(store.line).to_be_hidden()
    taken = [{"query": "bluetoth spe", "taken": "bluetooth speaker"}, {"query": "bluetooth speaker", "hits": 1}]
    store.expect_recorded(*taken)
    store.search("ottrbx def")
    expect(store.line).to_be_visible()
    store.hits.first.click()
    typo = {"query": "ottrbx def", "hits": 7}
    store.expect_recorded(*taken, {"query": "ottrbx def"}, typo, typo | {"document": "500"})
    expect(store.page.locator(".respell-hint")).to_be_empty()
    overall = store.ask("insights")["overall"]
    assert (overall["searches"], overall["taken"]) == (2, 0.5)
    store.page.locator("#facet input[type=search]").focus()
    expect(store.page.get_by_role("combobox")).to_have_count(1)


def test_clicks_keep_a_fix_that_the_page_applied_and_overrule_one_that_was_refused(store: Store) -> None:
    """A page token counts this machine as one person, so two more do just what the page recorded."""
    guitar = NEW_PRODUCT | {"title": "Travel guitar"}
    admin = Engine(f"{store.url}/v1", {"authorization": f"Bearer {ADMIN}"})
    admin.call("POST", "/documents", {"documents": [guitar]})
    store.open()
    store.search("ottrbx")
    expect(store.line).to_be_visible()
    store.hits.first.click()
    store.search("hamer")
    expect(store.line.locator("b")).to_have_text("hammer")
    store.line.get_by_role("button").click()
    with store.page.expect_response(lambda response: '"900"' in (response.request.post_data or "")):
        store.page.locator("#hits").get_by_text("Hamer travel guitar").click()
    for user in ("second", "third"):
        admin.call("POST", "/searches", {"searches": [search | {"user": user} for search in store.recorded]})
    assert store.ask("correct?query=ottrbx")["searchFor"][0].lower() == "otterbox"
    assert store.ask("correct?query=hamer")["searchFor"] == ["hamer"]
