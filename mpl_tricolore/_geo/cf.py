"""What a file says of where its cells lie, by the CF conventions and as GDAL does.

A *band* is a DataArray of rows and columns. Its *holder* is whatever the user has
passed, since only a Dataset keeps a grid mapping or bounds that are data variables.
"""

import re
from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .._errors import shown, warn
from .._input.checks import is_data_array, is_instance
from .._math.types import Array, Floats
from .crs import (
    EARTH_RADIUS,
    import_pyproj,
    is_same_crs,
    name_of,
    read_crs,
    unit_size,
    wrap_around,
)

if TYPE_CHECKING:
    from pyproj import CRS
    from xarray import DataArray


#: What a coordinate measures. "rlon" and "rlat" are degrees about a rotated pole.
Quantity = Literal["lon", "lat", "rlon", "rlat", "x", "y", "depth", ""]
ACROSS, UP = ("lon", "rlon", "x"), ("lat", "rlat", "y")

#: The first match counts. It is sought in "name|standard name|units|axis".
_QUANTITIES: dict[Quantity, str] = {
    "rlon": r"^rlon\||(^|\|)grid_longitude\|",
    "rlat": r"^rlat\||(^|\|)grid_latitude\|",
    "lon": r"\|longitude\||\|degrees?[_ ]?e(ast)?\||^(lon|long|longitude)\|",
    "lat": r"\|latitude\||\|degrees?[_ ]?n(orth)?\||^(lat|latitude)\|",
    "x": r"^(x|easting)\||\|projection_x_\w+\||^(?!(y|northing)\|).*\|x$",
    "y": r"^(y|northing)\||\|projection_y_\w+\||\|y$",
}
#: Models' names for the coordinates of a curved grid, which may have no attributes.
_CURVED: dict[Quantity, str] = {
    "lon": r"(nav_|geo|[xtuv])?lon(g|gitude)?(_\w+|[stuvc]|2d)?|glam[tuvf]",
    "lat": r"(nav_|geo|[xtuv])?lat(itude)?(_\w+|[stuvc]|2d)?|gphi[tuvf]",
    "x": r"xc|x_\w+",
    "y": r"yc|y_\w+",
}
#: These grow downward, unless the attribute "positive" says otherwise.
_DOWNWARD = "depth", "air_pressure", "sea_water_pressure"

#: The attributes that hold a coordinate system, the most complete first.
_SYSTEMS = (
    *("crs_wkt", "spatial_ref", "grid_mapping_name", "crs", "esri_pe_string"),
    *("pyproj_srs", "proj4", "proj4_params", "proj4text", "proj4string"),
    *("epsg_code", "epsg"),
)
#: No coordinate of a map is larger than this many meters, nor any map wider.
_FARTHEST, _WIDEST = 1e8, 4.1e7


def quantity_of(coordinate: "DataArray") -> Quantity:
    """Tell what a coordinate measures by its attributes, or else by its name."""
    attrs, name = coordinate.attrs, str(coordinate.name).casefold()
    stated = [str(attrs.get(key, "")) for key in ("standard_name", "units", "axis")]
    text = "|".join([name, *stated]).casefold()
    usual = "down" if stated[0] in _DOWNWARD else "up"
    if str(attrs.get("positive", usual)).strip().casefold() == "down":
        return "depth"
    found = [q for q, pattern in _QUANTITIES.items() if re.search(pattern, text)]
    if coordinate.ndim > 1:
        found += [q for q, pattern in _CURVED.items() if re.fullmatch(pattern, name)]
    return found[0] if found else ""


def coordinate_pair(
    variables: Mapping[Hashable, "DataArray"], across: Quantity
) -> "tuple[DataArray, DataArray] | None":
    """Find coordinates of a curved grid: one that runs *across*, and its partner."""
    grids = [v for v in variables.values() if v.ndim > 1 and v.dtype.kind in "iuf"]
    x, y = (
        next((grid for grid in grids if quantity_of(grid) == wanted), None)
        for wanted in (across, UP[ACROSS.index(across)])
    )
    return None if x is None or y is None else (x, y)


def describing_variables(dataset: Any) -> list[Hashable]:
    """List the data variables that are no bands, but say where these lie."""
    named: set[Hashable] = {_reference(v, "bounds") for v in dataset.variables.values()}
    named |= {_reference(v, "climatology") for v in dataset.variables.values()}
    named |= {_mapping_name(v) for v in dataset.variables.values()}
    if coordinate_pair(dataset, "lon"):
        named |= {n for n in dataset if quantity_of(dataset[n]) in ("lon", "lat")}
    return [name for name in dataset if name in named or not dataset[name].ndim]


def bounds_of_cells(coordinate: "DataArray", holder: Any) -> Array | None:
    """Return a coordinate's cell bounds along one further axis, if they are there."""
    bounds = _variables(coordinate, holder).get(_reference(coordinate, "bounds"))
    sizes = coordinate.sizes
    if bounds is None or any(bounds.sizes.get(d) != n for d, n in sizes.items()):
        return None
    others = [dim for dim in bounds.dims if dim not in sizes]
    corners = [dim for dim in others if bounds.sizes[dim] == 2 ** len(sizes)]
    if not corners:
        return None
    # Joining files repeats the bounds along time.
    bounds = bounds.isel({dim: 0 for dim in others if dim != corners[-1]})
    return np.asarray(bounds.transpose(*sizes, corners[-1]).values)


