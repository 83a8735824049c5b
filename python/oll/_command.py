"""Running one command in a thread of its own, while the caller's shows progress and hears Ctrl-C."""

import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ._native import Job, Outcome
from ._own import Adversary, Algorithm
from ._settings import Translator
from ._warning import warn

Progress = bool | Callable[[int, int], object] | None

_POLL_SECONDS = 0.2
_STOP_SECONDS = 2.0


@contextmanager
def translator() -> Iterator[Translator]:
    with tempfile.TemporaryDirectory(prefix="oll-") as scratch:
        yield Translator(Path(scratch))


def _draw(done: int, total: int) -> None:
    print(f"\r{100 * done // total:3}% of {total:,} updates", end="", file=sys.stderr, flush=True)


def _wait(job: Job, ended: threading.Event, progress: Progress) -> None:
    if progress is None:
        progress = "ipykernel" in sys.modules or sys.stderr is not None and sys.stderr.isatty()
    is_drawn = False
    try:
        while not ended.wait(_POLL_SECONDS):
            done, total = job.progress()
            if progress and total:
                is_drawn = not callable(progress)
                (progress if callable(progress) else _draw)(done, total)
    except BaseException:
        job.stop()
        ended.wait(_STOP_SECONDS)
        raise
    finally:
        if is_drawn:
            print("\r" + " " * 40 + "\r", end="", file=sys.stderr, flush=True)


def complete(job: Job, words: list[str], progress: Progress) -> Outcome:
    """Runs a job to its end, whether that is a failure or not."""
    ended = threading.Event()
    results: list[Outcome | BaseException] = []

    def work() -> None:
        try:
            results.append(job.run(words))
        except BaseException as error:
            results.append(error)
        finally:
            ended.set()

    threading.Thread(target=work, name="oll", daemon=True).start()
    _wait(job, ended, progress)
    if isinstance(results[0], BaseException):
        raise results[0]
    return results[0]


def attempt(
    command: str, settings: dict[str, Any], using: Translator, files: Sequence[object] = (), remote: object = None
) -> Outcome:
    """Runs a command, and passes on what it said. Its failure is left to the caller."""
    settings = dict(settings)
    progress = settings.pop("progress", None)
    words = ["oll", command, *using.words(settings)] + (["--", *map(using.text, files)] if files else [])
    algorithms, adversaries = using.makers(Algorithm), using.makers(Adversary)
    if (algorithms or adversaries) and command in ("compare", "sweep", "search") and settings.get("jobs") is None:
        # Threads that take turns with the GIL after every update are slower than one.
        words.insert(2, "--jobs=1")
    job = Job(algorithms, adversaries)
    if remote is not None:
        job.delegate_to(remote)
    outcome = complete(job, words, progress)

    scratch = f"{using.scratch}{os.sep}"
    for kind, text in outcome.notes:
        if kind == "warning":
            warn(text.replace(scratch, ""))
        # A figure's sources are files that this package has just saved.
        elif kind == "remark" or command not in ("plot", "report"):
            print(text.replace(scratch, ""), file=sys.stderr)
    if (error := outcome.failure) is not None and not hasattr(error, "step"):
        error.args = tuple(str(part).replace(scratch, "") for part in error.args)
    return outcome


def run(command: str, settings: dict[str, Any], using: Translator, files: Sequence[object] = ()) -> Outcome:
    """The same, and it raises any failure."""
    outcome = attempt(command, settings, using, files)
    if outcome.failure is not None:
        raise outcome.failure
    return outcome


@contextmanager
def carrying(**results: object) -> Iterator[None]:
    """Gives any exception these attributes, so that the work that was done is not lost with it."""
    try:
        yield
    except BaseException as error:
        vars(error).update(results)
        raise
