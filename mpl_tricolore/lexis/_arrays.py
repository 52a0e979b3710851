"""Reads arrays and DataArrays of shape (ages, periods, groups)."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._input.cells import Factor
from .._input.groups import pick_groups
from .._input.limits import MAX_AMOUNTS, check_limit, shown
from .._input.numbers import is_instance, read_amounts
from .._input.options import suggest
from .._math.types import Floats
from ._grid import LexisArguments, LexisGrid, grid_shape


def _from_array(panels: list[Any], request: LexisArguments) -> LexisGrid:
    """Put each panel's array into the cells that its labels name."""
    period, age, names = request.period, request.age, request.group
    titles = "Year", "Age"
    if is_instance(panels[0], "xarray", "DataArray"):
        panels = [_transposed(panel, request) for panel in panels]
        titles, period, age = (period, age), panels[0][period], panels[0][age]
        if names is not None:
            names = panels[0][names].values.tolist()
    keys = [
        _read_factor(titles[0], period, "period"),
        _read_factor(titles[1], age, "age"),
    ]
    periods, ages = request.bins(None, keys[0], keys[1], len(panels))
    if len(set(periods.cells)) + len(set(ages.cells)) < sum(len(k.codes) for k in keys):
        raise ValueError("period or age names one cell in two ways; give each once.")

    size = sum(math.prod(getattr(panel, "shape", ())) for panel in panels)
    check_limit(size, MAX_AMOUNTS, "values", "Select or add up some of them first.")
    amounts = np.stack([read_amounts(panel, "data") for panel in panels])
    if request.single and amounts.ndim == 3:
        amounts = amounts[..., None]
        if names is None or isinstance(names, str):
            names = [names or getattr(panels[0], "name", None) or ""]
    named = names is not None
    names = _group_names(
        names, amounts.shape[1:], (len(keys[1].codes), len(keys[0].codes))
    )
    grouping = pick_groups(
        names, request.groups, request.other, learned=request.learned
    )
    grouping.warn_total(amounts)

    grid = np.full(grid_shape(len(panels), ages, periods, grouping.labels), np.nan)
    rows, columns = np.ix_(ages.cells[keys[1].codes], periods.cells[keys[0].codes])
    grid[:, rows, columns] = grouping.add_up(amounts)
    fade = None
    if request.fade is not None:
        fade = np.full(grid.shape[:3], np.nan)
        fade[:, rows, columns] = [
            _read_fade_array(p, request, amounts.shape[1:3]) for p in panels
        ]
    partial = bool((grouping.targets < 0).any())
    return LexisGrid(periods, ages, grouping.labels, grid, titles, named, partial, fade)


def _transposed(data: Any, request: LexisArguments) -> Any:
    dims = {"age": request.age, "period": request.period, "group": request.group}
    if request.single and request.group is None and data.ndim == 2:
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
    key = Factor.read(title, labels if np.ndim(labels) else np.atleast_1d(labels))
    if len(key.labels) != len(key.codes):
        raise ValueError(f"{argument} has missing or repeated labels; give each once.")
    return key


def _group_names(
    given: Any, shape: tuple[int, ...], cells: tuple[int, int]
) -> list[Hashable]:
    """Return the groups' names, if the labels fit the array."""
    if given is None:
        given = [f"Group {i + 1}" for i in range(shape[-1] if shape else 0)]
    names = [given] if isinstance(given, str) else list(given)
    if shape != (*cells, len(names)):
        raise ValueError(
            f"data has shape {shape}, but age, period and group list "
            f"{(*cells, len(names))} labels. Pass a table, or an array of shape "
            "(ages, periods, groups) with one label for each."
        )
    if len(set(names)) < len(names):
        raise ValueError(f"group={shown(names)} repeats a name; give each once.")
    return names


def _read_fade_array(
    data: object, request: LexisArguments, shape: tuple[int, ...]
) -> Floats:
    """Read an array with an amount for each cell, or a DataArray's coordinate."""
    by: Any = request.fade
    if is_instance(data, "xarray", "DataArray"):
        by = data.coords.get(by, by) if isinstance(by, str) else by
        if is_instance(by, "xarray", "DataArray"):
            # A panel's own coordinates are scalars, which select its part.
            chosen = {d: data[d].values for d in by.dims if d in data.coords}
            cells = data.isel({request.group: 0}, drop=True)
            by = by.sel(chosen).broadcast_like(cells).transpose(*cells.dims, ...)
    if isinstance(by, str) or np.shape(by) != shape:
        raise ValueError(
            f"fade={shown(request.fade)} does not give an amount for each cell. Pass "
            f"True for the total, or an array of shape {shape}: (ages, periods)."
        )
    return read_amounts(by, "fade")
