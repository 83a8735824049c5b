"""The commands, as functions."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _command
from ._pictures import Figure, Page, PathLike
from ._results import Comparison, Found, Run, Sweep

_SWEEP_FLAGS = ("jobs", "memory", "shard", "traces", "every", "progress")


def simulate(**settings: Any) -> Run:
    """Runs one algorithm on one workload or replay.

        oll.simulate(workload="front", n=1e6, algorithm="pma", epsilon=0.25, seed=4)

    `algorithm` may be an `Algorithm`, `workload` an `Adversary`, and `replay` data as for `replay()`.
    The trace is kept in memory, unless `no_trace=True`. No file is written unless `out` or `moves` names one.
    """
    with _command.translator() as using:
        if isinstance(settings.get("algorithm"), Mapping):
            settings["algorithm"] = using.variant(settings["algorithm"])
        return Run(_command.run("simulate", settings, using))


def replay(data: Any, **settings: Any) -> Run:
    """Runs one algorithm on your keys, in their order of arrival.

        oll.replay([3, 1, 2], algorithm="pma")
        oll.replay(orders, key=["customer", "created_at"])

    `data` is a list, a NumPy array, a Series, a DataFrame of pandas or polars, an Arrow table, a dict of columns,
    or a file's path. It is read as a file with the same columns would be, and a line on stderr says how.
    """
    if data is None:
        raise ValueError("there is no data to replay")
    return simulate(replay=data, **settings)


def compare(**settings: Any) -> Comparison:
    """Runs every algorithm, or those in the list `algorithm`, on the same updates, and ranks them.

    oll.compare(workload="bursts", n=1e5, algorithm=["pma", "hindsight", Mine], seeds=4)
    """
    with _command.translator() as using:
        return Comparison(_command.run("compare", settings, using))


def search(**settings: Any) -> Found:
    """Looks for the oblivious workload that is worst for an algorithm, which may be your own.

    oll.search(algorithm=Mine, against="pma", n=2**10, budget=500, out="found.toml")
    """
    with _command.translator() as using:
        return Found(_command.run("search", {**settings, "json": True}, using))


def sweep(file: PathLike | None = None, *, out: PathLike | None = None, **settings: Any) -> Sweep:
    """Runs a grid, which is a TOML file, or else that file's keys as keywords.

        oll.sweep(algorithms=["pma", {"name": "skiplist", "kappa": [1, 16]}], workloads=["front"], n="2^10..2^14")

    With `out` it keeps its runs in that folder, and resumes. Otherwise the folder lasts as long as the result.
    """
    flags = {name: settings.pop(name) for name in _SWEEP_FLAGS if name in settings}
    if file is not None and settings:
        raise ValueError(f"a grid is a file or keywords, not both; put `{next(iter(settings))}` in the file")
    result = Sweep(Path(out or tempfile.mkdtemp(prefix="oll-sweep-")), is_scratch=not out)
    with _command.translator() as using:
        _command.run("sweep", {**flags, "out": result.folder}, using, [file or using.grid(settings)])
    return result


def plot(*sources: Run | Comparison | Sweep | PathLike, **settings: Any) -> Figure:
    """Draws runs, a comparison, a sweep or their files. With no source, it makes the runs that the settings describe.

    oll.plot(one_run, another, kind="tail").save("tail.pdf", preset="column")
    """
    return Figure(sources, settings)


def explain(**settings: Any) -> Page:
    """A page that steps through a small run, and says why each update cost what it did.

    oll.explain(workload="front", algorithm=["skiplist", Mine])
    """
    return Page("explain", settings)
