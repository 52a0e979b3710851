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

from .._diagram.text import Ruler, show_wrapped
from .._math.types import Floats
from .._plots.shortening import shorten_distinctly
from ._text import face_colors, text_color

_MAX_NAMES = 200
_STEP = 2.0  # points between the places that are tried
_STEEPEST = 1.0  # slope of a name
_MARGIN = 3.0  # points at either end of a name


class _BandNames:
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
            np.ptp(_band_edges(band)[..., 1], axis=0).max(initial=0) for band in bands
        ]
        self._texts: dict[PolyCollection, Text] = {}
        for index in np.sort(np.argsort(thickness)[-_MAX_NAMES:]):
            text = ax.text(0, 0, names[index], transform=ax.transAxes, font=font)
            text.set(in_layout=False, visible=False, ha="center", va="center")
            self._texts[bands[index]] = text

    def __call__(self, renderer: RendererBase) -> None:
        ax = self._ax
        scale = ax.figure.dpi / 72
        view = ax.bbox.get_points() / scale
        names = [text.get_text() for text in self._texts.values()]
        short = shorten_distinctly(names, Ruler(self._font), 0.6 * np.ptp(view[:, 0]))
        rooms: dict[Text, Floats] = {}
        for band, text in self._texts.items():
            text.set_visible(False)
            edges = _band_edges(band)
            if band.axes and band.get_visible() and edges.size:
                edges = ax.transData.transform(edges.reshape(-1, 2)).reshape(2, -1, 2)
                rooms[text] = _band_strips(edges / scale, view)
                text.set_color(text_color(face_colors(band)[0]))
        spare = dict(zip(self._texts.values(), short, strict=True))
        taken: list[Floats] = []
        # A name is level if it can be, else it follows its band, else it is shortened.
        for whole, sloped in product((True, False), (False, True)):
            for text, room in rooms.items():
                if not text.get_visible():
                    name = text.get_text() if whole else spare[text]
                    _place_band_name(text, name, sloped, room, view, taken)


def _place_band_name(
    text: Text, name: str, sloped: bool, room: Floats, view: Floats, taken: list[Floats]
) -> None:
    """Show a name on as few lines as fit, and add its extent to those *taken*."""
    ruler = Ruler(text.get_fontproperties())
    if not (room[2] - room[1] >= ruler.height(name)).any():
        return
    forms = [ruler.wrap(name, share * ruler.width(name)) for share in (1, 0.65, 0.4)]
    for form in dict.fromkeys(forms):
        places = _band_positions(room, ruler.width(form), ruler.height(form), sloped)
        for other in taken:  # sloped names are staggered, and do not pile up
            apart = np.abs(places[:, :2] - other[:2]) >= places[:, 2:4] + other[2:4]
            places = places[apart.any(axis=1)]
        if len(places):
            show_wrapped(text, form)
            text.set_position((places[0, :2] - view[0]) / (view[1] - view[0]))
            text.set(rotation=places[0, 4], rotation_mode="anchor", visible=True)
            taken.append(places[0])
            return


def _band_edges(band: PolyCollection) -> Floats:
    """Return a band's lower and upper edge, from its outline: forward, then back."""
    paths = band.get_paths()
    outline = np.asarray(paths[0].vertices) if paths else np.empty((3, 2))
    count = (len(outline) - 3) // 2
    return np.array([outline[1 : count + 1], outline[count + 2 : -1][::-1]])


def _band_strips(edges: Floats, view: Floats) -> Floats:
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


def _band_positions(room: Floats, width: float, height: float, sloped: bool) -> Floats:
    """List where a box fits in a band, the best place first.

    A row has the middle's x and y, half the extent in both, and the angle in degrees.
    """
    strips = int(np.ceil((width + 2 * _MARGIN + sloped * height / 2) / _STEP))
    if strips > room.shape[1]:
        return np.empty((0, 5))
    xs, lows, highs = sliding_window_view(room, strips, axis=1)
    middles = (lows + highs) / 2
    slopes = sloped * (middles[:, -1] - middles[:, 0]) / (_STEP * strips)
    slopes = np.clip(slopes, -_STEEPEST, _STEEPEST)
    rises = slopes[:, None] * (xs - xs.mean(axis=1, keepdims=True))
    low, high = (lows - rises).max(axis=1), (highs - rises).min(axis=1)
    spare = high - low - height * np.hypot(1, slopes)
    # Of the places that are about as good as the best, take the most central.
    enough = min(0.7 * np.max(spare, initial=0, where=spare > 0), height)
    off_center = np.abs(np.arange(len(spare)) - len(spare) / 2)
    order = np.lexsort([off_center, -np.minimum(spare, enough)])
    angles = np.arctan(slopes)
    cos, sin = np.cos(angles), np.abs(np.sin(angles))
    halves = (width * cos + height * sin) / 2, (width * sin + height * cos) / 2
    places = np.column_stack(
        [xs.mean(axis=1), (low + high) / 2, *halves, np.degrees(angles)]
    )
    fitting: Floats = places[order[spare[order] >= 0]]
    return fitting
