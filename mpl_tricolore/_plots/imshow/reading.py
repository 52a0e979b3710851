"""Finds the three bands of a raster, without loading any cells."""

import numbers
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ..._errors import listed
from ..._geo.cf import describing_variables
from ..._input.arrays import align, read_floats, read_numbers
from ..._input.checks import is_data_array, is_instance
from ..._input.missing import fill_values, warn_scaling
from ..._input.names import order_by_name, order_by_stem
from ..._input.parts import Whole, find_axis, from_stacked
from ..._input.table_parts import remainder_label
from ..._input.tables import column_names, is_table
from ..._input.types import NoData, PartsLike
from ..._input.wholes import declares_percent
from .coordinates import RasterCoordinates
from .dimensions import is_sideways
from .extras import Extras, find_named, match_cells
from .layers import Role
from .raster import Raster
from .tiles import Band, Cells

_TOTAL_HINT = "; for two and the rest, pass total="


@dataclass(frozen=True)
class RasterReader:
    """Reads new parts for an image, as `imshow` has read its first."""

    axis: int | str = -1
    nodata: NoData = None
    fades: bool = False
    names: Extras = field(default_factory=Extras)  #: read anew with the parts
    kept: tuple[Band, ...] = ()  #: the other extras, which stay as they were

    @classmethod
    def of(
        cls, cells: Cells, axis: int | str, nodata: NoData, fades: bool, extras: Extras
    ) -> "RasterReader":
        """Note how the first *cells* were read."""
        names = extras.names
        if isinstance(extras.total, numbers.Real):
            names = names._replace(total=extras.total)
        anew = {role for role, name in names._asdict().items() if name is not None}
        kept = tuple(b for b in cells.bands if b.role not in {"parts", *anew})
        return cls(axis, nodata, fades, names, kept)

    def __call__(
        self,
        parts: PartsLike,
        labels: Sequence[Hashable] | None,
        old: RasterCoordinates,
    ) -> tuple[Raster, RasterCoordinates]:
        """Match the bands to the image's *labels*, and the cells to its *old* place."""
        has_total = any(band.role == "total" for band in self.kept)
        cells, template = read_cells(
            parts,
            self.axis,
            self.nodata,
            self.names,
            has_total=has_total,
            placed=old.placing.extent is not None,
        )
        order = order_by_name(cells.labels, labels, "The bands", "the image's")
        coordinates, flips = old.for_new_cells(cells.shape, template, parts)
        cells = cells.arranged(order or range(3), flips)
        cells = replace(cells, bands=(*cells.bands, *self.kept))
        _check_shapes(cells.bands)
        return Raster(cells, self.fades), coordinates


class _Bands(NamedTuple):
    """The bands of one date, as they were given."""

    arrays: list[Any]
    names: list[str]  #: for errors
    labels: tuple[Hashable, ...] | None  #: the data's own names for them


