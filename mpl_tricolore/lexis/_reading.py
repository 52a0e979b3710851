"""Turns any kind of data into one grid of ages, periods and groups."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._input.arrays import read_floats
from .._input.bands import coordinate_names
from .._input.checks import is_data_array, is_instance
from .._input.missing import inherit_fills
from .._input.tables import is_table
from .._math.types import Ints
from .._plots.shared.panels import Panels
from ._arrays import from_arrays
from ._grid import LexisArguments, LexisGrid
from ._tables import from_table

_WEIGHTS = "(weights)"  # their variable, when they are added to a Dataset

#: Arguments of other plots that have no meaning in any Lexis plot, and why.
NO_SIZES = dict.fromkeys(
    ("size", "max_size"),
    "a cell is as large as its age group and period. In lexis.surface, fade= shows "
    "amounts",
)
#: Those that have one only in `surface`.
TERNARY_ONLY = {
    **NO_SIZES,
    **dict.fromkeys(
        ("center", "spread", "breaks"),
        "it sets a ternary scale, which only lexis.surface has",
    ),
    "weights": "weights count toward a center, which only lexis.surface has",
    "before": "only lexis.surface shows a change. Draw each date in a panel with facet",
    "fade": "only lexis.surface fades",
    "labels": "name the groups with a dict, as in groups={'New name': 'old name'}",
}


def read_grid(data: object, arguments: LexisArguments, panels: Panels) -> LexisGrid:
    """Read all panels at once, so that they have the same cells and groups."""
    if is_instance(data, "pandas", "Series"):  # as groupby gives it
        if arguments.parts is not None:
            raise TypeError(
                "data is a Series, which has no columns for parts=. Name the level of "
                "its index that holds the groups with group=."
            )
        name = "value" if arguments.value is None else arguments.value
        return from_table(
            data.to_frame(name),
            replace(arguments, value=name, series=True),
            panels.rows,
        )
    if is_instance(data, "xarray", "Dataset"):
        if is_data_array(arguments.weights):
            data = data.assign({_WEIGHTS: arguments.weights})
            arguments = replace(arguments, weights=_WEIGHTS)
        table, rows = _flatten(panels.split(data))
        if isinstance(group := arguments.group, str) and group in data.indexes:
            names = {name: name for name in coordinate_names(data[group])}
            if data[group].dtype.kind in "iuf":  # to give the numbers their unit
                table[group] = sys.modules["pandas"].Series(
                    [names.get(cell, cell) for cell in table[group]], dtype=object
                )
        return from_table(table, arguments, rows)
    if is_table(data):
        return from_table(data, arguments, panels.rows)
    if data is None or hasattr(type(data), "columns"):
        raise TypeError(
            f"data is a {type(data).__name__}; pass a pandas or polars DataFrame, a "
            "dict of columns, a DataArray or an array. Compute a lazy table first."
        )
    return from_arrays(panels.split(data), arguments)


def _flatten(datasets: list[Any]) -> tuple[Any, Sequence[Ints | slice]]:
    """Return one table, and the rows that came from each Dataset."""
    tables = []
    for dataset in datasets:
        # A table has no place for the attributes that declare fill values.
        variables = {name: inherit_fills(dataset, dataset[name]) for name in dataset}
        numbers = {
            name: (variable.dims, read_floats(variable, f"variable {name!r}"))
            for name, variable in variables.items()
            if variable.dtype.kind in "iuf" and variable.attrs
        }
        tables.append(dataset.assign(numbers).to_dataframe().reset_index())
    ends = np.cumsum([0, *map(len, tables)])
    table = sys.modules["pandas"].concat(tables, ignore_index=True)
    return table, [slice(*ends[i : i + 2]) for i in range(len(tables))]
