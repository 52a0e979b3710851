"""What stands around a plot: ticks for a column's positions, and a legend beside it."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.dates import date2num
from matplotlib.legend import Legend
from matplotlib.ticker import AutoLocator, ScalarFormatter

from ..._input.positions import Positions
from ..._input.types import Properties
from ..._key.options import KeyOptions
from ..._key.space import reserve_room
from ..._mpl.text import SMALL_FONT, Ruler, fit_text
from ..._mpl.ticks import set_category_ticks, set_date_ticks

#: The most of an Axes' width that a legend beside it may take.
_MAX_LEGEND_SHARE = 0.5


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
    width_in_pixels = ax.get_position(original=True).width * ax.figure.bbox.width
    most = _MAX_LEGEND_SHARE * width_in_pixels
    legend = ax.legend(handles, labels, **options)
    size = legend.prop.get_size_in_points()
    width = legend.get_window_extent().width
    if width > most and "fontsize" not in kwargs:
        size = fit_text(size, most / width, SMALL_FONT)
        options.update(fontsize=size, title_fontsize=size)
        legend = ax.legend(handles, labels, **options)
        ruler = Ruler(legend.prop)
        excess = (legend.get_window_extent().width - most) * 72 / ax.figure.dpi
        room = max(map(ruler.width, labels)) - excess
        if excess > 1:
            for text in legend.get_texts():
                text.set_text(ruler.wrap(text.get_text(), max(room, 6 * size)))
        width = legend.get_window_extent().width
    points = width * 72 / ax.figure.dpi + options["borderaxespad"] * size
    legend.set_in_layout(False)  # the room stands for it
    needed = points, legend.get_window_extent().height * 72 / ax.figure.dpi
    reserve_room(ax, KeyOptions(location="right", pad=0), needed, grows=False)
    return legend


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
