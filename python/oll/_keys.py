"""Keys held in memory, saved as Parquet so that they are read as a file of them would be."""

from collections.abc import Mapping
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from ._warning import warn

# Types of polars that must go item by item. It would hand over an object as its address in memory.
_NOT_IN_ARROW = ("Object", "Int128", "UInt128")


def _names(key: Any) -> set[str]:
    return set(",".join(map(str, key if isinstance(key, (list, tuple)) else [key])).split(","))


def _with_whole_times(values: Any) -> Any:
    """Arrow takes a list's type from its first date, and has few of NumPy's units."""
    if getattr(getattr(values, "dtype", None), "kind", None) == "M" and not hasattr(values, "iloc"):
        unit = str(values.dtype).removeprefix("datetime64")
        return values if unit in ("[D]", "[s]", "[ms]", "[us]", "[ns]") else values.astype("datetime64[s]")
    if not isinstance(values, (list, tuple)) and str(getattr(values, "dtype", "")) != "object":
        return values
    kinds = {type(value) for value in values}
    if date not in kinds or not any(issubclass(kind, datetime) for kind in kinds):
        return values
    return [datetime.combine(value, time()) if type(value) is date else value for value in values]


def _columns(data: Any, key: Any) -> list[tuple[str, Any]]:
    """Names and values. Two columns may have one name, which is for the reader to judge."""
    import pyarrow

    if hasattr(data, "collect") and hasattr(data, "collect_schema"):
        data = data.collect()
    if isinstance(data, Mapping) or hasattr(data, "iloc") and hasattr(data, "columns"):
        return [(str(name), values) for name, values in data.items()]
    if hasattr(data, "get_columns") and hasattr(data, "to_arrow"):
        return [(values.name, values) for values in data.get_columns()]
    if hasattr(data, "__arrow_c_stream__") and hasattr(data, "columns"):
        table = pyarrow.table(data)
        return list(zip(table.column_names, table.columns, strict=True))
    if getattr(data, "ndim", 1) != 1:
        raise ValueError("an array of keys has one dimension; for several columns, pass a dict of them")
    name = getattr(data, "name", None)
    name = str(name) if name is not None and str(name) in _names(key) else "key"
    return [(name, data if hasattr(data, "dtype") or hasattr(data, "type") else list(data))]


def _array(values: Any, may_be_key: bool) -> Any:
    """What Arrow cannot hold goes as text, if it is numbers, which keep their digits, or if its order is not needed."""
    import pyarrow

    if isinstance(values, (pyarrow.Array, pyarrow.ChunkedArray)):
        return values
    if hasattr(values, "to_arrow") and hasattr(values, "dtype"):
        if str(values.dtype) not in _NOT_IN_ARROW:
            return values.to_arrow()
        values = values.to_list()
    try:
        return pyarrow.array(_with_whole_times(values), from_pandas=True)
    except (OverflowError, TypeError, pyarrow.ArrowException):
        if may_be_key and not all(value is None or isinstance(value, (int, float)) for value in values):
            raise
        return pyarrow.array([None if value is None else str(value) for value in values])


def _rises(values: Any) -> bool:
    import pyarrow

    try:
        return bool(values == values.sort())
    except pyarrow.ArrowNotImplementedError:
        return False


def _column(name: str, values: Any, may_be_key: bool) -> Any:
    """A column with its categories as their values. Parquet cannot hold every kind of them."""
    import pyarrow

    try:
        column = _array(values, may_be_key)
    except (TypeError, pyarrow.ArrowException) as error:
        raise ValueError(f"cannot take column `{name}` as values of one type: {error}") from error
    if not pyarrow.types.is_dictionary(column.type):
        return column
    kind = pyarrow.large_string() if column.type.value_type == pyarrow.string_view() else column.type.value_type
    chunks = [(chunk.dictionary.cast(kind), chunk.indices) for chunk in getattr(column, "chunks", [column])]
    if column.type.ordered and may_be_key and not all(_rises(categories) for categories, _ in chunks):
        warn(f"column `{name}` is read by its values, not in its categories' order; for that, pass its codes")
    return pyarrow.chunked_array([categories.take(codes) for categories, codes in chunks], kind)


def save_keys(data: Any, path: Path, key: Any) -> Path:
    import pyarrow.parquet

    if hasattr(data, "read") and hasattr(data, "closed"):
        # An open file is read as its path would be, from where it stands.
        content = data.read()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path
    try:
        columns = _columns(data, key)
        names = [name for name, _ in columns]
        named = _names(key)
        may_be_keys = named if key is not None and named <= set(names) else set(names)
        table = pyarrow.table([_column(name, values, name in may_be_keys) for name, values in columns], names=names)
        if key is None and any(pyarrow.types.is_nested(field.type) for field in table.schema):
            raise ValueError("a key is one value; for several columns, pass a dict of them, and their names as `key`")
        pyarrow.parquet.write_table(table, path)
    except (TypeError, pyarrow.ArrowException) as error:
        raise ValueError(f"cannot take the data as columns: {error}") from error
    return path