def lost_bounds(coordinate: "DataArray", holder: Any) -> str | None:
    """Return the name of a coordinate's bounds, if a Dataset has left them out."""
    name = _reference(coordinate, "bounds")
    lost = is_instance(holder, "xarray", "Dataset") and name not in holder.variables
    return name if lost else None


def geotransform(band: "DataArray", holder: Any) -> Floats | None:
    """Return the matrix from a column, a row and 1 to x and y, as GDAL states it."""
    for attrs in _attributes(band, holder):
        try:
            if "GeoTransform" in attrs:
                numbers = np.array(str(attrs["GeoTransform"]).split(), float)
                matrix = numbers.reshape(2, 3)[:, [1, 2, 0]]
            else:
                matrix = np.array(attrs["transform"], float).ravel()[:6].reshape(2, 3)
        except (KeyError, TypeError, ValueError):
            continue
        # GDAL gives the identity for a file that has none.
        if np.linalg.det(matrix[:, :2]) and not np.array_equal(matrix, np.eye(2, 3)):
            return matrix
    return None


def declared_crs(band: "DataArray", holder: Any) -> "CRS | None":
    """Return the system that the data declare, if any.

    One that the data refer to, but have lost, is a LookupError, and one that cannot be
    used is a ValueError. The text completes the sentence "The parts ...".
    """
    crs = _band_crs(band, holder)
    others = list(holder.values()) if isinstance(holder, dict) else holder
    if not isinstance(others, list | tuple):
        return crs
    for other in filter(is_data_array, others):
        own = _band_crs(other, None)
        if crs is not None and own is not None and not is_same_crs(crs, own):
            raise ValueError(
                f"have bands in {name_of(crs)} and in {name_of(own)}; bring them "
                "together with .rio.reproject_match"
            )
        crs = own if crs is None else crs
    return crs


