"""<respell-box> on a site of another origin, in headless Chromium."""

import base64
import hmac
import json
import subprocess
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from conftest import PRODUCTS, RESPELL, accessibility_faults, eventually, get, respell, serving
from playwright.sync_api import Page, expect
from sites import files_of, hosting

READ, RECORD, ADMIN = "reader-0123456789", "record-0123456789", "admin-01234567890"
MARKUP = "<img src=x onerror=alert(1)>"
PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Shop</title><link rel="icon" href="data:,">
<meta name="viewport" content="width=device-width, initial-scale=1">
<main><h1>Shop</h1><form><label>Search <input name="q"></label> <button>Go</button></form>{extra}</main>
<script src="{url}/respell.js" data-token="{token}" data-record-token="{record}"></script>"""


@pytest.fixture
def site(blank):
    Path("rules.toml").write_text(f'[replace]\nbanner = "{MARKUP}"\n')
    respell("index", "--corpus", PRODUCTS, "--rules", "rules.toml", "--set", "min-users=1")
    Path("www").mkdir()
    tokens = {"RESPELL_TOKENS": f"read {READ}; record {RECORD}; admin {ADMIN}"}
    with (
        hosting(files_of(Path("www"))) as origin,
        serving("serve", "--listen", "127.0.0.1:0", "--cors", origin, env=tokens) as url,
    ):

        def visit(extra="", query=""):
            Path("www/index.html").write_text(PAGE.format(url=url, token=READ, record=RECORD, extra=extra))
            blank.goto(f"{origin}/{query}")
            return blank.get_by_role("combobox")

        yield SimpleNamespace(page=blank, url=url, origin=origin, visit=visit, options=blank.get_by_role("option"))


@pytest.mark.parametrize("width", [1200, 320])
def test_one_script_tag_completes_by_keyboard_alone(site, width):
    page, keys = site.page, site.page.keyboard
    page.set_viewport_size({"width": width, "height": 640})
    box = site.visit()
    keys.press("Tab")
    keys.type("gardn ho")
    expect(site.options.first).to_have_text("Garden hose")
    keys.press("Escape")
    expect(site.options).to_have_count(0)
    expect(box).to_have_value("gardn ho")
    keys.press("ArrowDown")
    expect(site.options.first).to_be_visible()
    keys.press("ArrowDown")
    expect(box).to_have_attribute("aria-activedescendant", site.options.first.get_attribute("id"))
    place = page.get_by_role("listbox").bounding_box()
    assert place["x"] >= 0 and place["x"] + place["width"] <= width
    assert accessibility_faults(page) == []
    keys.press("Enter")
    expect(page).to_have_url(f"{site.origin}/?q=garden+hose")


def test_the_page_of_results_asks_did_you_mean_and_what_is_taken_is_recorded(site):
    page = site.page
    site.visit().fill("dehumidifer")
    page.keyboard.press("Enter")
    expect(page).to_have_url(f"{site.origin}/?q=dehumidifer")
    expect(page.locator(".respell-hint")).to_have_text("Did you mean dehumidifier?")
    assert accessibility_faults(page) == []
    for key in ["Tab", "Tab", "Tab", "Enter"]:
        page.keyboard.press(key)
    expect(page).to_have_url(f"{site.origin}/?q=dehumidifier")
    eventually(lambda: "dehumidifier" in [row["query"] for row in get(f"{site.url}/v1/insights", ADMIN)["top"]])
    assert {row["users"] for row in get(f"{site.url}/v1/insights", ADMIN)["top"]} == {1}


def test_typos_that_the_element_records_keep_their_fixes(site: SimpleNamespace) -> None:
    fixes = {"dehumidifer": "dehumidifier", "celing fan": "ceiling fan", "gardenhose": "garden hose"}
    for typo in fixes:
        site.visit().fill(typo)
        with site.page.expect_navigation():
            site.page.keyboard.press("Enter")

    def misspellings() -> dict[str, str]:
        return {row["query"]: row["fix"] for row in get(f"{site.url}/v1/insights", ADMIN)["misspellings"]}

    eventually(lambda: misspellings() == fixes)
    for typo, fix in fixes.items():
        box = site.visit(query=f"?q={typo}")
        expect(site.page.locator(".respell-hint")).to_have_text(f"Did you mean {fix}?")
        box.fill(typo[:-1])
        expect(site.options.first).to_contain_text(fix, ignore_case=True)
        assert typo not in [text.lower() for text in site.options.all_inner_texts()]


def test_a_click_that_leaves_the_page_teaches_a_name(site: SimpleNamespace) -> None:
    def results() -> list[str]:
        return [hit["id"] for hit in get(f"{site.url}/v1/complete?text=zqx&results=3", ADMIN)["results"]]

    assert results() == []
    site.visit('<a href="/?opened" data-respell-document="7">A product</a>', "?q=zqx")
    site.page.get_by_role("link", name="A product").click()
    expect(site.page).to_have_url(f"{site.origin}/?opened")
    eventually(lambda: results() == ["7"])


def test_a_late_answer_is_dropped(site):
    held = []
    site.page.route("**/v1/complete?text=ceil&*", lambda route: held.append(route))
    box = site.visit()
    with site.page.expect_request("**/v1/complete?text=ceil&*"):
        box.fill("ceil")
    box.fill("gardn ho")
    expect(site.options.first).to_have_text("Garden hose")
    held[0].continue_()
    site.page.wait_for_timeout(300)
    expect(site.options.first).to_have_text("Garden hose")


def test_keys_belong_to_an_input_method_while_it_composes(site):
    box = site.visit()
    box.fill("gardn ")
    method = site.page.context.new_cdp_session(site.page)
    method.send("Input.imeSetComposition", {"text": "ho", "selectionStart": 2, "selectionEnd": 2})
    expect(site.options.first).to_have_text("Garden hose")
    box.dispatch_event("keydown", {"key": "ArrowDown", "isComposing": True})
    expect(site.options.first).to_have_attribute("aria-selected", "false")
    method.send("Input.insertText", {"text": "ho"})
    expect(box).to_have_value("gardn ho")


def test_markup_stays_text_and_the_sites_styles_win(site):
    box = site.visit("<style>.respell-option { padding: 21px } body { --respell-accent: green }</style>", "?q=banner")
    expect(site.page.locator(".respell-hint button")).to_have_text(MARKUP)
    box.fill("<b>gardn</b> ho")
    expect(site.options.first).to_contain_text("<b>Garden</b> ho")
    expect(site.page.locator("img, b")).to_have_count(0)
    expect(site.options.first).to_have_css("padding-top", "21px")
    expect(site.options.first.locator("mark").first).to_have_css("color", "rgb(0, 128, 0)")


@pytest.mark.parametrize("lost", ["v1/**", "**"])
def test_the_form_works_while_the_server_is_down(site, lost):
    site.page.route(f"{site.url}/{lost}", lambda route: route.abort())
    site.visit()
    site.page.keyboard.press("Tab")
    site.page.keyboard.type("gardn hose")
    site.page.keyboard.press("Enter")
    expect(site.page).to_have_url(f"{site.origin}/?q=gardn+hose")


def test_no_page_reaches_an_admin_route_even_with_its_token(site):
    site.visit()
    erase = """([url, token]) => fetch(`${url}/v1/documents/delete`,
        { method: "POST", headers: { authorization: `Bearer ${token}` }, body: '{"ids": ["107"]}' },
    ).then(response => response.ok, () => false)"""
    assert site.page.evaluate(erase, [site.url, ADMIN]) is False
    assert get(f"{site.url}/v1/complete?text=dehumid", READ)["suggestions"][0]["documents"] == 1


def test_an_element_of_the_pages_own_takes_its_settings(site):
    box = site.visit('<respell-box limit="1" only-matching><input aria-label="Find"></respell-box>')
    box.fill("gardn h")
    expect(site.options).to_have_text(["Garden hose"])
    with site.page.expect_response("**/v1/complete?text=xylop*"):
        box.fill("xylop")
    expect(site.options).to_have_count(0)
    assert get(f"{site.url}/v1/complete?text=xylop", READ)["suggestions"]


def test_a_signed_token_shows_one_view_and_records_as_its_user(blank: Page) -> None:
    key = b"a-key-that-has-thirty-two-bytes!"
    Path("key").write_bytes(key)
    Path("office.csv").write_text("id,title,acl\n1,velmont,staff\n2,velbrook,board\n")
    respell("index", "--corpus", "office.csv", "--filterable", "acl", "--trust", "acl=0")

    def encoded(data: bytes) -> str:
        return base64.urlsafe_b64encode(data).decode().rstrip("=")

    def token(group: str) -> str:
        claims = {"index": "default", "exp": time.time() + 3600, "filter": [f"acl={group}"], "user": "ann"}
        message = ".".join(encoded(json.dumps(part).encode()) for part in [{"alg": "HS256"}, claims])
        return f"{message}.{encoded(hmac.digest(key, message.encode(), 'sha256'))}"

    tokens = {"RESPELL_TOKENS": f"admin {ADMIN}"}
    with serving("serve", "--listen", "127.0.0.1:0", "--signing-key", "key", env=tokens) as url:
        box = f'<respell-box token="{token("staff")}" record filter="acl=staff&acl=board"><input></respell-box>'
        html = f'<link rel="icon" href="data:,">{box}<script src="/respell.js"></script>'
        blank.route(f"{url}/office", lambda route: route.fulfill(body=html, content_type="text/html"))
        blank.goto(f"{url}/office")
        blank.get_by_role("combobox").fill("vel")
        expect(blank.get_by_role("option")).to_have_text(["velmont"])
        # A page renews its token by setting the attribute.
        blank.locator("respell-box").evaluate("(box, token) => box.setAttribute('token', token)", token("board"))
        blank.get_by_role("combobox").fill("ve")
        expect(blank.get_by_role("option")).to_have_text(["velbrook"])
        with blank.expect_response("**/v1/searches"):
            blank.keyboard.press("Enter")
        erased = subprocess.run(
            [RESPELL, "erase", "ann", "--server", url, "--token", ADMIN], check=True, text=True, capture_output=True
        )
        assert "Erased" in erased.stderr
