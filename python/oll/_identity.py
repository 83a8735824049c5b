"""A digest of a user's class, so that a sweep does not take the runs of its earlier code for its own."""

import dis
import hashlib
import importlib.util
import inspect
import io
import pickle
import sys
import sysconfig
import types
from collections.abc import Iterator

# The values of these cannot change, so they are part of the code. A list or a dict may be state, such as a cache.
_CONSTANTS = (bool, int, float, complex, str, bytes, type(None))
_DEFINITIONS = (type, types.FunctionType, types.BuiltinFunctionType, types.ModuleType, property)
_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_PICKLE_PROTOCOL = 4


class Identity:
    """It covers the class, its bases, the functions and constants that they name, and an object's attributes.

    Installed packages are taken as unchanged. Anything else that the class reaches is named in `uncovered`.
    The `digest` is None if Python cannot get the source.
    """

    def __init__(self, given: object) -> None:
        self.uncovered: list[str] = []
        self.digest: str | None = None
        self._seen: set[int] = set()
        stated = getattr(given, "identity", None)
        try:
            parts = [*self._of_code(given, stated), *self._of_attributes(given)]
        except (OSError, TypeError, AttributeError, SyntaxError, ValueError, pickle.PicklingError):
            return
        if isinstance(stated, str):
            self.uncovered.clear()
        self.digest = hashlib.sha256("\0".join(parts).encode(errors="replace")).hexdigest()[:16]

    def _miss(self, name: str) -> None:
        if name and f"`{name}`" not in self.uncovered:
            self.uncovered.append(f"`{name}`")

    def _of_code(self, given: object, stated: object) -> Iterator[str]:
        kind = given if isinstance(given, type) else type(given)
        yield stated if isinstance(stated, str) else inspect.getsource(kind)
        yield repr(dict(getattr(given, "parameters", {})))
        if not isinstance(stated, str):
            self._seen = {id(kind)}
            yield from self._of_class(kind)

    def _of_attributes(self, given: object) -> Iterator[str]:
        for name, value in [] if isinstance(given, type) else sorted(vars(given).items()):
            self._seen = set()
            yield name
            yield from self._of(value, name) if callable(value) else [self._pickled(value)]

    def _pickled(self, value: object) -> str:
        """A pickle has only the names of classes and functions, and not their code."""
        miss = self._miss

        class Noting(pickle.Pickler):
            def persistent_id(self, part: object) -> None:
                if isinstance(part, (type, types.FunctionType)) and not _is_installed(part):
                    miss(part.__qualname__)

        Noting(io.BytesIO(), _PICKLE_PROTOCOL).dump(value)
        return pickle.dumps(value, _PICKLE_PROTOCOL).hex()

    def _of(self, value: object, name: str) -> Iterator[str]:
        """`name` is what a warning would call it. It is empty for what cannot matter."""
        if isinstance(value, _CONSTANTS):
            yield repr(value)
        elif isinstance(value, (tuple, frozenset)):
            items = ["\0".join(self._of(item, name)) for item in value]
            yield from items if isinstance(value, tuple) else sorted(items)
        elif isinstance(value, types.CodeType):
            yield value.co_code.hex()
            yield from self._of((value.co_names, value.co_consts), "")
        elif not isinstance(value, _DEFINITIONS) and not hasattr(value, "__wrapped__"):
            self._miss(name)
        elif id(value) not in self._seen:
            self._seen.add(id(value))
            yield from self._of_definition(value, name)

    def _of_definition(self, value: object, name: str) -> Iterator[str]:
        if hasattr(value, "__wrapped__") or isinstance(value, property):
            yield from self._of(value.fget if isinstance(value, property) else value.__wrapped__, name)
        if _is_installed(value):
            return
        if isinstance(value, types.FunctionType):
            yield from self._of_function(value)
        elif isinstance(value, type):
            yield inspect.getsource(value)
            yield from self._of_class(value)
        elif isinstance(value, types.ModuleType):
            yield from self._of_module(value)

    def _of_function(self, function: types.FunctionType) -> Iterator[str]:
        code = function.__code__
        steps = [step for inner in _codes(code) for step in dis.get_instructions(inner)]
        loaded = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
        yield from self._of(code, "")
        yield from self._of(function.__defaults__, f"a default of {function.__qualname__}")
        for name in (name for inner in _codes(code) for name in inner.co_names):
            yield from self._of(function.__globals__.get(name), name if name in loaded else "")
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            yield from self._of(cell.cell_contents, name)
        for name, default in (function.__kwdefaults__ or {}).items():
            yield from self._of(default, name)
        self._miss_imports(code)

    def _of_class(self, kind: type) -> Iterator[str]:
        yield from self._of(kind.__bases__, "")
        for name, member in vars(kind).items():
            # Python keeps its own books in these, and the parameters are covered apart.
            is_harmless = name.startswith(("__", "_abc_")) or name == "parameters"
            if name not in ("__firstlineno__", "__module__"):
                yield from self._of(member, "" if is_harmless else f"{kind.__name__}.{name}")

    def _of_module(self, module: types.ModuleType) -> Iterator[str]:
        """Only its text is covered: not what it imports, nor what was put into it since."""
        if not getattr(module, "__file__", None):
            return self._miss("" if module.__name__ in sys.builtin_module_names else module.__name__)
        source = inspect.getsource(module)
        yield source
        self._miss_imports(compile(source, module.__name__, "exec"))
        for name, value in vars(module).items():
            if not name.startswith("__") and not isinstance(value, (*_CONSTANTS, *_DEFINITIONS, tuple, frozenset)):
                self._miss(f"{module.__name__}.{name}")

    def _miss_imports(self, code: types.CodeType) -> None:
        for step in (step for inner in _codes(code) for step in dis.get_instructions(inner)):
            if step.opname == "IMPORT_NAME" and not _is_installed_name(step.argval):
                self._miss(step.argval or "a relative import")


def _is_installed(value: object) -> bool:
    module = inspect.getmodule(value)
    name = getattr(module, "__name__", "")
    file = getattr(module, "__file__", None)
    return name.partition(".")[0] in ("oll", "builtins") or file is not None and file.startswith(_INSTALLED)


def _is_installed_name(name: str) -> bool:
    package = name.partition(".")[0]
    if package in sys.stdlib_module_names or package == "oll":
        return True
    found = importlib.util.find_spec(package) if package not in ("", "__main__") else None
    return found is not None and (found.origin or "").startswith(_INSTALLED)


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    """With those that are nested in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)
