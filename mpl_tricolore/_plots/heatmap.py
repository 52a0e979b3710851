"""A cell for each row of a table, colored by its composition."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap

from .._color.norms import CompositionNorm
from .._diagram.text import Ruler
from .._input.cells import Key, placed_rows, refuse_duplicates
from .._input.options import literal
from .._input.tables import columns
from .canvas import current_axes, draw_mesh, label_categories, size_in_points
from .coloring import Coloring


def heatmap(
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
    """Draw a cell per row, colored by its composition, and add the key.

    The columns *x* and *y* name each row's cell. Numbers, dates and ranges such
    as "5-9" are sorted; other text keeps a categorical's order or that of first
    appearance. All cells are one unit wide, whatever their names. Further keywords
    go to ``Axes.pcolormesh``. All else is as for `scatterplot`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> table = {"x": [1, 2], "y": ["N", "S"], "a": [5, 1], "b": [2, 2], "c": [1, 6]}
    >>> ax = tc.heatmap(table, x="x", y="y", parts=["a", "b", "c"])
    """
    coloring = Coloring.of_table(data, parts, before, weights, norm, cmap)
    _, *found = columns(data, [("parts", parts[0]), ("x", x), ("y", y)])
    across, down = keys = [
        Key.ordered(n, c) for n, c in zip((x, y), found, strict=True)
    ]
    rows = np.flatnonzero(placed_rows(keys, coloring.values[:, None]))
    cells = down.codes[rows] * len(across.labels) + across.codes[rows]
    remedy = "Select the rows you mean, or add them up first."
    refuse_duplicates(data, keys, rows, cells, [x, y, *parts], remedy)
    grid = np.full((len(down.labels), len(across.labels)), np.nan)
    grid.flat[cells] = coloring.values[rows]
    coloring.values = grid

    ax = current_axes(ax)
    edges = [np.arange(len(k.labels) + 1.0) for k in keys]
    mesh = draw_mesh(ax, edges, grid, **coloring.artist_kws(kwargs))
    ax.yaxis.set_inverted(True)
    ax.set(xlabel=literal(x), ylabel=literal(y))
    ax.grid(False)
    names = [[literal(_plain(label)) for label in k.labels] for k in keys]
    # Names that are left out cannot be guessed, unlike numbers: turn them instead.
    ruler = Ruler(ax.xaxis.majorTicks[0].label1.get_fontproperties())
    needed = len(names[0]) * max(map(ruler.width, names[0]), default=0)
    if needed > 0.55 * size_in_points(ax)[0] and isinstance(across.labels[0], str):
        ax.tick_params(axis="x", labelrotation=90)
    for axis, borders, labels in zip((ax.xaxis, ax.yaxis), edges, names, strict=True):
        label_categories(axis, borders[:-1] + 0.5, labels)
    coloring.note_missing()
    coloring.add_key(mesh, ax, key, key_kws)
    return ax


def _plain(label: Any) -> str:
    """Write 1990.0, as a column with gaps holds it, as 1990."""
    return (
        f"{label:.12g}"
        if isinstance(label, float)
        else str(label).removesuffix(" 00:00:00")
    )
