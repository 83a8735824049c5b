"""The base classes of a user's own algorithm and adversary."""

import copy
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Protocol

from ._identity import Identity
from ._native import Layout, SlotArray, Update, View
from ._warning import warn


class Algorithm(ABC):
    """A list-labeling algorithm. Pass a subclass, or an object of one, wherever an algorithm's name goes.

    Each run makes an object of the class, or a deep copy of the object. The attributes below are set before
    `__init__` is called. Tables call it by its `name`, or else by its class's. A class that has a method
    `predict(rank)` is given predictions, as `learned` is. One that has a string `identity` states when
    its code has changed: a sweep then goes by that, and not by its source.
    """

    parameters: ClassVar[Mapping[str, float]] = {}
    """Defaults by name, which `params` and sweeps can change."""
    capacity: int
    """N, the most keys at once."""
    slots: int
    epsilon: float
    seed: int
    """For its own random choices."""
    params: dict[str, float]

    @abstractmethod
    def update(self, update: Update, array: SlotArray, layout: Layout) -> str | None:
        """Lays out a range that covers the update, and returns a word for the trace's `cause`.

        The array is as it was before the update.
        """

    def prefill(self, count: int, array: SlotArray, layout: Layout) -> None:
        """Lays out the first keys in the empty array. By default they are spread evenly."""
        layout.respread(0, array.slots, count)

    def check(self, array: SlotArray) -> None:
        """Raises an exception if an invariant does not hold. It is called when `check=True`."""
        return


class Adversary(ABC):
    """An adaptive adversary. Pass a subclass, or an object of one, wherever a workload's name goes.

    It is made and named as an `Algorithm` is. Unless `prefill` and `updates` say otherwise, it makes N updates
    of an empty list.
    """

    parameters: ClassVar[Mapping[str, float]] = {}
    """Defaults by name, which are set as in `workload={"name": Mine, "reach": 4}`."""

    capacity: int
    """N, the most keys at once."""
    seed: int
    """For its own random choices."""
    params: dict[str, float]

    @abstractmethod
    def next(self, view: View) -> Update:
        """The next update."""


class Paced:
    """`paced` with these leaders, which are names or your own algorithms. The first leads at the start."""

    def __init__(self, *leaders: str | Algorithm | type[Algorithm]) -> None:
        self.leaders = leaders


class Neighbours(Protocol):
    """The rows on both sides of a place in a table, which `Labels` reads. Each is a row's identity and its label.

    Rows with equal labels must come in the order that the list's readers see, and those whose label is None first.
    """

    def before(self, count: int, /) -> Iterable[tuple[Any, int | None]]:
        """The `count` rows before the place, the nearest first. Fewer only if there are no more."""

    def after(self, count: int, /) -> Iterable[tuple[Any, int | None]]:
        """The same after the place."""


class Maker:
    """Makes an object of a user's class for each run. The native part calls it."""

    def __init__(self, given: Any) -> None:
        self.given = given
        self.kind: Any = given if isinstance(given, type) else type(given)
        self.name: str = getattr(given, "name", self.kind.__name__)
        self.about: str = (self.kind.__doc__ or "a Python class").strip().partition("\n")[0]
        self.parameters = dict(getattr(given, "parameters", {}))
        found = Identity(given)
        self.identity = found.digest
        self._uncovered = found.uncovered
        self.takes_predictions = hasattr(given, "predict")
        if not isinstance(self.name, str) or not re.fullmatch(r"[\w-]+", self.name):
            raise ValueError(
                f"a name has only letters, digits, `-` and `_`, but {self.kind.__name__} has {self.name!r}"
            )

    def warn_of_reuse(self) -> None:
        if self.identity is not None and self._uncovered:
            warn(
                f"stored runs of {self.name} are reused, but its identity does not cover {', '.join(self._uncovered)}; "
                f"if that has changed, pass rerun={self.name!r}, or give the class an `identity` of its own"
            )

    def algorithm(self, capacity: int, seed: int, slots: int, epsilon: float, params: dict[str, float]) -> object:
        return self._make(capacity=capacity, seed=seed, slots=slots, epsilon=epsilon, params=params)

    def adversary(self, capacity: int, seed: int, params: dict[str, float]) -> object:
        # A class that declares none may have an attribute `params` of its own.
        return self._make(capacity=capacity, seed=seed, **({"params": params} if params else {}))

    def _make(self, **attributes: object) -> object:
        is_class = self.given is self.kind
        made = self.kind.__new__(self.kind) if is_class else copy.deepcopy(self.given)
        vars(made).update(attributes)
        if is_class:
            made.__init__()
        return made

    def blame(self, error: BaseException, step: int) -> None:
        """Notes where in the run an exception was raised."""
        where = f"at step {step}" if step else "before step 1"
        notes = [*getattr(error, "__notes__", []), f"raised by {self.name} {where}"]
        vars(error).update(__notes__=notes, step=step)
