"""The two Lexis plots that color one surface."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap
from numpy.typing import ArrayLike

from .._color.norms import CompositionNorm
from .._input.options import refuse_keywords
from .._input.parts import Parts
from .._plots.canvas import current_axes, draw_mesh
from .._plots.coloring import Coloring
from ._axes import draw_frame, grid_step
from ._dominance import DominanceScale, group_colors
from ._reading import Request


def surface(
    data: Any,
    *,
    period: Any,
    age: Any,
    group: Any = None,
    value: Any = None,
    groups: Sequence[Any] | None = None,
    other: str | None = "Other",
    sum_duplicates: bool = False,
    period_width: Any = None,
    age_width: Any = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    grid: bool | float = True,
    cohort_labels: bool = False,
    key: bool = True,
    key_kws: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Color a Lexis surface by the shares of three groups.

    A year is as long as a year of age. A cell without rows, or with a missing value,
    stays blank. A group that has no row in a cell where others do counts as zero.

    Parameters
    ----------
    data : table, DataArray or array-like
        A pandas or polars DataFrame or a dict, long or wide; a DataArray; or an
        array of shape ``(ages, periods, groups)``.
    period, age : str or list
        The columns or dimensions; for an array, its labels. They may be
        numbers, intervals, dates or text such as ``"<1"``, ``"5-9"`` and ``"100+"``.
    group : str or list, optional
        The column or dimension that names the group; for an array, the names.
        Leave it out for wide data.
    value : str or list of str, optional
        The column of counts or shares; for wide data, one column per group.
    groups : list, optional
        The groups to show, in order. The default is all.
    other : str or None, default: "Other"
        The name under which the remaining groups are summed. ``None`` leaves
        them out, so that the shares are those among *groups*.
    sum_duplicates : bool, default: False
        Add up several rows for one cell, instead of refusing them.
    period_width, age_width : float or str, optional
        The extent of each cell, as a number or a column. By default it follows
        from the labels.
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``.
    cmap : str or Colormap, default: "tricolore"
        A tricolore colormap.
    grid : bool or float, default: True
        Draw dotted period, age and cohort lines; a number sets their spacing.
    cohort_labels : bool, default: False
        Write the year of birth on the diagonals.
    key : bool, default: True
        Whether to add a key. It is kept as the mesh's ``colorkey``.
    key_kws : dict, optional
        Passed to `~mpl_tricolore.colorkey`.
    ax : Axes, optional
        The default is the current Axes.
    **kwargs
        Passed to ``Axes.pcolormesh``.

    Returns
    -------
    Axes
        Its coordinates are years and ages.

    Examples
    --------
    >>> table = {"year": [2000, 2000], "age": ["<1", "1-4"]}
    >>> table.update(a=[5, 1], b=[2, 2], c=[1, 6])
    >>> ax = tc.lexis.surface(table, period="year", age="age", value=["a", "b", "c"])
    >>> np.array(ax.get_ylim())
    array([0., 5.])
    """
    table = Request(
        period,
        age,
        group,
        value,
        groups,
        other,
        sum_duplicates,
        period_width,
        age_width,
    ).read(data)
    step = grid_step(table, grid)
    names, amounts = table.groups, table.amounts
    if not amounts.size:
        names, amounts = [*names, "", "", ""][:3], np.empty((*amounts.shape[:2], 3))
    if len(names) != 3:
        raise ValueError(
            f"A ternary surface shows three groups, but groups={groups!r} gives "
            f"{len(names)}: {names}. Pick two, and the rest are summed as the third; "
            "pick three and pass other=None; or use lexis.dominance."
        )
    parts = Parts(
        tuple(np.moveaxis(amounts, -1, 0)), tuple(f"group {n!r}" for n in names)
    )
    coloring = Coloring.of_parts(parts, names, norm, cmap)
    ax = current_axes(ax)
    edges = table.periods.edges, table.ages.edges
    mesh = draw_mesh(ax, edges, coloring.values, **coloring.artist_kws(kwargs))
    draw_frame(ax, table, step, cohort_labels)
    coloring.note_missing()
    coloring.add_key(mesh, ax, key, key_kws)
    return ax


def dominance(
    data: Any,
    *,
    period: Any,
    age: Any,
    group: Any = None,
    value: Any = None,
    groups: Sequence[Any] | None = None,
    other: str | None = "Other",
    sum_duplicates: bool = False,
    period_width: Any = None,
    age_width: Any = None,
    colors: Sequence[Any] | Mapping[Any, Any] | None = None,
    bins: ArrayLike | None = None,
    grid: bool | float = True,
    cohort_labels: bool = False,
    key: bool = True,
    key_kws: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Color a Lexis surface by the largest of any number of groups, and its share.

    *colors* and *bins* are those of `~mpl_tricolore.DominanceScale`. The key is
    the Axes' legend, and *key_kws* go to ``Axes.legend``. All else is as for
    `surface`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> counts = np.random.default_rng(0).poisson(9, (20, 30, 4))
    >>> ax = tc.lexis.dominance(
    ...     counts, period=range(1990, 2020), age=range(20), group=list("ABCD")
    ... )
    """
    table = Request(
        period,
        age,
        group,
        value,
        groups,
        other,
        sum_duplicates,
        period_width,
        age_width,
    ).read(data)
    step = grid_step(table, grid)
    refuse_keywords(
        kwargs, dict.fromkeys(("cmap", "norm", "vmin", "vmax"), "use colors= and bins=")
    )
    edges = table.periods.edges, table.ages.edges
    if not table.amounts.size:
        ax = current_axes(ax)
        draw_frame(ax, table, step, cohort_labels)
        return ax
    scale = DominanceScale(
        table.groups, list(group_colors(table.groups, colors, other)), bins
    )
    ids = np.ma.masked_less(scale._classify(table.shares), 0)
    cmap = ListedColormap(scale._table.reshape(-1, 3))
    ax = current_axes(ax)
    draw_mesh(ax, edges, ids, cmap=cmap, vmin=-0.5, vmax=cmap.N - 0.5, **kwargs)
    draw_frame(ax, table, step, cohort_labels)
    if key:
        scale.legend(ax=ax, **(key_kws or {}))
    return ax
