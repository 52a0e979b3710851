"""What the plot functions share on the matplotlib side."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.dates import (
    AutoDateFormatter,
    AutoDateLocator,
    ConciseDateFormatter,
    date2num,
)
from matplotlib.legend import Legend
from matplotlib.ticker import AutoLocator, ScalarFormatter

from .._diagram.escaping import literal
from .._diagram.text import LINE_HEIGHT, Ruler
from .._input.positions import Positions
from .._input.types import Properties
from .._key.beside import SideSpace
from .._math.types import Floats
from .ticks import (
    LAYOUT_GAIN,
    DateLocator,
    NameFormatter,
    NameLocator,
    _NameFitter,
    _shorten_names,
    tick_text,
)

_SMALLEST_FONT = 6.0
_SMALL_NAMES = 7.5


def check_axes(ax: Axes | None) -> Axes | None:
    """Return *ax* if it is one Axes or ``None``."""
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax={ax!r} is not an Axes; pass a single one.")
    return ax


def current_axes(ax: Axes | None) -> Axes:
    """Return *ax*, or pyplot's current Axes. A new figure lays itself out."""
    if (ax := check_axes(ax)) is not None:
        return ax
    import matplotlib.pyplot as plt

    if not plt.get_fignums():
        plt.figure(layout="tight")  # unlike the others, it survives tight_layout()
    return plt.gca()


def size_in_points(ax: Axes) -> Floats:
    """Return the width and height that an Axes has now."""
    return np.array([side * 72 / ax.figure.dpi for side in ax.bbox.size])


def full_size_in_points(ax: Axes) -> Floats:
    """Return the width and height that an Axes may take, whatever its aspect."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return np.array([side * 72 / ax.figure.dpi for side in box.size])


class BeforeDraw(Artist):
    """Calls a function of the renderer ahead of all other artists of its Axes.

    Only then is the drawn size known, on which the fit of labels depends.
    """

    def __init__(self, function: Callable[[RendererBase], None]) -> None:
        super().__init__()
        self._function = function
        self.set(zorder=-1e9, in_layout=False)

    def draw(self, renderer: RendererBase) -> None:
        self._function(renderer)


def legend_beside(
    ax: Axes | Sequence[Axes],
    handles: Sequence[Any],
    labels: list[str],
    **kwargs: Any,
) -> Legend:
    """Put a legend to the right of an Axes, or of a figure's panels, and make room."""
    options: Properties = {"frameon": False, "fontsize": "small", **kwargs}
    if not isinstance(ax, Axes):
        if len(ax) > 1:
            options.setdefault("loc", "outside right center")
            return ax[0].figure.legend(handles, labels, **options)
        ax = ax[0]
    if kwargs.keys() & {"loc", "bbox_to_anchor"}:
        return ax.legend(handles, labels, **{"fontsize": "small", **kwargs})
    # The gap leaves room for half of the last tick label.
    options = {"loc": "center left", "bbox_to_anchor": (1, 0.5), **options}
    options.setdefault("borderaxespad", 1.4)
    most = 0.5 * ax.get_position(original=True).width * ax.figure.bbox.width
    legend = ax.legend(handles, labels, **options)
    size = legend.prop.get_size_in_points()
    width = legend.get_window_extent().width
    if width > most and "fontsize" not in kwargs:
        size = min(max(size * most / width, _SMALLEST_FONT), size)
        options.update(fontsize=size, title_fontsize=size)
        legend = ax.legend(handles, labels, **options)
        ruler = Ruler(legend.prop)
        excess = (legend.get_window_extent().width - most) * 72 / ax.figure.dpi
        room = max(map(ruler.width, labels)) - excess
        for text in legend.get_texts() if excess > 1 else []:
            text.set_text(ruler.wrap(text.get_text(), max(room, 6 * size)))
        width = legend.get_window_extent().width
    points = width * 72 / ax.figure.dpi + options["borderaxespad"] * size
    legend.set_in_layout(not SideSpace([ax], "right", points=points, pad=0).managed)
    return legend


