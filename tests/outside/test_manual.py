"""Runs each `console` block of the manual, compares what it prints with what the page shows, and follows its links."""

import csv
import os
import re
import shlex
import shutil
import subprocess
from contextlib import ExitStack

import pytest
from conftest import BUILT, ROOT, serving
from engines import started_meilisearch

BLOCK = re.compile(r"^```console\n(.*?)^```", re.DOTALL | re.MULTILINE)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
FENCED = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)
LOCAL_LINK = re.compile(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)")
MANUAL = [ROOT / "README.md", ROOT / "ARCHITECTURE.md", *sorted(ROOT.glob("docs/**/*.md"))]
PAGES = [page for page in MANUAL if BLOCK.search(page.read_text())]
USUAL_URL = "http://127.0.0.1:50051"
ENGINE_URL = "http://127.0.0.1:7700"


def commands(page):
    """Each command of a page, with the output that the page shows."""
    return COMMAND.findall("".join(BLOCK.findall(page.read_text())))


def fill(engine):
    """Gives an engine what the manual says that it holds."""
    with open("examples/shop/products.csv", encoding="utf-8") as file:
        engine.load("products", list(csv.DictReader(file)))
    engine.change("PATCH", "/products/settings", {"synonyms": {"spanner": ["wrench"]}})
    return engine.url


def transcript(page):
    """Each command, with what the page shows and what it printed. One that ends in `&` is the server."""
    shutil.copytree(ROOT / "examples", "examples", ignore=shutil.ignore_patterns("node_modules"))
    variables, url = os.environ | {"PATH": f"{BUILT}:{os.environ['PATH']}"}, None
    with ExitStack() as server:
        has_engine = any(ENGINE_URL in command for command, _ in commands(page))
        engine = fill(server.enter_context(started_meilisearch())) if has_engine else ENGINE_URL
        for command, shown in commands(page):
            if command.endswith(" &"):
                url = server.enter_context(serving(*shlex.split(command)[1:-1], "--listen", "127.0.0.1:0"))
                continue
            assert url or "50051" not in command, "the page has started no server"
            line = ["bash", "-o", "pipefail", "-c", command.replace(USUAL_URL, url or "").replace(ENGINE_URL, engine)]
            ran = subprocess.run(
                line, check=False, env=variables, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
            )
            assert ran.returncode == 0, ran.stdout
            yield command, shown, ran.stdout.replace(url or USUAL_URL, USUAL_URL).replace(engine, ENGINE_URL)


def plain(text):
    """Times differ from run to run, and the manual wraps long JSON."""
    return "".join(re.sub(r"\b[\d.]+ m?s\b", "a moment", text).split())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_print_what_the_page_shows(page):
    for command, shown, printed in list(transcript(page)):
        pattern = ".*".join(map(re.escape, plain(shown).split("…")))
        assert re.fullmatch(pattern, plain(printed)), f"$ {command}\n{printed}"


@pytest.mark.parametrize("guide", ["engine.md", "shop.md", "site.md"])
def test_a_guides_nightly_sync_is_among_the_commands_that_are_run(guide):
    page = ROOT / "docs/guides" / guide
    assert page in PAGES
    assert any(command.startswith("respell sync --server") and "Synced" in shown for command, shown in commands(page))


def prose(page):
    return FENCED.sub("", page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    def is_broken(path, anchor):
        target = page.parent / path if path else page
        return not target.exists() or (anchor and anchor not in anchors(target))

    assert [link for link in LOCAL_LINK.findall(prose(page)) if is_broken(*link)] == []
