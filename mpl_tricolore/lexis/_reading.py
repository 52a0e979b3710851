"""Turns any kind of data into one grid of ages, periods and groups."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._input.missing import fill_values
from .._input.numbers import is_instance, read_floats
from .._input.tables import is_table
from .._math.types import Ints
from .._plots.panels import Panels
from ._arrays import _from_array
from ._grid import LexisArguments, LexisGrid
from ._tables import _from_table


def read_grid(data: object, request: LexisArguments, panels: Panels) -> LexisGrid:
    """Read all panels at once, so that they have the same cells and groups."""
    if is_instance(data, "pandas", "Series"):  # as groupby gives it
        name = "value" if request.value is None else request.value
        return _from_table(
            data.to_frame(name), replace(request, value=name), panels.rows
        )
    if is_instance(data, "xarray", "Dataset"):
        table, rows = _flatten(panels.split(data))
        return _from_table(table, request, rows)
    if is_table(data):
        return _from_table(data, request, panels.rows)
    if data is None or hasattr(type(data), "columns"):
        raise TypeError(
            f"data is a {type(data).__name__}; pass a pandas or polars DataFrame, a "
            "dict of columns, a DataArray or an array. Compute a lazy table first."
        )
    return _from_array(panels.split(data), request)


def _flatten(datasets: list[Any]) -> tuple[Any, Sequence[Ints | slice]]:
    """Return one table, and the rows that came from each Dataset."""
    tables = []
    for dataset in datasets:
        # A table has no place for the attributes that declare fill values.
        fills = fill_values(dataset)
        numbers = {
            name: (variable.dims, read_floats(variable, f"variable {name!r}", fills))
            for name, variable in dataset.data_vars.items()
            if variable.dtype.kind in "iuf" and (variable.attrs or fills)
        }
        tables.append(dataset.assign(numbers).to_dataframe().reset_index())
    ends = np.cumsum([0, *map(len, tables)])
    table = sys.modules["pandas"].concat(tables, ignore_index=True)
    return table, [slice(*ends[i : i + 2]) for i in range(len(tables))]
