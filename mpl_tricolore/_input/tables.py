"""The columns of any kind of table, and the labels in them."""

import sys
import unicodedata
from collections.abc import Hashable, Mapping, Sequence, Sized
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from .._errors import shown, suggest, warn
from .._math.types import Array, Ints
from .arrays import align
from .checks import is_data_array, is_instance
from .missing import inherit_fills, is_missing
from .periods import order_labels
from .types import Column, ColumnName, Table

#: Each row's code, and the cells that they point to, in order of first appearance.
_Encoded = tuple[Ints, list[Any]]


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


def names_column(data: object, value: object) -> bool:
    """Tell the name of a column from values. Any text counts, even if misspelled."""
    if isinstance(value, str):
        return True
    return value is not None and is_table(data) and has_column(data, value)


def has_column(data: object, name: object) -> bool:
    """Test whether an argument of any type is a heading of a table, or a level."""
    known = [*column_names(data), *level_names(data)]
    return isinstance(name, Hashable) and find_heading(name, known) in known


def find_heading(name: Hashable, headings: Sequence[Hashable]) -> Hashable:
    """Spell *name* as the *headings* do, which in files often have spaces around."""
    if name is None or name in headings:
        return name
    padded = [n for n in headings if isinstance(n, str) and clean_label(n) == name]
    return padded[0] if len(padded) == 1 else name


def column(data: object, name: object, argument: str) -> Any:
    """Return the column, or the level of a pandas index, that *argument* names."""
    names, levels = column_names(data), level_names(data)
    if not isinstance(name, Hashable):
        raise TypeError(
            f"{argument} is a {type(name).__name__}; pass the name of a column of data."
        )
    if name not in levels:
        name = find_heading(name, names)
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
        return data[name] if name in levels else inherit_fills(data, data[name])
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


def columns(data: object, wanted: Sequence[tuple[str, object]]) -> list[Any]:
    """Return equally long columns for ``(argument, name)`` pairs, matched by label."""
    names = [f"column {name!r}" for _, name in wanted]
    found = align([column(data, name, argument) for argument, name in wanted], names)
    lengths = [len(values) if isinstance(values, Sized) else None for values in found]
    if None in lengths or len(set(lengths)) > 1:
        sizes = ", ".join(f"{n}: {k}" for n, k in zip(names, lengths, strict=True))
        raise ValueError(f"data has columns of unequal lengths ({sizes}); match them.")
    return found


def take(values: Any, rows: Ints | slice) -> Any:
    """Select rows by position from a column or a table, whatever its library."""
    if isinstance(rows, slice):
        return values
    if hasattr(values, "iloc"):
        return values.iloc[rows]
    if isinstance(values, Mapping):
        return {name: take(column, rows) for name, column in values.items()}
    if isinstance(values, list | tuple | range):
        return [values[row] for row in rows]
    if type(values).__module__.startswith("pyarrow"):
        return values.take(rows)
    return values[rows]


def take_columns(
    table: Table, first: ColumnName, rows: Ints
) -> dict[ColumnName, Column]:
    """Take *rows*, in the order of the column *first*, from every column."""
    taken = {}
    for name in column_names(table):
        try:
            taken[name] = take(columns(table, [("x", first), ("data", name)])[1], rows)
        except ValueError:  # not a column like the others
            continue
    return taken


def factorize(values: Column) -> tuple[Ints, list[Any]]:
    """Return each row's code, and the distinct labels that the codes point to.

    Labels come in a categorical's order, or else as they first appear. Spaces
    around text are dropped. Missing and blank labels get the code -1.
    """
    codes, cells = _encode(values)
    cleaned = [clean_label(cell) for cell in cells]
    present = dict.fromkeys(label for label in cleaned if label is not None)
    declared = [x for x in map(clean_label, _categories(values)) if x in present]
    places = {label: i for i, label in enumerate(dict.fromkeys([*declared, *present]))}
    moves = [places.get(label, -1) for label in cleaned]
    if moves != list(range(len(moves))):
        codes = np.array([*moves, -1], dtype=np.intp)[codes]
    return codes.astype(np.intp, copy=False), list(places)


def clean_label(label: object) -> Any:
    """Strip text, and return ``None`` for a missing or blank label."""
    if isinstance(label, str):
        return label.strip().strip("\ufeff\u200b") or None
    return None if is_missing(label) else label


def is_categorical(values: Column) -> bool:
    """Test whether a column declares the order of its labels."""
    return bool(_categories(values))


def warn_spellings(labels: Sequence[Hashable], name: object) -> bool:
    """Warn of labels that differ only in case, encoding or a final stop, if any do."""
    seen: dict[str, str] = {}
    for label in labels:
        # Short codes, such as Co and CO, often differ by case alone.
        if isinstance(label, str) and len(label) > 2:
            plain = unicodedata.normalize("NFKC", label).casefold().rstrip(".,;:")
            twin = seen.setdefault(" ".join(plain.split()), label)
            if twin != label:
                warn(
                    f"column {name!r} holds both {twin!a} and {label!a}, which count "
                    "as different. If they are the same, spell them alike."
                )
                return True
    return False


