#!/usr/bin/env python3
"""Lists WordNet's antonyms that could be taken for each other's typos: antonyms.py [WORDNET]

A line is two words. Most pairs, such as `hot` and `cold`, are too far apart to be confused, and are left out.
"""

import sys
from difflib import SequenceMatcher
from pathlib import Path

PARTS = {"n": "noun", "v": "verb", "a": "adj", "s": "adj", "r": "adv"}
# The share of their letters that two words have in common, as `east` and `west` do, and `hot` and `cold` do not.
ALIKE = 0.5


def main(folder: Path) -> None:
    words: dict[tuple[str, str], list[str]] = {}
    pointers = []
    for part in sorted(set(PARTS.values())):
        for line in (folder / f"data.{part}").read_text("latin-1").splitlines():
            if line.startswith(" "):
                continue
            cells = line.partition("|")[0].split()
            lemmas = [lemma.partition("(")[0].lower() for lemma in cells[4 : 4 + 2 * int(cells[3], 16) : 2]]
            words[part, cells[0]] = lemmas
            # An antonym's pointer is `!`, a synset, its part of speech, and the places of the two words in hex.
            for at in (at for at, cell in enumerate(cells) if cell == "!"):
                synset, other_part, places = cells[at + 1 : at + 4]
                ours, theirs = bytes.fromhex(places)
                pointers.append((lemmas[ours - 1], PARTS[other_part], synset, theirs - 1))
    pairs = {tuple(sorted((word, words[part, synset][place]))) for word, part, synset, place in pointers}
    # No ending makes a plural of these.
    pairs |= {(a[:-3] + "men", b[:-3] + "men") for a, b in pairs if a.endswith("man") and b.endswith("man")}
    for a, b in sorted(pairs):
        if a != b and (a + b).isalpha() and SequenceMatcher(None, a, b).ratio() >= ALIKE:
            print(a, b)


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "/usr/share/wordnet"))
