"""Finds the three bands of a raster, without loading any cells."""

import numbers
import os
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ..._errors import listed, shown, warn
from ..._geo.cf import describing_variables, warn_other_place
from ..._input.arrays import align, read_floats, read_numbers
from ..._input.bands import (
    named_bands,
    part_names,
    picked_band,
    split_bands,
    warn_unknown_units,
)
from ..._input.checks import is_data_array, is_instance, is_xarray
from ..._input.missing import (
    fill_values,
    read_fills,
    scale_of,
    warn_offset,
    warn_packed,
    warn_scaling,
)
from ..._input.names import order_by_name, order_by_stem
from ..._input.parts import Whole, find_axis
from ..._input.table_parts import remainder_label
from ..._input.tables import column_names, is_table
from ..._input.types import Keywords, NoData, PartsLike
from ..._input.units import declares_percent, unit_of, units_differ
from .coordinates import RasterCoordinates
from .dimensions import is_sideways, is_spatial
from .extras import Extras, find_named, match_cells, spare_axes, squeezed
from .layers import Role
from .raster import Raster
from .tiles import Band, Cells

_TOTAL_HINT = "; for two and the rest, pass total="
#: What rioxarray's ``band_as_variable`` and xarray's ``to_dataset`` call a band.
_BAND_NUMBER = re.compile(r"(band_)?\d+")


class _Description(str):
    """What a file calls a band, which also goes by its *number*, such as "band_1"."""

    number: Hashable


@dataclass(frozen=True)
class RasterReader:
    """Reads new parts for an image, as `imshow` has read its first."""

    axis: int | str = -1
    nodata: NoData = None
    fades: bool = False
    names: Extras = field(default_factory=Extras)  #: read anew with the parts
    kept: tuple[Band, ...] = ()  #: the other extras, which stay as they were
    units: tuple[str, ...] = ("", "", "")  #: of the first parts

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
        return cls(axis, nodata, fades, names, kept, cells.units)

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
        order = order_by_name(
            *_comparable(cells.labels, labels), "The bands", "the image's"
        )
        coordinates, flips = old.for_new_cells(cells.shape, template, parts)
        cells = cells.arranged(order or range(3), flips)
        cells = replace(cells, bands=(*cells.bands, *self.kept))
        _check_shapes(cells.bands)
        warn_unlike_amounts(cells, self.fades)
        warn_other_units(cells.units, self.units, "The new bands", "the image's")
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
    units = (*map(unit_of, now.arrays), "")[:3]

    declaring: dict[Role, Any] = {}  # matching may leave an extra without its attrs

    def add(role: Role, name: str, given: Any, holder: Any) -> None:
        if given is not None:
            values = find_named(holder, first, given, name)
            is_variable = isinstance(given, str) and given in getattr(
                holder, "data_vars", ()
            )
            source = named_bands(holder, [given])[0] if is_variable else values
            declaring[role] = picked_band(squeezed(source), given)
            values = match_cells(values, first, name)
            is_band = isinstance(given, str) or (name == "total" and np.ndim(given))
            found.append((role, name, values, nodata if is_band else None))

    add("total", "total", extras.total, parts)
    add("fade", "fade", extras.fade, parts)
    add("weights", "weights", extras.weights, parts)
    if extras.before is not None:
        before, fills = _unwrap(extras.before, nodata, extras.total_before)
        earlier = extras._replace(total=extras.total_before)
        then = _split_bands(before, axis, (len(now.arrays),), earlier, "before")
        order = _order_before(then.labels, now.labels) or range(len(now.arrays))
        old_units = [unit_of(then.arrays[i]) for i in order]
        warn_other_units(old_units, units, "The bands before", "those now")
        for i in order:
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
    warn_unknown_units([b for role, _, b, _ in found if role in ("parts", "before")])

    bands = []
    for role, name, band, own in found:
        if is_data_array(band) and template is not None and band is not template:
            warn_other_place(template, band, "before" if role == "before" else name)
        array = band
        if role not in ("parts", "before") and 1 in np.shape(band):
            array, own = read_floats(band, name, own), None  # a mask cannot broadcast
        elif not _is_sliceable(band):
            array = read_numbers(band, name)
        elif role in declaring:  # reading it has not warned
            warn_offset(declaring[role])
        source = declaring.get(role, band)
        declared = scale_of(source), unit_of(source)
        bands.append(Band(array, name, read_fills(array, own), role, *declared))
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
    scale = next((s for s in map(scale_of, now.arrays) if s != 1), 1.0)
    cells = Cells(tuple(bands), labels, sideways, whole, units, scale)
    return cells, template