def _encode(values: object) -> _Encoded:
    """Factorize with the column's own library where it can, which is fastest."""
    if is_data_array(values):
        values = values.values
    if is_instance(values, "pandas", "Series", "Index", "Categorical"):
        codes, distinct = values.factorize()
        return codes, _to_list(distinct)
    if is_instance(values, "polars", "Series"):
        return _encode_polars(values)
    if is_instance(values, "pyarrow", "Array", "ChunkedArray"):
        return _encode_arrow(values)
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind != "O":
        codes, first = _encode_array(values)
        return codes, _to_list(values[first])
    cells = _to_list(values)
    places = {cell: i for i, cell in enumerate(dict.fromkeys(cells))}
    return np.fromiter(map(places.__getitem__, cells), np.intp, len(cells)), [*places]


def _encode_polars(values: Any) -> _Encoded:
    polars = sys.modules["polars"]
    if values.dtype.is_nested() or values.dtype == polars.Object:
        return _encode(values.to_list())
    distinct = values.unique(maintain_order=True).drop_nulls()
    if values.dtype == polars.String:
        codes = values.cast(polars.Enum(distinct)).to_physical().cast(polars.Int64)
    else:
        places = np.arange(len(distinct))
        codes = values.to_physical().replace_strict(
            distinct.to_physical(), places, default=None, return_dtype=polars.Int64
        )
    return codes.fill_null(-1).to_numpy(writable=True), distinct.to_list()


def _encode_arrow(values: Any) -> _Encoded:
    if sys.modules["pyarrow"].types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if hasattr(values, "combine_chunks"):
        values = values.combine_chunks()
    try:
        encoded = values.dictionary_encode()
    except NotImplementedError:
        return _encode(values.to_pylist())
    codes = encoded.indices.fill_null(-1).to_numpy().astype(np.intp)
    return codes, encoded.dictionary.to_pylist()


def _encode_array(values: Array) -> tuple[Ints, Ints]:
    """Return the codes, and the row in which each first appears."""
    codes, count = _number_values(values)
    first = np.full(count, len(codes))
    # Labels nearly always all turn up early, so look further only for those left.
    used = np.count_nonzero(np.bincount(codes, minlength=count))
    for stop in (10_000, len(codes)):
        np.minimum.at(first, codes[:stop], np.arange(len(codes[:stop])))
        if np.count_nonzero(first < len(codes)) == used:
            break
    order = np.argsort(first)
    return np.argsort(order)[codes], first[order[:used]]


def _number_values(values: Array) -> tuple[Ints, int]:
    """Give equal values equal numbers, all below the count that is returned."""
    if values.dtype.kind in "biu" and values.size:
        low, high = int(values.min()), int(values.max())
        if high - low < max(values.size, 256) and high < 2**62:
            return np.subtract(
                values, low, dtype=np.intp, casting="unsafe"
            ), high - low + 1
    # Looking rows up among a sample's values is much quicker than sorting them.
    known = np.unique(values[:: values.size // 5_000 | 1])
    codes = np.searchsorted(known, values).clip(max=len(known) - 1)
    missed = np.flatnonzero(known[codes] != values)
    others, codes[missed] = np.unique(values[missed], return_inverse=True)
    codes[missed] += len(known)
    return codes, len(known) + len(others)


def _to_list(values: Any) -> list[Any]:
    if isinstance(values, np.ndarray) and values.dtype.kind in "mM":
        unit = np.datetime_data(values.dtype)[0]
        if values.dtype.kind == "M" or unit in ("ns", "ps", "fs", "as"):
            # Finer units than these list as integers.
            values = values.astype(f"{values.dtype.kind}8[us]")
    for method in ("tolist", "to_list", "to_pylist"):
        if hasattr(values, method):
            return list(getattr(values, method)())
    return list(values)


def _categories(values: object) -> list[Any]:
    categories = getattr(getattr(values, "dtype", None), "categories", None)
    return _to_list(categories) if hasattr(categories, "to_list") else []


class Factor(NamedTuple):
    """A column of labels, as a code for each row."""

    name: ColumnName
    codes: Ints  #: -1 where it is missing
    labels: list[Any]

    @classmethod
    def read(cls, name: ColumnName, values: Column) -> "Factor":
        """Factorize a column."""
        codes, labels = factorize(values)
        warn_spellings(labels, name)
        return cls(name, codes, labels)

    @classmethod
    def ordered(cls, name: ColumnName, values: Column) -> "Factor":
        """Factorize a column, sorting numbers, ranges and times but no other text."""
        _, codes, labels = cls.read(name, values)
        arranged = None if _has_declared_order(values, labels) else order_labels(labels)
        if arranged is None:
            return cls(name, codes, labels)
        ranks = np.append(np.argsort(arranged.order), -1).astype(int)
        return cls(name, ranks[codes], [labels[i] for i in arranged.order])


def _has_declared_order(values: Column, labels: list[Any]) -> bool:
    """Test for a categorical whose order is more than pandas' alphabetical default."""
    if not is_categorical(values):
        return False
    unordered = getattr(getattr(values, "dtype", None), "ordered", None) is False
    texts = all(isinstance(label, str) for label in labels)
    return not (unordered and texts and labels == sorted(labels))
