"""The links that respell makes from a site's sources, against what the site's real generator builds."""

import json
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest
from conftest import ROOT, respell

# Every generator's rules for these are known, so each must have its anchor.
HEADINGS = ["Using pg_dump", "Café au lait", "This & that", "What's new in 2.1?", "2. Second step", "Set up"]
# These may have none.
ODD_HEADINGS = ["Set up!", "Größe", "Установка", "A *bold* move", "x² and more", "Ship it 🚀", "One -- two"]
MARKDOWN_HEADINGS = ["See [the list](https://example.org/list)", "The `--dry-run` flag", "Fish &amp; chips"]


class Built(HTMLParser):
    """A page's text, and the heading that each of its ids stands at or before."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.text = ""
        self.headings: dict[str, str] = {}
        self.waiting: list[str] = []
        self.start = 0
        self.feed(path.read_text())

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.waiting += [value for name, value in attrs if name == "id" and value]
        if tag in {"h1", "h2"}:
            self.start = len(self.text)

    def handle_endtag(self, tag: str) -> None:
        if tag in {"h1", "h2"}:
            self.headings |= dict.fromkeys(self.waiting, self.text[self.start :])
            self.waiting = []

    def handle_data(self, data: str) -> None:
        self.text += data


def letters(text: str) -> str:
    return "".join(filter(str.isalnum, text))


def write(files: dict[str, str]) -> None:
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def write_pages(folder: str, pages: dict[str, str]) -> None:
    """Each page has its front matter, and a text that tells it from the others."""
    for name, matter in pages.items():
        headings = HEADINGS + ODD_HEADINGS
        if name.endswith(".rst"):
            text = f"Page\n====\n\nPAGE{letters(name)}END\n" + "".join(f"\n{h}\n{'-' * 40}\n" for h in headings)
        else:
            text = f"---\ntitle: Page\n{matter}\n---\n\nPAGE{letters(name)}END\n"
            text += "".join(f"\n## {h}\n" for h in [*headings, *MARKDOWN_HEADINGS, "Own name {#mine}"])
        write({f"{folder}/{name}": text})


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True)


def check(corpus: str, built: str, pages: int, unlinked: tuple[str, ...] = ()) -> None:
    """Each link leads to its own page among those `built`, and each anchor to its own heading."""
    rows = [json.loads(line) for line in respell("tokenize", "--corpus", corpus).splitlines()]
    assert len(rows) == pages
    assert tuple(row["id"] for row in rows if row["card"]["link"] is None) == unlinked
    for row in rows:
        if (link := row["card"]["link"]) is None:
            continue
        path = Path(built, link)
        page = Built(path / "index.html" if path.is_dir() else path)
        assert Path(corpus, row["id"]).read_text().split("PAGE")[1].split()[0] in page.text, link
        anchors = dict(row["card"]["headings"])
        assert all(anchors[heading] for heading in HEADINGS)
        for heading, anchor in anchors.items():
            assert not anchor or letters(page.headings[anchor]) == letters(heading), (link, anchor)


def test_sphinx() -> None:
    write({"site/docs/conf.py": "project = 'Tide'\n"})
    write_pages("site/docs", dict.fromkeys(["index.rst", "guide/index.rst", "guide/01-Set_up.rst"], ""))
    run(sys.executable, "-m", "sphinx", "-Q", "site/docs", "built")
    check("site/docs", "built", 3)
    check("site", "built", 3)


@pytest.mark.parametrize("settings", ["markdown_extensions: [attr_list]", "use_directory_urls: false"])
def test_mkdocs(settings: str) -> None:
    write({"site/mkdocs.yml": f"site_name: Tide\n{settings}\n"})
    write_pages("site/docs", {"index.md": "", "guide/README.md": "", "guide/01-Set up.md": "", "a.md": "slug: b"})
    run(sys.executable, "-m", "mkdocs", "build", "-q", "-f", "site/mkdocs.yml", "-d", Path("built").resolve())
    check("site/docs", "built", 4)
    check("site", "built", 4)


def test_hugo() -> None:
    layouts = {f"site/layouts/_default/{kind}.html": "{{ .Content }}" for kind in ["single", "list"]}
    write({"site/hugo.toml": "title = 'Tide'\n", **layouts})
    plain = ["_index.md", "guide/_index.md", "guide/01-Set up.md", "guide/README.md", "guide/pools/notes.md"]
    moved = {"guide/a.md": "slug: First Steps", "guide/pools/index.md": "slug: ponds", "b.md": "url: /elsewhere/b"}
    write_pages("site/content", dict.fromkeys(plain, "") | moved)
    run("hugo", "--quiet", "--source", "site", "--destination", Path("built").resolve())
    check("site/content", "built", 8, unlinked=("guide/pools/notes.md",))
    check("site", "built", 8, unlinked=("content/guide/pools/notes.md",))
    check("site/content/guide", "built/guide", 6, unlinked=("pools/notes.md",))


def test_docusaurus() -> None:
    settings = {
        "title": "Tide",
        "url": "https://example.org",
        "baseUrl": "/",
        "onBrokenLinks": "ignore",
        "plugins": ["@docusaurus/plugin-content-docs"],
        "themes": ["@docusaurus/theme-classic"],
    }
    write({"site/docusaurus.config.js": f"module.exports = {json.dumps(settings)};\n", "site/package.json": "{}"})
    plain = ["01-intro.md", "02-guide/index.md", "02-guide/03_Pools.mdx", "api/api.md", "1.2-notes.md", "_part.md"]
    moved = {"02-guide/a.md": "slug: /top", "02-guide/b.md": "slug: ../near/b", "02-guide/c.md": "id: sea"}
    write_pages("site/docs", dict.fromkeys(plain, "") | moved | {"04-kept.md": "parse_number_prefixes: false"})
    modules = Path("site/node_modules")
    modules.symlink_to(ROOT / "target/docusaurus/node_modules")
    run(modules / ".bin/docusaurus", "build", "site", "--no-minify", "--out-dir", Path("built").resolve())
    modules.unlink()
    check("site/docs", "built/docs", 10, unlinked=("_part.md",))
    check("site", "built", 10, unlinked=("docs/_part.md",))
