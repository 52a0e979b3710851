"""Columns of a pandas or polars data frame, an xarray Dataset or a dict."""

import unicodedata
import warnings
from collections.abc import Hashable, Mapping, Sequence, Sized
from typing import Any

import numpy as np

from .._math.types import Ints
from .labeled import align
from .numbers import is_instance, is_missing
from .options import nearest


def is_table(data: object) -> bool:
    """Test for anything that holds named columns."""
    return (
        isinstance(data, Mapping)
        or is_instance(data, "pandas", "DataFrame")
        or is_instance(data, "polars", "DataFrame")
        or is_instance(data, "pyarrow", "Table")
        or (isinstance(data, np.ndarray) and data.dtype.names is not None)
    )


def column_names(data: Any) -> list[Any]:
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


def column(data: Any, name: Any, argument: str) -> Any:
    """Return the column, or the level of a pandas index, that *argument* names."""
    names = column_names(data)
    if not isinstance(name, Hashable):
        raise TypeError(
            f"{argument} is a {type(name).__name__}; pass the name of a column of data."
        )
    if names.count(name) == 1:
        return data[name]
    if name in names:
        raise ValueError(
            f"{argument}={name!r} names several columns of data; rename all but one."
        )
    if is_instance(data, "pandas", "DataFrame"):
        levels = [level for level in data.index.names if level is not None]
        if name in levels:
            return data.index.get_level_values(name).to_series(index=data.index)
        names += levels
    elif is_instance(data, "xarray", "Dataset") and name in data.coords:
        return data[name]
    hint = nearest(name, names)
    if len(names) == 1 and any(mark in str(names[0]) for mark in ";,\t"):
        hint = (
            f"Its only column is {names[0]!r}: read the file with the right "
            "separator, such as sep=';'."
        )
    raise ValueError(f"{argument}={name!r} is not a column of data. {hint}")


def columns(data: Any, wanted: Sequence[tuple[str, Any]]) -> list[Any]:
    """Return equally long columns for ``(argument, name)`` pairs, matched by label."""
    names = [f"column {name!r}" for _, name in wanted]
    found = align([column(data, name, argument) for argument, name in wanted], names)
    lengths = [len(values) if isinstance(values, Sized) else None for values in found]
    if None in lengths or len(set(lengths)) > 1:
        sizes = ", ".join(f"{n}: {k}" for n, k in zip(names, lengths, strict=True))
        raise ValueError(f"data has columns of unequal lengths ({sizes}); match them.")
    return found


def factorize(values: Any) -> tuple[Ints, list[Any]]:
    """Return each row's code, and the distinct labels that the codes point to.

    Labels come in a categorical's order, or else as they first appear. Spaces
    around text are dropped. Missing and blank labels get the code -1.
    """
    cells = _to_list(values)
    cleaned = {cell: clean_label(cell) for cell in dict.fromkeys(cells)}
    present = dict.fromkeys(label for label in cleaned.values() if label is not None)
    declared = [
        label for label in map(clean_label, _categories(values)) if label in present
    ]
    labels = list(dict.fromkeys([*declared, *present]))
    code_of_label = {label: code for code, label in enumerate(labels)}
    code_of_cell = {c: code_of_label.get(label, -1) for c, label in cleaned.items()}
    codes = np.fromiter(map(code_of_cell.__getitem__, cells), np.intp, len(cells))
    return codes, labels


def notice_spellings(labels: Sequence[Any], name: Any) -> None:
    """Warn of labels that differ only in case, encoding or a final stop."""
    seen: dict[str, str] = {}
    for label in labels:
        # Short codes, such as Co and CO, often differ by case alone.
        if isinstance(label, str) and len(label) > 2:
            plain = unicodedata.normalize("NFKC", label).casefold().rstrip(".,;:")
            twin = seen.setdefault(" ".join(plain.split()), label)
            if twin != label:
                warnings.warn(
                    f"column {name!r} holds both {twin!a} and {label!a}, which count "
                    "as different. If they are the same, spell them alike.",
                    stacklevel=2,
                )
                return


def is_categorical(values: Any) -> bool:
    """Test whether a column declares the order of its labels."""
    return bool(_categories(values))


def _to_list(values: Any) -> list[Any]:
    if is_instance(values, "xarray", "DataArray"):
        values = values.values
    if isinstance(values, np.ndarray) and values.dtype.kind == "M":
        values = values.astype("datetime64[us]")  # finer units list as integers
    for method in ("to_list", "tolist", "to_pylist"):
        if hasattr(values, method):
            return list(getattr(values, method)())
    return list(values)


def clean_label(label: Any) -> Any:
    """Strip text, and return ``None`` for a missing or blank label."""
    if isinstance(label, str):
        return label.strip() or None
    return None if is_missing(label) else label


def _categories(values: Any) -> list[Any]:
    categories = getattr(getattr(values, "dtype", None), "categories", None)
    return _to_list(categories) if hasattr(categories, "to_list") else []
