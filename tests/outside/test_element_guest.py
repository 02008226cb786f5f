"""<respell-box> in someone else's page: it does what a person would, and leaves the page's own elements alone."""

# ruff: noqa: F811 (fixtures)

import re
from pathlib import Path

import pytest
from conftest import ROOT, accessibility_faults
from playwright.sync_api import Locator, Route, expect
from shops import FORM, HEADER, MAIN, PHONE, TOKEN, Shop, servers, shop  # noqa: F401 (fixtures)

INPUT = '<input name="q" type="search" aria-label="Search">'
# Writes down what a page can hear of a search, and stays on the page.
LISTENING = """<script>
const heard = [];
for (const type of ["keydown", "keypress", "keyup", "change", "search", "click", "submit"]) {
  addEventListener(type, (event) => {
    if (type.startsWith("key") && event.keyCode !== 13) return;
    if (type === "submit") event.preventDefault();
    const sent = type === "submit" ? new URLSearchParams(new FormData(event.target, event.submitter)) : "";
    heard.push(`${type} ${event.target.name} ${document.querySelector("[name=q]").value} ${sent}`);
  });
}
</script>"""


def suggest(shop: Shop, box: Locator) -> Locator:
    box.focus()
    shop.page.keyboard.press("Control+a")
    shop.page.keyboard.insert_text("gardn ho")
    expect(shop.lines("option").first).to_have_text("Garden hose")
    return shop.lines("option").first


def heard(shop: Shop) -> list[str]:
    """All that the page has heard since it was last asked, up to the end of a press of Enter, and on leaving the box."""
    shop.page.wait_for_function("heard.some(event => event.startsWith('keyup'))")
    shop.page.locator("[name=q]").blur()
    return list(shop.page.evaluate("heard.splice(0)"))


@pytest.mark.parametrize(
    "body",
    [
        f'<form>{INPUT}<button type="button">Clear</button><button name="go" value="1">Go</button><button>No</button></form>',
        f'<input type="submit" form="f" name="outside"><form id="f">{INPUT}<button>No</button></form>',
        f"<form>{INPUT}<button disabled>Go</button></form>",
        f'<form>{INPUT}<input type="checkbox" name="new" checked></form>',
        f'<form>{INPUT}<input name="town"></form>',
        f'<form onkeydown="event.keyCode === 13 && event.preventDefault()">{INPUT}<button>Go</button></form>',
        INPUT,
    ],
    ids=["buttons", "outside", "disabled", "no button", "two fields", "cancelled", "no form"],
)
def test_a_page_hears_of_a_suggestion_what_it_hears_of_enter_with_no_element(shop: Shop, body: str) -> None:
    def without_search_event(events: list[str]) -> list[str]:
        # Chromium sends this one from a timer, so it has no fixed place.
        return [event for event in events if not event.startswith("search")]

    box = shop.visit('data-for="#none"', LISTENING + body)
    box.press_sequentially("garden hose")
    box.press("Enter")
    expected = without_search_event(heard(shop))
    assert expected[0] == "keydown q garden hose "

    suggest(shop, shop.visit(body=LISTENING + body)).click()
    clicked = heard(shop)
    assert without_search_event(clicked) == expected
    assert ("search q garden hose " in clicked) == ("onkeydown" not in body)

    suggest(shop, shop.visit(body=LISTENING + body))
    box.press("ArrowDown")
    box.press("Enter")
    assert heard(shop) == clicked


def test_enter_on_the_hint_is_one_press_of_enter_in_the_box(shop: Shop) -> None:
    shop.visit(body=LISTENING + INPUT, query="?q=dehumidifer")
    shop.lines("hint").get_by_role("button").press("Enter", delay=100)
    assert heard(shop).count("keyup q dehumidifier ") == 1


def test_a_search_is_recorded_once_however_the_page_makes_it(shop: Shop) -> None:
    sent: list[object] = []
    shop.page.on("request", lambda asked: sent.append(asked.post_data_json) if asked.method == "POST" else None)
    for handler in ["onsubmit", "onclick"]:
        box = shop.visit("data-record", f'<form {handler}="return false">{INPUT}<button>Go</button></form>')
        box.fill("dehumidifer")
        box.press("Enter")
        with shop.page.expect_response("**/v1/correct?query=dehumidifier*"):
            shop.lines("hint").get_by_role("button").click()
    searches = [{"query": "dehumidifer"}, {"query": "dehumidifer", "taken": "dehumidifier"}]
    assert sent == [{"index": "", "searches": [search]} for search in searches] * 2


