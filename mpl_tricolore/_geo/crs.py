"""Reads coordinate systems, and converts between them. pyproj does both.

Coordinates are always east first, and in the system's own unit.
"""

import math
import re
from collections.abc import MutableMapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.transforms import Transform
from numpy.typing import ArrayLike

from .._errors import shown
from .._math.types import Floats

if TYPE_CHECKING:
    from pyproj import CRS


#: Longitude and latitude in degrees, from Greenwich.
DEGREES = "EPSG:4326"
#: In meters. Systems that agree this well differ only by their datum.
_SAME_PLACE = 500.0
EARTH_RADIUS = 6_371_000.0


def import_pyproj() -> Any:
    """Return the module, or say how to install it."""
    try:
        import pyproj
    except ImportError:
        raise ImportError(
            "A coordinate system needs pyproj; run: pip install pyproj"
        ) from None
    return pyproj


def read_crs(value: Any, argument: str = "crs") -> "CRS":
    """Read a code, a text, CF parameters, or another library's coordinate system."""
    pyproj, crs = import_pyproj(), None
    plain = value.item() if isinstance(value, np.generic) else value
    plain = plain.decode(errors="replace") if isinstance(plain, bytes) else plain
    if isinstance(plain, str):  # older files have a form that pyproj warns of
        plain = re.sub(r"^\s*\+init=(\w+:\w+)(\s+\+no_defs)?\s*$", r"\1", plain)
    try:
        if isinstance(plain, dict) and "grid_mapping_name" in plain:
            crs = pyproj.CRS.from_cf(plain)
        else:
            crs = pyproj.CRS.from_user_input(plain)
    except (pyproj.exceptions.ProjError, LookupError, TypeError, ValueError):
        pass
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise ValueError(
            f"{argument}={shown(value)} is not a coordinate system of the Earth; pass "
            "one such as 'EPSG:3035'."
        )
    return crs  # type: ignore[no-any-return]


def given_crs(
    crs: object, kwargs: MutableMapping[str, Any], declared: Any = None
) -> "CRS | None":
    """Return the system of the data's coordinates, if anything states it.

    ``crs`` and a ``transform`` among the *kwargs* mean the same. The second is taken
    out of them, unless it is one of matplotlib's. As in cartopy, it overrules what the
    data have *declared*. A *crs* does not, since it might be meant as the map's.
    """
    transform = kwargs.pop("transform", None)
    if isinstance(transform, Transform):
        kwargs["transform"] = transform
        if crs is not None:
            raise ValueError(
                f"crs={shown(crs)} and a transform of matplotlib each place the data; "
                "pass only one."
            )
        return None
    stated = declared if transform is None else read_crs(transform, "transform")
    if crs is None:
        return stated
    given = read_crs(crs)
    if stated is None or is_same_crs(given, stated):
        return given
    if transform is not None:
        raise ValueError(
            f"crs={shown(crs)} and transform={shown(transform)} each name the "
            "coordinate system of the data, and they differ; pass only one."
        )
    raise ValueError(
        f"crs={shown(crs)}, but data state that they are in {name_of(stated)}. Leave "
        "crs out, or overrule the data with transform=. A map's own projection is "
        "that of its Axes."
    )


def name_of(crs: "CRS") -> str:
    """Return what a message calls a system."""
    operation = crs.coordinate_operation
    if crs.name not in ("unknown", "undefined"):
        return crs.name
    return operation.method_name if operation else "longitude and latitude"


def project(xy: ArrayLike, source: Any, target: Any) -> Floats:
    """Convert points of shape ``(..., 2)``. Those that have no place become NaN."""
    points = np.asarray(xy, dtype=float)
    x, y = points.reshape(-1, 2).T
    transformer = _transformer(*(getattr(c, "srs", c) for c in (source, target)))
    # With an old numpy, pyproj warns of an array with one point.
    found = transformer.transform(*((x, y) if len(x) != 1 else points.ravel().tolist()))
    moved = np.column_stack(found)
    moved[~(np.isfinite(moved[:, 0]) & np.isfinite(moved[:, 1]))] = np.nan
    return moved.reshape(points.shape)


@lru_cache(maxsize=32)
def _transformer(source: str, target: str) -> Any:
    pyproj = import_pyproj()
    try:
        return pyproj.Transformer.from_crs(source, target, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        names = [name_of(pyproj.CRS(crs)) for crs in (source, target)]
        raise ValueError(
            f"The data cannot be converted from {names[0]} to {names[1]}: {error} "
            "Name their system with transform=, or use a map of the same planet."
        ) from None


def unit_size(crs: "CRS") -> float:
    """Return the system's unit in radians if it is geographic, and else in meters."""
    return crs.axis_info[0].unit_conversion_factor


def equator_of(crs: "CRS") -> float:
    """Return about how long the equator is in a system's unit."""
    ellipsoid = None if crs.is_geographic else crs.ellipsoid
    return math.tau * (ellipsoid.semi_major_metre if ellipsoid else 1) / unit_size(crs)


def is_same_crs(one: "CRS", other: "CRS", *, within: float = _SAME_PLACE) -> bool:
    """Test that the same numbers mean the same places, however that is written."""
    if one.equals(other, ignore_axis_order=True):
        return True
    meters = unit_size(one) * (EARTH_RADIUS if one.is_geographic else 1)
    points = np.array([(5e5, 4e6), (-3e5, 2e5), (4e6, 3e6), (1e5, -1e6)]) / meters
    try:
        errors = np.hypot(*(project(points, one, other) - points).T) * meters
    except ValueError:
        return False
    errors = errors[np.isfinite(errors)]
    return len(errors) > 1 and bool(errors.max() < within)


def period_of(crs: "CRS") -> float | None:
    """Return after how much x repeats itself, as in a longitude or on a cylinder."""
    if crs.is_geographic:
        return round(equator_of(crs), 9)
    if (base := crs.geodetic_crs) is None:
        return None
    turn = equator_of(base)
    grid = np.meshgrid(np.arange(-3.7, 4) * turn / 8, [0, turn / 7])
    x = project(np.stack(grid, axis=-1), base, crs)[..., 0]
    steps = np.diff(np.sort(x))
    even = np.allclose(steps, steps[0, 0], rtol=1e-9, atol=0)
    return 8 * float(steps[0, 0]) if even else None


def wrap_around(x: Floats, middle: float | Floats, period: float | None) -> Floats:
    """Bring *x* within half a period of *middle*."""
    if period is None:
        return x
    return (x - middle + period / 2) % period + middle - period / 2
