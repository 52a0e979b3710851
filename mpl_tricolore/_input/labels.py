"""Turns a column of labels into codes, without a Python step for each row."""

import sys
import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._math.types import Array, Ints
from .missing import is_missing
from .numbers import is_instance
from .types import Column
from .warning import warn

#: Each row's code, and the cells that they point to, in order of first appearance.
_Encoded = tuple[Ints, list[Any]]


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
    if is_instance(values, "xarray", "DataArray"):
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