def set_named_ticks(
    axis: Axis,
    places: Floats,
    labels: Sequence[str],
    *,
    ordered: bool = False,
    remedy: str = "",
) -> None:
    """Name rising *places* along an axis, as many as there is room for.

    Leaving names out draws a warning, which ends in *remedy*, unless they are
    *ordered* like years, so that a reader can infer them.
    """
    locator = NameLocator(places, labels)
    axis.set_major_locator(locator)
    axis.set_major_formatter(NameFormatter(places, labels))
    axis.set_tick_params(which="minor", length=0)
    if len(places) > 1:
        fit = _NameFitter(axis, locator, None if ordered else remedy and f", {remedy}")
        fit(None, LAYOUT_GAIN)
        axis.axes.add_artist(BeforeDraw(fit))


def set_category_ticks(
    axis: Axis, places: Floats, names: Sequence[str], *, ordered: bool
) -> None:
    """Label places with names from data, turned and abridged to fit the figure."""
    ax, vertical = axis.axes, axis is axis.axes.yaxis
    labels = [literal(name) for name in names]
    ruler = Ruler(tick_text(axis).get_fontproperties())
    room = full_size_in_points(ax)
    step = room[int(vertical)] / max(len(labels), 1)
    widest = max(map(ruler.width, sorted(labels, key=len)[-20:]), default=0)
    # Names that are left out cannot be guessed, unlike years: turn them instead.
    # So are dates, if a key would leave room for only one.
    lone = widest > max(0.22 * room[0], 4.5 * ruler.size)
    turned = not vertical and (lone or not ordered) and widest > 0.55 * step
    if turned:
        axis.set_tick_params(labelrotation=90)
    most = max(_room_for_names(axis), 4 * ruler.size)
    if (vertical or turned) and widest > most:
        lines = int(np.clip(0.6 * step // (ruler.size * LINE_HEIGHT), 1, 3))
        if widest > 0.8 * lines * most:  # a smaller font loses less than a cut
            size = max(0.99 * ruler.size * most / widest, min(_SMALL_NAMES, ruler.size))
            axis.set_tick_params(labelsize=size)
            ruler = Ruler(tick_text(axis).get_fontproperties())
            lines = int(np.clip(0.75 * step // (size * LINE_HEIGHT), 1, 3))
        labels = _shorten_names(labels, ruler, most, lines)
    set_named_ticks(axis, places, labels, ordered=ordered)


def _room_for_names(axis: Axis) -> float:
    """Return the points that names may take, and still leave a plot and its key."""
    ax = axis.axes
    vertical = axis is ax.yaxis
    most = 0.35 * ax.figure.bbox.size[int(not vertical)] * 72 / ax.figure.dpi
    shared = ax.get_shared_y_axes() if vertical else ax.get_shared_x_axes()
    if len(shared.get_siblings(ax)) > 1:  # the names stand once for all
        return float(most)
    return float(min(most, 0.45 * full_size_in_points(ax)[int(not vertical)] + 36))


def set_position_ticks(axis: Axis, positions: Positions) -> None:
    """Tick an axis on which *positions* have been drawn."""
    places = positions.distinct
    if positions.zone is not None or (
        places.dtype.kind == "M" and not positions.labels
    ):
        set_date_ticks(axis, positions.zone)
    elif positions.labels:
        places = date2num(places) if places.dtype.kind == "M" else places  # type: ignore[no-untyped-call]
        set_category_ticks(axis, places, positions.labels, ordered=positions.ordered)
    elif places.dtype.kind == "f" and len(places) > 1 and (places % 1 == 0).all():
        if type(own := axis.get_major_locator()) is AutoLocator:  # no year 2000.5
            own.set_params(integer=True, steps=[1, 2, 5, 10])
        if isinstance(formatter := axis.get_major_formatter(), ScalarFormatter):
            formatter.set_useOffset(False)


def set_date_ticks(axis: Axis, zone: dt.tzinfo | None = None) -> None:
    """Keep the default labels of a date axis apart, in the time *zone* if given."""
    own = axis.get_major_locator()
    if zone is None and type(own) is not AutoDateLocator:
        return
    zone = zone or getattr(own, "tz", None)
    locator = DateLocator(zone)  # type: ignore[no-untyped-call]
    concise = isinstance(axis.get_major_formatter(), ConciseDateFormatter)
    axis.set_major_locator(locator)
    if concise or type(axis.get_major_formatter()) is AutoDateFormatter:
        kind = ConciseDateFormatter if concise else AutoDateFormatter
        axis.set_major_formatter(kind(locator, zone))
