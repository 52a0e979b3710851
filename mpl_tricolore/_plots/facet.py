"""Panels of one plot, with one scale and one key."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any

from matplotlib.axes import Axes

from .._input.options import check_integer, check_number, refuse_keywords
from .._input.types import ColumnName, Keywords, Table
from .._math.types import Array
from .facet_grid import _FacetGrid, _GridOptions
from .facet_split import _FacetData
from .panels import FACETABLE

_MISPLACED = {
    "ax": "facet makes its own figure. To fill Axes of your own, call the plot for "
    "each, with one norm",
    "figsize": "pass height= and aspect=, which are those of one panel",
    "hue": "the parts set the colors",
}


def facet(
    plot: Callable[..., Axes],
    data: Table,
    *,
    col: ColumnName | None = None,
    row: ColumnName | None = None,
    col_wrap: int | None = None,
    col_order: Sequence[Hashable] | None = None,
    row_order: Sequence[Hashable] | None = None,
    sharex: bool = True,
    sharey: bool = True,
    height: float | None = None,
    aspect: float | None = None,
    subplot_kws: Keywords | None = None,
    **kwargs: Any,
) -> Array:
    """Draw a plot once for each year, sex or other group, with one scale and one key.

    The center, the spread and the fade are learned from all panels together, so a
    color means the same in each. They also have the same categories and groups.

    Parameters
    ----------
    plot : function
        `scatterplot`, `heatmap`, `choropleth`, `hexbin`, or a plot of `lexis`.
    data : table or DataArray
        The data of all panels.
    col, row : str, optional
        The columns or dimensions whose values each get a column or a row of panels.
        Numbers, ages and dates are sorted; other text keeps a categorical's order
        or that of first appearance.
    col_wrap : int, optional
        Start a new row after this many panels. It does not go with *row*.
    col_order, row_order : list, optional
        The values to show, in order. Data with other values are left out, also of
        the center.
    sharex, sharey : bool, default: True
        Whether the panels have the same limits.
    height : float, optional
        The height of each panel in inches. The default suits their number.
    aspect : float, optional
        Each panel's width over its height. The default suits the plot.
    subplot_kws : dict, optional
        Passed to ``Figure.add_subplot``, such as a cartopy ``projection``.
    **kwargs
        Passed to *plot*.

    Returns
    -------
    ndarray of Axes
        Of shape ``(rows, columns)``, or flat with *col_wrap*, as in seaborn. The
        first panel's artist keeps the key as ``colorkey``.

    Examples
    --------
    >>> table = {"year": [1990, 2020], "x": [1, 2], "y": [3, 1]}
    >>> table.update(a=[5, 1], b=[2, 2], c=[1, 6])
    >>> axes = tc.facet(
    ...     tc.scatterplot, table, col="year", x="x", y="y", parts=["a", "b", "c"]
    ... )
    >>> [ax.get_title() for ax in axes.flat]
    ['year = 1990', 'year = 2020']
    """
    _check_plot(plot)
    refuse_keywords(kwargs, _MISPLACED)
    if col_wrap is not None:
        col_wrap = check_integer(col_wrap, "col_wrap", 1)
        if row is not None:
            raise ValueError(
                f"col_wrap={col_wrap} and row={row!r} each set the rows; pass only one."
            )
    if height is not None:
        height = check_number(height, "height", 0, 100, exclusive=True)
    if aspect is not None:
        aspect = check_number(aspect, "aspect", 0, 100, exclusive=True)
    split = _FacetData(data, {"row": (row, row_order), "col": (col, col_order)})
    options = {"sharex": sharex, "sharey": sharey, "subplot_kw": subplot_kws}
    grid = _FacetGrid(
        split, _GridOptions(col_wrap, height, aspect, _key_side(plot, kwargs)), options
    )
    plot(split.data, ax=grid, **split.narrow(kwargs))
    return grid.axes


def _key_side(plot: Callable[..., Axes], kwargs: Keywords) -> str | None:
    """Return the side on which the figure needs room for the key, if on any."""
    given = {**getattr(plot, "keywords", {}), **kwargs}
    options = given.get("key_kws")
    options = options if isinstance(options, Mapping) else {}
    if not given.get("key", True) or options.keys() & {"loc", "cax"}:
        return None
    return str(options.get("location") or "right")


def _check_plot(plot: Callable[..., Axes]) -> None:
    inner = plot
    while isinstance(inner, partial):
        inner = inner.func
    if not any(inner is known for known in FACETABLE):
        names = sorted(
            "lexis." * (".lexis." in known.__module__) + known.__name__
            for known in FACETABLE
        )
        given = getattr(inner, "__name__", None) or f"a {type(inner).__name__}"
        raise TypeError(
            f"plot is {given}, which facet cannot draw. Pass first one of the "
            f"functions {', '.join(names)}, and then the data."
        )