def warn_unlike_amounts(cells: Cells, fades: bool) -> None:
    """Warn where amounts matter, and the numbers of the bands may not be these.

    A scale that all parts share cancels in their shares and in their change, and that
    of weights does in a center. Beside three bands, a total changes no color.
    """
    for role, total_role in ("parts", "total"), ("before", "total_before"):
        terms = [band for band in cells.bands if band.role == role]
        total = next((band for band in cells.bands if band.role == total_role), None)
        if total is not None and len(terms) == 2:
            _warn_unlike_total(terms, total)
    if fades:
        own = [band for band in cells.bands if band.role == "fade"]
        faded = own or [band for band in cells.bands if band.role == "parts"]
        if packed := next((band for band in faded if band.scale != 1), None):
            warn_packed(packed.name, packed.scale, "so the fade goes by packed numbers")


def _warn_unlike_total(terms: Sequence[Band], total: Band) -> None:
    """Warn if the *terms* cannot be subtracted from a *total* as they are."""
    if term := next((band for band in terms if band.scale != total.scale), None):
        packed, other = (term, total) if term.scale != 1 else (total, term)
        effect = f"unlike {other.name}, so the rest of total mixes two scales"
        warn_packed(packed.name, packed.scale, effect)
    units = [band.unit for band in terms]
    if units_differ([*units, total.unit]):
        own = f", which is in {total.unit!r}" * bool(total.unit)
        warn(
            f"The bands of {terms[0].role} declare the units [{listed(units)}], and "
            f"are subtracted from total{own}, so the rest mixes units. Convert all "
            "three to one unit, and correct their attrs['units']."
        )


def warn_other_units(
    given: Sequence[str], wanted: Sequence[str], what: str, whose: str
) -> None:
    """Warn of bands whose units have changed, unless all three change alike."""
    changed = any(map(units_differ, zip(given, wanted, strict=False)))
    if changed and (units_differ(given) or units_differ(wanted)):
        warn(
            f"{what} declare the units [{listed(given)}], but {whose} are in "
            f"[{listed(wanted)}], so the colors show the change of units too. Convert "
            "them first."
        )


def _order_before(
    earlier: Sequence[Hashable] | None, later: Sequence[Hashable] | None
) -> list[int] | None:
    """Pair the bands by name, as "forest_1990" with "forest", or else by position."""
    earlier, later = _comparable(earlier, later)
    if earlier and later and set(earlier).isdisjoint(later):
        return order_by_stem(earlier, later, "before")
    return order_by_name(earlier, later, "The bands before", "those now")


def _comparable(
    one: Sequence[Hashable] | None, other: Sequence[Hashable] | None
) -> tuple[Sequence[Hashable] | None, Sequence[Hashable] | None]:
    """Go by the bands' numbers if only one of two rasters has descriptions."""
    if one and other and _is_described(one) != _is_described(other):
        ours, theirs = ([getattr(n, "number", n) for n in own] for own in (one, other))
        if set(ours) == set(theirs):
            return ours, theirs
    return one, other


def _is_described(labels: Sequence[Hashable]) -> bool:
    return isinstance(labels[0], _Description)


def by_description(
    key_kws: Keywords | None, labels: Sequence[Hashable] | None
) -> Keywords | None:
    """Let the dicts among the key's options name described bands by their numbers."""
    names = {n.number: n for n in labels or () if isinstance(n, _Description)}
    if not names or not isinstance(key_kws, Mapping):
        return key_kws
    renamed = {
        option: {names.get(name, name): text for name, text in given.items()}
        for option in ("labels", "part_units")
        if isinstance(given := key_kws.get(option), Mapping)
    }
    return {**key_kws, **renamed}


