"""Small multiples: a Lexis surface for each group."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import Colormap, Normalize
from numpy.typing import ArrayLike

from .._diagram.escaping import literal
from .._diagram.text import Ruler, show_wrapped
from .._input.limits import listed, shown
from .._input.options import check_integer
from .._input.types import ColumnName, Groups, Keywords, Table
from .._math.types import Array, Floats
from .._plots.canvas import BeforeDraw, size_in_points
from .._plots.mesh import draw_mesh
from .._plots.panels import Panels, facetable
from ._axes import LexisFrame, outer_sides
from ._grid import LabelsLike, LexisArguments, LexisGrid
from ._outline import _Outline
from ._reading import read_grid
from ._scale import _SharedScale
from ._tints import largest_groups

_SMALLEST_TITLE = 6.0
_FIGURE_WIDTH = 7.2  # inches: two columns of a journal page
_REST = "\0rest"  # no group in any data has this name


@facetable  # type: ignore[type-var]  # it returns several Axes
def small_multiples(
    data: Table | ArrayLike,
    *,
    period: LabelsLike,
    age: LabelsLike,
    group: LabelsLike | None = None,
    value: LabelsLike | None = None,
    groups: Groups | str | None = None,
    other: str | None = "Other",
    sum_duplicates: bool = False,
    period_width: ColumnName | ArrayLike | None = None,
    age_width: ColumnName | ArrayLike | None = None,
    cmap: str | Colormap | None = None,
    bins: int | ArrayLike | None = None,
    norm: Normalize | str | None = None,
    vmin: float | None = None,
    vmax: float | None = None,
    col_wrap: int | None = None,
    grid: bool | float = True,
    cohort_labels: bool = False,
    key: bool = True,
    key_kws: Keywords | None = None,
    ax: Axes | Iterable[Axes] | None = None,
    **kwargs: Any,
) -> Array:
    """Draw each group's share on its own Lexis surface, outlined where it leads.

    In a tie, all leading groups are outlined. The key is one colorbar, and *key_kws*
    go to ``Figure.colorbar``. What is not listed here is as for `surface`.

    Parameters
    ----------
    groups : list or str, optional
        One name draws just that group's share of the whole, as an ordinary Lexis
        surface. If the data hold no other group, their values are drawn as they are.
    cmap : str or Colormap, optional
        An ordinary colormap.
    bins : int or list of float, optional
        The number of bins, or their edges as shares. The default is steps of 10%.
    norm : Normalize or str, optional
        A matplotlib norm to use instead of bins, for all panels.
    vmin, vmax : float, optional
        The ends of the scale, such as ``vmax=0.8``.
    col_wrap : int, optional
        The panels in a row of a new figure.
    ax : Axes or list of Axes, optional
        One for each group. The default is a new figure.

    Returns
    -------
    ndarray of Axes
        One for each group.

    Examples
    --------
    >>> counts = np.random.default_rng(0).poisson(9, (20, 30, 4))
    >>> panels = tc.lexis.small_multiples(
    ...     counts, period=range(1990, 2020), age=range(20), group=list("ABCD")
    ... )
    >>> [panel.get_title() for panel in panels]
    ['A', 'B', 'C', 'D']
    """
    request = LexisArguments(
        period, age, group, value, groups, other, sum_duplicates,
        period_width, age_width, single=True,
    )  # fmt: skip
    one_axes = isinstance(ax, Axes | Panels)
    chosen = _one_group(groups, other is None or one_axes)
    if chosen is not None:
        request = replace(request, groups=chosen, other=_REST)
    facets = ax if isinstance(ax, Panels) else Panels(None)
    table = read_grid(data, request, facets)
    names, values = _surfaces(table)
    are_shares = len(table.groups) != 1
    scale = _SharedScale.of(values, cmap, bins, norm, (vmin, vmax), shares=are_shares)
    several = len(names) > 1
    frame = LexisFrame.of(table, grid, most=8 if several else 15)
    panels = _panels(ax, frame, names, col_wrap, cohort_labels)

    with panels.drawing() as axes, scale.taught():
        meshes = [
            draw_mesh(panel, table.edges, cells, **scale.artist_kws, **kwargs)
            for panel, cells in zip(axes, values, strict=True)
        ]
        frame.draw(axes, cohort_labels, linewidth=0.35 if several else 0.5)
        if several:
            for panel, name, inside in zip(
                axes, names, _is_largest(values), strict=True
            ):
                panel.add_collection(_Outline(inside, *table.edges), autolim=False)
                _style_panel(panel, name)
            _keep_outer_labels(axes, own_figure=ax is None)
        elif are_shares and panels is not facets:
            axes[0].set_title(literal(names[0]))
        panels.arrange()
        if key:
            label = "Share (outlined where largest)" if several else "Share"
            if not are_shares:
                label = literal(value if isinstance(value, str) else names[0])
            kws = {"label": label, **(key_kws or {})}
            scale.add_key(meshes[-1], axes, kws, below=several)
    return np.array(axes, dtype=object)


def _one_group(groups: Any, alone: bool) -> list[Hashable] | None:
    """Return the group to draw by itself, if the arguments leave no room for a rest."""
    if isinstance(groups, str):
        return [groups]
    return list(groups) if alone and np.shape(groups) == (1,) else None


def _surfaces(table: LexisGrid) -> tuple[list[Hashable], Floats]:
    """Return the groups to draw, and the values of each Axes."""
    if not table.groups:
        return [""], np.empty((len(table.amounts), 0, 0))
    names = [name for name in table.groups if name != _REST]
    # Rounded, 0.3 belongs to the bin that starts at 30%.
    values = table.shares.round(12) if len(table.groups) > 1 else table.amounts
    return names, np.concatenate(np.moveaxis(values[..., : len(names)], -1, 1))


def _is_largest(shares: Floats) -> Array:
    return np.moveaxis(largest_groups(np.moveaxis(shares, 0, -1)), -1, 0)


class _GroupPanels(Panels):
    """An Axes for each group, from a function that is called once all is checked."""

    def __init__(self, make: Callable[[], list[Axes]]) -> None:
        super().__init__(None)
        self._make = make

    def _make_axes(self) -> list[Axes]:
        return self._make()


def _new_axes(count: int, columns: int, shape: float, cohorts: bool) -> list[Axes]:
    import matplotlib.pyplot as plt

    if count == 1:
        return [plt.figure(layout="compressed").add_subplot()]
    rows = math.ceil(count / columns)
    width = (_FIGURE_WIDTH - 0.55) / columns - 0.17
    height = rows * (min(width * shape, 3.5) + 0.4) + 1.15 + 0.5 * cohorts
    figure = plt.figure(figsize=(_FIGURE_WIDTH, height))
    figure.set_layout_engine("constrained", w_pad=0.03, wspace=0)
    axes = figure.subplots(rows, columns, sharex=True, sharey=True)
    for spare in axes.flat[count:]:
        spare.remove()
    return list(axes.flat[:count])


def _panels(
    ax: object,
    frame: LexisFrame,
    names: list[Hashable],
    col_wrap: int | None,
    cohorts: bool,
) -> Panels:
    if isinstance(ax, Panels):
        if len(names) > 1:
            raise ValueError(
                f"small_multiples already has a panel for each of {len(names)} groups. "
                f"In facet, pick one, such as groups={shown(str(names[0]))}."
            )
        return ax
    axes = [] if ax is None else list(np.array(_listed(ax), dtype=object).flat)
    if not all(isinstance(item, Axes) for item in axes):
        raise TypeError(f"ax={shown(ax)} must hold an Axes for each group.")
    if ax is not None and len(axes) < len(names):
        raise ValueError(
            f"ax holds {len(axes)} Axes, but there are {len(names)} groups: "
            f"{listed(names)}. Pass one for each, or leave ax out."
        )
    shape = frame.grid.ages.span / frame.grid.periods.span if frame.equal else 1
    if col_wrap is None:
        most = int(np.clip(round(4.2 * math.sqrt(shape)), 2, 5))
        col_wrap = math.ceil(len(names) / math.ceil(len(names) / most))
    columns = check_integer(col_wrap, "col_wrap", 1)
    if axes:
        return _GroupPanels(lambda: axes[: len(names)])
    return _GroupPanels(partial(_new_axes, len(names), columns, shape, cohorts))


def _listed(ax: object) -> list[Any]:
    return list(ax) if np.iterable(ax) else [ax]


def _style_panel(panel: Axes, name: Hashable) -> None:
    """Give a panel its title, and a frame that cannot be taken for an outline."""
    panel.spines[["top", "right"]].set_visible(False)
    panel.spines[["left", "bottom"]].set(position=("outward", 2), color="0.6")
    panel.tick_params(labelsize="x-small", length=2, pad=2, color="0.6")
    panel.set_title(literal(name), fontsize="small", pad=4)
    _wrap_title(panel, None)  # now, so that the layout leaves room for two lines
    panel.add_artist(BeforeDraw(partial(_wrap_title, panel)))


def _keep_outer_labels(panels: list[Axes], *, own_figure: bool) -> None:
    """Name the axes only along the left and the bottom of the panels."""
    for panel, outer in zip(panels, outer_sides(panels), strict=True):
        if own_figure:
            panel.tick_params(labelbottom=outer.bottom)
            panel.tick_params(left=outer.left)
        panel.xaxis.label.set(visible=outer.bottom, fontsize="small")
        panel.yaxis.label.set(visible=outer.left, fontsize="small")


def _wrap_title(panel: Axes, renderer: RendererBase | None) -> None:
    """Keep a title within the width of its panel."""
    title = panel.title
    width = max(1.15 * size_in_points(panel)[0], 36)
    ruler = Ruler(title.get_fontproperties())
    longest = ruler.longest_word(title.get_text())
    if longest > width and ruler.size > _SMALLEST_TITLE:
        title.set_fontsize(max(0.99 * ruler.size * width / longest, _SMALLEST_TITLE))
        ruler = Ruler(title.get_fontproperties())
    show_wrapped(title, ruler.fit(title.get_text(), width, lines=2))