def read_cells(
    parts: PartsLike,
    axis: int | str,
    nodata: NoData,
    extras: Extras,
    *,
    has_total: bool = False,
    placed: bool = False,
) -> tuple[Cells, Any]:
    """Return the cells, and one band as a DataArray if they come with coordinates."""
    counts = (3, 2) if has_total or extras.total is not None else (3,)
    parts, fills = _unwrap(parts, nodata, extras.total)
    now = _split_bands(parts, axis, counts, extras, "parts")
    found: list[tuple[Role, str, Any, NoData]] = [
        ("parts", name, band, fills)
        for name, band in zip(now.names, align(now.arrays, now.names), strict=True)
    ]
    template = next(filter(is_data_array, now.arrays), None)
    first = now.arrays[0] if template is None else template

    def add(role: Role, name: str, given: Any, holder: Any) -> None:
        if given is not None:
            values = match_cells(find_named(holder, first, given, name), first, name)
            is_band = isinstance(given, str) or (name == "total" and np.ndim(given))
            found.append((role, name, values, nodata if is_band else None))

    add("total", "total", extras.total, parts)
    add("fade", "fade", extras.fade, parts)
    add("weights", "weights", extras.weights, parts)
    if extras.before is not None:
        before, fills = _unwrap(extras.before, nodata, extras.total_before)
        earlier = extras._replace(total=extras.total_before)
        then = _split_bands(before, axis, (len(now.arrays),), earlier, "before")
        for i in _order_before(then.labels, now.labels) or range(len(now.arrays)):
            band = align([first, then.arrays[i]], ["parts", "before"])[1]
            found.append(("before", then.names[i], band, fills))
        warn_scaling(then.arrays)
        if len(now.arrays) == 2:
            if extras.total_before is None:
                raise ValueError(
                    "total is one array, which does not give a total for each date; "
                    "with before=, pass total=(the total now, the total before)."
                )
            add("total_before", "total", extras.total_before, before)
    warn_scaling(now.arrays)

    bands = []
    for role, name, band, own in found:
        array = band if _is_sliceable(band) else read_numbers(band, name)
        if role not in ("parts", "before") and 1 in array.shape:
            array, own = read_floats(array, name, own), None  # a mask cannot broadcast
        bands.append(Band(array, name, fill_values(array, own), role))
    _check_shapes(bands)
    sideways = template is not None and is_sideways(template, placed=placed)
    if template is not None and sideways:
        bands, template = [b._replace(data=b.data.T) for b in bands], template.T
    bands = [band._replace(data=_without_coordinates(band.data)) for band in bands]
    labels = now.labels
    if labels is not None and len(labels) == 2:
        labels = *labels, remainder_label(labels)
    constant = isinstance(extras.total, numbers.Real) and extras.total in (1, 100)
    percent = all(map(declares_percent, now.arrays))
    whole = Whole(len(counts) > 1 and len(now.arrays) == 3, constant or percent)
    return Cells(tuple(bands), labels, sideways, whole), template


def _order_before(
    earlier: Sequence[Hashable] | None, later: Sequence[Hashable] | None
) -> list[int] | None:
    """Pair the bands by name, as "forest_1990" with "forest", or else by position."""
    if earlier and later and set(earlier).isdisjoint(later):
        return order_by_stem(earlier, later, "before")
    return order_by_name(earlier, later, "The bands before", "those now")


def _unwrap(parts: object, nodata: NoData, total: object) -> tuple[Any, NoData]:
    """Return the raster and its fill values. One with a band *total* becomes a dict."""
    raster = _unwrap_dataset(parts)
    fills = fill_values(raster, nodata)
    if is_data_array(raster) and isinstance(total, str):
        for dim, index in raster.indexes.items():
            if total in index.tolist():
                return {x: raster.isel({dim: i}) for i, x in enumerate(index)}, fills
    return raster, fills


def _unwrap_dataset(parts: object) -> Any:
    """Take what is no band for coordinates, and a lone cube for the parts."""
    if not is_instance(parts, "xarray", "Dataset"):
        return parts
    parts = parts.set_coords(describing_variables(parts))
    bands = list(parts.values())
    if len(bands) != 1 or bands[0].ndim < 3:
        return parts
    return bands[0].assign_attrs({**parts.attrs, **bands[0].attrs})


def _is_sliceable(value: object) -> bool:
    """Test for an array whose cells can be read a piece at a time."""
    return (
        isinstance(value, np.ndarray)
        or is_data_array(value)
        or is_instance(value, "dask.array", "Array")
    )


def _without_coordinates(band: Any) -> Any:
    """Drop the coordinates. A Variable reads from its file only what is asked for."""
    if is_data_array(band):
        return band.variable if band.chunks is None else band.data
    return np.asarray(band) if isinstance(band, np.matrix) else band


