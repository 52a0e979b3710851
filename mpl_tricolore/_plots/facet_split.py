"""Finds the data of each panel, in a table or a labeled array."""

import itertools
from collections.abc import Hashable, Mapping, Sequence, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._input.cells import Factor
from .._input.labeled import align
from .._input.labels import clean_label, factorize
from .._input.limits import MAX_GROUPS, check_limit, shown
from .._input.numbers import is_instance
from .._input.options import suggest
from .._input.positions import label_text
from .._input.tables import column, column_names, columns
from .._input.types import ColumnName, Keywords, Properties
from .._input.warning import warn
from .._math.types import Ints
from .rows import kwargs_for_rows, take

_Order = Sequence[Hashable] | None

_FEWER_PANELS = "Group the values first, or pick some with col_order= or row_order=."


@dataclass
class _FacetVariable:
    """The values that give the rows of panels, or their columns."""

    key: Factor  #: its code is -1 where there is no panel
    dim: Hashable  #: the dimension along which it runs; ``None`` in a table
    cells: Any  #: for a lazy table, the distinct values that the codes are for


class _FacetData:
    """Data, and the panel to which each row belongs.

    *wanted* maps ``"row"`` and ``"col"`` to a name and the order of its values. What
    belongs to no panel is dropped from `data`, so that the scale does not see it.
    """

    def __init__(
        self, data: Any, wanted: Mapping[str, tuple[ColumnName | None, _Order]]
    ) -> None:
        _check_names(wanted)
        argument, first = next((a, n) for a, (n, _) in wanted.items() if n is not None)
        if isinstance(data, Mapping) and not _is_xarray(data):
            data = _aligned(data, first, argument)
        self._given, self.data = data, data
        self._lazy = is_instance(data, "dask.dataframe", "DataFrame")
        self._sides = {
            argument: _read_variable(data, name, order, argument, lazy=self._lazy)
            for argument, (name, order) in wanted.items()
            if name is not None
        }
        counts = {a: len(side.key.labels) for a, side in self._sides.items()}
        self.shape = counts.get("row", 1), counts.get("col", 1)
        self.by = tuple(side.key.name for side in self._sides.values())
        what = f"panels by {' and '.join(map(repr, self.by))}"
        check_limit(self.shape[0] * self.shape[1], MAX_GROUPS, what, _FEWER_PANELS)
        self._panels = list(itertools.product(*map(range, counts.values())))
        self._kept: dict[Hashable, Ints] = {}
        self._count = len(next(iter(self._sides.values())).key.codes)
        self._drop_unused()

    @property
    def titles(self) -> list[list[str]]:
        """For each panel, "name = value" for its row and its column."""
        keys = [side.key for side in self._sides.values()]
        return [
            [
                f"{key.name} = {label_text(key.labels[code])}"
                for key, code in zip(keys, codes, strict=True)
            ]
            for codes in self._panels
        ]

    @property
    def rows(self) -> list[Ints]:
        """Each panel's rows, in a table that is in memory."""
        return [next(iter(self._places(codes).values())) for codes in self._panels]

    def pieces(self, data: Any) -> list[Any]:
        """Return each panel's part of *data*, which is laid out like `data`."""
        if self._lazy:
            return [self._filtered(data, codes) for codes in self._panels]
        if not _is_xarray(data):
            return [take(data, rows) for rows in self.rows]
        return [
            data.isel(
                {
                    dim: at[0] if dim in self.by and len(at) == 1 else at
                    for dim, at in self._places(codes).items()
                }
            )
            for codes in self._panels
        ]

    def narrow(self, kwargs: Keywords) -> Properties:
        """Drop the rows that `data` has lost from keywords with a value for each."""
        if None not in self._kept:
            return dict(kwargs)
        first = _first_column(self._given)
        pair = kwargs.get("fade")
        if isinstance(pair, tuple) and len(pair) == 2:
            amounts = self.narrow({"fade": pair[0]})["fade"]
            kwargs = {**kwargs, "fade": (amounts, pair[1])}
        matched = {
            name: align([first, value], ["data", name])[1]
            if np.shape(getattr(value, "index", ())) == (self._count,)
            else value
            for name, value in kwargs.items()
        }
        return kwargs_for_rows(matched, self._kept[None], self._count)

    def _places(self, codes: Sequence[int]) -> dict[Hashable, Ints]:
        chosen: dict[Hashable, Any] = {}
        for side, code in zip(self._sides.values(), codes, strict=True):
            chosen[side.dim] = chosen.get(side.dim, True) & (side.key.codes == code)
        return {dim: np.flatnonzero(mask) for dim, mask in chosen.items()}

    def _filtered(self, data: Any, codes: Sequence[int]) -> Any:
        for side, code in zip(self._sides.values(), codes, strict=True):
            cells = list(side.cells[side.key.codes == code])
            data = data[data[side.key.name].isin(cells)]
        return data

    def _drop_unused(self) -> None:
        used: dict[Hashable, Any] = {}
        for side in self._sides.values():
            shows = side.key.codes >= 0
            if not self._lazy:
                used[side.dim] = used.get(side.dim, True) & shows
            elif not shows.all():
                cells = list(side.cells[shows])
                self.data = self.data[self.data[side.key.name].isin(cells)]
        self._kept = {d: np.flatnonzero(m) for d, m in used.items() if not m.all()}
        if not self._kept:
            return
        if _is_xarray(self.data):
            self.data = self.data.isel(self._kept)
        else:
            self.data = take(self.data, self._kept[None])
        for side in self._sides.values():
            side.key = side.key._replace(codes=side.key.codes[used[side.dim]])


