"""Every look at the call stack for what a host library has not passed on.

A *host* is a library that calls our norms and colormaps, such as geopandas. In each
case here, it hides from them what they need to give right colors. The stack is only
read.

Most cases are checks. If a host renames a function, that check lapses, and its test
against the real library fails. `host_values` and `host_array` supply data instead, so
they warn if a host is calling and its frames are not as expected.
"""

import inspect
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import suppress
from types import FrameType
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colorizer import Colorizer
from matplotlib.colors import Colormap, Normalize
from numpy.typing import ArrayLike

from .._errors import warn
from .._input.checks import is_instance
from .._input.missing import is_missing
from .._math.types import Array
from .packing import is_packed

_Locals = Mapping[str, Any]  # the local names of a function

_AXES = "matplotlib.axes._axes"
_GEOPANDAS = "geopandas.plotting", "plot_dataframe"
_GEOPANDAS_SERIES = "geopandas.plotting", "plot_series"
_CARTOPY_WRAPPER = "cartopy.mpl.geoaxes", "wrapper"
#: The modules through which a host hands its data to a norm.
_ON_THE_WAY = (
    "mpl_tricolore._color.",
    "matplotlib.",
    "cartopy.",
    "geopandas.",
    "contextlib",
)
_SEABORN_HUE = "seaborn._base", "numeric_mapping"

#: Functions that scale values themselves, and take no norm.
_TAKE_NO_NORM = (
    ("seaborn._core.properties", "_mapping"),
    ("geopandas.explore", "_explore"),
)

#: Functions that take any ValueError for an unknown palette, and would hide ours.
_CATCH_VALUE_ERROR = (
    ("seaborn.palettes", "mpl_palette"),
    ("xarray.plot.utils", "_color_palette"),
)

_NO_CATEGORIES = (
    "Convert the column with .astype(float), and leave out categorical=, categories= "
    "and scheme=. For classes, pass norm=TernaryNorm(breaks=...)."
)
#: Functions that sample a colormap for classes of their own: their data, the remedy.
_SAMPLE_COLORMAP: dict[tuple[str, str], tuple[Callable[[_Locals], Any], str]] = {
    _GEOPANDAS: (
        lambda names: _geopandas_column(names) if names["categorical"] else (),
        _NO_CATEGORIES,
    ),
    ("seaborn.axisgrid", "_get_palette"): (
        lambda names: names["data"][names["hue"]],
        "Give the grid no hue=. Pass hue=, hue_norm=TernaryNorm() and palette= to the "
        "function that it maps.",
    ),
    ("seaborn._base", "categorical_mapping"): (
        lambda names: names["data"],
        "Pass the column as float64, along with hue_norm=TernaryNorm().",
    ),
    ("seaborn._core.properties", "_get_nominal_mapping"): (
        lambda names: names["data"],
        "Pass hex_colors(parts, norm) as the colors, and add .scale(color=None).",
    ),
    ("seaborn.matrix", "_determine_cmap_params"): (
        lambda names: names["plot_data"],
        "Leave out center=, and pass norm=TernaryNorm(center=...).",
    ),
    ("xarray.plot.utils", "_determine_cmap_params"): (
        lambda names: names["plot_data"],
        "Leave out levels=, and use pcolormesh or imshow, since contours cannot work. "
        "For classes, pass norm=TernaryNorm(breaks=...).",
    ),
    ("pandas.plotting._matplotlib.core", "_get_norm_and_cmap"): (
        lambda names: names["self"].data[names["self"].c],
        "Convert the column with .astype(float).",
    ),
}


def check_sampling(cmap: Colormap) -> None:
    """Refuse a host that colors composed values by sampling *cmap* itself."""
    error: type[Exception] = ValueError
    for place, frame in _stack():
        if place in _CATCH_VALUE_ERROR:
            error = TypeError
        if place in _TAKE_NO_NORM:
            raise ValueError(
                f"cmap={cmap.name!r} needs a ternary norm, which this library does "
                "not take. Pass it hex_colors(parts, norm) as the colors; in "
                "seaborn.objects, add .scale(color=None)."
            )
        if place in _SAMPLE_COLORMAP:
            data_of, remedy = _SAMPLE_COLORMAP[place]
            try:
                data = data_of(frame.f_locals)
            except (KeyError, AttributeError):
                continue
            if _is_composed(data):
                raise error(
                    f"{place[0].partition('.')[0]} is sorting composed values into "
                    f"categories or levels, whose colors from cmap={cmap.name!r} would "
                    f"have nothing to do with the compositions. {remedy}"
                )


