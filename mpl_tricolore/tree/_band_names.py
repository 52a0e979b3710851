"""Writes names into the bands of a stacked area chart."""

from collections.abc import Sequence
from itertools import product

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
from ._text import shorten_apart, shown_faces, text_color

_MOST_NAMES = 200
_STEP = 2.0  # points between the places that are tried
_STEEPEST = 1.0  # slope of a name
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
        self._ax, self._font = ax, font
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
        names = [text.get_text() for text in self._texts.values()]
        short = shorten_apart(names, 0.6 * np.ptp(view[:, 0]), Ruler(self._font))
        for (band, text), last_resort in zip(self._texts.items(), short, strict=True):
            text.set_visible(False)
            edges = _edges(band)
            if band.axes and band.get_visible() and edges.size:
                edges = ax.transData.transform(edges.reshape(-1, 2)).reshape(2, -1, 2)
                if _fit(text, last_resort, _room(edges / scale, view), view):
                    text.set(visible=True, color=text_color(shown_faces(band)[0]))


def _fit(text: Text, short: str, room: Floats, view: Floats) -> bool:
    """Set a name level if it can be, else along its band, else shortened."""
    ruler, name = Ruler(text.get_fontproperties()), text.get_text()
    if not (room[2] - room[1] >= ruler.height(name)).any():
        return False
    whole = [ruler.wrap(name, share * ruler.width(name)) for share in (1, 0.65, 0.4)]
    for forms, sloped in product((dict.fromkeys(whole), [short]), (False, True)):
        for form in forms:
            found = _best_place(room, ruler.width(form), ruler.height(form), sloped)
            if found is not None:
                show_wrapped(text, form)
                text.set_position((found[:2] - view[0]) / (view[1] - view[0]))
                text.set(rotation=found[2], rotation_mode="anchor")
                return True
    return False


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


def _best_place(
    room: Floats, width: float, height: float, sloped: bool
) -> Floats | None:
    """Return the middle of a box that fits in a band, and its angle in degrees."""
    strips = int(np.ceil((width + 2 * _MARGIN + sloped * height / 2) / _STEP))
    if strips > room.shape[1]:
        return None
    xs, lows, highs = sliding_window_view(room, strips, axis=1)
    middles = (lows + highs) / 2
    slopes = sloped * (middles[:, -1] - middles[:, 0]) / (_STEP * strips)
    slopes = np.clip(slopes, -_STEEPEST, _STEEPEST)
    rises = slopes[:, None] * (xs - xs.mean(axis=1, keepdims=True))
    low, high = (lows - rises).max(axis=1), (highs - rises).min(axis=1)
    spare = high - low - height * np.hypot(1, slopes)
    if not (spare >= 0).any():
        return None
    # Of the places that are about as good as the best, take the most central.
    good = np.flatnonzero(spare >= min(0.7 * np.nanmax(spare), height))
    best = good[np.abs(good - len(spare) / 2).argmin()]
    angle = np.degrees(np.arctan(slopes[best]))
    return np.array([xs[best].mean(), (low[best] + high[best]) / 2, angle])
