"""Keywords, as the words of a command line or as a sweep's TOML."""

import itertools
import json
import numbers
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._keys import save_keys
from ._own import Adversary, Algorithm, Maker, Paced


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def _is_own(value: object) -> bool:
    return issubclass(value if isinstance(value, type) else type(value), (Algorithm, Adversary))


def _is_switch(value: object) -> bool:
    """NumPy's booleans are no subclass of Python's."""
    return type(value).__name__ in ("bool", "bool_")


class Translator:
    """It gathers the user's classes that it meets, and saves any data to replay in a scratch folder."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self._makers: dict[str, Maker] = {}

    def makers(self, base: type) -> list[Maker]:
        return [maker for maker in self._makers.values() if issubclass(maker.kind, base)]

    def text(self, value: Any) -> str:
        """One value, as it would be typed."""
        if isinstance(value, Paced):
            return "paced:" + "+".join(map(self.text, value.leaders))
        if _is_own(value):
            maker = Maker(value)
            if self._makers.setdefault(maker.name, maker).given is not value:
                raise ValueError(f"two classes or objects are called {maker.name}; give each a `name` of its own")
            return maker.name
        if isinstance(value, type) or callable(value):
            raise ValueError(f"{value!r} is no subclass of oll.Algorithm or oll.Adversary")
        if _is_switch(value):
            return str(value).lower()
        if isinstance(value, float) and value.is_integer() and abs(value) < 2**64:
            return str(int(value))
        return os.fsdecode(value) if is_path(value) else str(value)

    def variants(self, entry: Any) -> list[str]:
        """A name, or a table of a `name` and parameters, as in `pma grow=3`. A list gives one for each value."""
        if not isinstance(entry, Mapping):
            return [self.text(entry)]
        table = {**entry, **entry.get("params", {})}
        table.pop("params", None)
        if "file" in table:
            table["name"] = table.pop("file")
        if "name" not in table:
            raise ValueError("a table of parameters needs a `name`")
        choices = [[self.text(table.pop("name"))]]
        for key, values in table.items():
            choices.append([f"{key}={self.text(value)}" for value in (values if _is_list(values) else [values])])
            if not choices[-1]:
                raise ValueError(f"the list of values for {key} is empty")
        return [" ".join(choice) for choice in itertools.product(*choices)]

    def variant(self, entry: Any) -> str:
        """The same where only one is taken."""
        only, *others = self.variants(entry)
        if others:
            raise ValueError(f"one algorithm or workload goes here, so each parameter takes one value: {entry!r}")
        return only

    def words(self, settings: Mapping[str, Any]) -> list[str]:
        words = []
        for name, value in settings.items():
            flag = "--" + name.replace("_", "-")
            if value is None:
                continue
            if name in ("replay", "base") and not is_path(value):
                words.append(f"{flag}={self._saved(value, 'keys' if name == 'replay' else name, settings)}")
            elif _is_list(value) and name in ("insert", "delete", "key_type"):
                words.append(f"{flag}={','.join(map(self.text, value))}")
            elif _is_switch(value) and name != "header":
                words += [flag] if value else []
            elif name in ("algorithm", "algorithms"):
                entries = value if _is_list(value) else [value]
                words += [f"{flag}={variant}" for entry in entries for variant in self.variants(entry)]
            elif name in ("workload", "aimed_at", "against", "start") and isinstance(value, Mapping):
                words.append(f"{flag}={self.variant(value)}")
            elif isinstance(value, Mapping):
                words += [f"{flag}={key}={self.text(part)}" for key, part in value.items()]
            elif _is_list(value) and name in (
                "key",
                "delete_key",
                "param",
                "params",
                "start",
                "program",
                "rerun",
                "label",
                "latex_label",
                "color",
            ):
                words += [f"{flag}={self.text(part)}" for part in value]
            elif _is_list(value):
                raise ValueError(f"{name} takes one value here; to vary it, use oll.sweep")
            else:
                words.append(f"{flag}={self.text(value)}")
        return words

    def grid(self, settings: Mapping[str, Any]) -> Path:
        """Saves a sweep's keys as its file."""
        lines = []
        for name, value in settings.items():
            if name in ("algorithms", "workloads", "replays") and not _is_list(value):
                value = [value]
            if value is not None:
                lines.append(f"{name} = {self._toml(value)}\n")
        path = self.scratch / "sweep"
        path.write_text("".join(lines), encoding="utf-8")
        return path

    def _toml(self, value: Any) -> str:
        if isinstance(value, Mapping):
            if "file" in value and not is_path(value["file"]) and not _is_own(value["file"]):
                value = {**value, "file": self._saved(value["file"], f"keys{len(os.listdir(self.scratch))}", value)}
            return "{" + ", ".join(f"{self._toml(key)} = {self._toml(part)}" for key, part in value.items()) + "}"
        if _is_list(value):
            return "[" + ", ".join(map(self._toml, value)) + "]"
        is_bare = _is_switch(value) or isinstance(value, numbers.Real) and "/" not in str(value)
        return self.text(value) if is_bare else json.dumps(self.text(value), ensure_ascii=False)

    def _saved(self, data: Any, name: str, settings: Mapping[str, Any]) -> Path:
        return save_keys(data, self.scratch / name, settings.get("key"))


def one_algorithm(entry: Any) -> str:
    """For `OrderedList`, whose native part calls it."""
    if not isinstance(entry, (str, Mapping, Paced)):
        raise TypeError(f"a list's algorithm is a name or a table of a `name` and parameters, not {entry!r}")
    return Translator(Path()).variant(entry)
