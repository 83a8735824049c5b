"""What `simulate`, `compare`, `search` and `sweep` return."""

from __future__ import annotations

import json
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _arrow
from ._native import Outcome
from ._pictures import Figure, Page, PathLike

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
    """A sweep's `folder`. Its `runs` and `summary` are runs.csv and summary.csv, as Arrow tables."""

    def __init__(self, folder: Path, is_scratch: bool = False) -> None:
        self.folder: Path = folder.absolute()
        self._is_scratch = is_scratch
        if is_scratch:
            weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)

    def __reduce__(self) -> tuple[Any, ...]:
        """A scratch folder goes with its owner, so a copy takes its files along."""
        if not self._is_scratch:
            return Sweep, (self.folder,)
        files = (path for path in self.folder.rglob("*") if path.is_file())
        return _scratch_sweep, ({path.relative_to(self.folder).as_posix(): path.read_bytes() for path in files},)

    @property
    def runs(self) -> pyarrow.Table:
        """A row per run."""
        return _arrow.from_csv((self.folder / "runs.csv").read_text(encoding="utf-8"))

    @property
    def summary(self) -> pyarrow.Table:
        """A row per cell of the grid, over its seeds."""
        return _arrow.from_csv((self.folder / "summary.csv").read_text(encoding="utf-8"))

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


def _scratch_sweep(files: dict[str, bytes]) -> Sweep:
    sweep = Sweep(Path(tempfile.mkdtemp(prefix="oll-sweep-")), is_scratch=True)
    for name, content in files.items():
        (sweep.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (sweep.folder / name).write_bytes(content)
    return sweep
