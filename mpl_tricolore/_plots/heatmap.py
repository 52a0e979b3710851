"""A cell for each row of a table, colored by its composition."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.font_manager import FontProperties
from numpy.typing import ArrayLike

from .._color.norms import Center, CompositionNorm, Spread, read_norm
from .._input.checks import check_cells
from .._input.groups import refuse_duplicates
from .._input.long_tables import DUPLICATES_REMEDY, TableArguments
from .._input.pivot import Pivot, placed_rows
from .._input.positions import is_series, label_text
from .._input.tables import Factor, factorize
from .._input.types import ColumnName, Groups, Keywords, NoData, PartColumns, Table
from .._key.options import PartLabels, with_labels
from .._math.types import Floats, Ints
from .._mpl.mesh import draw_mesh
from .._mpl.text import Ruler, literal
from .._mpl.ticks import set_category_ticks
from .shared.fade import FadeLike
from .shared.panels import Panels, facetable
from .shared.rows import TableRows, TotalLike

_ROW_HEIGHT = 1.3  # that a named cell needs, in font sizes
_MAX_NAME_WIDTH = 150  # in points; longer names are shortened


@facetable
def heatmap(
    data: Table,
    *,
    x: ColumnName,
    y: ColumnName,
    parts: PartColumns | None = None,
    group: ColumnName | None = None,
    value: ColumnName | None = None,
    groups: Groups | None = None,
    other: str | None = "Other",
    total: TotalLike = None,
    before: PartColumns | ColumnName | None = None,
    nodata: NoData = None,
    weights: ColumnName | ArrayLike | None = None,
    fade: FadeLike = None,
    missing_hatch: str | bool | None = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    center: Center = None,
    spread: Spread | None = None,
    breaks: int | None = None,
    labels: PartLabels | None = None,
    key: bool = True,
    key_kws: Keywords | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a cell per row, colored by its composition, and add the key.

    The columns *x* and *y* name each row's cell. Numbers, dates and ranges such
    as "5-9" are sorted; other text keeps a categorical's order or that of first
    appearance. All cells are one unit wide, whatever their names.
    Further keywords go to ``Axes.pcolormesh``. All else is as for `scatterplot`,
    except that cells have no *size*.

    Returns
    -------
    Axes

    Examples
    --------
    >>> table = {"x": [1, 2], "y": ["N", "S"], "a": [5, 1], "b": [2, 2], "c": [1, 6]}
    >>> ax = tc.heatmap(table, x="x", y="y", parts=["a", "b", "c"])
    """
    panels = Panels.of(ax)
    norm = read_norm(norm, center, spread, breaks, change=before is not None)
    key_kws = with_labels(key_kws, labels)
    arguments = TableArguments(
        parts, total, before, group, value, groups, other, nodata
    )
    table = TableRows(data, arguments, norm, panels.rows, (x, y))
    factors = _read_factors(table, x, y, len(panels))
    coloring = table.coloring(cmap, weights, fade, missing_hatch)
    used = [x, y, *table.used, *panels.by]
    coloring = coloring.rearranged(
        _rows_by_cell(data, factors, coloring.values, table.panels, used)
    )
    edges = [np.arange(len(factor.labels) + 1.0) for factor in factors]
    names = [list(map(label_text, factor.labels)) for factor in factors]
    ordered = list(map(is_series, factors))
    panels.reserve(*_size_for_names(names, ordered))

    with coloring.drawing(panels, key, key_kws) as axes:
        for i, panel in enumerate(axes):
            style = coloring.artist_kws(kwargs, i)
            draw_mesh(panel, edges, coloring.values[i], **style)
            panel.yaxis.set_inverted(True)
            panel.set(xlabel=literal(x), ylabel=literal(y))
            panel.grid(False)
            for j, axis in enumerate((panel.xaxis, panel.yaxis)):
                set_category_ticks(
                    axis, edges[j][:-1] + 0.5, names[j], ordered=ordered[j]
                )
    return axes[0]


def _read_factors(
    table: TableRows, x: ColumnName, y: ColumnName, panels: int
) -> list[Factor]:
    found = [(x, table.column(x, "x")), (y, table.column(y, "y"))]
    sizes = {
        f"values of {argument}={name!r}": len(factorize(values)[1])
        for argument, (name, values) in zip("xy", found, strict=True)
    }
    check_cells(
        sizes | ({"panels": panels} if panels > 1 else {}),
        "For points with continuous x and y, use hexbin or scatterplot.",
    )
    return [Factor.ordered(name, values) for name, values in found]


def _rows_by_cell(
    data: Table,
    factors: list[Factor],
    values: Floats,
    panels: Sequence[Ints | slice],
    used: list[ColumnName],
) -> Ints:
    """Return the row in each cell of each panel, or -1."""
    across, down = factors
    placed = placed_rows(factors, values[:, None])
    shape, grids = (len(down.labels), len(across.labels)), []
    remedy = f"{DUPLICATES_REMEDY} For a row for each group, pass group= and value=."
    for own in panels:
        rows = np.arange(len(values))[own][placed[own]]
        pivot = Pivot(down.codes[rows], across.codes[rows], shape)
        refuse_duplicates(data, factors, rows, pivot.slots, used, remedy)
        grids.append(pivot.arrange(rows))
    return np.array(grids)


def _size_for_names(
    names: list[list[str]], ordered: list[bool]
) -> tuple[Floats, Floats]:
    """Return the points that a panel needs to name all cells, and those for names."""
    ruler = Ruler(FontProperties(size=mpl.rcParams["ytick.labelsize"]))
    inside, widths = np.zeros(2), np.zeros(2)
    for i, labels in enumerate(names):
        if not ordered[i]:
            inside[i] = _ROW_HEIGHT * ruler.size * len(labels)
            widths[1 - i] = min(
                max(map(ruler.width, labels), default=0), _MAX_NAME_WIDTH
            )
    return inside, widths
