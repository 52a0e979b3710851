"""Makes room within a grid of Axes: in one cell, or by a new row or column.

matplotlib's own way to make room beside several Axes is undone by tight layout.
An *axis* is 0 for rows and 1 for columns.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.gridspec import (
    GridSpec,
    GridSpecBase,
    GridSpecFromSubplotSpec,
    SubplotSpec,
)

from .._diagram.hooks import BareAxes
from .._input.types import Properties
from .._math.types import Ints


def cell_of(grid: GridSpecBase) -> Any:
    """Return the cell that a nested grid fills, or ``None`` for a top one."""
    return vars(grid).get("_subplot_spec")


def _with_twins(ax: Axes) -> list[Axes]:
    """List an Axes and its twins."""
    spec = ax.get_subplotspec()
    twins = [a for a in ax.figure.axes if spec and a.get_subplotspec() == spec]
    return twins or [ax]


def _split_cell(
    parent: Axes, axis: int, after: bool, fraction: float, pad: float
) -> Axes:
    """Return a new Axes that takes *fraction* of the cell of *parent*."""
    spec: Any = parent.get_subplotspec()
    ratios = [1 - fraction - pad, fraction][:: 1 if after else -1]
    gap = 2 * pad / (1 - pad)  # a grid counts its gaps in mean cell sizes
    if axis:
        grid = spec.subgridspec(1, 2, width_ratios=ratios, wspace=gap)
    else:
        grid = spec.subgridspec(2, 1, height_ratios=ratios, hspace=gap)
    for ax in _with_twins(parent):
        ax.set_subplotspec(grid[int(not after)])
    return parent.figure.add_subplot(grid[int(after)], axes_class=BareAxes)


def _insert_row_or_column(
    parents: list[Axes], axis: int, after: bool, fraction: float
) -> Axes:
    """Return a new Axes beside the *parents*, with *fraction* of their joint size."""
    figure = parents[0].figure
    grid: Any = parents[0].get_gridspec()
    specs = [ax.get_subplotspec() for ax in parents]
    spans = np.array([_spans(spec) for spec in specs if spec is not None])
    cell = np.column_stack([spans[..., 0].min(axis=0), spans[..., 1].max(axis=0)])
    at = cell[axis, int(after)]
    ratios = _ratios(grid)
    taken = sum(ratios[axis][slice(*cell[axis])])
    ratios[axis].insert(at, taken * fraction / (1 - fraction))
    wider = _move_to_new_grid(figure, grid, ratios, axis, at, 1)
    cell[axis] = at, at + 1
    return figure.add_subplot(_subplotspec(wider, cell), axes_class=BareAxes)


def _remove_row_or_column(
    figure: Figure | SubFigure, spec: SubplotSpec, axis: int
) -> None:
    """Undo `_insert_row_or_column`, given the cell of the Axes that it made."""
    grid, at = spec.get_gridspec(), _spans(spec)[axis, 0]
    ratios = _ratios(grid)
    del ratios[axis][at]
    _move_to_new_grid(figure, grid, ratios, axis, at, -1)


def _move_to_new_grid(
    figure: Figure | SubFigure,
    old: Any,
    ratios: list[list[float]],
    axis: int,
    at: int,
    shift: int,
) -> GridSpecBase:
    """Move all that lies on a grid to a new one, shifting what follows *at*."""
    shape = len(ratios[0]), len(ratios[1])
    new: GridSpecBase
    sizes: Properties = {"height_ratios": ratios[0], "width_ratios": ratios[1]}
    if isinstance(old, GridSpecFromSubplotSpec):
        gaps = {name: vars(old)[f"_{name}"] for name in ("wspace", "hspace")}
        new = cell_of(old).subgridspec(*shape, **sizes, **gaps)
    else:
        own = {
            name: getattr(old, name) for name in old.locally_modified_subplot_params()
        }
        new = GridSpec(shape[0], shape[1], figure, **sizes, **own)  # type: ignore[arg-type]

    def moved(spec: SubplotSpec) -> SubplotSpec:
        spans = _spans(spec)
        spans[axis] += shift * (spans[axis] >= [at, at + 1])
        return _subplotspec(new, spans)

    for ax in figure.axes:
        spec, nested = ax.get_subplotspec(), None
        while spec is not None and spec.get_gridspec() is not old:
            nested = spec.get_gridspec()
            spec = cell_of(nested)
        if spec is not None and nested is not None:
            vars(nested)["_subplot_spec"] = moved(spec)
        elif spec is not None:
            ax.set_subplotspec(moved(spec))
    for ax in figure.axes:
        if (spec := ax.get_subplotspec()) and ax.get_in_layout():
            ax.set_subplotspec(spec)  # which updates its position
    return new


def _ratios(grid: GridSpecBase) -> list[list[float]]:
    both = grid.get_height_ratios(), grid.get_width_ratios()
    return [np.asarray(ratios).tolist() for ratios in both]


def _spans(spec: SubplotSpec) -> Ints:
    """Return the first and the one-past-last row and column."""
    return np.array([[span.start, span.stop] for span in (spec.rowspan, spec.colspan)])


def _subplotspec(grid: GridSpecBase, spans: Ints) -> SubplotSpec:
    return grid[slice(*spans[0]), slice(*spans[1])]