def _check_names(wanted: Mapping[str, tuple[ColumnName | None, _Order]]) -> None:
    names = [name for name, _ in wanted.values() if name is not None]
    if not names:
        raise TypeError("facet needs col= or row=: the column that gives the panels.")
    if len(names) == 2 and repr(names[0]) == repr(names[1]):
        raise ValueError(f"col and row are both {names[0]!r}; pass only one.")
    for argument, (name, order) in wanted.items():
        if order is not None and name is None:
            raise TypeError(f"{argument}_order is given without {argument}; pass both.")


def _is_xarray(data: object) -> bool:
    return is_instance(data, "xarray", "DataArray", "Dataset")


def _first_column(data: Any) -> Any:
    if is_instance(data, "pandas", "Series", "DataFrame"):
        return data.index.to_series()
    return data[column_names(data)[0]]


def _aligned(
    data: Mapping[Any, Any], name: ColumnName, argument: str
) -> dict[Any, Any]:
    """Put a dict's columns, which may each have an index, in the order of *name*."""
    column(data, name, argument)
    names = [name] + [
        other
        for other, values in data.items()
        if other != name and isinstance(values, Sized) and not isinstance(values, str)
    ]
    return dict(zip(names, columns(data, [("data", n) for n in names]), strict=True))


def _read_variable(
    data: Any, name: ColumnName, order: _Order, argument: str, *, lazy: bool
) -> _FacetVariable:
    dim = None
    if lazy or _is_xarray(data):
        known = list(data.columns if lazy else [*data.dims, *data.coords])
        known += list(getattr(data, "data_vars", ()))
        if not isinstance(name, Hashable) or name not in known:
            hint = suggest(name, known)
            raise ValueError(f"{argument}={shown(name)} is not in data. {hint}")
        values = data[name].drop_duplicates().compute() if lazy else data[name]
        if values.ndim != 1:
            raise ValueError(
                f"{argument}={name!r} runs along {values.ndim} dimensions; name one "
                "that runs along one."
            )
        dim = None if lazy else values.dims[0]
    else:
        table = data.to_frame() if is_instance(data, "pandas", "Series") else data
        values = column(table, name, argument)
    if order is None:  # before the labels are read one by one
        check_limit(
            len(factorize(values)[1]), MAX_GROUPS, f"panels by {name!r}", _FEWER_PANELS
        )
    key = Factor.ordered(name, values)
    if not key.labels:
        raise ValueError(f"{argument}={name!r} holds no values, so there is no panel.")
    if order is None:
        _warn_lost(data, key, argument)
    else:
        key = _select_values(key, order, f"{argument}_order")
    return _FacetVariable(key, dim, np.asarray(values, dtype=object) if lazy else None)


def _warn_lost(data: Any, key: Factor, argument: str) -> None:
    """Warn of rows without a panel, unless they are empty throughout."""
    lost = np.flatnonzero(key.codes < 0)
    if lost.size and not (
        _is_xarray(data) or is_instance(data, "dask.dataframe", "DataFrame")
    ):
        rest = take(data, lost)
        rest = rest.to_frame() if is_instance(rest, "pandas", "Series") else rest
        filled = np.zeros(len(lost), bool)
        for name in column_names(rest):
            cells = getattr(rest[name], "to_pylist", lambda n=name: rest[n])()
            filled |= [clean_label(cell) is not None for cell in cells]
        lost = lost[filled]
    if lost.size:
        warn(
            f"{argument}={key.name!r} is empty in some rows, first in row {lost[0]}. "
            "They belong to no panel, and are left out; fill them in, or drop them."
        )


def _select_values(key: Factor, order: Sequence[Hashable], argument: str) -> Factor:
    """Keep the values in *order*, which may be written as the titles show them."""
    listed = [order] if isinstance(order, str) or not np.iterable(order) else order
    texts = [label_text(label) for label in key.labels]
    places = []
    for value in listed:
        if clean_label(value) in key.labels:
            places.append(key.labels.index(clean_label(value)))
        elif label_text(value) in texts:
            places.append(texts.index(label_text(value)))
        else:
            raise ValueError(
                f"{argument} lists {shown(value)}, which is not in {key.name!r}. "
                + suggest(value, key.labels)
            )
    if not places or len(set(places)) < len(places):
        raise ValueError(f"{argument}={shown(order)} must list values, each once.")
    moves = np.full(len(key.labels) + 1, -1)
    moves[places] = np.arange(len(places))
    return Factor(key.name, moves[key.codes], [key.labels[i] for i in places])
