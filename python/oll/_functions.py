"""The commands, as functions."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _command
from ._executor import Executor, Remote
from ._own import Adversary, Algorithm
from ._pictures import Figure, Page, PathLike
from ._results import Comparison, Found, Run, Sweep

_WORKER_FLAGS = ("memory", "traces", "every")
_SWEEP_FLAGS = (*_WORKER_FLAGS, "jobs", "shard", "rerun", "collect", "progress")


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

    If some runs fail, the error has the ranking of the others as its attribute `comparison`.
    """
    with _command.translator() as using:
        outcome = _command.attempt("compare", settings, using)
    ranking = Comparison(outcome) if outcome.summaries else None
    if outcome.failure is not None:
        with _command.carrying(comparison=ranking):
            raise outcome.failure
    return ranking or Comparison(outcome)


def search(**settings: Any) -> Found:
    """Looks for the oblivious workload that is worst for an algorithm, which may be your own.

    oll.search(algorithm=Mine, against="pma", n=2**10, budget=500, out="found.toml")
    """
    with _command.translator() as using:
        return Found(_command.run("search", {**settings, "json": True}, using))


def sweep(
    file: PathLike | None = None, *, out: PathLike | None = None, executor: Executor | None = None, **settings: Any
) -> Sweep:
    """Runs a grid, which is a TOML file, or else that file's keys as keywords.

        oll.sweep(algorithms=["pma", {"name": "skiplist", "kappa": [1, 16]}], workloads=["front"], n="2^10..2^14")

    With `out` it keeps its runs in that folder, and resumes. Otherwise the folder lasts as long as the result.
    `rerun` names algorithms or workloads whose runs are made again. With an `executor`, its workers make the runs.
    An error that comes once the runs have started has the `Sweep` so far as its attribute `sweep`.
    """
    flags = {name: settings.pop(name) for name in _SWEEP_FLAGS if name in settings}
    if file is not None and settings:
        raise ValueError(f"a grid is a file or keywords, not both; put `{next(iter(settings))}` in the file")
    if executor is not None and not hasattr(executor, "submit"):
        raise ValueError(f"an executor has a method `submit`, as a concurrent.futures.Executor does; not {executor!r}")
    result = Sweep._to_be(out)
    with _command.translator() as using, _command.carrying(sweep=result):
        grid = Path(file or using.grid(settings))
        for_workers = using.words({name: flags.get(name) for name in _WORKER_FLAGS})
        remote = None if executor is None else Remote(executor, grid, for_workers, using)
        try:
            outcome = _command.attempt("sweep", {**flags, "out": result.folder}, using, [grid], remote)
        finally:
            if remote is not None:
                remote.cancel()
        for maker in (*using.makers(Algorithm), *using.makers(Adversary)):
            if maker.name in outcome.reused:
                maker.warn_of_reuse()
        if outcome.failure is not None:
            raise outcome.failure from (remote.breakage if remote is not None else outcome.failure.__cause__)
    return result


def merge(*folders: Sweep | PathLike | Iterable[Sweep | PathLike], out: PathLike | None = None) -> Sweep:
    """Joins the shards of a sweep. `out` keeps the runs that it has.

        oll.merge("shard-0", "shard-1", out="whole")

    If a run is missing, conflicting or failed, the error has the rest as its attribute `sweep`.
    """
    groups = [[part] if isinstance(part, (Sweep, str, os.PathLike)) else part for part in folders]
    sources = [source for group in groups for source in group]
    paths = [source.folder if isinstance(source, Sweep) else source for source in sources]
    result = Sweep._to_be(out)
    with _command.translator() as using, _command.carrying(sweep=result):
        _command.run("merge", {"out": result.folder}, using, paths)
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
