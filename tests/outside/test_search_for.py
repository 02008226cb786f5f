"""The manual's recipe for a search engine, run as it stands in front of a real Meilisearch."""

import json
import re
import subprocess
from pathlib import Path

from conftest import ROOT, respell, serving
from engines import Meilisearch

TITLES = ["Werner 4 ft. step ladder", "Dewalt 18-Volt battery", "Garden hose", "Cordless drill", "White toilet seat"]
SEARCH = """
async function search(q) {
  const body = JSON.stringify({ q, matchingStrategy: "all" });
  const response = await fetch(process.argv[1], { method: "POST", headers: { "content-type": "application/json" }, body });
  return (await response.json()).hits.map((hit) => hit.title);
}
console.log(JSON.stringify(await find(process.argv[2], { insist: process.argv[3] === "True" })));
"""


def test_the_recipe_finds_what_the_engine_alone_does_not(meilisearch: Meilisearch) -> None:
    documents = [{"id": number, "title": title} for number, title in enumerate(TITLES)]
    meilisearch.load("recipe", documents)
    Path("products.json").write_text(json.dumps(documents))
    respell("index", "--corpus", "products.json")
    [recipe] = re.findall(r"```js\n(async function advice.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)

    def find(url: str, typed: str, *, insist: bool = False) -> tuple[str, list[str]]:
        # A busy machine must not pass for a respell that is down.
        script = recipe.replace("http://127.0.0.1:50051", url).replace("timeout(300)", "timeout(30000)") + SEARCH
        arguments = [f"{meilisearch.url}/indexes/recipe/search", typed, str(insist)]
        found = json.loads(subprocess.check_output(["node", "--input-type=module", "-e", script, *arguments]))
        return found["searched"], found["hits"]

    with serving("serve", "--listen", "127.0.0.1:0") as url:
        for typed, searched, title in [
            ("gardn hsoe", "garden hose", TITLES[2]),
            ("4ft ladder", "4 ft ladder", TITLES[0]),
            ("dewalt 18v battery", "dewalt 18 volt battery", TITLES[1]),
            ("cordless toilet seat", "toilet seat", TITLES[4]),
        ]:
            assert find(url, typed) == (searched, [title])
        assert find(url, "gardn hsoe", insist=True) == ("gardn hsoe", [])
    assert find(url, "garden hose") == ("garden hose", [TITLES[2]])
