"""Builds each recipe of the manual from the page's own blocks, and uses it in Chromium."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from conftest import BUILT, ROOT, VERSION, respell, serving
from playwright.sync_api import Page, expect
from sites import files_of, hosting

RECIPES = (ROOT / "docs/guides/recipes.md").read_text()
MODULES = ROOT / "packages/npm/node_modules"
USUAL_URL, USUAL_SITE = "http://127.0.0.1:50051", "https://docs.example"
TOKEN = "example-page-token"
SHELL = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">'


def block(heading: str, language: str) -> str:
    section = RECIPES.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    [code] = re.findall(rf"^```{language}\n(.*?)^```", section, re.DOTALL | re.MULTILINE)
    return str(code)


def write(files: dict[str, str]) -> None:
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def run(commands: str) -> None:
    path = os.pathsep.join(map(str, [BUILT, Path(sys.executable).parent, MODULES / ".bin", os.environ["PATH"]]))
    subprocess.run(["bash", "-ec", commands], check=True, env=os.environ | {"PATH": path}, timeout=300)


@contextmanager
def published(folder: str) -> Iterator[str]:
    """Serves a built site and the index. The site learns respell's address, which is known only now."""
    with hosting(files_of(Path(folder))) as origin:
        tokens = {"RESPELL_TOKENS": f"page {TOKEN}"}
        with serving("serve", "--listen", "127.0.0.1:0", "--cors", origin, env=tokens) as url:
            for path in [*Path(folder).rglob("*.html"), *Path(folder).glob("*.js")]:
                path.write_text(path.read_text().replace(USUAL_URL, url))
            yield origin


def index_shop() -> None:
    rows = ["id,title,url", "1,Garden hose reel,https://shop.example/1", "2,Garden hose <b>kit</b>,javascript:alert(1)"]
    write({"products.csv": "\n".join(rows)})
    respell("index", "--corpus", "products.csv", "--field", "title", "--show", "url")


def install(*packages: str) -> None:
    """Puts the packed package where a project has it, beside others that the tests already have."""
    package = ROOT / f"target/packages/respell-{VERSION}.tgz"
    run(f"mkdir -p node_modules/respell && tar -xzf '{package}' --strip-components=1 -C node_modules/respell")
    for name in packages:
        Path("node_modules", name).symlink_to(MODULES / name)


def build_material(settings: str, files: dict[str, str]) -> None:
    pages = {
        "docs/index.md": "# Tidepool\n\nA pool of connections.\n",
        "docs/tuning.md": "# Tuning\n\n## Pool size\n\nKeep it small.\n\n## Connection timeout\n\nWait a while.\n",
    }
    write({"mkdocs.yml": f"{settings}  font: false\n", **pages, **files})
    run(block("Material for MkDocs", "sh").replace(USUAL_SITE, ""))


def test_material_for_mkdocs(blank: Page) -> None:
    heading = "Material for MkDocs"
    build_material(block(heading, "yaml"), {"overrides/partials/search.html": block(heading, "html")})
    with published("site") as origin:
        blank.goto(origin)
        blank.get_by_role("combobox").fill("conection tim")
        expect(blank.get_by_role("option").first).to_have_text("Connection timeout Tuning - Tidepool")
        blank.keyboard.press("Enter")
        expect(blank).to_have_url(f"{origin}/tuning/#connection-timeout")
        blank.set_viewport_size({"width": 360, "height": 640})
        blank.get_by_role("combobox").fill("pool siz")
        expect(blank.locator(".respell-screen")).to_be_visible()
        blank.get_by_role("option", name="Pool size").click()
        expect(blank).to_have_url(f"{origin}/tuning/#pool-size")
        expect(blank.locator(".respell-screen")).to_be_hidden()


