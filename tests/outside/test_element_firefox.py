"""The main path of <respell-box> in the system's Firefox, which Playwright cannot drive."""

# ruff: noqa: F811 (fixtures)

import shutil
from collections.abc import Iterator
from pathlib import Path

import pytest
from conftest import eventually
from marionette_driver import By
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette
from shops import MAIN, new_page, servers  # noqa: F401 (fixtures)


@pytest.fixture
def firefox() -> Iterator[Marionette]:
    """Headless, and unable to look up any host."""
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    preferences = {"network.dns.disabled": True, "network.proxy.type": 0}
    browser = Marionette(bin=program, app="fxdesktop", port=0, headless=True, prefs=preferences)
    try:
        browser.start_session()
        yield browser
    finally:
        browser.cleanup()


def test_the_main_path(firefox: Marionette, servers: tuple[str, str, Path]) -> None:
    def holds(condition: str) -> None:
        eventually(lambda: firefox.execute_script(f"return Boolean({condition})"))

    def press(*keys: str) -> None:
        firefox.actions.sequence("key", "keyboard").send_keys("".join(keys)).perform()

    def click(selector: str) -> None:
        holds(f"document.querySelector('{selector}')")
        firefox.find_element(By.CSS_SELECTOR, selector).click()

    def offers(text: str) -> None:
        holds(f"document.querySelector('.respell-option')?.textContent === '{text}'")

    def searched(query: str) -> None:
        holds(f"location.search === '?{query}' && document.readyState === 'complete'")

    url, origin, www = servers
    settings = 'data-scope="category" data-results="2" data-recent data-full-screen'
    page = new_page(www, url, settings, MAIN.replace("<button>", '<button name="go" value="1">'))
    firefox.navigate(f"{origin}/{page}")

    click("input")
    press("gardn ho")
    offers("Garden hose")
    press(Keys.ARROW_DOWN, " r")
    offers("Garden hose reel")
    press(Keys.ARROW_DOWN, Keys.ENTER)
    searched("q=garden+hose+reel&go=1")

    click("input")
    press("dehumidifer", Keys.ENTER)
    click(".respell-hint button")
    searched("q=dehumidifier&go=1")

    firefox.set_window_rect(width=500, height=700)
    click("input")
    offers("dehumidifier")
    holds("document.querySelector('.respell-screen:popover-open')")
    firefox.execute_script("history.back()")
    holds("document.querySelector('.respell-screen[hidden]')")
    searched("q=dehumidifier&go=1")

    click("input")
    press("gardn ho")
    holds("document.querySelector('.respell-option mark + mark')?.textContent === 'se'")
    click(".respell-scope")
    searched("q=garden+hose&go=1&category=Garden")
