"""Draws rows as markers, and gives markers or lines the sizes of their amounts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.typing import ColorType

from ..._input.types import Keywords
from ..._math.types import Array, Floats, Ints
from ..._mpl.axes import size_in_points
from ..._mpl.colors import background_color
from ..._mpl.compat import change_class
from ..._mpl.outlines import PointCollection
from .coloring import Coloring
from .rows import kwargs_for_rows
from .size import SizeMapping

_PALE_EDGE, _EDGE_WIDTH = "0.6", 0.3
#: A plot keeps at least about this share of its width and height beside a key.
_KEPT_BESIDE_KEY = 0.65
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
    for items, _ in drawn:
        items.axes.get_position()  # applies the aspect
    room = np.min([size_in_points(items.axes) for items, _ in drawn], axis=0)
    lengths, panels = np.zeros(len(sizing.amounts)), []
    for items, rows in drawn:
        if sizing.lines:
            lengths[rows] = _lengths_in_points(items)
            panels.append(rows[lengths[rows] > 0])
        else:
            places = np.ma.filled(items.get_offsets(), np.nan)
            panels.append(rows[np.isfinite(places).all(axis=1)])
    sizing = sizing.fit(room, panels, lengths if sizing.lines else None)
    for items, rows in drawn:
        (items.set_linewidth if sizing.lines else items.set_sizes)(sizing.sizes[rows])
    marker = None if sizing.lines else drawn[0][0].get_paths()[0]
    coloring.key_options = replace(coloring.key_options, size=sizing.scale(marker))
    _widen_margins([items for items, _ in drawn], _KEPT_BESIDE_KEY * room, sizing.lines)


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


def _widen_margins(drawn: list[Any], room: Floats, lines: bool) -> None:
    """Keep markers and lines whole in Axes of this width and height in points."""
    extra = np.zeros(2)
    for items in drawn:
        if lines:  # any of them may reach the edge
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