def _unwrap(parts: object, nodata: NoData, total: object) -> tuple[Any, NoData]:
    """Return the raster and its fill values. One with a band *total* becomes a dict."""
    raster = _unwrap_dataset(parts)
    fills = fill_values(raster, nodata)
    if is_data_array(raster) and isinstance(total, str):
        for dim, index in raster.indexes.items():
            if total in index.tolist():
                axis = raster.get_axis_num(dim)
                bands = split_bands(raster, axis)
                return dict(zip(index, bands, strict=True)), fills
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
    _refuse_paths(parts, name)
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
        bands = list(
            map(picked_band, map(squeezed, named_bands(parts, labels)), labels)
        )
        if is_xarray(parts) and all(_BAND_NUMBER.fullmatch(str(n)) for n in labels):
            return _Bands(bands, names, _described(labels, bands) or tuple(labels))
        return _Bands(bands, names, tuple(labels))
    if isinstance(parts, list | tuple) and len(parts) in counts:
        bands = [picked_band(squeezed(band)) for band in parts]
        if all(_is_sliceable(band) and band.ndim == 2 for band in bands):
            are_rows = parts[0].ndim == 2 and parts[0].shape[1] in counts
            if axis == 0 or (axis == -1 and not are_rows):
                own = [band.name if is_data_array(band) else None for band in bands]
                named = not all(_BAND_NUMBER.fullmatch(str(n)) for n in own)
                described = _described(own, bands)
                called = _distinct(own) if named or not described else None
                return _numbered(bands, name, called or described)
    if not _is_sliceable(parts):
        parts = read_numbers(parts, name)
    if spare := spare_axes(parts, 3):
        if isinstance(axis, int) and -parts.ndim <= axis < parts.ndim and axis != -1:
            axis %= parts.ndim
            axis = -1 if axis in spare else axis - sum(i < axis for i in spare)
        parts = squeezed(parts, 3)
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
    if is_data_array(parts) and axis == -1:  # named dimensions have no fixed order
        likely = [i for i in fitting if not is_spatial(parts, i)] or fitting
        axis = likely[0] if len(likely) == 1 else axis
    dims = getattr(parts, "dims", range(3))
    asked = [shape[i] for i in fitting if axis in (i, i - 3, dims[i])]
    count = (asked or [shape[fitting[0]]])[0]
    index = find_axis(parts, axis, name, count)
    if not is_data_array(parts):
        bands = [parts[(slice(None),) * index + (i,)] for i in range(count)]
        return _numbered(bands, name, None)
    bands = split_bands(parts, index)
    return _numbered(bands, name, _band_names(part_names(parts, index), bands))


def _refuse_paths(parts: object, name: str) -> None:
    given = list(parts.values()) if isinstance(parts, dict) else parts
    for item in given[:3] if isinstance(given, list | tuple) else [given]:
        if isinstance(item, str | os.PathLike):
            raise TypeError(
                f"{name} holds {shown(item)} instead of an array, and imshow reads no "
                "files. Open each file first, with rioxarray.open_rasterio(path) or "
                "xarray.open_dataset(path), and pass what that returns."
            )


def _numbered(
    bands: list[Any], name: str, labels: tuple[Hashable, ...] | None
) -> _Bands:
    names = [f"{name} (part {i + 1} of {len(bands)})" for i in range(len(bands))]
    return _Bands(bands, names, labels)


def _band_names(
    labels: tuple[Hashable, ...] | None, bands: Sequence[Any]
) -> tuple[Hashable, ...] | None:
    """Name numbered bands by their descriptions. Those of several files count anew."""
    if labels is None or not all(isinstance(n, int | np.integer) for n in labels):
        return labels
    return _described(labels, bands) or _distinct(labels) or (1, 2, 3)[: len(labels)]


def _described(
    labels: Sequence[Hashable], bands: Sequence[Any]
) -> tuple[Hashable, ...] | None:
    """Return the descriptions of bands with numbers as *labels*, if each has one."""
    found = []
    for number, band in zip(labels, bands, strict=True):
        text = getattr(band, "attrs", {}).get("long_name")
        found.append(_Description(text if isinstance(text, str) else ""))
        found[-1].number = number
    return _distinct(found)


def _distinct(names: Sequence[Hashable]) -> tuple[Hashable, ...] | None:
    """Return the *names*, if each band has one of its own."""
    return tuple(names) if len(set(names) - {None, ""}) == len(names) else None


def _check_shapes(bands: Sequence[Band]) -> None:
    shape = tuple(bands[0].data.shape)
    if len(shape) != 2 or not all(size > 0 for size in shape):
        raise ValueError(
            f"{bands[0].name} has shape {shape}; a raster needs at least one row and "
            "one column, and no other dimension. For a table, use heatmap or hexbin."
        )
    narrow = (shape[0], 1), (1, shape[1]), (1, 1)
    for band in bands:
        own = tuple(band.data.shape)
        if own != shape and (band.role in ("parts", "before") or own not in narrow):
            raise ValueError(
                f"{band.name} has shape {own}, but the raster has shape {shape}; give "
                "one value for each cell."
            )
