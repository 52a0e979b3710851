"""Writes names into the bands of a stacked area chart."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from numpy.lib.stride_tricks import sliding_window_view

from .._diagram.hooks import show_wrapped
from .._diagram.text import Ruler
from .._math.types import Floats
from ._text import shown_faces, text_color

_MOST_NAMES = 200
_STEP = 2.0  # points between the places that are tried
_MARGIN = 3.0  # points at either end of a name


class BandNames:
    """Puts each name where its band has the most room around it, if there is any."""

    def __init__(
        self,
        ax: Axes,
        bands: Sequence[PolyCollection],
        names: Sequence[str],
        font: FontProperties,
    ) -> None:
        self._ax = ax
        thickness = [
            np.ptp(_edges(band)[..., 1], axis=0).max(initial=0) for band in bands
        ]
        self._texts: dict[PolyCollection, Text] = {}
        for index in np.sort(np.argsort(thickness)[-_MOST_NAMES:]):
            text = ax.text(0, 0, names[index], transform=ax.transAxes, font=font)
            text.set(in_layout=False, visible=False, ha="center", va="center")
            self._texts[bands[index]] = text

    def __call__(self, renderer: RendererBase) -> None:
        ax = self._ax
        scale = ax.figure.dpi / 72
        view = ax.bbox.get_points() / scale
        for band, text in self._texts.items():
            text.set_visible(False)
            edges = _edges(band)
            if not (band.axes and band.get_visible() and edges.size):
                continue
            edges = ax.transData.transform(edges.reshape(-1, 2)).reshape(2, -1, 2)
            room = _room(edges / scale, view)
            ruler, name = Ruler(text.get_fontproperties()), text.get_text()
            halved = ruler.wrap(name, 0.65 * ruler.width(name))
            for wrapped in name, halved, ruler.wrap(name, 0.4 * ruler.width(name)):
                place = _best_place(room, ruler.width(wrapped), ruler.height(wrapped))
                if place is not None:
                    show_wrapped(text, wrapped)
                    text.set_position((place - view[0]) / (view[1] - view[0]))
                    text.set(visible=True, color=text_color(shown_faces(band)[0]))
                    break


def _edges(band: PolyCollection) -> Floats:
    """Return a band's lower and upper edge, from its outline: forward, then back."""
    paths = band.get_paths()
    outline = np.asarray(paths[0].vertices) if paths else np.empty((3, 2))
    count = (len(outline) - 3) // 2
    return np.array([outline[1 : count + 1], outline[count + 2 : -1][::-1]])


def _room(edges: Floats, view: Floats) -> Floats:
    """Cut a band into strips: each one's x, and the lowest and highest free y."""
    if edges[0, 0, 0] > edges[0, -1, 0]:
        edges = edges[:, ::-1]
    xs = edges[0, :, 0]
    cuts = np.arange(max(xs[0], view[0, 0]), min(xs[-1], view[1, 0]), _STEP)
    if len(cuts) < 2:
        return np.empty((3, 0))
    ys = np.sort(edges[..., 1], axis=0)
    low, high = (np.interp(cuts, xs, y) for y in ys)
    low, high = np.maximum(low[:-1], low[1:]), np.minimum(high[:-1], high[1:])
    strips = np.searchsorted(cuts, xs) - 1  # a spike may lie between two cuts
    inside = (strips >= 0) & (strips < len(low))
    np.maximum.at(low, strips[inside], ys[0, inside])
    np.minimum.at(high, strips[inside], ys[1, inside])
    return np.array([cuts[:-1] + _STEP / 2, *np.clip([low, high], *view[:, 1])])


def _best_place(room: Floats, width: float, height: float) -> Floats | None:
    strips = int(np.ceil((width + 2 * _MARGIN) / _STEP))
    if strips > room.shape[1]:
        return None
    xs, lows, highs = sliding_window_view(room, strips, axis=1)
    low, high = lows.max(axis=1), highs.min(axis=1)
    spare = high - low - height
    if not (spare >= 0).any():
        return None
    # Of the places that are about as good as the best, take the most central.
    good = np.flatnonzero(spare >= min(0.7 * np.nanmax(spare), height))
    best = good[np.abs(good - len(spare) / 2).argmin()]
    return np.array([xs[best].mean(), (low[best] + high[best]) / 2])
