"""The search box, in headless Chromium."""

from pathlib import Path

import pytest
from conftest import PRODUCTS, accessibility_faults, admin_token, respell, serving
from playwright.sync_api import Page, expect

TOKEN = "reader-0123456789"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def page(blank):
    Path("rules.toml").write_text(f'[replace]\nbanner = "{MARKUP}"\n')
    respell("index", "--corpus", PRODUCTS, "--rules", "rules.toml")
    with serving("serve", "--listen", "127.0.0.1:0", env={"RESPELL_TOKENS": f"read {TOKEN}"}) as url:
        blank.goto(url)
        blank.get_by_role("combobox").fill("a")
        expect(blank.locator("#verdict")).to_contain_text("valid token")
        blank.get_by_label("Token").fill(TOKEN)
        blank.get_by_role("combobox").fill("")
        yield blank


def search(page, query):
    page.get_by_role("combobox").fill(query)
    page.get_by_role("combobox").press("Enter")


def test_keys_bring_suggestions_and_choose_among_them(page):
    box, first = page.get_by_role("combobox"), page.get_by_role("option").first
    box.press_sequentially("🌱 gardn ho")
    expect(first).to_have_text("🌱 Garden hose")
    expect(first.locator("mark")).to_have_text(["Garden", "se"])
    box.press("ArrowDown")
    expect(first).to_have_attribute("aria-selected", "true")
    expect(box).to_have_attribute("aria-activedescendant", first.get_attribute("id"))
    box.press("Enter")
    expect(box).to_have_value("🌱 garden hose")
    expect(box).to_have_attribute("aria-expanded", "false")
    expect(page.locator("#verdict")).to_have_text("Right as typed.")


def test_the_graph_shows_the_winning_path(page):
    search(page, "stainles steelkitch en sink")
    expect(page.locator("#verdict button")).to_have_text("stainless steel kitchen sink")
    expect(page.get_by_role("img", name="The winning path is: stainless, steel, kitchen, sink")).to_be_visible()
    expect(page.locator("#graph path.chosen")).to_have_count(3)
    expect(page.locator("#reasons")).to_contain_text("error model")


def test_markup_in_a_query_or_an_index_stays_text(page):
    search(page, "<b>gardn</b> banner")
    expect(page.locator("#verdict button")).to_have_text(f"<b>garden</b> {MARKUP}")
    expect(page.locator("img, b")).to_have_count(0)


def test_the_verdict_waits_for_the_end_of_a_word(page):
    page.get_by_role("combobox").press_sequentially("gardn hos")
    expect(page.locator(".respell-suggestion").first).to_have_text("Garden hose")
    expect(page.locator("#verdict")).to_have_text("Press Enter for the verdict.")
    page.get_by_role("combobox").press_sequentially("e ")
    expect(page.locator("#verdict button")).to_have_text("garden hose")


@pytest.mark.parametrize("width", [1200, 360])
def test_labels_stay_in_their_boxes_and_the_page_in_its_window(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    search(page, "a stainles steelkitch en sink with a dehumidifer and a progrmable thermstat on it")
    expect(page.locator("#graph g").first).to_be_visible()
    room = "boxes => boxes.map(g => g.querySelector('rect').getBBox().width - g.querySelector('text').getBBox().width)"
    assert min(page.locator("#graph g").evaluate_all(room)) > 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert accessibility_faults(page) == []


def test_with_no_default_index_the_others_are_listed_for_an_admin(blank):
    for name in ["north", "south"]:
        respell("index", "--index", name, "--corpus", PRODUCTS)
    with serving("serve", "--listen", "127.0.0.1:0") as url:
        blank.goto(url)
        expect(blank.locator("#verdict")).to_contain_text("no index named `default`")
        expect(blank.get_by_role("link")).to_have_count(0)
        blank.get_by_label("Token").fill(admin_token())
        blank.get_by_label("Token").press("Enter")
        expect(blank.get_by_role("link")).to_have_text(["north", "south"])
        blank.get_by_role("link", name="south").click()
        blank.get_by_role("combobox").fill("gardn ho")
        expect(blank.locator(".respell-suggestion").first).to_have_text("Garden hose")
        expect(blank.get_by_role("link")).to_have_count(0)


def test_the_demo_shows_results_scopes_and_shorter_queries(blank: Page) -> None:
    with serving("serve", "--demo", "--listen", "127.0.0.1:0") as url:
        blank.goto(url)
        expect(blank.locator("respell-box")).to_have_attribute("scope", "category")
        blank.get_by_role("combobox").fill("gardn hose r")
        expect(blank.locator(".respell-scope")).to_have_text(["Garden hose reel in Garden 1"])
        result = blank.locator(".respell-result").first
        expect(result).to_have_text("Garden hose reel $44.99")
        result.locator("img").evaluate("picture => picture.decode()")
        assert accessibility_faults(blank) == []
        search(blank, "cordless toilet")
        blank.locator("#shorter").get_by_role("button", name="toilet").click()
        expect(blank.get_by_role("combobox")).to_have_value("toilet")
