#!/usr/bin/env python3
"""Prints words and names that SCOWL may lack, one a line: names.py WORDNET PACKAGES

PACKAGES holds the npm packages @cspell/dict-companies and @cspell/dict-software-terms, unpacked as
`companies` and `software`, and simple-icons as `icons`.
"""

import gzip
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A shorter name is as often a typo of some word.
SHORTEST = 4


def texts(wordnet: Path, packages: Path) -> Iterator[str]:
    for part in ("noun", "verb", "adj", "adv"):
        lines = (wordnet / f"index.{part}").read_text("latin-1").splitlines()
        yield from (line.split()[0] for line in lines if not line.startswith(" "))
    lists = [
        (packages / name).read_text() for name in ("companies/dict/companies.txt", "software/dict/software-tools.txt")
    ]
    lists.append(gzip.decompress((packages / "software/dict/softwareTerms.txt.gz").read_bytes()).decode())
    yield from (line for text in lists for line in text.splitlines() if not line.startswith(("#", "!")))
    yield from (icon["title"] for icon in json.loads((packages / "icons/data/simple-icons.json").read_text()))


if __name__ == "__main__":
    words = {
        word for text in texts(Path(sys.argv[1]), Path(sys.argv[2])) for word in re.split(r"[\s_.-]+", text.lower())
    }
    print(*sorted(word for word in words if len(word) >= SHORTEST and re.fullmatch("[a-z]+", word)), sep="\n")
