"""The runs of a sweep on a `concurrent.futures.Executor`, whose workers need not share a file system with it."""

import json
import os
import queue
import socket
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from . import _command
from ._native import Job, __version__
from ._own import Adversary, Algorithm, Maker
from ._settings import Translator

# How long a look for a result may wait. Ctrl-C is heard between two looks.
_PATIENCE_SECONDS = 0.1

_Files = list[tuple[str, bytes]]


class Executor(Protocol):
    """As much of `concurrent.futures.Executor` as a sweep needs. Its futures have `result` and `done`."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any: ...


@dataclass(frozen=True)
class _Parcel:
    """What all runs of a sweep need on a worker."""

    # The sweep's file is never read there. Inputs are looked for beside it, and then in the working directory.
    path: str
    flags: list[str]
    # Each class or object of the user's, with its identity here.
    own: list[tuple[Any, str | None]]
    # The data that was given as Python objects, and the folder that it is saved in here.
    scratch: str
    data: _Files


def _maker(given: Any, identity: str | None) -> Maker:
    """A class that comes by its name is the worker's own, and may differ. Any other was sent whole."""
    maker = Maker(given)
    is_imported = maker.kind.__module__ not in ("__main__", "__mp_main__") and "<" not in maker.kind.__qualname__
    if is_imported and None not in (identity, maker.identity) and maker.identity != identity:
        raise ValueError(f"its class {maker.name} has another content than the sweep's")
    maker.identity = identity
    return maker


def _in_toml(folder: str) -> str:
    return json.dumps(folder + os.sep, ensure_ascii=False)[:-1]


def _make_run(parcel: _Parcel, text: str, task: str) -> tuple[str, _Files]:
    makers = [_maker(*own) for own in parcel.own]
    algorithms = [maker for maker in makers if issubclass(maker.kind, Algorithm)]
    job = Job(algorithms, [maker for maker in makers if issubclass(maker.kind, Adversary)])
    with tempfile.TemporaryDirectory(prefix="oll-worker-") as scratch:
        for name, content in parcel.data:
            Path(scratch, name).write_bytes(content)
        text = text.replace(_in_toml(parcel.scratch), _in_toml(scratch))
        out = Path(scratch, "out")
        words = ["oll", "sweep", f"--task={task}", f"--text={text}", f"--out={out}", *parcel.flags, "--", parcel.path]
        outcome = _command.complete(job, words, progress=False)
        if outcome.failure is not None:
            raise outcome.failure
        return outcome.printed, [(path.name, path.read_bytes()) for path in out.glob("traces/*")]


def run_task(version: str, parcel: _Parcel, text: str, task: str) -> tuple[str, _Files]:
    """Makes one run on a worker, and returns its record and its traces. Every release keeps the first argument."""
    try:
        if version != __version__:
            raise ValueError(f"it has version {__version__} of oll, and the sweep has {version}")
        return _make_run(parcel, text, task)
    except ValueError as error:
        if hasattr(error, "step"):
            raise
        raise ValueError(f"the worker on {socket.gethostname()} cannot make this run: {error}") from None


class Remote:
    """Submits runs, and hands their results on as they arrive. The native part calls it."""

    def __init__(self, executor: Executor, file: Path, flags: list[str], using: Translator) -> None:
        own = [(maker.given, maker.identity) for maker in (*using.makers(Algorithm), *using.makers(Adversary))]
        data = [(path.name, path.read_bytes()) for path in using.scratch.iterdir() if path != file]
        path = Path(file.name) if file.parent == using.scratch else file
        self._parcel = _Parcel(str(path.absolute()), flags, own, str(using.scratch), data)
        self._executor = executor
        self._futures: dict[int, Any] = {}
        self._ended: queue.SimpleQueue[int] = queue.SimpleQueue()
        # Those that cannot call back.
        self._polled: set[int] = set()
        self.breakage: BaseException | None = None

    def submit(self, index: int, text: str, task: str) -> None:
        try:
            future = self._futures[index] = self._executor.submit(run_task, __version__, self._parcel, text, task)
        except BaseException as error:
            self.breakage = error
            return
        if hasattr(future, "add_done_callback"):
            future.add_done_callback(lambda _: self._ended.put(index))
        else:
            self._polled.add(index)

    def _next_index(self, is_patient: bool) -> int | None:
        if self.breakage is not None:
            return next((index for index, future in self._futures.items() if future.done()), None)
        if is_patient and self._polled and self._ended.empty():
            time.sleep(_PATIENCE_SECONDS)
            for index in [index for index in self._polled if self._futures[index].done()]:
                self._polled.remove(index)
                self._ended.put(index)
        try:
            return self._ended.get(block=is_patient, timeout=_PATIENCE_SECONDS)
        except queue.Empty:
            return None

    def next(self, is_patient: bool) -> tuple[int, str | None, str, _Files] | None:
        """A run that has ended, with its record or else its error. After a breakage, it first gives all that have."""
        while (index := self._next_index(is_patient)) is not None:
            try:
                record, traces = self._futures.pop(index).result()
                return index, record, "", traces
            except (BrokenExecutor, CancelledError, KeyboardInterrupt, SystemExit) as error:
                self.breakage = self.breakage or error
            except Exception as error:
                notes = "".join(f"; {note}" for note in getattr(error, "__notes__", []))
                return index, None, f"{type(error).__name__}: {error}{notes}", []
        if self.breakage is not None:
            raise self.breakage
        return None

    def cancel(self) -> None:
        """The executor is the user's, and goes on. It only loses the runs that it has not started."""
        for future in list(self._futures.values()):
            if hasattr(future, "cancel"):
                future.cancel()
