"""The keys and the pointer in <respell-box>, in Chromium."""

# ruff: noqa: F811 (fixtures)

import json

import pytest
from conftest import accessibility_faults
from playwright.sync_api import Locator, expect
from shops import MAIN, Shop, recorded, servers, shop  # noqa: F401 (fixtures)


def with_recent(shop: Shop, searches: list[str], body: str = MAIN) -> Locator:
    box = shop.visit("data-recent", body)
    shop.page.evaluate("kept => localStorage.setItem('respell-recent:default:', kept)", json.dumps(searches))
    box.focus()
    return box


def test_typing_goes_on_from_the_chosen_line(shop: Shop) -> None:
    box, first = shop.visit(), shop.lines("option").first
    box.fill("gardn ho")
    expect(first).to_have_text("Garden hose")
    box.press("ArrowDown")
    shop.page.keyboard.type(" r")
    expect(box).to_have_value("garden hose r")
    expect(first).to_have_text("Garden hose reel")


@pytest.mark.parametrize("before", ["garden", "🌱 gardn"])
@pytest.mark.parametrize("way", ["arrow", "click"])
def test_a_word_in_the_middle_is_completed_and_the_caret_follows_it(shop: Shop, before: str, way: str) -> None:
    box, first, keys = shop.visit(), shop.lines("option").first, shop.page.keyboard
    shop.page.evaluate("addEventListener('submit', event => event.preventDefault())")
    box.fill(f"{before} reel")
    for _ in " reel":
        keys.press("ArrowLeft")
    with shop.page.expect_response(f"**/v1/complete?*caret={len(before) + 3}*"):
        keys.type(" ho")
    expect(first).to_contain_text("Garden hose reel")
    expect(first.locator("mark").last).to_have_text("se")
    keys.press("ArrowDown") if way == "arrow" else first.click()
    keys.type("!")
    expect(box).to_have_value(before.replace("gardn", "garden") + " hose! reel")


def test_the_box_shows_the_chosen_search_and_otherwise_what_was_typed(shop: Shop) -> None:
    box = shop.visit('data-results="1" data-limit="1" data-record')
    box.fill("gardn ho")
    expect(shop.lines("option")).to_have_count(2)
    steps = [
        ("ArrowDown", "garden hose"),
        ("ArrowDown", "gardn ho"),
        ("ArrowDown", "gardn ho"),
        ("ArrowDown", "garden hose"),
        ("Escape", "gardn ho"),
    ]
    for key, text in steps:
        box.press(key)
        expect(box).to_have_value(text)
    box.press("Alt+ArrowDown")
    expect(shop.lines("option")).to_have_count(2)
    box.press("ArrowDown")
    box.press("Tab")
    expect(box).to_have_value("garden hose")
    shop.page.evaluate("addEventListener('submit', event => event.preventDefault())")
    assert recorded(shop, lambda: shop.page.keyboard.press("Enter")) == [{"query": "gardn ho", "taken": "garden hose"}]


@pytest.mark.parametrize(
    ("key", "left"),
    [("ArrowLeft", "claw hamme"), ("Home", "law hammer"), ("Control+ArrowLeft", "claw ammer"), ("Control+a", "")],
)
def test_a_key_that_moves_the_caret_leaves_the_list(shop: Shop, key: str, left: str) -> None:
    box = with_recent(shop, ["claw hammer", "leaf blower"])
    box.press("ArrowDown")
    expect(box).to_have_value("claw hammer")
    box.press(key)
    assert box.get_attribute("aria-activedescendant") is None
    box.press("Delete")
    expect(box).to_have_value(left)
    box.fill("")
    expect(shop.lines("recent")).to_have_text(["claw hammer", "leaf blower"])


@pytest.mark.parametrize("searches", [["saw", "drill", "rake"], ["rake", "saw"], ["saw"]])
def test_a_double_click_on_a_cross_removes_one_search_and_does_no_more(shop: Shop, searches: list[str]) -> None:
    beneath = '<a href="/beneath" style="display: block; height: 300px">Offers</a>'
    box = with_recent(shop, searches, MAIN + beneath)
    shop.lines("recent").filter(has_text="saw").locator(".respell-remove").dblclick(delay=50)
    expect(shop.lines("recent")).to_have_text([search for search in searches if search != "saw"])
    expect(box).to_be_focused()


def test_long_recent_searches_go_as_far_as_the_server_takes_them(shop: Shop) -> None:
    searches = [f"{number} {'шланг ' * 32}".strip() for number in range(20)]
    box = with_recent(shop, searches)
    with shop.page.expect_request("**/v1/complete?text=gardn*") as asked:
        box.fill("gardn ho")
    expect(shop.lines("option").first).to_have_text("Garden hose")
    assert asked.value.post_data_json == {"history": searches[:11]}


def test_with_only_results_the_list_says_why_there_are_none(shop: Shop) -> None:
    box = shop.visit('data-results="3" data-only-results data-record')
    box.fill("zqxjv")
    assert recorded(shop, lambda: box.press("Enter")) == [{"query": "zqxjv", "hits": 0}]
    expect(shop.lines("note")).to_have_text("No results for “zqxjv”")
    expect(shop.lines("status")).to_have_text("No results for “zqxjv”")
    assert accessibility_faults(shop.page) == []
    box.press("ArrowDown")
    expect(shop.lines("note")).to_have_attribute("aria-selected", "false")
    shop.page.route("**/v1/complete?*", lambda route: route.abort())
    box.fill("garden")
    expect(shop.lines("note")).to_have_text("Search is not available just now")
