"""Draws rows as markers, and gives markers or lines the sizes of their amounts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PathCollection
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.typing import ColorType

from ..._input.types import Keywords
from ..._math.types import Array, Floats, Ints
from ..._mpl.axes import BeforeDraw, size_in_points
from ..._mpl.colors import background_color
from ..._mpl.compat import change_class
from ..._mpl.outlines import PointCollection
from .coloring import Coloring
from .missing import drawn_sizes
from .rows import kwargs_for_rows
from .size import SizeMapping

_PALE_EDGE, _EDGE_WIDTH = "0.6", 0.3
#: A plot keeps at least about this share of its width and height beside a key.
_KEPT_BESIDE_KEY = 0.55
_MAX_MARGIN = 0.5


def draw_points(
    ax: Axes,
    xy: Sequence[Array],
    rows: Ints,
    coloring: Coloring,
    given: Keywords,
    *,
    sized: bool,
) -> PathCollection:
    """Draw the *rows* at their places *xy*, with the user's normalized keywords."""
    style = {"plotnonfinite": True, **given}
    edge = _edge_color(ax, coloring, given, sized=sized)
    if edge not in (None, "none"):
        style = {"edgecolor": edge, "linewidth": _EDGE_WIDTH, **style}
    style = kwargs_for_rows(style, rows, len(coloring.values))
    style = coloring.artist_kws(style, rows)
    points = ax.scatter(xy[0], xy[1], c=coloring.values[rows], **style)
    if edge is not None and type(points) is PathCollection:
        change_class(points, PointCollection).thin(edge, unless=given)
    return points


def _edge_color(
    ax: Axes, coloring: Coloring, given: Keywords, *, sized: bool
) -> ColorType | None:
    """Return the default edge, which is "none" for one of the point's own color.

    It is ``None`` if the marker consists of its edge, or a style has chosen one.
    """
    if not MarkerStyle(given.get("marker", mpl.rcParams["scatter.marker"])).is_filled():
        return None
    background = background_color(ax, ax.figure)
    if coloring.center_resembles(np.zeros(4), background):
        return _PALE_EDGE
    if sized:  # an edge of its own color would add to the area
        red, green, blue = background[:3].tolist()
        return red, green, blue
    return "none" if mpl.rcParams["scatter.edgecolors"] == "face" else None


def refuse_other_sizes(given: Keywords, *, lines: bool) -> None:
    """Refuse a normalized keyword that sets what ``size`` sets."""
    for name in given.keys() & ({"linewidth"} if lines else {"s", "sizes"}):
        raise TypeError(
            f"size and {name} each set the {'widths' if lines else 'areas'}; leave out "
            f"{name}, and pass max_size= for the largest."
        )


def apply_sizes(
    sizing: SizeMapping, drawn: Sequence[tuple[Any, Ints]], coloring: Coloring
) -> None:
    """Size each panel's collection by its rows, once the Axes have their limits."""
    room = _room([items for items, _ in drawn])
    lengths, panels = np.zeros(len(sizing.amounts)), []
    for items, rows in drawn:
        if sizing.lines:
            lengths[rows] = _lengths_in_points(items)
            panels.append(rows[lengths[rows] > 0])
        else:
            places = np.ma.filled(items.get_offsets(), np.nan)
            panels.append(rows[np.isfinite(places).all(axis=1)])
    fitted = sizing.fit(room, panels, lengths if sizing.lines else None)
    for items, rows in drawn:
        _set_sizes(items, fitted.sizes[rows])
    scale = fitted.scale(None if sizing.lines else drawn[0][0].get_paths()[0])
    if scale is not None and sizing.largest is None:
        zoom = _FigureZoom([items for items, _ in drawn])
        scale = replace(scale, zoom=zoom)
        for items, _ in drawn:
            items.axes.add_artist(BeforeDraw(zoom))
    coloring.key_options = replace(coloring.key_options, size=scale)


def _room(drawn: Sequence[Any]) -> Floats:
    """Return the least width and height of the collections' Axes, in points."""
    for items in drawn:
        items.axes.get_xlim()  # applies any autoscaling
        items.axes.get_position()  # and the aspect
    room: Floats = np.min([size_in_points(items.axes) for items in drawn], axis=0)
    return room.clip(1)


def _set_sizes(items: Any, sizes: Floats) -> None:
    if isinstance(items, LineCollection):
        items.set(linewidth=sizes if len(sizes) else 0)
    else:
        items.set_sizes(sizes, items.figure.dpi)


class _FigureZoom:
    """Lets default sizes follow a figure that is resized, until the user sets others.

    They cannot follow the Axes, whose size depends on that of their scale in the key.
    """

    def __init__(self, drawn: list[Any]) -> None:
        self._drawn, self._figure = drawn, drawn[0].get_figure(root=True)
        self._sizes = list(map(drawn_sizes, drawn))
        self._side, self._factor = self._figure_side(), 1.0

    def _figure_side(self) -> float:
        # Unlike the figure's box, this transform ignores bbox_inches="tight".
        size = np.diag(self._figure.transFigure.get_matrix())[:2] / self._figure.dpi
        return float(size.prod() ** 0.5)

    def __call__(self, renderer: object = None) -> float:
        """Bring the sizes up to date, and return by how much they have grown."""
        power = 1 if isinstance(self._drawn[0], LineCollection) else 2
        factor = round(self._figure_side() / self._side, 3) ** power
        pairs = list(zip(self._drawn, self._sizes, strict=True))
        if factor != self._factor and all(
            np.array_equal(drawn_sizes(items), self._factor * first)
            for items, first in pairs
        ):
            self._factor = factor
            for items, first in pairs:
                _set_sizes(items, factor * first)
        return self._factor


def _lengths_in_points(lines: Collection) -> Floats:
    lengths, transform = [], lines.get_transform()
    for path in lines.get_paths():
        drawn = transform.transform_path(path) if len(path) else path
        steps = np.hypot(*np.diff(drawn.vertices, axis=0).T)
        joined = (
            True if drawn.codes is None else np.not_equal(drawn.codes, Path.MOVETO)[1:]
        )
        lengths.append(np.nansum(steps * joined))
    return np.multiply(lengths, 72 / lines.figure.dpi, dtype=float)


def widen_margins(drawn: Sequence[Any]) -> None:
    """Keep the markers and the lines of some collections whole."""
    room = _KEPT_BESIDE_KEY * _room(drawn)
    extra = np.zeros(2)
    for items in drawn:
        if isinstance(items, LineCollection):  # any of them may reach the edge
            extra = np.maximum(
                extra, np.max(items.get_linewidth(), initial=0) / 2 / room
            )
        elif len(items.get_sizes()):
            to_axes = items.get_offset_transform() - items.axes.transAxes
            places = to_axes.transform(np.ma.filled(items.get_offsets(), np.nan))
            radii = np.sqrt(items.get_sizes())[:, None] / 2 + 1
            beyond = radii / room - np.minimum(places, 1 - places)
            inside = (np.abs(places - 0.5) <= 0.5).all(axis=1)
            extra = np.maximum(extra, beyond[inside].max(axis=0, initial=0))
    for items in drawn:
        margins = np.array(items.axes.margins())
        # A margin is a share of the data's range, which shrinks as the margins grow.
        wider = margins + extra * (1 + 2 * margins) / (1 - 2 * extra.clip(max=0.25))
        items.axes.margins(
            *np.maximum(wider.clip(max=_MAX_MARGIN), margins), tight=None
        )
        items.axes.autoscale_view()
