"""The built-in page, as the demo's shop and over an owner's index, in headless Chromium."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

import pytest
from conftest import PRODUCTS, accessibility_faults, admin_token, get, respell, serving
from playwright.sync_api import Locator, Page, expect

TOKEN = "visitor-0123456789"
MARKUP = "<img src=x onerror=alert(1)>"
SERVE = ("serve", "--listen", "127.0.0.1:0")


@pytest.fixture
def shop(blank: Page) -> Iterator[Page]:
    with serving(*SERVE, "--demo") as url:
        blank.goto(url)
        expect(blank.locator("#more .card")).to_have_count(8)
        yield blank


def search(page: Page, query: str) -> None:
    page.get_by_role("combobox").fill(query)
    page.get_by_role("combobox").press("Enter")


def heading(page: Page) -> Locator:
    return page.get_by_role("heading", level=1)


def results(page: Page) -> Locator:
    return page.locator("#results .title")


def test_a_suggestion_a_category_and_a_product_of_the_list_each_lead_to_products(shop: Page) -> None:
    box = shop.get_by_role("combobox")
    box.press_sequentially("gardn ho")
    expect(shop.locator(".respell-result").first).to_contain_text("Garden hose")
    assert accessibility_faults(shop) == []
    box.press("ArrowDown")
    box.press("Enter")
    expect(heading(shop)).to_have_text("Results for garden hose")
    expect(results(shop)).to_have_text([re.compile("^Garden hose")] * 2)

    box.fill("sliding do")
    shop.locator(".respell-scope", has_text="Bathroom").click()
    expect(heading(shop)).to_have_text("Results for sliding door in Bathroom")
    expect(results(shop)).to_have_text(["Sliding shower door"])
    # The next search is of the whole shop again.
    search(shop, "tools")
    expect(shop.locator("#notice")).to_contain_text("of 23 results")

    box.fill("microw")
    shop.locator(".respell-result", has_text="Microwave oven").click()
    expect(shop.get_by_role("dialog", name="Microwave oven")).to_contain_text("$88.99")
    shop.get_by_role("dialog").locator("img").evaluate("picture => picture.decode()")


def test_a_fix_is_searched_for_unless_the_shopper_insists(shop: Page) -> None:
    search(shop, "dehumidifer")
    expect(heading(shop)).to_have_text("Showing results for dehumidifier")
    expect(results(shop)).to_have_text(["Dehumidifier"])
    expect(shop.locator("#notice")).to_have_text("Search instead for dehumidifer.")
    shop.get_by_role("link", name="dehumidifer").click()
    expect(heading(shop)).to_have_text("No results for dehumidifer")
    expect(shop.locator(".card")).to_have_count(0)
    expect(shop.locator("#notice")).to_have_text("Did you mean dehumidifier?")
    shop.get_by_role("link", name="dehumidifier").click()
    expect(heading(shop)).to_have_text("Results for dehumidifier")


def test_a_search_that_finds_nothing_is_shortened(shop: Page) -> None:
    search(shop, "cordless toilet")
    expect(heading(shop)).to_have_text("Showing results for toilet")
    expect(shop.locator("#notice")).to_contain_text("Nothing has all of “cordless toilet”.")
    expect(results(shop)).to_have_text([re.compile("toilet")] * 2)
    shop.get_by_text("How was this worked out?").click()
    expect(shop.locator("#tried li")).to_contain_text(["cordless toilet: 0 results", "toilet: 2 results"])


def test_a_category_filters_and_the_url_says_it_all(shop: Page) -> None:
    search(shop, "slidng door")
    scopes = shop.get_by_role("navigation", name="Narrow the results").get_by_role("link")
    expect(scopes).to_have_text(["All 3", "Bathroom 1", "Building 1", "Garden 1"])
    scopes.last.click()
    expect(results(shop)).to_have_text(["Greenhouse with sliding door"])
    shop.go_back()
    expect(results(shop)).to_have_count(3)
    shop.go_forward()
    shared = shop.url
    shop.goto("about:blank")
    shop.goto(shared)
    expect(heading(shop)).to_have_text("Showing results for sliding door in Garden")
    expect(shop.get_by_role("combobox")).to_have_value("slidng door")
    expect(scopes.last).to_have_attribute("aria-current", "true")
    expect(results(shop)).to_have_text(["Greenhouse with sliding door"])


def test_a_click_is_learned_from(shop: Page) -> None:
    shop.get_by_role("link", name="Open the last result").click()
    expect(results(shop)).to_have_count(4)
    last = results(shop).last.inner_text()
    results(shop).last.click()
    expect(shop.get_by_role("dialog", name=last)).to_contain_text("has risen from place 4 to place 1")
    assert accessibility_faults(shop) == []
    shop.keyboard.press("Escape")
    expect(shop.locator("#results .card").first).to_be_focused()
    shop.reload()
    expect(results(shop).first).to_have_text(last)


def test_each_example_finds_products_however_often_it_is_tried(shop: Page) -> None:
    shown = ["cordless screwdriver", "stainless steel kitchen sink", "toilet", "lamp"]
    for place, text in [*enumerate(shown)] * 2:
        with shop.expect_response("**/v1/searches"):
            shop.locator("#examples a").nth(place).click()
        expect(heading(shop).locator("bdi")).to_have_text(text)
        expect(results(shop).first).to_contain_text(text, ignore_case=True)
        shop.locator("#brand").click()


@pytest.mark.parametrize(("width", "scheme"), [(1200, "light"), (360, "dark")])
def test_the_graph_is_behind_a_question_and_all_fits_the_window(shop: Page, width: int, scheme: str) -> None:
    shop.set_viewport_size({"width": width, "height": 800})
    shop.emulate_media(color_scheme=scheme)
    assert accessibility_faults(shop) == []
    shop.goto(f"{shop.url}?q=stainles+steelkitch+en+sink")
    expect(results(shop)).to_have_text(["Stainless steel kitchen sink"])
    graph = shop.get_by_role("img", name="The winning path is: stainless, steel, kitchen, sink")
    expect(graph).to_be_hidden()
    shop.get_by_text("How was this worked out?").click()
    expect(graph).to_be_visible()
    expect(shop.locator("#graph path.chosen")).to_have_count(3)
    expect(shop.locator("#reasons")).to_contain_text("error model")
    assert accessibility_faults(shop) == []

    search(shop, "a stainles steelkitch en sink with a dehumidifer and a progrmable thermstat on it")
    expect(shop.locator("#graph")).to_contain_text("thermostat")
    room = "boxes => boxes.map(g => g.querySelector('rect').getBBox().width - g.querySelector('text').getBBox().width)"
    assert min(shop.locator("#graph g").evaluate_all(room)) > 0
    assert shop.evaluate("document.documentElement.scrollWidth") <= width


def test_an_owners_plain_documents_are_listed_and_teach_only_on_request(blank: Page) -> None:
    respell("index", "--corpus", PRODUCTS)
    with serving(*SERVE, env={"RESPELL_TOKENS": f"page {TOKEN}; admin admin-{TOKEN}"}) as url:
        blank.goto(f"{url}/?q=gardn+hose+reel")
        expect(blank.get_by_role("alert")).to_contain_text("valid token")
        blank.get_by_label("Token").fill(TOKEN)
        blank.get_by_label("Token").press("Enter")
        expect(blank.locator("#results .card")).to_have_text(["Garden hose reel"])
        expect(blank.locator("img, #error:visible, #scopes:visible, .demo:visible")).to_have_count(0)
        assert accessibility_faults(blank) == []

        def users() -> str:
            return get(f"{url}/v1/indexes/default", f"admin-{TOKEN}")["index"]["users"]

        results(blank).click()
        expect(blank.get_by_role("dialog", name="Garden hose reel").get_by_role("definition")).to_have_text(["93"])
        blank.get_by_role("button", name="Close").click()
        assert users() == "0"
        blank.get_by_label("Learn from").check()
        results(blank).click()
        expect(blank.get_by_role("dialog")).to_contain_text("has counted your click")
        assert users() == "1"
    blank.keyboard.press("Escape")
    search(blank, "hose")
    expect(blank.get_by_role("alert")).to_contain_text("does not answer")


def test_text_stays_text_and_only_a_web_link_is_followed(blank: Page) -> None:
    with serving(*SERVE, "--store", "elsewhere") as site:
        link = f"{site}/healthz"
        rows = [
            {"id": MARKUP, "title": "Garden hose", "url": "javascript:alert(1)", "image": "javascript:alert(1)"},
            {"id": "2", "title": "Garden gate", "url": link},
        ]
        Path("rows.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
        Path("rules.toml").write_text(f'[replace]\nbanner = "{MARKUP}"\n')
        shown = ["--show", "url", "--show", "image"]
        respell("index", "--corpus", "rows.jsonl", "--rules", "rules.toml", *shown)
        with serving(*SERVE) as url:
            blank.goto(url)
            search(blank, "<b>gardn</b> banner")
            expect(blank.locator("#tried li").first).to_contain_text(f"<b>garden</b> {MARKUP}")
            expect(blank.locator("img, b")).to_have_count(0)
            search(blank, "garden")
            expect(blank.locator("#results").get_by_role("link")).to_have_attribute("href", link)
            blank.get_by_role("button", name="Garden hose").click()
            expect(blank.get_by_role("definition")).to_have_text(["javascript:alert(1)"] * 2 + [MARKUP])
            expect(blank.locator("img")).to_have_count(0)


def test_an_index_of_searches_alone_still_corrects(blank: Page) -> None:
    Path("searches.csv").write_text("query,users\ngarden hose,9\n")
    respell("index", "--log", "searches.csv")
    with serving(*SERVE) as url:
        blank.goto(f"{url}/?q=gardn+hose")
        expect(heading(blank)).to_have_text("Showing results for garden hose")
        expect(blank.locator("#notice")).to_contain_text("no documents")


def test_with_no_default_index_the_others_are_listed_for_an_admin(blank: Page) -> None:
    for name in ["north", "south"]:
        respell("index", "--index", name, "--corpus", PRODUCTS)
    with serving(*SERVE) as url:
        blank.goto(url)
        expect(blank.get_by_role("alert")).to_contain_text("no index named `default`")
        indexes = blank.get_by_role("navigation", name="Indexes").get_by_role("link")
        expect(indexes).to_have_count(0)
        blank.get_by_label("Token").fill(admin_token())
        blank.get_by_label("Token").press("Enter")
        expect(indexes).to_have_text(["north", "south"])
        indexes.last.click()
        search(blank, "wheelbarow")
        expect(results(blank)).to_have_text(["Wheelbarrow"])
        expect(blank).to_have_url(f"{url}/?index=south&q=wheelbarow")
        expect(indexes).to_have_count(0)
