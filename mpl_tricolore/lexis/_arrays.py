"""Puts an array or a DataArray, which has a Lexis grid's shape already, in order."""

import math
from collections.abc import Hashable, Sequence, Sized
from typing import Any

import numpy as np

from .._errors import shown, suggest
from .._input.arrays import align, read_amounts
from .._input.bands import coordinate_names
from .._input.checks import MAX_AMOUNTS, check_limit, is_data_array, refuse_keywords
from .._input.missing import warn_blank_terms
from .._input.parts import Whole
from .._input.table_parts import is_constant
from .._input.tables import Factor
from .._input.totals import sample_rows, warn_total_group
from .._math.types import Floats
from ._grid import LexisArguments, LexisGrid, Selection, is_among
from ._layout import Coordinate, Layout, Rows, check_size, lay_out


def from_arrays(panels: list[Any], arguments: LexisArguments) -> LexisGrid:
    """Put each panel's array into the cells that its labels name."""
    if arguments.parts is not None:
        remedy = "an array has no columns, so pick or add up its groups with groups="
        refuse_keywords({"parts": arguments.parts}, {"parts": remedy})
    period, age, names = arguments.period, arguments.age, arguments.group
    titles = None
    if is_data_array(panels[0]):
        panels = [_transposed(panel, arguments) for panel in panels]
        titles, period, age = (period, age), panels[0][period], panels[0][age]
        if names is not None:
            names = list(coordinate_names(panels[0][names]))
    periods = _read_factor(titles[0] if titles else "period", period, "period")
    ages = _read_factor(titles[1] if titles else "age", age, "age")
    check_size(len(panels), ages, periods)

    size = sum(math.prod(getattr(panel, "shape", ())) for panel in panels)
    check_limit(size, MAX_AMOUNTS, "values", "Select or add up some of them first.")
    amounts = np.stack([read_amounts(p, "data", arguments.nodata) for p in panels])
    if arguments.single and amounts.ndim == 3:
        amounts = amounts[..., None]
        if names is None or isinstance(names, str):
            names = [names or getattr(panels[0], "name", None) or ""]
    named = names is not None
    names = _group_names(
        names, amounts.shape[1:], (len(ages.codes), len(periods.codes))
    )
    now, then = arguments.totals(names)
    selection = Selection.of(names, arguments, (now, then))
    cube = _Cube(panels, arguments, amounts.shape[:3])
    layout = cube.lay_out(amounts, ages, periods)
    selection.shape(layout)
    warn_total_group(amounts, names, selection.grouping.kept)

    whole, before, fade, weights = Whole(), None, None, None
    name = getattr(panels[0], "name", None) or "data"
    if arguments.ternary and amounts.size:
        rows = amounts.reshape(-1, len(names))
        units = getattr(panels[0], "attrs", {}).get("units")
        whole = selection.whole(rows[sample_rows(len(rows))], now, name, units)
    pooled = cube.pooled(amounts, selection, now, layout, name)
    if arguments.before is not None:
        earlier = cube.read_before(amounts.shape[1:])
        before = cube.pooled(earlier, selection, then, layout, "before")
    if (spec := arguments.fade) is not None:
        found = cube.per_cell(spec.by, "fade", "True for the total, or ")
        fade = _on_mesh(np.stack([spec.read(item) for item in found]), layout)
    if arguments.weights is not None:
        weights = _on_mesh(cube.read(arguments.weights, "weights"), layout)
    labels = selection.grouping.labels
    return LexisGrid(
        layout, labels, pooled, titles, named, whole, before, fade, weights
    )


