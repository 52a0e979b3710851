"""The parts along one dimension of a DataArray: their names and their attributes."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, SupportsFloat, TypeGuard

from .._errors import listed, warn
from .checks import is_data_array, is_xarray
from .missing import inherit_fills
from .units import unit_of, units_differ, with_unit

#: rioxarray lists these for all the bands of a file, whichever of them are selected.
_PER_BAND = ("long_name", "units", "scales", "offsets")


class _NumberWithUnit(float):
    """A number that names a part. It equals that number, and prints with its unit."""

    text: str

    def __new__(cls, number: SupportsFloat, unit: str = "") -> "_NumberWithUnit":
        self = super().__new__(cls, number)
        self.text = with_unit(str(number).removesuffix(".0"), unit)
        return self

    def __str__(self) -> str:
        return self.text

    def __format__(self, spec: str) -> str:
        return self.text


def coordinate_names(coordinate: Any) -> tuple[Hashable, ...]:
    """Return a coordinate's values as names: numbers with its unit, dates as dates."""
    unit = unit_of(coordinate)
    if coordinate.dtype.kind in "iuf" and with_unit("", unit):
        return tuple(_NumberWithUnit(number, unit) for number in coordinate.to_numpy())
    return tuple(coordinate.to_index())


def part_names(parts: Any, axis: int) -> tuple[Hashable, ...] | None:
    """Return what a DataArray calls the parts along *axis*, if it has names."""
    dim = parts.dims[axis]
    return coordinate_names(parts[dim]) if dim in parts.indexes else None


def split_bands(parts: Any, axis: int) -> list[Any]:
    """Return a DataArray for each part, with its own item of what is listed by band.

    A band whose item is not known keeps the whole list.
    """
    bands, names, count = [], part_names(parts, axis), parts.shape[axis]
    # A list of the user's own is in the order of the bands, but a file's may be stale.
    from_file = (
        _is_list(parts.attrs.get("long_name"))
        or "rasterio_dtype" in parts.encoding
        or "spatial_ref" in parts.coords
    )

    def own(name: str, value: Any, band: int, applied: bool) -> Any:
        if name not in _PER_BAND or not _is_list(value):
            return value
        if places := _places(names, len(value), parts.attrs):
            return value[places[band]]
        if len(value) == count and not (name == "units" and from_file):
            return value[band]
        if applied or name == "long_name":
            return None
        return _possible_items(value, names or [None] * count, band, parts.attrs)

    for i in range(count):
        band = parts.isel({parts.dims[axis]: i})
        band.attrs, band.encoding = (
            {name: own(name, value, i, applied) for name, value in declared.items()}
            for declared, applied in ((parts.attrs, False), (parts.encoding, True))
        )
        bands.append(band)
    return bands


def picked_band(band: Any, name: Hashable = None) -> Any:
    """Give a band that was taken from a file of several its own unit and the like."""
    if not is_data_array(band):
        return band
    numbers = [c.item() for n, c in band.coords.items() if n == "band" and not c.ndim]
    own = {}
    for key in _PER_BAND:
        if _is_list(value := band.attrs.get(key)) and len(value) > 1:
            called = [*numbers, *[name] * isinstance(name, str)]
            places = (_places([n], len(value), band.attrs) for n in called)
            if found := next(filter(None, places), None):
                own[key] = value[found[0]]
            elif key == "units":
                own[key] = _possible_items(value, [None], 0, {})
    return band.assign_attrs(own) if own else band


def _possible_items(
    items: Sequence[Any], names: Sequence[Hashable], band: int, attrs: Mapping[str, Any]
) -> Any:
    """Return a *band*'s item if it can have only one, or else all the *items*.

    A band that has been renamed can be any that none of the other *names* describes.
    """
    described = attrs.get("long_name")
    if not _is_list(described) or len(described) != len(items):
        described = [None] * len(items)
    given = [str(name).casefold() if name else "" for name in names]
    owners = [str(text).casefold() if text else None for text in described]
    pairs = list(zip(owners, items, strict=True))
    possible = [item for owner, item in pairs if owner == given[band]]
    possible = possible or [item for owner, item in pairs if owner not in given]
    spellings = [str(item) for item in possible]
    alike = len(set(spellings)) == 1 or (all(possible) and not units_differ(spellings))
    return possible[0] if possible and alike else items


def warn_unknown_units(bands: Sequence[Any]) -> None:
    """Warn of *bands* that are left with the units of all the bands of their file."""
    for band in bands:
        units: Any = getattr(band, "attrs", {}).get("units")
        unknown = _is_list(units) and not unit_of(band)
        if unknown and units_differ([str(unit or "") for unit in units]):
            warn(
                f"The data list the units [{listed(units)}] for a file's bands, but no "
                "longer tell which is whose. Keep the band numbers and name the parts "
                "with labels=, or delete attrs['units'] and pass "
                "key_kws={'part_units': ...}."
            )
            return


def named_bands(table: Any, names: Sequence[Hashable]) -> list[Any]:
    """Return bands of a dict or a Dataset, in which ``to_dataset`` leaves the attrs."""
    bands = [inherit_fills(table, table[name]) for name in names]
    if not is_xarray(table):
        return bands
    for key in _PER_BAND:
        if not _is_list(items := table.attrs.get(key)):
            continue
        places = _places(names, len(items), table.attrs)
        for i, band in enumerate(bands):
            if places:
                own = items[places[i]]
            else:
                own = _possible_items(items, names, i, table.attrs)
            bands[i] = band.assign_attrs({key: own, **band.attrs})
    for key in "scale_factor", "add_offset":
        for i, band in enumerate(bands):
            if key in table.attrs and key not in band.encoding:
                bands[i] = band.assign_attrs({key: table.attrs[key], **band.attrs})
    return bands


def _is_list(value: object) -> TypeGuard[Any]:
    return isinstance(value, tuple | list) or bool(getattr(value, "ndim", 0))


def _places(
    names: Sequence[Hashable] | None, count: int, attrs: Mapping[str, Any]
) -> list[int] | None:
    """Find bands among the *count* of a file, by number from one or by description."""
    known: list[Sequence[Hashable]] = [range(1, count + 1)]
    described = attrs.get("long_name")
    if _is_list(described) and len(described) == count:
        known.append(list(described))
    for all_names in known:
        if names and len(set(names).intersection(all_names)) == len(names):
            return [all_names.index(name) for name in names]
    return None
