"""Finds the three bands of a raster, without loading any cells."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._errors import listed, shown
from ..._input.arrays import align, is_labeled, read_numbers
from ..._input.checks import is_instance
from ..._input.missing import fill_values, warn_scaling
from ..._input.names import order_by_name
from ..._input.parts import find_axis, from_stacked
from ..._input.tables import column_names, is_table
from ..._input.types import NoData, PartsLike
from .coordinates import RasterCoordinates, is_sideways, roles_of
from .raster import Raster
from .tiles import Band, Cells


@dataclass(frozen=True)
class RasterReader:
    """Reads new parts for an image, as `imshow` has read its first."""

    axis: int | str
    nodata: NoData
    fades: bool
    by: object  #: what it fades by, if not the total

    def __call__(
        self,
        parts: PartsLike,
        labels: Sequence[Hashable] | None,
        old: RasterCoordinates,
    ) -> tuple[Raster, RasterCoordinates]:
        """Match the bands to the image's *labels*, and the cells to its *old* place."""
        cells, template = read_cells(parts, self.axis, self.nodata, self.by)
        order = order_by_name(cells.labels, labels, "The bands", "the image's")
        coordinates, flips = old.for_new_cells(cells.shape, template)
        aligned = isinstance(self.by, str) or is_labeled(self.by)
        cells = cells.arranged(order or range(3), flips, aligned)
        return Raster(cells, self.fades), coordinates


def read_cells(
    parts: PartsLike, axis: int | str, nodata: NoData, fade: object = None
) -> tuple[Cells, Any]:
    """Return the cells, and one band as a DataArray if they come with coordinates."""
    parts = _unwrap_dataset(parts)
    fills = fill_values(parts, nodata)
    bands, names, labels = _split_bands(parts, axis, fade)
    if fade is not None:
        bands.append(_find_fade(parts, fade))
        names.append("fade")
    bands = [
        band if _is_sliceable(band) else read_numbers(band, name)
        for band, name in zip(align(bands, names), names, strict=True)
    ]
    _check_shapes(bands, names)
    warn_scaling(bands[:3])
    template = next((b for b in bands[:3] if _is_xarray(b)), None)
    sideways = template is not None and is_sideways(roles_of(template))
    if template is not None and sideways:
        bands, template = [band.T for band in bands], template.T
    read = [
        Band(
            _without_coordinates(band),
            name,
            fill_values(band, None if name == "fade" else fills),
        )
        for band, name in zip(bands, names, strict=True)
    ]
    return Cells(tuple(read), labels, sideways), template


def _unwrap_dataset(parts: object) -> Any:
    """Take a Dataset's scalars for coordinates, and a lone cube for the parts."""
    if not is_instance(parts, "xarray", "Dataset"):
        return parts
    parts = parts.set_coords([name for name in parts if not parts[name].ndim])
    bands = list(parts.values())
    if len(bands) != 1 or bands[0].ndim < 3:
        return parts
    return bands[0].assign_attrs({**parts.attrs, **bands[0].attrs})


def _is_xarray(value: object) -> bool:
    return is_instance(value, "xarray", "DataArray")


def _is_sliceable(value: object) -> bool:
    """Test for an array whose cells can be read a piece at a time."""
    return (
        isinstance(value, np.ndarray)
        or _is_xarray(value)
        or is_instance(value, "dask.array", "Array")
    )


def _without_coordinates(band: Any) -> Any:
    """Drop the coordinates. A Variable reads from its file only what is asked for."""
    if _is_xarray(band):
        return band.variable if band.chunks is None else band.data
    return np.asarray(band) if isinstance(band, np.matrix) else band


