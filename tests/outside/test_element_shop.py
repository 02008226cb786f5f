"""<respell-box> in a shop: results, scopes, recent searches, a slow network, a phone and a dark page."""

# ruff: noqa: F811 (fixtures)

import http.client
import time
from http.server import BaseHTTPRequestHandler

import pytest
from conftest import accessibility_faults
from playwright.sync_api import Route, expect
from shops import HEADER, MAIN, MARKUP, PHONE, Shop, recorded, servers, shop  # noqa: F401 (fixtures)
from sites import hosting


def test_on_a_slow_network_most_keys_change_the_list_and_backspace_asks_nothing(shop: Shop) -> None:
    round_trip_seconds, key_ms, text = 0.3, 180, "cordless screwd"
    methods: list[str] = []

    class Delaying(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            methods.append(self.command)
            time.sleep(round_trip_seconds)
            server = http.client.HTTPConnection(shop.url.removeprefix("http://"))
            server.request(self.command, self.path, headers=dict(self.headers))
            answer = server.getresponse()
            self.send_response_only(answer.status)
            for name, value in answer.getheaders():
                # Without the browser's cache, only the element can remember an answer.
                self.send_header(name, "no-store" if name == "cache-control" else value)
            self.end_headers()
            self.wfile.write(answer.read())
            server.close()

        do_OPTIONS = do_GET

    # The page presses the keys, so that a busy machine does not stretch the time between them.
    typing = """async ([text, pause]) => {
        const list = document.querySelector(".respell-list"), seen = [""];
        const watcher = new MutationObserver(() => list.innerHTML === seen.at(-1) || seen.push(list.innerHTML));
        watcher.observe(list, { childList: true });
        for (const key of text) {
            document.execCommand("insertText", false, key);
            await new Promise((resolve) => setTimeout(resolve, pause));
        }
        return seen.length - 1;
    }"""
    with hosting(Delaying) as proxy:
        box = shop.visit(f'data-server="{proxy}"')
        box.focus()
        changes = shop.page.evaluate(typing, [text, key_ms])
        print(f"{changes} of {len(text)} keys changed the list")
        assert changes >= 10
        expect(shop.lines("option").first.locator("mark")).to_have_text(["river"])
        box.press("Backspace")
        expect(shop.lines("option").first.locator("mark")).to_have_text(["driver"])
        assert methods == ["GET"] * len(text)


def test_a_late_answer_keeps_the_chosen_line_and_opens_no_closed_list(shop: Shop) -> None:
    box, first = shop.visit(), shop.lines("option").first
    held: list[Route] = []

    def press_and_hold(key: str) -> None:
        box.press(key)
        while not held:
            shop.page.wait_for_timeout(10)

    box.fill("garden h")
    expect(first.locator("mark")).to_have_text(["ose"])
    shop.page.route("**/v1/complete?*", lambda route: held.append(route))
    press_and_hold("o")
    box.press("ArrowDown")
    held.pop().continue_()
    expect(first.locator("mark")).to_have_text(["se"])
    expect(first).to_have_attribute("aria-selected", "true")
    press_and_hold("s")
    box.press("Escape")
    with shop.page.expect_event("requestfinished"):
        held.pop().continue_()
    shop.page.wait_for_timeout(100)
    expect(box).to_have_attribute("aria-expanded", "false")


def test_a_result_has_its_picture_and_price_and_the_keys_follow_its_link(shop: Shop) -> None:
    box = shop.visit('data-results="1" data-scope="category" data-currency="USD"', HEADER)
    box.fill("gardn hose re")
    result = shop.lines("result")
    expect(result).to_have_text("Garden hose reel $1,234.50")
    expect(result.locator("img")).to_have_js_property("naturalWidth", 9)
    box.press("ArrowUp")
    expect(result).to_have_attribute("aria-selected", "true")
    expect(result).to_have_css("color", "rgb(0, 0, 0)")
    assert accessibility_faults(shop.page) == []
    box.press("Enter")
    expect(shop.page).to_have_url(f"{shop.origin}/p/93")


def test_a_page_may_name_the_fields_and_open_a_result_itself(shop: Shop) -> None:
    box = shop.visit('data-results="1" data-image-field="" data-price-field="" data-detail-field="price"')
    opening = "event => { event.preventDefault(); document.title = event.detail.result.id }"
    shop.page.evaluate(f"addEventListener('respell-open', {opening})")
    box.fill("gardn hose re")
    expect(shop.lines("detail")).to_have_text("1234.5")
    expect(shop.page.locator("img, .respell-price")).to_have_count(0)
    shop.lines("result").click()
    expect(shop.page).to_have_title("93")
    expect(box).to_have_value("gardn hose re")


def test_stored_values_stay_text_and_only_web_addresses_are_used(shop: Shop) -> None:
    shop.visit('data-results="4"').fill("quillon")
    results = shop.lines("result")
    expect(results).to_have_count(4)
    expect(results.filter(has_text="anvil")).to_have_text(f"Quillon anvil {MARKUP}")
    expect(results.filter(has_text="forge")).to_have_text("Quillon forge <b>hot</b> 3")
    expect(results.locator("mark")).to_have_text(["Quillon"] * 4)
    expect(shop.page.locator("b")).to_have_count(0)
    addresses = shop.page.locator("a, img").evaluate_all("all => all.map(one => one.href ?? one.src)")
    assert addresses == [f"{shop.origin}/forge.html", f"{shop.origin}/picture.svg"]
    # A result with no link is searched for.
    with shop.page.expect_navigation():
        results.filter(has_text="anvil").click()
    assert shop.page.url.endswith("?q=Quillon+anvil")


def test_a_brand_has_its_capitals_and_a_guess_is_marked(shop: Shop) -> None:
    box, first = shop.visit(), shop.lines("option").first
    box.fill("boxwr")
    expect(first).to_contain_text("BoxWright")
    expect(shop.lines("guess")).to_have_count(0)
    box.fill("xylop")
    expect(shop.lines("guess").first).to_have_accessible_name("xylophone no results")


def test_a_page_with_no_hits_offers_shorter_queries(shop: Shop) -> None:
    with shop.page.expect_response("**/v1/correct?*") as correction:
        shop.visit('data-hits="3"', query="?q=cordless+toilet")
    assert correction.value.json()["shorterQueries"]
    shop.page.wait_for_timeout(100)
    expect(shop.lines("hint")).to_be_empty()
    shop.visit('data-hits="0"', query="?q=cordless+toilet")
    expect(shop.lines("hint")).to_contain_text("Nothing has all of those words. Try toilet")
    assert accessibility_faults(shop.page) == []
    with shop.page.expect_navigation():
        shop.page.get_by_role("button", name="toilet").click()
    assert shop.page.url.endswith("?q=toilet")


def test_a_page_may_give_its_own_words(shop: Shop) -> None:
    words = 'data-did-you-mean="" data-shorter="Essayez {}" data-scope-label="dans {}" data-guess-label="rien"'
    box = shop.visit(f'{words} data-scope="category"', query="?q=cordles+toilet")
    expect(shop.lines("hint")).to_have_text("Essayez toilet")
    box.fill("gardn ho")
    expect(shop.lines("where")).to_have_text("dans Garden")
    box.fill("xylop")
    expect(shop.lines("guess").first).to_have_accessible_name("xylophone rien")


def test_recent_searches_are_kept_only_if_the_page_asks_and_can_be_removed(shop: Shop) -> None:
    page, recent = shop.page, shop.lines("recent")
    shop.visit()
    shop.search("wheelbarrow")
    assert page.evaluate("localStorage.length") == 0
    box = shop.visit("data-recent")
    for query in ["leaf blower", MARKUP, "claw hammer", "copper pipe"]:
        shop.search(query)
    box.focus()
    expect(recent).to_have_text(["copper pipe", "claw hammer", MARKUP, "leaf blower"])
    assert accessibility_faults(page) == []
    recent.nth(2).locator(".respell-remove").click()
    expect(recent).to_have_text(["copper pipe", "claw hammer", "leaf blower"])
    box.press("ArrowDown")
    box.press("Delete")
    expect(recent).to_have_text(["claw hammer", "leaf blower"])
    with page.expect_request("**/v1/complete?text=c&*") as asked:
        box.press("c")
    assert asked.value.post_data_json == {"history": ["claw hammer", "leaf blower"]}
    assert asked.value.headers["content-type"].startswith("text/plain") and "authorization" not in asked.value.headers
    expect(shop.lines("option").first.locator("mark")).to_have_text(["law hammer"])
    # Another customer of the same browser has other searches.
    page.locator("respell-box").evaluate("box => box.setAttribute('recent', '17')")
    box.fill("")
    expect(recent).to_have_count(0)
    page.reload()
    box.focus()
    page.get_by_role("option", name="Clear recent searches").click()
    expect(recent).to_have_count(0)
    assert page.evaluate("localStorage.length") == 0


def test_a_phone_gives_its_screen_if_the_page_asks(shop: Shop) -> None:
    page, screen = shop.page, shop.lines("screen")
    box = shop.visit('data-full-screen data-results="3"', HEADER)
    box.fill("gardn h")
    expect(shop.lines("result").first).to_be_visible()
    expect(screen).to_be_hidden()
    box.blur()
    page.set_viewport_size(PHONE)
    before = box.bounding_box()
    box.click()
    page.keyboard.press("End")
    page.keyboard.type("o")
    expect(box).to_have_value("gardn ho")
    expect(shop.lines("option").first.locator("mark")).to_have_text(["Garden", "se"])
    assert screen.bounding_box() == {"x": 0, "y": 0, **PHONE}
    assert page.evaluate("document.elementFromPoint(150, 30).name") == "q"
    assert accessibility_faults(page) == []
    page.get_by_role("button", name="Close").click()
    expect(screen).to_be_hidden()
    assert box.bounding_box() == before
    box.click()
    with page.expect_navigation():
        shop.lines("option").first.click()
    assert page.url.endswith("?q=garden+hose")


@pytest.mark.parametrize(
    ("style", "settings", "parent"),
    [("", "", "BODY"), ("header { position: fixed; top: 0 }", "", "MAIN"), ("", 'data-hint-in="h1"', "H1")],
)
def test_the_hint_keeps_out_of_a_header_and_goes_with_the_text(
    shop: Shop, style: str, settings: str, parent: str
) -> None:
    shop.page.set_viewport_size(PHONE)
    box, hint = shop.visit(settings, f"{HEADER}<style>{style}</style>"), shop.lines("hint")
    shop.page.evaluate("addEventListener('submit', event => event.preventDefault())")
    before = box.bounding_box()
    box.fill("dehumidifer")
    box.press("Enter")
    expect(hint).to_have_text("Did you mean dehumidifier?")
    assert box.bounding_box() == before
    assert hint.evaluate("hint => hint.parentElement.tagName") == parent
    box.evaluate("input => { input.value = '' }")
    expect(hint).to_be_empty()


@pytest.mark.parametrize(
    ("style", "text"),
    [
        ("body { background: oklch(20% 0.02 250); color: #eee }", "rgb(255, 255, 255)"),
        ("html { background: linear-gradient(#111, #223); color: #eee }", "rgb(255, 255, 255)"),
        ("body { background: #111; color: #eee; --respell-background: white }", "rgb(0, 0, 0)"),
    ],
)
def test_the_list_suits_a_dark_page_that_declares_no_scheme(shop: Shop, style: str, text: str) -> None:
    shop.visit('data-scope="category"', f"{MAIN}<style>{style}</style>").fill("gardn ho")
    expect(shop.lines("option").first).to_have_css("color", text)
    assert accessibility_faults(shop.page) == []


def test_an_input_with_a_list_of_its_own_is_left_alone_unless_it_is_named(shop: Shop) -> None:
    theirs = '<input type="search" list="mine"><input type="search" role="combobox" id="theirs">'
    ours = shop.page.locator("[aria-controls^=respell]")
    shop.visit(body=MAIN + theirs)
    expect(ours).to_have_attribute("name", "q")
    shop.visit('data-for="#theirs"', MAIN + theirs)
    expect(ours).to_have_id("theirs")


def test_the_script_tag_follows_an_input_that_is_replaced(shop: Shop) -> None:
    box = shop.visit()
    box.evaluate("input => input.replaceWith(input.cloneNode())")
    box.fill("gardn ho")
    expect(shop.lines("option").first).to_have_text("Garden hose")
    expect(shop.lines("list")).to_have_count(1)


def test_opening_a_result_records_its_click_with_the_last_word_finished(shop: Shop) -> None:
    box = shop.visit('data-results="1" data-record')
    shop.page.evaluate("addEventListener('respell-open', event => event.preventDefault())")
    box.fill("gardn hose re")
    expect(shop.lines("result")).to_contain_text("Garden hose reel")
    box.press("ArrowUp")
    assert recorded(shop, lambda: box.press("Enter")) == [{"query": "gardn hose reel", "document": "93"}]


def test_a_click_on_the_pages_own_result_goes_with_the_search_that_it_shows(shop: Shop) -> None:
    result = '<li data-respell-document="93"><a href="#reel" onclick="event.stopPropagation()"><b>Reel</b></a>'
    box = shop.visit("data-record", f"{MAIN}<ul>{result}</ul>", "?q=hose+winder")
    click = shop.page.get_by_text("Reel", exact=True).click
    assert recorded(shop, click) == [{"query": "hose winder", "document": "93"}]
    # This page then searches without leaving, and later changes its URL by itself.
    shop.page.evaluate("addEventListener('submit', event => event.preventDefault())")
    box.fill("hose drum")
    assert recorded(shop, lambda: box.press("Enter")) == [{"query": "hose drum"}]
    assert recorded(shop, click) == [{"query": "hose drum", "document": "93"}]
    shop.page.evaluate("history.pushState(null, '', '?q=hose+cart')")
    assert recorded(shop, click) == [{"query": "hose cart", "document": "93"}]