def _split_bands(
    parts: Any, axis: int | str, counts: Sequence[int], extras: Extras, name: str
) -> _Bands:
    """Find as many bands as one of the *counts*, in the argument *name*."""
    wanted = " or ".join("two" if count == 2 else "three" for count in counts)
    if is_table(parts):
        labels = column_names(parts)
        for given in reversed(extras.names):  # the total first; a part may also fade
            if given is not None and given in labels and len(labels) > min(counts):
                labels = [label for label in labels if label != given]
        if len(labels) not in counts:
            raise ValueError(
                f"{name} has the {len(labels)} bands [{listed(labels)}]; select "
                f"{wanted}{_TOTAL_HINT * (len(labels) == 2 and name == 'parts')}."
            )
        where = "" if name == "parts" else f" of {name}"
        names = [f"band {label!r}{where}" for label in labels]
        return _Bands([parts[label] for label in labels], names, tuple(labels))
    if isinstance(parts, list | tuple) and len(parts) in counts:
        separate = all(_is_sliceable(band) and band.ndim == 2 for band in parts)
        if separate and (axis == 0 or (axis == -1 and parts[0].shape[1] not in counts)):
            own = tuple(band.name if is_data_array(band) else None for band in parts)
            distinct = len(set(own) - {None}) == len(own)
            return _numbered(list(parts), name, own if distinct else None)
    if not _is_sliceable(parts):
        parts = read_numbers(parts, name)
    if is_data_array(parts):  # such as a single time step
        spare = [d for d, n in parts.sizes.items() if n == 1][: max(parts.ndim - 3, 0)]
        if spare and isinstance(axis, int) and -parts.ndim <= axis < parts.ndim:
            axis = -1 if parts.dims[axis] in spare or axis == -1 else parts.dims[axis]
        parts = parts.squeeze(spare)
    shape = tuple(parts.shape)
    if parts.ndim > 3:
        raise ValueError(
            f"{name} has shape {shape}, but a raster has only rows, columns and three "
            "parts. Select one, or draw a DataArray's with facet."
        )
    if parts.ndim < 3:
        raise ValueError(
            f"{name} has shape {shape}, but a raster has rows, columns and three "
            "parts. Pass the parts themselves, of shape (M, N, 3) or with axis=; "
            "values from compose go to Axes.imshow."
        )
    fitting = [i for i, size in enumerate(shape) if size in counts]
    if not fitting:
        raise ValueError(
            f"{name} has shape {shape}, and no axis holds {wanted} parts. Select "
            f"{wanted} bands, or add bands up"
            f"{_TOTAL_HINT * (2 in shape and name == 'parts')}."
        )
    if is_data_array(parts) and axis == -1 and len(fitting) == 1:
        axis = fitting[0]  # dimensions with names have no fixed order
    dims = getattr(parts, "dims", range(3))
    asked = [shape[i] for i in fitting if axis in (i, i - 3, dims[i])]
    count = (asked or [shape[fitting[0]]])[0]
    index = find_axis(parts, axis, name, count)
    bands = [parts[(slice(None),) * index + (i,)] for i in range(count)]
    labels_found = _band_names(parts, index) if is_data_array(parts) else None
    return _numbered(bands, name, labels_found)


def _numbered(
    bands: list[Any], name: str, labels: tuple[Hashable, ...] | None
) -> _Bands:
    names = [f"{name} (part {i + 1} of {len(bands)})" for i in range(len(bands))]
    return _Bands(bands, names, labels)


def _band_names(parts: Any, axis: int) -> tuple[Hashable, ...] | None:
    none = parts.isel({d: slice(0) for d in parts.dims if d != parts.dims[axis]})
    none = none.copy(data=np.empty(none.shape))
    none.attrs = {}
    labels = from_stacked(none, axis, n_parts=None).labels
    described = parts.attrs.get("long_name")
    if labels is None or not all(isinstance(n, int | np.integer) for n in labels):
        return labels
    # rioxarray numbers the bands from one, and lists the names of the whole file's.
    if isinstance(described, tuple | list) and all(
        1 <= n <= len(described) for n in labels
    ):
        found = tuple(described[n - 1] for n in labels)
        if len(set(found) - {None, ""}) == len(found):
            return found
    return labels


def _check_shapes(bands: Sequence[Band]) -> None:
    shape = tuple(bands[0].data.shape)
    if len(shape) != 2 or not all(size > 0 for size in shape):
        raise ValueError(
            f"{bands[0].name} has shape {shape}; a raster needs at least one row and "
            "one column, and no other dimension. For a table, use heatmap or hexbin."
        )
    narrow = (shape[0], 1), (1, shape[1]), (1, 1)
    for array, name, _, role in bands:
        own = tuple(array.shape)
        if own != shape and (role in ("parts", "before") or own not in narrow):
            raise ValueError(
                f"{name} has shape {own}, but the raster has shape {shape}; give one "
                "value for each cell."
            )
