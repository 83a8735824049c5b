"""The Python package's speed targets, as ratios within one run. docs/performance.md has the method and the figures.

python benches/python.py target/release/oll
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import oll

REPEATS = 7
UPDATES = 200_000
JOBS = 2


def best_of(*works: Callable[[], object]) -> list[float]:
    """The least seconds of each, as they take turns."""

    def seconds(work: Callable[[], object]) -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    rounds = [[seconds(work) for work in works] for _ in range(REPEATS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def row(what: str, measured: float, unit: str, most: float, detail: str) -> None:
    print(f"| {what} | {measured:.2f}{unit} | ≤ {most}{unit} | {'yes' if measured <= most else '**no**'} | {detail} |")


def against_command(binary: str, algorithm: str, workload: str) -> None:
    settings: dict[str, Any] = {"workload": workload, "n": "1e6", "algorithm": algorithm}
    with tempfile.TemporaryDirectory() as folder:
        words = [
            binary,
            "simulate",
            f"--out={folder}/trace.csv",
            *(f"--{name}={value}" for name, value in settings.items()),
        ]
        command = partial(subprocess.run, words, check=True, stdout=subprocess.DEVNULL)
        ours, theirs = best_of(lambda: oll.simulate(**settings, progress=False).trace, command)
    row(f"`{algorithm}` on `{workload}` from Python, against the command", ours / theirs, "×", 1.1, f"{ours:.2f} s")


class Append(oll.Algorithm):
    """The least that an algorithm can do on `back`."""

    def update(self, update: oll.Update, array: oll.SlotArray, layout: oll.Layout) -> str:
        layout.respread(update.rank, update.rank + 1, 1)
        return "append"


def through_processes() -> None:
    """Each run takes about a second, and the pool's start is counted."""
    grid: dict[str, Any] = {"algorithms": "pma", "workloads": "random", "n": "4e6", "seeds": 6, "progress": False}

    def with_pool() -> None:
        with ProcessPoolExecutor(JOBS) as pool:
            oll.sweep(**grid, executor=pool)

    ours, threads = best_of(with_pool, partial(oll.sweep, **grid, jobs=JOBS))
    row("a sweep through a process pool, against threads", ours / threads, "×", 1.2, f"{ours:.2f} s")


def main(binary: str) -> None:
    for algorithm, workload in [
        ("forecast", "front"),
        ("pma", "front"),
        ("pma", "random"),
        ("skiplist-steered", "front"),
    ]:
        against_command(binary, algorithm, workload)
    (seconds,) = best_of(lambda: oll.simulate(workload="back", n=UPDATES, algorithm=Append, progress=False))
    row("an update of a Python algorithm", 1e6 * seconds / UPDATES, " µs", 10, "with its own two lines and the trace")
    through_processes()


if __name__ == "__main__":
    main(sys.argv[1])