def _split_bands(
    parts: Any, axis: int | str, fade: object
) -> tuple[list[Any], list[str], tuple[Hashable, ...] | None]:
    """Return the bands, their names for errors, and the data's own names for them."""
    if is_table(parts):
        labels = column_names(parts)
        if len(labels) > 3 and isinstance(fade, str):
            labels = [label for label in labels if label != fade]
        if len(labels) != 3:
            raise ValueError(
                f"parts has the {len(labels)} bands [{listed(labels)}]; select three."
            )
        bands = [parts[label] for label in labels]
        return bands, [f"band {label!r}" for label in labels], tuple(labels)
    names = [f"parts (part {i} of 3)" for i in (1, 2, 3)]
    if isinstance(parts, list | tuple) and len(parts) == 3:
        separate = all(_is_sliceable(band) and band.ndim == 2 for band in parts)
        if separate and (axis == 0 or (axis == -1 and parts[0].shape[1] != 3)):
            own = tuple(band.name if _is_xarray(band) else None for band in parts)
            return list(parts), names, own if len(set(own) - {None}) == 3 else None
    if not _is_sliceable(parts):
        parts = read_numbers(parts, "parts")
    if _is_xarray(parts):  # such as a single time step
        spare = [d for d, n in parts.sizes.items() if n == 1][: max(parts.ndim - 3, 0)]
        if spare and isinstance(axis, int) and -parts.ndim <= axis < parts.ndim:
            axis = -1 if parts.dims[axis] in spare or axis == -1 else parts.dims[axis]
        parts = parts.squeeze(spare)
    if parts.ndim > 3:
        raise ValueError(
            f"parts has shape {tuple(parts.shape)}, but a raster has only rows, "
            "columns and three parts. Select one, or draw a DataArray's with facet."
        )
    if parts.ndim < 3:
        raise ValueError(
            f"parts has shape {tuple(parts.shape)}, but a raster has rows, columns and "
            "three parts. Pass the parts themselves, of shape (M, N, 3) or with axis=; "
            "values from compose go to Axes.imshow."
        )
    if _is_xarray(parts) and axis == -1 and parts.shape.count(3) == 1:
        axis = parts.shape.index(3)  # dimensions with names have no fixed order
    if 3 not in parts.shape:
        raise ValueError(
            f"parts has shape {tuple(parts.shape)}, and no axis holds three parts. "
            "Select three bands, or add bands up to three."
        )
    index = find_axis(parts, axis, "parts")
    bands = [parts[(slice(None),) * index + (i,)] for i in range(3)]
    return bands, names, _band_names(parts, index) if _is_xarray(parts) else None


def _band_names(parts: Any, axis: int) -> tuple[Hashable, ...] | None:
    none = parts.isel({d: slice(0) for d in parts.dims if d != parts.dims[axis]})
    none = none.copy(data=np.empty(none.shape))
    none.attrs = {}
    labels = from_stacked(none, axis).labels
    described = parts.attrs.get("long_name")
    if labels is None or not all(isinstance(n, int | np.integer) for n in labels):
        return labels
    # rioxarray numbers the bands from one, and lists the names of the whole file's.
    if isinstance(described, tuple | list) and all(
        1 <= n <= len(described) for n in labels
    ):
        found = tuple(described[n - 1] for n in labels)
        if len(set(found) - {None, ""}) == 3:
            return found
    return labels


def _find_fade(parts: Any, fade: object) -> object:
    """Look up a name among the coordinates of a DataArray or a Dataset."""
    if not isinstance(fade, str):
        return fade
    if fade in getattr(parts, "coords", ()):
        return parts.coords[fade]
    if is_table(parts) and fade in column_names(parts):
        return parts[fade]
    raise ValueError(
        f"fade={shown(fade)} is not a coordinate of parts; pass True to fade by the "
        "total, or an array with one amount for each cell."
    )


def _check_shapes(bands: Sequence[Any], names: Sequence[str]) -> None:
    shape = tuple(bands[0].shape)
    if len(shape) != 2 or not all(size > 0 for size in shape):
        raise ValueError(
            f"{names[0]} has shape {shape}; a raster needs at least one row and one "
            "column, and no other dimension. For a table, use heatmap or hexbin."
        )
    for band, name in zip(bands, names, strict=True):
        if tuple(band.shape) != shape:
            raise ValueError(
                f"{name} has shape {tuple(band.shape)}, but the raster has shape "
                f"{shape}; give one value for each cell."
            )
