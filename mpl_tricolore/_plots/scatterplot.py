"""A point for each row of a table, colored by its composition."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PathCollection
from matplotlib.colors import Colormap

from .._color.norms import CompositionNorm
from .._input.labeled import align
from .._input.numbers import read_floats
from .._input.options import literal
from .._input.tables import column, columns
from .canvas import current_axes
from .coloring import Coloring


def scatterplot(
    data: Any,
    *,
    x: Any,
    y: Any,
    parts: Sequence[Any],
    before: Sequence[Any] | None = None,
    weights: Any = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    key: bool = True,
    key_kws: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a point per row, colored by its composition, and add the key.

    Parameters
    ----------
    data : pandas or polars DataFrame, or dict of columns
        The table.
    x, y : str
        The columns that place the points.
    parts : three str
        The columns of the top, left and right part. They label the key.
    before : three str, optional
        The same parts at an earlier date. The color then shows the change
        from there, gray means none, and the key reads as ratios.
    weights : str or array-like, optional
        How much each row counts toward a ``"mean"`` center.
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``, with ``spread="auto"`` for change.
    cmap : str or Colormap, default: "tricolore"
        A tricolore colormap.
    key : bool, default: True
        Whether to add a key. It is kept as the artist's ``colorkey``.
    key_kws : dict, optional
        Passed to `colorkey`.
    ax : Axes, optional
        The default is the current Axes.
    **kwargs
        Passed to ``Axes.scatter``. ``s`` may name a column.

    Returns
    -------
    Axes

    Examples
    --------
    >>> table = {"x": [1, 2], "y": [3, 1], "a": [5, 1], "b": [2, 2], "c": [1, 6]}
    >>> ax = tc.scatterplot(table, x="x", y="y", parts=["a", "b", "c"])
    >>> ax.collections[0].colorkey.ax.get_tlabel()
    'a'
    """
    coloring = Coloring.of_table(data, parts, before, weights, norm, cmap)
    first, *found = columns(data, [("parts", parts[0]), ("x", x), ("y", y)])
    if isinstance(kwargs.get("s"), str):
        kwargs["s"] = column(data, kwargs["s"], "s")
    _, *aligned = align([first, *kwargs.values()], ["data", *kwargs])
    kwargs = dict(zip(kwargs, aligned, strict=True))
    places = [
        _coordinates(c, f"column {n!r}") for c, n in zip(found, (x, y), strict=True)
    ]
    ax = current_axes(ax)
    style = normalize_kwargs(kwargs, PathCollection)
    if np.isnan(coloring.values).any():
        # Without an edge, a point of the transparent bad color would vanish.
        style = {"edgecolor": "0.5", "linewidth": 0.4, **style}
    style = {"plotnonfinite": True, **coloring.artist_kws(style)}
    points = ax.scatter(places[0], places[1], c=coloring.values, **style)
    ax.set(xlabel=ax.get_xlabel() or literal(x), ylabel=ax.get_ylabel() or literal(y))
    coloring.note_missing(
        ~np.ma.getmaskarray(np.ma.array(points.get_offsets())).any(axis=1)
    )
    coloring.add_key(points, ax, key, key_kws)
    return ax


def _coordinates(values: Any, name: str) -> Any:
    """Return numbers as floats, and dates and categories for matplotlib to place."""
    array = np.asarray(values)
    if array.dtype.kind in "mM":
        return array
    try:
        return read_floats(values, name)
    except ValueError:
        texts = [cell for cell in array.tolist() if isinstance(cell, str)]
        if any(_looks_numeric(text) for text in texts):
            raise
        return array


def _looks_numeric(text: str) -> bool:
    return text.strip(" -%").replace(",", "").replace(".", "").isdigit()