def warn_if_ignored(cmap: Colormap | str) -> None:
    """Warn if matplotlib was given *cmap* and parts, but no norm.

    It would show the parts as red, green and blue, and call neither.
    """
    for (module, function), frame in _stack():
        if function == "__contains__":
            return  # a look at the registry; the colormap is fetched after it
        if module != _AXES or not function.startswith(("imshow", "pcolor")):
            continue
        names = frame.f_locals
        given = names.get("cmap")
        # The arguments are there from the start, unlike what is unpacked from them.
        data = names.get("X", ()) if function == "imshow" else _last_argument(names)
        same = given is cmap or (isinstance(given, str) and given == cmap)
        if same and names.get("norm") is None and np.shape(data)[2:] == (3,):
            warn(
                f"{function} shows an array of shape {np.shape(data)} as red, green "
                f"and blue, and ignores cmap={getattr(cmap, 'name', cmap)!r}. If it "
                "holds parts, pass norm=TernaryNorm() to pcolormesh, or call "
                "mpl_tricolore.imshow(parts)."
            )
        return


def calling_mappable(norm: Normalize) -> Colorizer | ScalarMappable | None:
    """Return the colorizer or mappable that is calling *norm* to color its values."""
    for (module, function), frame in _stack():
        if function in ("to_rgba", "_make_image") and module.startswith("matplotlib."):
            caller = frame.f_locals.get("self")
            return caller if getattr(caller, "norm", None) is norm else None
    return None


def check_seaborn_plot(norm: Normalize, suits: Callable[[object], bool]) -> None:
    """Check the palette, legend and saturation of a seaborn plot with *norm*."""
    mapping = _locals_of(_SEABORN_HUE)
    if mapping.get("norm") is not norm:
        return
    if not suits(mapping.get("cmap")):
        raise ValueError(
            f"seaborn's palette cannot color compositions; pass palette='tricolore' or "
            f"another tricolore colormap along with hue_norm={norm!r}."
        )
    calls = (f.f_locals for place, f in _stack() if place[0].startswith("seaborn."))
    legend = next((names["legend"] for names in calls if "legend" in names), False)
    if legend:
        raise ValueError(
            f"With legend={legend!r}, seaborn would list composed values, which mean "
            "nothing to a reader. Pass legend=False, then call "
            "colorkey(ScalarMappable(norm, cmap), ax=ax)."
        )
    saturation = _locals_of(("seaborn._base", "__init__")).get("saturation", 1)
    if saturation < 1:
        warn(
            f"With saturation={saturation!r}, seaborn dulls the colors, so that they "
            "disagree with the key. Pass saturation=1."
        )


def check_geopandas_plot(norm: object) -> None:
    """Refuse a map of categories, whose artists get *norm* but no values."""
    names = _locals_of(_GEOPANDAS)
    if names.get("categorical") and names.get("style_kwds", {}).get("norm") is norm:
        raise ValueError(
            f"geopandas is sorting the column into categories, and ignores {norm!r}. "
            f"{_NO_CATEGORIES}"
        )


def check_cartopy_mesh() -> None:
    """Refuse a colorizer that cartopy is about to reset to matplotlib's defaults."""
    names = _locals_of(("cartopy.mpl.geoaxes", "_wrap_quadmesh"))
    if names.get("kwargs", {}).get("colorizer") is not None:
        raise ValueError(
            "cartopy clears the norm and the colormap of colorizer= when cells cross "
            "the edge of the map. Pass norm= and cmap= instead."
        )


def is_clearing_figure() -> bool:
    """Tell ``Figure.clear`` from ``Axes.clear``; the first removes all Axes itself."""
    return any(place == ("matplotlib.figure", "clear") for place, _ in _stack())


