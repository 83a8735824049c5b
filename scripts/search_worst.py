"""Searches for the worst workload of each linear-space algorithm, into workloads/worst/ and results/worst.csv.

usage: python3 scripts/search_worst.py [FLAG...]

The flags go to every `oll search`. Set OLL to use a binary that is not on the PATH.
"""

import csv
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "workloads" / "worst"
OLL = os.environ.get("OLL", "oll")
SKIP_LISTS = ["skiplist-steered", "skiplist", "skiplist-smooth", "skiplist-drift"]
OTHERS = ["paced", "hindsight", "forecast", "pma", "apma", "steady", "learned", "zeno", "seesaw"]
RIVALS = {"paced": ["pma", "apma", "hindsight"], "hindsight": ["pma", "apma"]}
GROWTHS = ["2", "1.25"]
GROWING_RIVALS = {"apma": "apma nearest=1 lower=0.5", "pma": "pma nearest=1 keep=1"}
CAPPED = ["paced", "steady"]


def searches() -> Iterator[tuple[str, list[str]]]:
    """The name of each file, with the flags that find it."""
    # The first search finds a kind of workload that the others miss, so they start from it.
    start: list[str] = []
    for growth in GROWTHS:
        for short, rival in GROWING_RIVALS.items():
            name = f"hindsight-against-{short}-growth-{growth}"
            yield name, ["--algorithm", "hindsight", "--against", rival, "--growth", growth, *start]
            start = start or ["--start", str(FOLDER / f"{name}.toml")]
    for algorithm, rivals in RIVALS.items():
        for rival in rivals:
            yield f"{algorithm}-against-{rival}", ["--algorithm", algorithm, "--against", rival, *start]
    for algorithm in CAPPED:
        yield f"{algorithm}-one-update", ["--algorithm", algorithm, "--maximize", "worst"]
    for algorithm in OTHERS + SKIP_LISTS:
        yield algorithm, ["--algorithm", algorithm]


def rows(name: str, found: dict[str, Any]) -> Iterator[dict[str, object]]:
    for size in found["sizes"]:
        row = {"file": f"{name}.toml", **{key: found[key] for key in ("algorithm", "against", "maximize")}}
        row |= {"n": size["n"], "built_in_workload": size["built_in_workload"]}
        for kind in ("found", "built_in"):
            row |= {f"{kind}_{part}": round(value, 3) for part, value in size[kind].items()}
        yield row


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    table: list[dict[str, object]] = []
    for name, flags in searches():
        command = [OLL, "search", *flags, "--json", "--out", str(FOLDER / f"{name}.toml"), *sys.argv[1:]]
        table += rows(name, json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))
        with (ROOT / "results" / "worst.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(table[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(table)


if __name__ == "__main__":
    main()