class _Cube:
    """The panels of an array, and the arguments that have a value for each cell."""

    def __init__(
        self, panels: list[Any], arguments: LexisArguments, shape: tuple[int, ...]
    ) -> None:
        self._panels, self._arguments, self._shape = panels, arguments, shape

    def per_cell(self, given: Any, argument: str, choices: str = "") -> list[Any]:
        """Find each panel's array of (ages, periods). A name is a coordinate's."""
        found = []
        for data in self._panels:
            by = given
            if is_data_array(data):
                by = data.coords.get(by, by) if isinstance(by, str) else by
                if is_data_array(by):
                    cells = data.isel(dict.fromkeys(data.dims[2:], 0), drop=True)
                    by = _broadcast(by, cells, argument)
            if isinstance(by, str) or np.shape(by) != self._shape[1:]:
                raise ValueError(
                    f"{argument}={shown(given)} does not give an amount for each cell. "
                    f"Pass {choices}an array of shape {self._shape[1:]}: (ages, "
                    "periods)."
                )
            found.append(by)
        return found

    def read(self, given: Any, argument: str, choices: str = "") -> Floats:
        """Read an amount for each cell of each panel."""
        own = isinstance(given, str) or argument == "total"
        nodata = self._arguments.nodata if own else None
        found = self.per_cell(given, argument, choices)
        return np.stack([read_amounts(item, argument, nodata) for item in found])

    def read_before(self, shape: tuple[int, ...]) -> Floats:
        """Read the earlier amounts, which have the *shape* of each panel's."""
        given, found = self._arguments.before, []
        for data in self._panels:
            before = given
            if is_data_array(data) and is_data_array(given):
                before = _broadcast(given, data, "before", repeat=data.dims[:2])
            if isinstance(before, str) or np.shape(before) != shape:
                raise ValueError(
                    f"before={shown(given)} does not give the earlier amounts; pass an "
                    f"array like data, of shape {shape}."
                )
            found.append(read_amounts(before, "before", self._arguments.nodata))
        return np.stack(found)

    def lay_out(self, amounts: Floats, ages: Factor, periods: Factor) -> Layout:
        """Make the mesh, on which each of the array's cells is a row."""
        panel, *codes = np.indices(self._shape).reshape(3, -1)
        age, period = (
            self._coordinate(factor._replace(codes=factor.codes[at]), role, axis)
            for factor, at, role, axis in zip(
                (ages, periods), codes, ("age", "period"), (1, 2), strict=True
            )
        )
        flat = amounts.reshape(len(panel), amounts.shape[-1])
        alone = amounts.shape[-1] == 1
        layout = lay_out(Rows.of(len(amounts), panel, age, period, flat, zeros=alone))
        if np.bincount(layout.places[layout.places >= 0]).max(initial=0) > 1:
            raise ValueError(
                "period or age names one cell in two ways; give each once."
            )
        return layout

    def _coordinate(self, factor: Factor, role: str, axis: int) -> Coordinate:
        coordinate, argument = Coordinate(factor, role), f"{role}_width"
        given = getattr(self._arguments, argument)
        if given is None:
            return coordinate
        if isinstance(given, str) or np.ndim(given) > 1:
            widths = self.read(given, argument, "one number, one for each label, or ")
        else:
            widths = read_amounts(given, argument)
        if widths.shape == (self._shape[axis],):
            widths = np.broadcast_to(
                widths[:, None] if axis == 1 else widths, self._shape
            )
        widths = widths.ravel() if widths.ndim == 3 else widths
        return coordinate.with_widths(widths, argument, given)

    def pooled(
        self,
        amounts: Floats,
        selection: Selection,
        total: object,
        layout: Layout,
        name: Hashable,
    ) -> Floats:
        """Add up the groups to draw in each cell, and take the rest from a *total*."""
        names, _, targets = grouping = selection.grouping
        warn_blank_terms(amounts, names, targets, self._panels, value=name, alone=True)
        pooled = _on_mesh(grouping.add_up(amounts), layout)
        if total is None:
            return pooled
        if is_among(total, names):
            wholes = amounts[..., names.index(total)]
        elif is_constant({}, total):
            wholes = np.full(self._shape, total, float)
        else:
            wholes = self.read(total, "total", "a number, a group, or ")
        selection.add_rest(pooled, _on_mesh(wholes, layout), total, layout)
        return pooled


def _on_mesh(values: Floats, layout: Layout) -> Floats:
    """Move *values* of shape (panels, ages, periods, ...) to their cells."""
    tail = values.shape[3:]
    mesh = np.full((layout.size + 1, *tail), np.nan)  # the last takes what is not drawn
    mesh[layout.places] = values.reshape(len(layout.places), *tail)
    return mesh[:-1].reshape(*layout.shape, *tail)


def _broadcast(
    values: Any, like: Any, argument: str, repeat: Sequence[Hashable] | None = None
) -> Any:
    """Match a DataArray to a panel by name. It may lack the dimensions to *repeat*."""
    # A panel's own coordinates are scalars, which select its part.
    chosen = {d: like[d].values for d in values.dims if d in like.coords}
    try:
        values = values.sel(chosen)
    except KeyError as error:
        raise ValueError(
            f"{argument} lacks some of the labels of data ({error}); give it the same "
            "coordinates."
        ) from None
    dims = like.dims if repeat is None else repeat
    lacking = {d: like.sizes[d] for d in dims if d not in values.dims}
    values = values.drop_vars(lacking, errors="ignore").expand_dims(lacking)
    return align([like, values], ["data", argument])[1]


def _transposed(data: Any, arguments: LexisArguments) -> Any:
    dims = {"age": arguments.age, "period": arguments.period, "group": arguments.group}
    if arguments.single and arguments.group is None and data.ndim == 2:
        del dims["group"]
    for argument, dim in dims.items():
        if not isinstance(dim, str) or dim not in data.dims:
            raise ValueError(
                f"{argument}={shown(dim)} is not a dimension of data. "
                + suggest(dim, data.dims)
            )
    for dim in set(data.dims) - set(dims.values()):
        raise ValueError(
            f"data has the further dimension {dim!r}. Select one of its values, sum "
            "over it, or give each a panel with facet."
        )
    return data.transpose(*dims.values())


def _read_factor(title: str, labels: Any, argument: str) -> Factor:
    factor = Factor.read(title, labels if np.ndim(labels) else np.atleast_1d(labels))
    if len(factor.labels) != len(factor.codes):
        raise ValueError(f"{argument} has missing or repeated labels; give each once.")
    return factor


def _group_names(
    given: Any, shape: tuple[int, ...], cells: tuple[int, int]
) -> list[Hashable]:
    """Return the groups' names, if the labels fit the array."""
    if given is None:
        given = [f"Group {i + 1}" for i in range(shape[-1] if shape else 0)]
    if isinstance(given, str):
        given = [given]
    given = given if isinstance(given, Sized) else list(given)
    if shape != (*cells, len(given)):
        raise ValueError(
            f"data has shape {shape}, but age, period and group list "
            f"{(*cells, len(given))} labels. Pass a table, or an array of shape "
            "(ages, periods, groups) with one label for each."
        )
    names = list(given)
    if len(set(names)) < len(names):
        raise ValueError(f"group={shown(names)} repeats a name; give each once.")
    return names