def image_being_built() -> object:
    """Return the image that is taking up a norm, before it listens to it."""
    return _locals_of(("matplotlib.image", "__init__")).get("self")


def host_values(*, of_image: bool) -> ArrayLike | None:
    """Return the user's values, if the host hands over something else.

    geopandas hands over one geometry type at a time, and repeats the values of
    multi-part geometries. cartopy resamples an image to the map's projection.
    """
    with suppress(LookupError):  # of a variable that is not where we expect it
        for place, frame in _stack():
            if place[1] == "draw":
                break
            if place == _GEOPANDAS:
                return _geopandas_column(frame.f_locals)
            if place == _GEOPANDAS_SERIES:  # it takes no column
                return None
            if (
                place == _CARTOPY_WRAPPER
                and frame.f_locals["func"].__name__ == "imshow"
            ):
                args, kwargs = frame.f_locals["args"], frame.f_locals["kwargs"]
                image: ArrayLike = args[0] if args else kwargs["img"]
                return image
    for host in ("geopandas", "cartopy") if of_image else ("geopandas",):
        if _is_called_by(host):
            warn(
                f"This version of {host} does not keep the plotted values where "
                "mpl_tricolore looks for them, so a center or a spread that is learned "
                "from this plot may be wrong. Call norm.autoscale(values) with all the "
                "data before plotting, or give the center and the spread as numbers."
            )
    return None


def host_array(array: Array) -> ArrayLike:
    """Return a copy of the xarray or dask array that *array* came from, or *array*.

    Only that has the fill value, the names of the parts, or the mask of dask's chunks.
    """
    found: list[Any] = []
    lost = in_pcolor = False
    for (module, function), frame in _stack():
        if not module.startswith(("matplotlib.", "cartopy.")):
            continue
        if function == "set_array":
            found.append(frame.f_locals.get("A"))
            lost |= "A" not in frame.f_locals
        elif function.startswith("pcolor"):
            found.append(_last_argument(frame.f_locals))
            lost |= "args" not in frame.f_locals
            in_pcolor = True
    kinds = ("xarray", "DataArray"), ("dask.array", "Array")
    for given in found:
        if any(is_instance(given, *k) for k in kinds) and given.shape == array.shape:
            original: ArrayLike = given.copy()
            return original
    if lost or (not in_pcolor and _is_called_by("matplotlib.axes")):
        warn(
            "This version of matplotlib does not keep the plotted array where "
            "mpl_tricolore looks for it, so the fill values and the part names of a "
            "DataArray, and the mask of a dask array, are ignored. Pass compose(parts) "
            "instead of the parts."
        )
    return array


def _is_called_by(package: str) -> bool:
    """Test whether *package* is making this plot, and not just running user code."""
    for (module, function), _ in _stack():
        if function == "draw" or not f"{module}.".startswith(_ON_THE_WAY):
            break
        if module.startswith(f"{package}."):
            return True
    return False


def _last_argument(names: _Locals) -> Any:
    """Return the last of a function's ``*args``, which in ``pcolor`` is the data."""
    args = names.get("args")
    return args[-1] if args else ()


def _geopandas_column(names: _Locals) -> ArrayLike | None:
    column, table = names["column"], names["df"]
    named = isinstance(column, str) or (
        isinstance(column, Hashable) and column in table
    )
    values: ArrayLike | None = table[column] if named else column
    return values


def _is_composed(data: ArrayLike) -> bool:
    first = next((v for v in np.ma.ravel(data) if not is_missing(v)), None)
    return isinstance(first, float) and is_packed(first)


def _locals_of(place: tuple[str, str]) -> _Locals:
    """Return the local names of this function, if it is being called."""
    return next((frame.f_locals for at, frame in _stack() if at == place), {})


def _stack() -> Iterator[tuple[tuple[str, str], FrameType]]:
    """Yield the module, function and frame of each running call, innermost first."""
    frame = inspect.currentframe()
    frame = frame and frame.f_back
    while frame is not None:
        yield (frame.f_globals.get("__name__") or "", frame.f_code.co_name), frame
        frame = frame.f_back