RADIOS = '<input type="radio" name="category" value="" checked>'


@pytest.mark.parametrize(
    ("controls", "scoped", "later"),
    [
        ("", "&category=Garden", ""),
        ('<input type="hidden" name="category" value="all">', "&category=Garden", "&category=all"),
        ('<select name="category"><option value="">All<option value="7">Garden</select>', "&category=7", "&category=7"),
        ('<select name="category"><option>Tools</select>', "&category=Garden", "&category=Tools"),
        (f'{RADIOS}<label><input type="radio" name="category" value="7"> Garden</label>', "&category=7", "&category=7"),
        (f'{RADIOS}<input type="radio" name="category" value="Tools">', "&category=Garden", "&category="),
        (
            '<input type="checkbox" name="category" value="tools" checked><input type="checkbox" name="category" value="garden">',
            "&category=garden",
            "&category=garden",
        ),
    ],
    ids=["none", "hidden", "menu", "menu without it", "radios", "radios without it", "checkboxes"],
)
def test_a_scope_is_sent_once_and_stays_only_where_it_is_seen(
    shop: Shop, controls: str, scoped: str, later: str
) -> None:
    def sent() -> list[str]:
        return [event.split()[-1] for event in heard(shop) if event.startswith("submit")]

    box = shop.visit('data-scope="category"', f"{LISTENING}<form>{INPUT}{controls}<button>Go</button></form>")
    suggest(shop, box)
    expect(shop.lines("scope")).to_have_text(["Garden hose in Garden 2"])
    shop.lines("scope").click()
    assert sent() == [f"q=garden+hose{scoped}"]
    box.fill("saw")
    box.press("Enter")
    assert sent() == [f"q=saw{later}"]


@pytest.mark.parametrize("tag", ["form", "div"])
def test_nothing_is_put_among_the_pages_controls(shop: Shop, tag: str) -> None:
    box = shop.visit("data-full-screen", f'<{tag} id="group">{INPUT}<button>Go</button></{tag}>')
    group = shop.page.locator("#group")
    group.evaluate("group => group.addEventListener('respell-take', event => event.preventDefault())")
    suggest(shop, box).click()
    expect(box).to_have_value("garden hose")
    assert group.evaluate("group => [...group.querySelectorAll('*')].map(one => one.localName)") == ["input", "button"]
    assert "?" not in shop.page.url


def test_an_element_inside_a_form_adds_no_control_to_it(shop: Shop) -> None:
    shop.page.set_viewport_size(PHONE)
    suggest(shop, shop.visit(body=f"<form><respell-box full-screen>{INPUT}</respell-box><button>Go</button></form>"))
    expect(shop.page.get_by_role("button", name="Close")).to_be_visible()
    assert shop.page.evaluate("document.querySelector('form button').textContent") == "Go"
    assert shop.page.evaluate("document.forms[0].length") == 2


def test_a_press_in_the_list_is_no_press_outside_the_form(shop: Shop) -> None:
    closing = """<script>for (const type of ["pointerdown", "mousedown", "click"]) {
        addEventListener(type, ({ target }) => { document.forms[0].hidden ||= !target.closest("form") });
    }</script>"""
    first = suggest(shop, shop.visit(body=MAIN + closing))
    first.click(delay=100)
    expect(shop.page).to_have_url(re.compile(r"q=garden\+hose$"))


def test_escape_closes_the_list_before_the_pages_dialog(shop: Shop) -> None:
    box = shop.visit(body=f"""<div role="dialog" onkeydown="this.hidden = event.key === 'Escape'">{FORM}</div>""")
    suggest(shop, box)
    box.press("Escape")
    expect(shop.lines("list")).to_be_hidden()
    expect(box).to_be_visible()
    box.press("Escape")
    expect(box).to_be_hidden()


