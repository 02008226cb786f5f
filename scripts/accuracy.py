"""Prints the tables of docs/accuracy.md and draws its plot: accuracy.py BINARY STORES SETS [MODEL...]

STORES has a store for each suite, under the suite's name. SETS has the dev sets. Each MODEL is one that was fitted
without some suites, and gets a column of its own.
"""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

SUITES = ["kaminski", "farmer", "shop", "shop+log", "market", "site", "web"]
OTHER_SUITES = [
    *["games", "games+log", "places", "ru", "ru+words", "vi", "zh-medical", "zh-web"],
    *(language + frequencies for language in ["es", "fa", "tr", "ko"] for frequencies in ["", "+freq"]),
]
STAGES = [
    "spacing",
    "context",
    "error-model",
    "phonetics",
    "expressions",
    "reformulations",
    "similarity",
    "iteration",
    "correlation",
]
VARIANTS = [
    *(f"--off {stage}" for stage in [*STAGES, "second-pass", "trees", "ranking", "shortcuts"]),
    *(f"--set {setting}" for setting in ["fringes=on", "known-words-wait=on", "stop-word-pass=off"]),
    *(f"--set {setting}" for setting in ["smoothing=kneser-ney", "smoothing=stupid-backoff"]),
    *(f"--set eagerness={eagerness}" for eagerness in (-1, 1)),
    *(f"--baseline {name}" for name in ["wordwise", "reformf", "priorp", "postp"]),
]
COLUMNS = {
    "precision": 1,
    "top_3": 1,
    "mrr": 3,
    "expected_f1": 1,
    "candidate_recall": 1,
    "calibration_error": 3,
    "calibration_error_of_changes": 3,
    "replace_precision": 1,
    "replace_share": 1,
}


def main(binary: str, stores: str, sets: str, *models: str) -> None:
    def evaluate(flags: str, suites: list[str] = SUITES) -> list[Any]:
        def one(suite: str) -> Any:
            where = ["--store", f"{stores}/{suite}", f"{sets}/{suite.partition('+')[0]}.dev.tsv"]
            return json.loads(subprocess.check_output([binary, "eval", "--json", *where, *flags.split()]))

        with ThreadPoolExecutor(2) as pool:
            return list(pool.map(one, suites))

    def row(*cells: object) -> None:
        print("|", " | ".join(map(str, cells)), "|", flush=True)

    def fixed_and_kept(results: list[Any]) -> list[str]:
        return [f"{result['fixed']:.1f} / {result['kept']:.1f}" for result in results]

    default = evaluate("")
    for name, digits in COLUMNS.items():
        row(name.replace("_", " "), *(f"{result[name]:.{digits}f}" for result in default))
    for cause in ["overcorrected", "ranked-low", "path-pruned", "no-candidate", "unknown-label"]:
        row(cause, *(sum(miss["cause"] == cause for miss in result["misses"]) for result in default))
    row("default", *fixed_and_kept(default))
    for flags in VARIANTS:
        row(f"`{flags}`", *fixed_and_kept(evaluate(flags)))
    for probability in (0.1, 0.3, 0.5, 0.7, 0.9):
        row(probability, *(f"{result['fixed']:.1f}" for result in evaluate(f"--typos {probability}", SUITES[:2])))

    every = SUITES + OTHER_SUITES
    columns = [evaluate(flags, every) for flags in ["", *(f"--model {model}" for model in models)]]
    for suite, *results in zip(every, *columns, strict=True):
        row(suite, results[0]["queries"], *fixed_and_kept(results), *(f"{each['precision']:.0f}" for each in results))

    _, axes = plt.subplots(figsize=(7, 4.2), layout="constrained")
    for suite, result in zip(SUITES, default, strict=True):
        axes.plot(*zip(*((point["recall"], point["precision"]) for point in result["curve"]), strict=True), label=suite)
    axes.set(xlabel="recall: misspelled queries fixed (%)", ylabel="precision: changes that are right (%)")
    axes.set(xlim=(0, 100), title="Changing a query only above some probability")
    axes.grid(alpha=0.3)
    axes.legend()
    plt.savefig(Path(__file__).parent.parent / "docs/precision-recall.png", dpi=100)


if __name__ == "__main__":
    main(*sys.argv[1:])
