"""A digest of a user's class, so that a sweep does not take the runs of its earlier code for its own."""

import hashlib
import inspect
import pickle
import sysconfig
import types
from collections.abc import Iterator

# The values of these cannot change, so they are part of the code. A list or a dict is state, such as a cache.
_CONSTANTS = (bool, int, float, complex, str, bytes, type(None))
_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def identity(given: object) -> str | None:
    """It covers the class, its bases, the functions and constants that they name, and an object's attributes.

    None if Python cannot get the source.
    """
    kind = given if isinstance(given, type) else type(given)
    try:
        parts = [inspect.getsource(kind), repr(dict(getattr(given, "parameters", {})))]
        parts += _parts_of_class(kind, {id(kind)})
        for name, value in sorted(vars(given).items()) if given is not kind else []:
            parts += [name, *(_parts(value, set()) if callable(value) else [pickle.dumps(value, protocol=4).hex()])]
    except (OSError, TypeError, AttributeError, SyntaxError, pickle.PicklingError):
        return None
    return hashlib.sha256("\0".join(parts).encode(errors="replace")).hexdigest()[:16]


def _is_installed(value: object) -> bool:
    module = inspect.getmodule(value)
    name = getattr(module, "__name__", "")
    file = getattr(module, "__file__", None)
    return name.partition(".")[0] in ("oll", "builtins") or file is not None and file.startswith(_INSTALLED)


def _parts(value: object, seen: set[int]) -> Iterator[str]:
    if isinstance(value, _CONSTANTS):
        yield repr(value)
    elif isinstance(value, (tuple, frozenset)):
        items = ["\0".join(_parts(item, seen)) for item in value]
        yield from items if isinstance(value, tuple) else sorted(items)
    elif isinstance(value, types.CodeType):
        yield value.co_code.hex()
        yield from _parts((value.co_names, value.co_consts), seen)
    elif id(value) not in seen:
        seen.add(id(value))
        yield from _parts_of_definition(value, seen)


def _parts_of_definition(value: object, seen: set[int]) -> Iterator[str]:
    if hasattr(value, "__wrapped__") or isinstance(value, property):
        yield from _parts(value.fget if isinstance(value, property) else value.__wrapped__, seen)
    if _is_installed(value):
        return
    if isinstance(value, types.FunctionType):
        named = [value.__globals__.get(name) for name in _names(value.__code__)]
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        yield from _parts((value.__code__, value.__defaults__, *named, *enclosed), seen)
    elif isinstance(value, type):
        yield inspect.getsource(value)
        yield from _parts_of_class(value, seen)
    elif isinstance(value, types.ModuleType) and getattr(value, "__file__", None):
        yield inspect.getsource(value)


def _parts_of_class(kind: type, seen: set[int]) -> Iterator[str]:
    members = [member for name, member in vars(kind).items() if name not in ("__firstlineno__", "__module__")]
    yield from _parts((*kind.__bases__, *members), seen)


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)
