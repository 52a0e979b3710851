"""What the plot functions share on the matplotlib side."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import Collection
from matplotlib.legend import Legend
from matplotlib.ticker import Formatter, Locator

from .._diagram.text import LINE_HEIGHT, Ruler
from .._input.options import literal
from .._input.positions import Positions
from .._key.beside import Beside
from .._math.types import Floats

_MOST_VECTOR_CELLS = 100_000
_SMALLEST_FONT = 6.0
_SMALLEST_TICK_FONT = 5.0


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


def room_in_points(ax: Axes) -> Floats:
    """Return the width and height that an Axes may take, whatever its aspect."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return np.array([side * 72 / ax.figure.dpi for side in box.size])


class BeforeDraw(Artist):
    """Calls a function of the renderer ahead of all other artists of its Axes.

    Only then is the drawn size known, on which the fit of labels depends.
    """

    def __init__(self, function: Callable[[Any], None]) -> None:
        super().__init__()
        self._function = function
        self.set(zorder=-1e9, in_layout=False)

    def draw(self, renderer: Any) -> None:
        self._function(renderer)


class _Sealer:
    def __init__(self, mesh: Collection) -> None:
        self._mesh = mesh
        self._sealed = False

    def __call__(self, renderer: Any) -> None:
        mesh = self._mesh
        seal = renderer.option_scale_image() and mesh.get_alpha() is None
        if seal and not self._sealed and not len(mesh.get_edgecolor()):
            mesh.set(edgecolor="face", linewidth=0.25)
            self._sealed = True
        elif self._sealed and not seal:
            mesh.set_edgecolor("none")
            self._sealed = False


def draw_mesh(ax: Axes, edges: Sequence[Floats], values: Any, **kwargs: Any) -> Any:
    """Call ``pcolormesh`` so that PDF and SVG viewers show no seams between cells."""
    if np.size(values) > _MOST_VECTOR_CELLS or kwargs.get("alpha") is not None:
        kwargs.setdefault("rasterized", True)
    if not np.size(values):
        edges, values = [np.arange(2.0)] * 2, np.full((1, 1), np.nan)
    mesh = ax.pcolormesh(*edges, values, **kwargs)
    if not kwargs.get("rasterized"):
        ax.add_artist(BeforeDraw(_Sealer(mesh)))
    return mesh


def legend_beside(
    ax: Axes | Sequence[Axes], handles: list[Any], labels: list[str], **kwargs: Any
) -> Legend:
    """Put a legend to the right of an Axes, or of a figure's panels, and make room."""
    options: dict[str, Any] = {"frameon": False, "fontsize": "small", **kwargs}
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
    legend.set_in_layout(not Beside([ax], "right", points=points, pad=0).managed)
    return legend


class _Thinned(Locator):
    """Keeps every n-th of some ticks, so that their labels do not overlap."""

    axis: Any

    def __init__(self, places: Floats, labels: Sequence[str]) -> None:
        self._places, self._labels = places, labels

    def __call__(self) -> Any:
        axis = self.axis
        if len(self._places) < 2:
            return self._places
        text = axis.majorTicks[0].label1
        ruler = Ruler(text.get_fontproperties())
        vertical = axis.axis_name == "y"
        if vertical or text.get_rotation() > 60:
            needed = ruler.size * LINE_HEIGHT
        elif text.get_rotation():
            needed = (
                ruler.size * LINE_HEIGHT / abs(np.sin(np.radians(text.get_rotation())))
            )
        else:
            needed = max(map(ruler.width, self._labels)) + 0.5 * ruler.size
        length = size_in_points(axis.axes)[int(vertical)]
        step = length * np.diff(self._places).min() / np.ptp(axis.get_view_interval())
        return self._places[:: int(np.ceil(needed / max(step, 1e-9)))]


class _Names(Formatter):
    def __init__(self, places: Floats, labels: Sequence[str]) -> None:
        self._places, self._labels = places, labels

    def __call__(self, x: float, pos: int | None = None) -> str:
        if not len(self._labels):
            return ""
        return self._labels[int(np.abs(self._places - x).argmin())]


def label_categories(
    axis: Any,
    places: Floats,
    labels: Sequence[str],
    *,
    ordered: bool = False,
    remedy: str = "",
) -> None:
    """Name rising *places* along an axis, as many as there is room for."""
    text, vertical = axis.majorTicks[0].label1, axis.axis_name == "y"
    if len(places) > 1 and (vertical or text.get_rotation() == 90):
        # A smaller font is better than leaving names out, if it lets all fit.
        step = size_in_points(axis.axes)[int(vertical)] * np.diff(places).min()
        size = 0.95 * step / np.ptp(axis.get_view_interval()) / LINE_HEIGHT
        if _SMALLEST_TICK_FONT <= size < text.get_fontsize():
            axis.set_tick_params(labelsize=size)
    axis.set_major_locator(_Thinned(places, labels))
    axis.set_major_formatter(_Names(places, labels))
    axis.set_tick_params(which="minor", length=0)


def label_positions(axis: Axis, positions: Positions) -> None:
    """Tick an axis on which *positions* have been drawn."""
    if positions.ticks is not None:
        labels = [literal(label) for label in positions.labels]
        label_categories(axis, positions.ticks, labels, ordered=positions.ordered)
