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
    """Return a DataArray for each part, with its own item of what is listed by band."""
    bands, names, count = [], part_names(parts, axis), parts.shape[axis]

    def own(name: str, value: Any, band: int) -> Any:
        if name not in _PER_BAND or not _is_list(value):
            return value
        places = _places(names, len(value), parts.attrs)
        if places is None:
            if name == "units" and _is_reordered(names, parts.attrs):
                return _unknown_unit(value)
            return value[band] if len(value) == count else None
        return value[places[band]]

    for i in range(count):
        band = parts.isel({parts.dims[axis]: i})
        band.attrs, band.encoding = (
            {name: own(name, value, i) for name, value in declared.items()}
            for declared in (parts.attrs, parts.encoding)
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
                own[key] = _unknown_unit(value)
    return band.assign_attrs(own) if own else band


def _is_reordered(names: Sequence[Hashable] | None, attrs: Mapping[str, Any]) -> bool:
    """Test for a name that the file gives to a band in another place."""
    described = attrs.get("long_name")
    own = list(described) if _is_list(described) else []
    return any(n in own and own.index(n) != i for i, n in enumerate(names or ()))


def _unknown_unit(units: Sequence[Any]) -> str:
    """Return the unit of a band whose place among the *units* is not known."""
    if not units_differ([str(unit or "") for unit in units]):
        return str(units[0] or "")
    warn(
        f"The data list the units [{listed(units)}] for a file's bands, but no longer "
        "tell which is whose. Keep the band numbers, or delete attrs['units'] and pass "
        "key_kws={'part_units': ...}."
    )
    return ""


def named_bands(table: Any, names: Sequence[Hashable]) -> list[Any]:
    """Return bands of a dict or a Dataset, in which ``to_dataset`` leaves the units."""
    bands = [inherit_fills(table, table[name]) for name in names]
    units = table.attrs.get("units") if is_xarray(table) else None
    if not _is_list(units) or not (places := _places(names, len(units), table.attrs)):
        return bands
    return [
        band.assign_attrs({"units": units[place], **band.attrs})
        for band, place in zip(bands, places, strict=True)
    ]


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
