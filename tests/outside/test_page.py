"""The search box, in headless Chromium."""

import shutil
from pathlib import Path

import pytest
from conftest import PRODUCTS, respell, serving
from playwright.sync_api import expect, sync_playwright

TOKEN = "reader-0123456789"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def page():
    Path("rules.toml").write_text(f'[replace]\nbanner = "{MARKUP}"\n')
    respell("index", "--corpus", PRODUCTS, "--rules", "rules.toml")
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with (
        serving("serve", "--listen", "127.0.0.1:0", env={"RESPELL_TOKENS": f"read {TOKEN}"}) as url,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags).new_page()
        faults = []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith(url) or faults.append(request.url))
        page.goto(url)
        page.get_by_role("combobox").fill("a")
        expect(page.locator("#verdict")).to_contain_text("valid token")
        page.get_by_label("Token").fill(TOKEN)
        page.get_by_role("combobox").fill("")
        yield page
        assert faults == []


def test_keys_bring_suggestions_and_choose_among_them(page):
    box, first = page.get_by_role("combobox"), page.get_by_role("option").first
    box.press_sequentially("🌱 gardn ho")
    expect(first).to_have_text("🌱 garden hose")
    expect(first.locator("mark")).to_have_text(["garden", "se"])
    box.press("ArrowDown")
    expect(first).to_have_attribute("aria-selected", "true")
    expect(box).to_have_attribute("aria-activedescendant", "option-0")
    box.press("Enter")
    expect(box).to_have_value("🌱 garden hose")
    expect(box).to_have_attribute("aria-expanded", "false")
    expect(page.locator("#verdict")).to_have_text("Right as typed.")


def test_the_graph_shows_the_winning_path(page):
    page.get_by_role("combobox").fill("stainles steelkitch en sink")
    expect(page.locator("#verdict button")).to_have_text("stainless steel kitchen sink")
    expect(page.get_by_role("img", name="The winning path is: stainless, steel, kitchen, sink")).to_be_visible()
    expect(page.locator("#graph path.chosen")).to_have_count(3)
    expect(page.locator("#reasons")).to_contain_text("error model")


def test_markup_in_a_query_or_an_index_stays_text(page):
    page.get_by_role("combobox").fill("<b>gardn</b> banner")
    expect(page.locator("#verdict button")).to_have_text(f"<b>garden</b> {MARKUP}")
    expect(page.locator("img, b")).to_have_count(0)