def test_the_bare_script_tag_leaves_materials_own_search_alone(blank: Page) -> None:
    build_material(f"site_name: Tidepool\nextra_javascript: ['{USUAL_URL}/respell.js']\ntheme:\n  name: material\n", {})
    with published("site") as origin:
        blank.goto(origin)
        blank.get_by_role("textbox", name="Search").focus()
        assert blank.evaluate("Boolean(customElements.get('respell-box'))")
        expect(blank.locator("respell-box")).to_have_count(0)


def test_sphinx(blank: Page) -> None:
    write(
        {
            "conf.py": block("Sphinx", "python"),
            "index.rst": "Tidepool\n========\n\n.. toctree::\n\n   tuning\n",
            "tuning.rst": "Tuning\n======\n\nConnection timeout\n------------------\n\nWait a while.\n",
        }
    )
    run(block("Sphinx", "sh").replace(USUAL_SITE, ""))
    with published("_build") as origin:
        blank.goto(origin)
        blank.get_by_role("combobox").fill("conection tim")
        blank.get_by_role("option", name="Connection timeout Tuning").click()
        expect(blank).to_have_url(f"{origin}/tuning.html#connection-timeout")
        blank.get_by_role("combobox").fill("conection")
        blank.keyboard.press("Enter")
        blank.locator(".respell-hint").get_by_role("button", name="connection").click()
        expect(blank.locator("#search-results").get_by_role("link", name="Tuning").first).to_be_visible()


def test_react(blank: Page) -> None:
    index_shop()
    install("react", "react-dom", "@types")
    page = f'{SHELL}<div id="recipe"></div><div id="replacing"></div><script src="react_user.js"></script>'
    user = (Path(__file__).parent / "react_user.tsx").read_text()
    write({"search.tsx": block("React", "tsx"), "react_user.tsx": user, "www/index.html": page})
    run("tsc --noEmit --strict --jsx react-jsx --module preserve --target es2022 --skipDefaultLibCheck react_user.tsx")
    run("esbuild --log-level=warning --bundle --jsx=automatic --outdir=www react_user.tsx")
    with published("www") as origin:
        blank.goto(origin)
        blank.get_by_role("combobox", name="Search").fill("gardn ho")
        blank.get_by_role("option").first.click()
        expect(blank).to_have_title("Searched for garden hose")
        blank.get_by_role("button", name="Replace").click()
        blank.get_by_role("combobox", name="Input 1").fill("gardn ho")
        blank.get_by_role("option").first.click()
        expect(blank).to_have_title("Took garden hose")


def test_the_elements_types_need_no_react() -> None:
    install()
    user = """import "respell/respell-box";
        document.querySelector("respell-box")?.addEventListener("respell-take", ({ detail }) => detail.taken.length);"""
    write({"user.ts": user})
    checked = subprocess.run(
        [MODULES / ".bin/tsc", "--noEmit", "--strict", "--module", "preserve", "--target", "es2022", "user.ts"],
        check=False,
        text=True,
        capture_output=True,
    )
    assert (checked.returncode, checked.stdout) == (0, "")


def test_algolias_autocomplete(blank: Page) -> None:
    index_shop()
    install("@algolia")
    page = f'{SHELL}<link rel="stylesheet" href="box.css"><div id="autocomplete"></div><script src="box.js"></script>'
    write({"box.js": block("@algolia/autocomplete-js", "js"), "www/index.html": page})
    run("esbuild --log-level=warning --bundle --outdir=www box.js")
    with published("www") as origin:
        blank.goto(origin)
        blank.get_by_role("searchbox").fill("gardn ho")
        expect(blank.get_by_role("option").first).to_have_text("Garden hose")
        results = blank.locator("[data-autocomplete-source-id=results] a")
        expect(results).to_have_text(["Garden hose reel"])
        expect(results).to_have_attribute("href", "https://shop.example/1")
        blank.keyboard.press("ArrowDown")
        expect(blank.get_by_role("option").first).to_have_attribute("aria-selected", "true")
        blank.keyboard.press("Enter")
        expect(blank).to_have_url(f"{origin}/search?q=garden+hose")
