"""Finds out who uses a norm, to catch mistakes that the values cannot reveal.

A norm is handed nothing but numbers. Its listeners and the call stack tell the
rest; both are only read.
"""

import inspect
from collections.abc import Hashable
from typing import Any

from matplotlib.artist import Artist
from matplotlib.colorizer import Colorizer
from matplotlib.colors import Normalize


def colorizers(norm: Normalize) -> list[Colorizer]:
    """List the colorizers that use *norm*."""
    return [owner for owner in _listeners(norm) if isinstance(owner, Colorizer)]


def artists(norm: Normalize) -> list[Artist]:
    """List the artists that use *norm*."""
    owners = [owner for user in colorizers(norm) for owner in _listeners(user)]
    return [owner for owner in owners if isinstance(owner, Artist)]


def whole_column(values: Any) -> Any:
    """Return the column that geopandas is plotting, or else *values*.

    geopandas hands over one geometry type at a time, and repeats the values of
    multi-part geometries. Neither may sway the center.
    """
    arguments = _arguments_of("geopandas.plotting", "plot_dataframe")
    if arguments is None:
        return values
    try:
        column = arguments["column"]
        return arguments["df"][column] if isinstance(column, Hashable) else column
    except KeyError:
        raise ValueError(
            "geopandas shows the norm only some of the column, so it cannot learn "
            "from it. Call norm.autoscale(values) before plotting."
        ) from None


def refuse_seaborn_legend() -> None:
    """Stop seaborn from listing packed numbers in a legend."""
    arguments = _arguments_of("seaborn.relational", "scatterplot", "relplot")
    if arguments is not None and arguments.get("legend"):
        raise ValueError(
            f"With legend={arguments['legend']!r}, seaborn would list composed values, "
            "which mean nothing to a reader. Pass legend=False, then call "
            "colorkey(ScalarMappable(norm, cmap), ax=ax)."
        )


def normalizes_by_itself() -> bool:
    """Test whether the caller is a library that scales values without a norm."""
    callers = (
        ("seaborn._core.properties", "_mapping"),
        ("geopandas.explore", "_explore"),
    )
    return any(_arguments_of(*caller) is not None for caller in callers)


def _listeners(sender: Any) -> list[Any]:
    references = sender.callbacks.callbacks.get("changed", {}).values()
    return [getattr(reference(), "__self__", None) for reference in list(references)]


def _arguments_of(module: str, *functions: str) -> dict[str, Any] | None:
    """Return the local names of one of these functions, if it is being called."""
    frame = inspect.currentframe()
    while frame is not None:
        name = frame.f_code.co_name
        if name in functions and frame.f_globals.get("__name__") == module:
            return dict(frame.f_locals)
        frame = frame.f_back
    return None
