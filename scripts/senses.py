#!/usr/bin/env python3
"""Adds WordNet's parts of speech to the lines of the English word list: senses.py [WORDNET] < list

The new column is four digits: the ninths of a word's senses that are nouns, verbs, adjectives, and
things that one can touch. A sense counts once, and once more for each time that it was tagged.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

PARTS = ("noun", "verb", "adj", "adv")
# The lexicographers' files of animals, artifacts, foods, natural objects, plants and substances.
THINGS = {5, 6, 13, 17, 20, 27}
# A sense key's type, with adjectives' satellites as adjectives.
TYPES = {"1": "noun", "2": "verb", "3": "adj", "4": "adv", "5": "adj"}
ENDINGS = {
    "noun": [("s", ""), ("es", ""), ("ies", "y"), ("men", "man")],
    "verb": [("s", ""), ("es", ""), ("ies", "y"), ("ed", ""), ("ed", "e"), ("ing", ""), ("ing", "e")],
    "adj": [("er", ""), ("er", "e"), ("est", ""), ("est", "e")],
    "adv": [],
}
# An inflected verb or adjective is rarer than its base, where a plural is not.
INFLECTED = {"noun": 1.0, "verb": 0.2, "adj": 0.1, "adv": 0.1}


def lines(path: Path) -> Iterator[list[str]]:
    return (line.split() for line in path.read_text("latin-1").splitlines() if not line.startswith(" "))


def read_senses(folder: Path) -> dict[tuple[str, str], Counter[str]]:
    """For each lemma and part of speech, the weight of all its senses, and of those that are things."""
    senses: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)

    def add(lemma: str, part: str, file: int, weight: int) -> None:
        senses[lemma.lower(), part].update({part: weight, "thing": weight * (part == "noun" and file in THINGS)})

    for part in PARTS:
        for cells in lines(folder / f"data.{part}"):
            for lemma in cells[4 : 4 + 2 * int(cells[3], 16) : 2]:
                add(lemma.partition("(")[0], part, int(cells[1]), 1)
    for key, _, count in lines(folder / "cntlist.rev"):
        lemma, rest = key.split("%")
        add(lemma, TYPES[rest[0]], int(rest.split(":")[1]), int(count))
    return senses


def main(folder: Path) -> None:
    senses = read_senses(folder)
    irregular = {(cells[0], part): cells[1:] for part in PARTS for cells in lines(folder / f"{part}.exc")}
    for line in sys.stdin:
        cells = line.rstrip("\n").split("\t")[:3]
        word, weights = cells[0], defaultdict[str, float](float)
        for part in PARTS:
            bases = {word.removesuffix(old) + new for old, new in ENDINGS[part] if word.endswith(old)}
            for lemma in sorted({word, *bases, *irregular.get((word, part), [])}):
                for kind, weight in senses.get((lemma, part), Counter()).items():
                    weights[kind] += weight * (1.0 if lemma == word else INFLECTED[part])
        total = sum(weights[part] for part in PARTS)
        digits = [str(round(9 * weights[kind] / total)) for kind in ("noun", "verb", "adj", "thing") if total]
        print(*cells, "".join(digits), sep="\t")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "/usr/share/wordnet"))