def few_cells(band: "DataArray") -> "DataArray":
    """Return some rows and columns, which are spread over a band."""
    return band.isel({d: slice(None, None, n // 4 or 1) for d, n in band.sizes.items()})


def warn_other_place(band: "DataArray", other: "DataArray", name: str) -> None:
    """Warn if an *other* band with the same dimensions declares another place."""
    cause = None
    with suppress(ImportError, LookupError, ValueError):
        mappings = [[dict(a) for a in _attributes(b, None)] for b in (band, other)]
        if str(mappings[0]) != str(mappings[1]):
            one, two = (_band_crs(b, None) for b in (band, other))
            if one and two and not is_same_crs(one, two):
                cause = f"is in {name_of(two)}, and not in {name_of(one)}"
    pairs = (coordinate_pair(band.coords, across) for across in ("lon", "x"))
    for grid in next(filter(None, pairs), ()) if band.sizes == other.sizes else ():
        if grid.name in other.coords and other[grid.name].dims == grid.dims:
            ours, theirs = (few_cells(b[grid.name]).values for b in (band, other))
            period = 360 if quantity_of(grid) == "lon" else None
            apart = abs(wrap_around(theirs - ours, 0, period))
            cell = np.ptp(ours[np.isfinite(ours)] if np.isfinite(ours).any() else 0)
            if (apart > cell / max(grid.shape) / 2 + 1e-4).any():
                cause = f"has other values of {grid.name!r}"
    if cause is not None:
        warn(
            f"Unlike the first band, {name} {cause}. Its cells are paired with the "
            "others all the same; bring the rasters onto one grid first."
        )


def _band_crs(band: "DataArray", holder: Any) -> "CRS | None":
    unreadable = []
    for attrs in _attributes(band, holder):
        if "gcps" in attrs and geotransform(band, holder) is None:
            raise ValueError(
                "are placed by control points; resample them with .rio.reproject"
            )
        for key in filter(attrs.__contains__, _SYSTEMS):
            cf = key == "grid_mapping_name"
            try:
                return read_crs(_parameters(attrs, band) if cf else attrs[key])
            except ValueError:
                unreadable.append(f"{key}={shown(attrs[key])}")
    if unreadable:
        raise ValueError(
            f"declare {unreadable[0]}, from which pyproj makes no coordinate system "
            "of the Earth"
        )
    for source in band, holder:  # rioxarray, if it is loaded, may have been told one
        with suppress(AttributeError, RuntimeError):
            if source.rio.crs:
                return read_crs(source.rio.crs)
    if (name := _mapping_name(band)) in _variables(band, holder):
        raise LookupError(
            f"have the grid mapping {name!r}, but none of its attributes is known to "
            "state a system; give it one as 'crs_wkt'"
        )
    if name:
        raise LookupError(
            f"name the grid mapping {name!r}, but do not hold it; open the file with "
            "decode_coords='all', or select that variable with the bands"
        )
    return None


def _attributes(band: "DataArray", holder: Any) -> Iterator[Mapping[Any, Any]]:
    """Yield the attributes that may hold a grid mapping, the most specific first."""
    variables = _variables(band, holder)
    named = variables.get(_mapping_name(band))
    if named is not None:
        yield named.attrs
    else:  # arithmetic can drop the reference, and leave the variable
        yield from (v.attrs for v in variables.values() if not v.ndim)
    for source in band, holder:
        attrs = getattr(source, "attrs", {})
        yield {k: v for k, v in attrs.items() if _holds_value(v, variables)}


def _holds_value(value: object, variables: Mapping[Hashable, Any]) -> bool:
    """Test that an attribute is neither blank nor the name of a variable."""
    if isinstance(value, str):
        return bool(value.strip()) and value not in variables
    return value is not None


def _variables(array: "DataArray", holder: Any) -> dict[Hashable, Any]:
    held = holder.variables if is_instance(holder, "xarray", "Dataset") else {}
    return {**held, **array.coords.variables}


def _reference(variable: Any, name: str) -> str | None:
    """Return a reference to another variable, which decoding moves out of attrs."""
    found = variable.attrs.get(name, variable.encoding.get(name))
    return found.strip() if isinstance(found, str) else None


def _mapping_name(variable: Any) -> str | None:
    """Return the grid mapping; of "osgb: x y wgs84: lat lon", the dimensions' own."""
    text = _reference(variable, "grid_mapping") or ""
    listed = re.findall(r"(\S+?) ?: +((?:[^\s:]+(?:\s+(?!:)|$))+)", text)
    own = [name for name, axes in listed if set(axes.split()) <= set(variable.dims)]
    return own[0] if own else text or None


def _parameters(attrs: Mapping[Any, Any], band: "DataArray") -> dict[Any, Any]:
    """Return the parameters of a grid mapping as pyproj takes them."""
    found = {key: np.asarray(value).tolist() for key, value in attrs.items()}
    for key in "crs_wkt", "spatial_ref":  # which have been tried
        found.pop(key, None)
    # CF gives these in the coordinates' unit, but many files in meters.
    meters = length_of(band[band.dims[-1]].attrs.get("units")) or 1
    false = {k: float(found.get(k, 0)) for k in ("false_easting", "false_northing")}
    if max(map(abs, false.values())) * meters < _WIDEST / 2:
        found.update({key: value * meters for key, value in false.items()})
    # With one parallel, pyproj would take that for the origin.
    parallel = np.ravel(found.get("standard_parallel", ()))
    cone = found["grid_mapping_name"] == "lambert_conformal_conic"
    single = len(parallel) == 1 and parallel.dtype.kind in "iuf"
    if cone and single and "latitude_of_projection_origin" in found:
        found["standard_parallel"] = parallel.tolist() * 2
    return found


def unit_factor(coordinate: "DataArray", crs: "CRS") -> float:
    """Return what a coordinate must be multiplied by to be in the unit of *crs*."""
    units = str(coordinate.attrs.get("units", "")).strip()
    size = None
    if re.fullmatch("(micro)?rad(ians?)?", units.casefold()):
        size = 1e-6 if units.casefold().startswith("micro") else 1
        if not crs.is_geographic:  # the angles at which a satellite scans
            size *= crs.to_cf().get("perspective_point_height", np.nan)
    elif crs.is_geographic or units.casefold() in ("", "1", "unknown", "none"):
        return 1.0  # rioxarray writes "degrees" also for grads
    size = size or length_of(units)
    if size is None or np.isnan(size):
        warn(
            f"The coordinate {coordinate.name!r} of parts has units={units!r}, which "
            f"cannot be converted, so it is taken to be in {crs.axis_info[0].unit_name}"
            ". Convert it, or correct the attribute."
        )
        return 1.0
    ends = np.array([float(coordinate.min()), float(coordinate.max())])
    ends *= size * (EARTH_RADIUS if crs.is_geographic else 1)
    if np.abs(ends).max() > _FARTHEST or np.ptp(ends) > _WIDEST:
        return 1.0  # it has been converted, and the attribute has stayed
    factor = size / unit_size(crs)
    return 1.0 if abs(factor - 1) < 1e-5 else factor  # "ft" stands for any foot


def length_of(units: object) -> float | None:
    """Return a unit such as "km" or "100 metres" in meters."""
    found = re.fullmatch(r"\s*(\d[\d.]*(?:e[+-]?\d+)?)?(.*)", str(units), re.DOTALL)
    assert found is not None
    size = _lengths().get(_spelled_plainly(found[2]))
    return None if size is None else size * float(found[1] or 1)


@cache
def _lengths() -> dict[str, float]:
    units = import_pyproj().get_units_map(category="linear").values()
    return {
        _spelled_plainly(name): unit.conv_factor
        for unit in units
        for name in (unit.name, unit.proj_short_name)
        if name
    }


def _spelled_plainly(unit: str) -> str:
    letters = re.sub("[^a-z0-9]", "", unit.casefold()).removesuffix("s")
    return letters.replace("meter", "metre").replace("feet", "foot")