def test_no_script_tag_of_the_manual_holds_up_a_page() -> None:
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/postgres/*.html")]
    tags = [line for page in pages for line in page.read_text().splitlines() if '/respell.js"' in line]
    assert tags
    assert [tag for tag in tags if "async" not in tag] == []


def test_the_guides_page_works_while_respell_hangs_and_catches_up(shop: Shop) -> None:
    guide = (ROOT / "docs/guides/page.md").read_text()
    [sample] = re.findall(r"```html\n(<!doctype.*?)```", guide, re.DOTALL)
    sample = sample.replace("http://127.0.0.1:50051", shop.url).replace("example-page-token", TOKEN)
    Path(shop.www, "guide.html").write_text(f"{sample}<p>The rest</p>")
    held: list[Route] = []
    shop.page.route("**/respell.js", lambda route: held.append(route))
    shop.page.goto(f"{shop.origin}/guide.html", wait_until="domcontentloaded")
    expect(shop.page.get_by_text("The rest")).to_be_visible()
    expect(shop.page.locator("meta[name=viewport]")).to_have_count(1)
    shop.page.get_by_label("Search").press_sequentially("gardn ho")
    held[0].fallback()
    expect(shop.lines("option").first).to_have_text("Garden hose")


BAR = "position: fixed; top: 0; left: 0; right: 0; height: 60px; background: silver"


@pytest.mark.parametrize(
    "body",
    [
        f'<header style="{BAR}; display: flex">{FORM}</header><div style="margin-top: 60px"><h1>Offers</h1></div>',
        f'<header style="{BAR}">{FORM}</header><div style="padding-top: 60px; background: ivory"><h1>Offers</h1></div>',
        f'<div style="{BAR}"><nav style="display: flex">{FORM}</nav></div><h1 style="margin-top: 60px">Offers</h1>',
        f'<body style="margin: 0; padding-top: 60px"><header style="{BAR}; display: flex">{FORM}</header><h1>Offers</h1>',
    ],
    ids=["margin", "padding", "wrapper", "body"],
)
def test_the_hint_lies_between_a_fixed_header_and_the_page(shop: Shop, body: str) -> None:
    shop.visit(body=body, query="?q=dehumidifer")
    fix = shop.lines("hint").get_by_role("button")
    expect(fix).to_have_text("dehumidifier")
    place, heading = shop.lines("hint").bounding_box(), shop.page.locator("h1").bounding_box()
    assert place and heading
    assert place["y"] == 60 and 60 + place["height"] <= heading["y"] < 160
    with shop.page.expect_navigation():
        fix.click()


def test_at_the_foot_of_a_window_the_list_opens_upwards(shop: Shop) -> None:
    box = shop.visit('data-results="20"', f'<main style="position: fixed; bottom: 0"><h1>Shop</h1>{FORM}</main>')
    shop.page.set_viewport_size({"width": 800, "height": 300})
    box.fill("g")
    expect(shop.lines("result").first).to_be_attached()
    lines, place = shop.lines("list").bounding_box(), box.bounding_box()
    assert lines and place
    assert 0 <= lines["y"] < 10 and place["y"] - 10 < lines["y"] + lines["height"] <= place["y"]


def test_a_long_scope_wraps_as_one_text(shop: Shop) -> None:
    shop.page.set_viewport_size(PHONE)
    label = 'data-scope-label="in the department that we call {} and Outdoor Living"'
    suggest(shop, shop.visit(f'data-scope="category" data-full-screen {label}'))
    lefts = shop.lines("where").evaluate("where => [...where.getClientRects()].map(row => row.left)")
    assert min(lefts) < 50 < lefts[0]
    assert accessibility_faults(shop.page) == []


@pytest.mark.parametrize("way", ["back", "close", "enter", "suggestion", "result"])
def test_back_closes_the_full_screen_which_leaves_no_step_behind(shop: Shop, way: str) -> None:
    page = shop.page
    page.set_viewport_size(PHONE)
    shop.visit()
    earlier = page.url
    router = "<script>addEventListener('popstate', () => document.forms[0].reset())</script>"
    box = shop.visit('data-full-screen data-results="1"', router + HEADER)
    here = page.url
    first = suggest(shop, box)
    expect(shop.lines("screen")).to_be_visible()
    if way in ["back", "close"]:
        page.evaluate("history.back()") if way == "back" else page.get_by_role("button", name="Close").click()
        expect(shop.lines("screen")).to_be_hidden()
        page.wait_for_function("history.state === null")
    else:
        if way == "enter":
            box.press("Enter")
        else:
            (first if way == "suggestion" else shop.lines("result")).click()
        ending = {"enter": r"q=gardn\+ho$", "suggestion": r"q=garden\+hose$", "result": r"/p/\d+$"}[way]
        page.wait_for_url(re.compile(ending))
        page.go_back()
    expect(page).to_have_url(here)
    page.go_back()
    expect(page).to_have_url(earlier)
