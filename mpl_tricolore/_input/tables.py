"""Columns of a pandas or polars data frame, an xarray Dataset or a dict."""

from collections.abc import Hashable, Mapping, Sequence, Sized
from typing import Any, TypeGuard

import numpy as np

from .labeled import align
from .labels import clean_label
from .limits import shown
from .missing import fill_values
from .numbers import is_instance
from .options import suggest


def is_table(data: object) -> TypeGuard[Any]:
    """Test for anything that holds named columns."""
    return (
        isinstance(data, Mapping)
        or is_instance(data, "pandas", "DataFrame")
        or is_instance(data, "polars", "DataFrame")
        or is_instance(data, "pyarrow", "Table")
        or (isinstance(data, np.ndarray) and data.dtype.names is not None)
    )


def column_names(data: object) -> list[Any]:
    """List a table's columns."""
    if not is_table(data):
        raise TypeError(
            f"data is a {type(data).__name__}; pass a pandas or polars DataFrame, or "
            "a dict of columns."
        )
    if isinstance(data, np.ndarray):
        return list(data.dtype.names or ())
    if isinstance(data, Mapping):
        return list(data)
    if is_instance(data, "pyarrow", "Table"):
        return list(data.column_names)
    return list(data.columns)


def head(values: Any, rows: int) -> Any:
    """Return the first rows of a column, by position."""
    return getattr(values, "iloc", values)[:rows]


def level_names(data: object) -> list[Any]:
    """List what also serves as a column: named levels of an index, or coordinates."""
    if is_instance(data, "pandas", "DataFrame"):
        return [name for name in data.index.names if name is not None]
    return list(data.coords) if is_instance(data, "xarray", "Dataset") else []


def column(data: object, name: object, argument: str) -> Any:
    """Return the column, or the level of a pandas index, that *argument* names."""
    names, levels = column_names(data), level_names(data)
    if not isinstance(name, Hashable):
        raise TypeError(
            f"{argument} is a {type(name).__name__}; pass the name of a column of data."
        )
    if name not in names and name not in levels:
        # Files often have spaces around their headings.
        padded = [n for n in names if isinstance(n, str) and clean_label(n) == name]
        name = padded[0] if len(padded) == 1 and name is not None else name
    if names.count(name) > 1:
        raise ValueError(
            f"{argument}={name!r} names several columns of data; rename all but one."
        )
    if (
        name not in names
        and name in levels
        and is_instance(data, "pandas", "DataFrame")
    ):
        return data.index.get_level_values(name).to_series(index=data.index)
    if (name in names or name in levels) and is_table(data):
        return data[name] if name in levels else _with_fills_of(data, data[name])
    hint = suggest(name, names + levels)
    if len(names) == 1 and any(mark in str(names[0]) for mark in ";,\t"):
        hint = (
            f"Its only column is {shown(names[0])}: read the file with the right "
            "separator, such as sep=';'."
        )
    elif 2 * sum(str(n).startswith("Unnamed: ") for n in names) >= max(len(names), 1):
        hint += (
            " If the file has lines above its headings, pass over them with skiprows=."
        )
    raise ValueError(f"{argument}={shown(name)} is not a column of data. {hint}")


def _with_fills_of(data: object, values: Any) -> Any:
    """Hand a Dataset's fill values down to a variable, as pandas does by itself."""
    fills = fill_values(data) if is_instance(data, "xarray", "Dataset") else ()
    return values.assign_attrs(nodata=fill_values(values, fills)) if fills else values


def columns(data: object, wanted: Sequence[tuple[str, object]]) -> list[Any]:
    """Return equally long columns for ``(argument, name)`` pairs, matched by label."""
    names = [f"column {name!r}" for _, name in wanted]
    found = align([column(data, name, argument) for argument, name in wanted], names)
    lengths = [len(values) if isinstance(values, Sized) else None for values in found]
    if None in lengths or len(set(lengths)) > 1:
        sizes = ", ".join(f"{n}: {k}" for n, k in zip(names, lengths, strict=True))
        raise ValueError(f"data has columns of unequal lengths ({sizes}); match them.")
    return found
