"""What `simulate`, `compare`, `search` and `sweep` return."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _arrow
from ._native import Outcome, mended_tables
from ._pictures import Figure, Page, PathLike
from ._warning import warn

if TYPE_CHECKING:
    import pyarrow


class Run:
    """One run. Its `summary` is a dict of the fields of the command's JSON."""

    def __init__(self, outcome: Outcome) -> None:
        self._printed = outcome.printed
        self._json = outcome.summaries[0]
        columns = outcome.trace
        self.summary: dict[str, Any] = json.loads(self._json)
        self._trace = None if columns is None else _arrow.from_columns(columns)

    @property
    def trace(self) -> pyarrow.Table:
        """A row per update, with the columns of the command's trace. pandas and polars take it as it is."""
        if self._trace is None:
            raise ValueError("the run was made with no_trace=True, so it has no trace")
        return self._trace

    def plot(self, **settings: Any) -> Figure:
        """Draws its writes and slack over time, or another `kind`."""
        return Figure([self], settings)

    def _file(self, stem: Path) -> Path:
        stem.with_suffix(".summary.json").write_text(self._json, encoding="utf-8")
        _arrow.save_csv(self.trace, stem.with_suffix(".csv"))
        return stem.with_suffix(".csv")

    def __repr__(self) -> str:
        return self._printed.rstrip()


class Found:
    """A search's result. Its `summary` is a dict of the command's JSON, and its `workload` the text of the file."""

    def __init__(self, outcome: Outcome) -> None:
        self.summary: dict[str, Any] = json.loads(outcome.printed)
        self.workload: str = self.summary["workload"]

    def save(self, path: PathLike) -> Path:
        """Saves the workload, and returns its path, which `workload=` takes."""
        Path(path).write_text(self.workload, encoding="utf-8")
        return Path(path)

    def __repr__(self) -> str:
        figures = (f"n = {size['n']:,}: {size['found']['mean']:.2f}" for size in self.summary["sizes"])
        return "\n".join([self.workload, *figures])


class Comparison:
    """Algorithms on the same updates, best first.

    Its `summaries` are a dict for each run, and its `table` is an Arrow table with a row for each algorithm.
    """

    def __init__(self, outcome: Outcome) -> None:
        self._printed = outcome.printed
        self._csv = outcome.csv
        self._markdown = outcome.markdown
        self.summaries: list[dict[str, Any]] = [json.loads(summary) for summary in outcome.summaries]
        self.table: pyarrow.Table = _arrow.from_csv(self._csv)

    def plot(self, **settings: Any) -> Figure:
        """Draws their costs, or with `kind="tail"` or `kind="causes"` more."""
        return Figure([self], settings)

    def _file(self, stem: Path) -> Path:
        stem.with_suffix(".csv").write_text(self._csv, encoding="utf-8")
        return stem.with_suffix(".csv")

    def __repr__(self) -> str:
        return self._printed.rstrip()

    def _repr_markdown_(self) -> str:
        return self._markdown


class Sweep:
    """A sweep's `folder`. Its `runs` and `summary` are runs.csv and summary.csv, as Arrow tables.

    `Sweep("folder")` opens one that is there.
    """

    def __init__(self, folder: PathLike, is_scratch: bool = False) -> None:
        if not any(Path(folder, name).is_file() for name in ("runs.csv", "sweep.json")):
            raise ValueError(f"{folder} is not a sweep's folder: it has neither runs.csv nor sweep.json")
        self._take(Path(folder), is_scratch)

    def _take(self, folder: Path, is_scratch: bool) -> None:
        self.folder: Path = folder.absolute()
        self._is_scratch = is_scratch
        if is_scratch:
            weakref.finalize(self, _remove_scratch, self.folder, os.getpid())

    @classmethod
    def _to_be(cls, out: PathLike | None) -> Sweep:
        """One whose files are still to be made: in `out`, or in a folder that lasts as long as it does."""
        sweep = cls.__new__(cls)
        sweep._take(Path(out or tempfile.mkdtemp(prefix="oll-sweep-")), is_scratch=not out)
        return sweep

    def __reduce__(self) -> tuple[Any, ...]:
        """A scratch folder goes with its owner, so a copy takes its files along."""
        if not self._is_scratch:
            return Sweep._to_be, (self.folder,)
        files = (path for path in self.folder.rglob("*") if path.is_file())
        return _scratch_sweep, ({path.relative_to(self.folder).as_posix(): path.read_bytes() for path in files},)

    @property
    def runs(self) -> pyarrow.Table:
        """A row per run."""
        return self._table("runs.csv")

    @property
    def summary(self) -> pyarrow.Table:
        """A row per cell of the grid, over its seeds."""
        return self._table("summary.csv")

    def _table(self, name: str) -> pyarrow.Table:
        """The file, unless a kill or another sweep has left it out of step with the grid."""
        mended, notes = mended_tables(str(self.folder))
        for note in notes:
            warn(note)
        if mended is None:
            return _arrow.from_csv((self.folder / name).read_text(encoding="utf-8"))
        return _arrow.from_csv(dict(zip(("runs.csv", "summary.csv"), mended, strict=True))[name])

    def plot(self, **settings: Any) -> Figure:
        """Draws its cost against `x`, or another `kind`."""
        return Figure([self], settings)

    def report(self, **settings: Any) -> Page:
        """Its findings, plots and rankings, as one page."""
        return Page("report", settings, [self.folder])

    def _file(self, stem: Path) -> Path:
        return self.folder

    def __repr__(self) -> str:
        return f"Sweep({str(self.folder)!r})"


def _remove_scratch(folder: Path, owner: int) -> None:
    """A worker that was forked has a copy of the sweep, but does not own its folder."""
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _scratch_sweep(files: dict[str, bytes]) -> Sweep:
    sweep = Sweep._to_be(None)
    for name, content in files.items():
        (sweep.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (sweep.folder / name).write_bytes(content)
    return sweep
