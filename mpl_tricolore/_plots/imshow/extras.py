"""What comes with a raster's parts: a fade, weights, a total and an earlier raster.

Each is matched to the cells by name, without loading any. One that lacks a dimension,
as ``cos(latitude)`` does, stays narrow, and is only broadcast tile by tile.
"""

import numbers
from collections.abc import Hashable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._errors import shown
from ..._input.arrays import align, read_floats, reorder
from ..._input.checks import check_number, is_data_array, is_xarray
from ..._input.tables import column_names, is_table
from ..shared.panels import Panels
from .dimensions import is_spatial


class Extras(NamedTuple):
    """The arguments, each an array or a name. A total may also be a number."""

    fade: Any = None
    weights: Any = None
    total: Any = None
    before: Any = None  #: a whole raster
    total_before: Any = None

    @classmethod
    def of(cls, fade: Any, weights: Any, total: Any, before: Any) -> "Extras":
        """Check what can be checked without the parts, and split a pair of totals."""
        listed = before if isinstance(before, list | tuple) else [before]
        if any(isinstance(item, str) for item in listed):
            raise TypeError(
                f"before={shown(before)} is not a raster; pass the earlier one itself, "
                "in the same form as parts."
            )
        totals = total, total if isinstance(total, str | numbers.Real) else None
        if before is not None and isinstance(total, list | tuple) and len(total) == 2:
            totals = total[0], total[1]
        for item in totals:
            if isinstance(item, numbers.Real):
                check_number(item, "total", 0, np.inf, exclusive=True)
        return cls(fade, weights, totals[0], before, totals[1])

    @property
    def names(self) -> "Extras":
        """Those that name a variable or a coordinate of the parts."""
        named = (item if isinstance(item, str) else None for item in self[:3])
        return Extras(*named)

    def by_panel(self, parts: Any, panels: Panels) -> list["Extras"]:
        """Give each panel its own slice of what runs along the panels' dimensions."""
        if not panels.by or not is_xarray(parts):
            return [self] * len(panels)
        import xarray as xr

        dims = {parts[name].dims[0] for name in panels.by}
        places = xr.Dataset({(d,): (d, np.arange(parts.sizes[d])) for d in dims})
        matched = [
            _match_panels(item, parts, dims, name)
            for name, item in zip(self._fields, self, strict=True)
        ]

        def sliced(item: Any, own: Any) -> Any:
            shared = dims.intersection(item.dims if is_xarray(item) else ())
            at = {dim: own[dim,].to_numpy() for dim in shared}
            return item.isel(at) if at else item

        return [
            Extras(*(sliced(item, own) for item in matched))
            for own in panels.split(places)
        ]


def _match_panels(item: Any, parts: Any, dims: set[Hashable], name: str) -> Any:
    """Put *item* in the order of the parts, which may have fewer panels."""
    for dim in dims.intersection(item.dims if is_xarray(item) else ()):
        wanted, given = parts.indexes.get(dim), item.indexes.get(dim)
        if wanted is not None and given is not None and given.is_unique:
            found = given.get_indexer(wanted)
            if (found >= 0).all():
                item = item.isel({dim: found})
                continue
        elif item.sizes[dim] == parts.sizes[dim]:
            continue
        raise ValueError(
            f"{name} runs along {dim!r}, but its values there are not those of the "
            f"panels. Give it the same coordinate {dim!r} as parts, or select one."
        )
    return item


def spare_axes(values: Any, ndim: int = 2) -> tuple[int, ...]:
    """Find the axes of length one that an array has beyond *ndim*.

    They are the first ones, unless their names show that they are y or x.
    """
    shape = getattr(values, "shape", ())
    if len(shape) <= ndim:
        return ()
    ones = [i for i, size in enumerate(shape) if size == 1]
    if is_data_array(values):
        ones.sort(key=partial(is_spatial, values))
    return tuple(ones[: len(shape) - ndim])


def squeezed(values: Any, ndim: int = 2) -> Any:
    """Drop the `spare_axes`, such as a file's only band or a single time step."""
    spare = spare_axes(values, ndim)
    if not spare:
        return values
    return values[tuple(0 if i in spare else slice(None) for i in range(values.ndim))]


def find_named(parts: Any, band: Any, given: object, argument: str) -> Any:
    """Look up a name among the variables of *parts*, or the coordinates of a *band*."""
    if not isinstance(given, str):
        return given
    if is_table(parts) and given in column_names(parts):
        return parts[given]
    for holder in parts, band:
        if given in getattr(holder, "coords", ()):
            return holder.coords[given]
    total = "True to fade by the total, or " * (argument == "fade")
    raise ValueError(
        f"{argument}={shown(given)} is not a coordinate or a variable of parts; pass "
        f"{total}an array with one amount for each cell."
    )


def match_cells(values: Any, band: Any, name: str) -> Any:
    """Order *values* like the cells of a *band*. A side may have a length of one."""
    if name == "total" and isinstance(values, numbers.Real):
        return np.full((1, 1), float(values))
    if not (is_data_array(values) and is_data_array(band)):
        if is_data_array(values) and values.ndim < 2:
            raise ValueError(
                f"{name} has the dimensions {values.dims}, but parts has no names to "
                "match them to. Pass parts as a DataArray, or an array of shape "
                "(rows, 1) or (1, columns)."
            )
        return align([band, squeezed(values)], ["parts", name])[1]
    spare = [d for d, n in values.sizes.items() if n == 1 and d not in band.dims]
    values = values.squeeze(spare)
    if not set(values.dims) < set(band.dims):
        return align([band, values], ["parts", name])[1]
    for dim in values.indexes.keys() & band.indexes.keys() & set(values.dims):
        order = reorder(band.indexes[dim], values.indexes[dim], f"parts and {name}")
        values = values.isel({dim: order})
    shape = [values.sizes.get(dim, 1) for dim in band.dims]
    return read_floats(values, name).reshape(shape)
