"""Fits the names of a radial tree to the size at which it is drawn."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text

from .._diagram.text import LINE_HEIGHT, Ruler, show_wrapped
from .._math.types import Floats
from .._plots.canvas import full_size_in_points, size_in_points
from .._plots.shortening import find_repeats, shorten_distinctly
from . import _pills
from ._text import SMALLEST_FONT, opaque_colors, text_color

_GAP = 6.0  # points between a leaf and its name
_MAX_NAMES = 1000  #: of leaves, and of branches
#: The share of the radius that leaves' names may take, and the scale of the
#: branches' font. Leaves give way first.
_ATTEMPTS = (0.42, 1), (0.34, 1), (0.26, 1), (0.26, 0.85), (0.2, 0.72)
_FEW_BRANCHES = 60  # with more, only the last attempt is worth its time
_ENOUGH_LETTERS = 9


class _RadialNames:
    """Sizes the circle, and writes leaves around it and branches inside it."""

    def __init__(self, ax: Axes, font: FontProperties, forks: _pills._Branches) -> None:
        self._ax, self._font, self._forks = ax, font, forks
        self._leaves: list[Text] = []
        self._branches: list[Text] = []
        self._tips: Floats = np.empty((0, 2))
        self._fitted_to: tuple[float, ...] = ()
        # The view has the shape of the room, so that the names can use all of it.
        room = np.maximum(full_size_in_points(ax), 1)
        self._shape = np.minimum(room / room.min(), 1.6)
        self._set_view(1.1)

    def add_leaves(self, names: list[str], points: Floats) -> None:
        """Name the leaves, given in their order around the circle."""
        step = len(names) // _MAX_NAMES + 1
        self._tips = points[::step]
        for name, (x, y) in zip(names[::step], self._tips, strict=True):
            text = self._add(name, x, y)
            text.set(rotation=_upright(np.arctan2(y, x)), rotation_mode="anchor")
            text.set_horizontalalignment("right" if x < 0 else "left")
            self._leaves.append(text)

    def add_branches(self, names: list[str], fills: Floats) -> None:
        """Name the branches, given from the root outward."""
        fills = opaque_colors(fills, self._ax)
        for name, (x, y), fill in zip(names, self._forks.points, fills, strict=True):
            pill = {"boxstyle": f"round,pad={_pills._PAD}", "lw": 0, "facecolor": fill}
            text = self._add(name, x, y)
            text.set(color=text_color(fill), bbox=pill, ha="center")
            self._branches.append(text)

    def _add(self, name: str, x: float, y: float) -> Text:
        text = self._ax.text(x, y, name, fontproperties=self._font)
        text.set(in_layout=False, visible=False, va="center")
        return text

    def _set_view(self, limit: float) -> None:
        x, y = (limit * self._shape).tolist()
        self._view = (-x, x), (-y, y)
        self._ax.set(xlim=self._view[0], ylim=self._view[1])

    def _state(self) -> tuple[float, ...]:
        texts = (hash(text.get_text()) for text in self._leaves + self._branches)
        return (*size_in_points(self._ax), *self._ax.viewLim.bounds, *texts)

    def __call__(self, renderer: RendererBase) -> None:
        if self._state() == self._fitted_to:
            return
        ax = self._ax
        halves = size_in_points(ax) / 2
        zoomed = (ax.get_xlim(), ax.get_ylim()) != self._view
        if zoomed:
            radii = [2 * halves[0] / abs(ax.viewLim.width)] * len(_ATTEMPTS)
        else:
            radii = [self._radius(halves, share) for share, _ in _ATTEMPTS]
        radius = self._fit_branches(radii)
        if not zoomed:
            self._set_view(halves.min() / radius)
        self._fit_leaves(radius, ax.viewLim.get_points() * radius)
        self._fitted_to = self._state()

    def _radius(self, halves: Floats, share: float) -> float:
        """Return the radius that leaves room for whole names, or else *share*."""
        ruler = Ruler(self._font)
        widths = np.array([ruler.width(text.get_text()) for text in self._leaves])
        reach = _distance_to_edge(
            self._tips, np.array([-halves, halves]), 0.7 * ruler.size
        )
        whole = (reach - widths - 0.1).min(initial=np.inf)
        half = halves.min()
        return float(max(np.clip(whole, (1 - share) * half, half) - _GAP, 1))

    def _fit_branches(self, radii: list[float]) -> float:
        """Take the first attempt that names all branches well, or else the best."""
        names = [text.get_text() for text in self._branches]
        full = self._font.get_size_in_points()
        sizes = [max(full * scale, min(full, SMALLEST_FONT)) for _, scale in _ATTEMPTS]
        attempts = list(dict.fromkeys(zip(radii, sizes, strict=True)))
        results = []
        for radius, size in attempts[-1:] if len(names) > _FEW_BRANCHES else attempts:
            pills = _pills._place_branch_labels(
                names, self._forks, radius, Ruler(self._font, size)
            )
            shown = [pill.text for pill in pills if pill is not None]
            legible = sum(
                len(text) > _ENOUGH_LETTERS or not _pills._is_shortened(text)
                for text in shown
            )
            results.append(((len(shown), legible), radius, size, pills))
            # The smallest font is only for names that would otherwise be left out.
            if legible == len(names) or (len(shown) == len(names) and size < full):
                break
        _, radius, size, pills = max(results, key=lambda result: result[0])
        shown = [pill.text if pill else "" for pill in pills]
        shown = _make_distinct(names, shown, Ruler(self._font, size))
        for text, pill, short in zip(self._branches, pills, shown, strict=True):
            text.set_visible(pill is not None)
            if pill is not None:
                show_wrapped(text, short)
                text.set(position=pill.center / radius, size=size)
                text.set(rotation=_upright(pill.angle), rotation_mode="anchor")
        return radius

    def _fit_leaves(self, radius: float, view: Floats) -> None:
        """Wrap the names if they lie far apart; shrink or thin them if too near."""
        places = self._tips * (radius + _GAP)
        steps = np.hypot(*(places - np.roll(places, 1, axis=0)).T)
        step = steps.min() if len(places) > 1 else radius
        size = self._font.get_size_in_points()
        if step / LINE_HEIGHT > SMALLEST_FONT:
            size = min(size, 0.99 * step / LINE_HEIGHT)
        else:
            size = min(size, 1.2 * SMALLEST_FONT)
        ruler, line = Ruler(self._font, size), size * LINE_HEIGHT
        most = int(np.clip(step / (1.1 * line), 1, 3))
        rooms = _distance_to_edge(self._tips, view, most * line / 2) - radius - _GAP
        names = [text.get_text() for text in self._leaves]
        taken: list[Floats] = []
        shown = []
        for name, place, room in zip(names, places, rooms, strict=True):
            free = all(np.hypot(*(place - p)) > line for p in taken[:1] + taken[-1:])
            shown.append(_fit_leaf(name, room, most, ruler) if free else "")
            taken += [place] * bool(shown[-1])
        shown = _make_distinct(names, shown, ruler)
        for text, place, short in zip(self._leaves, places, shown, strict=True):
            show_wrapped(text, short)
            text.set(position=place / radius, visible=bool(short), size=size)


def _make_distinct(names: list[str], shown: list[str], ruler: Ruler) -> list[str]:
    """Within the room that they have, change names that were cut to the same text."""
    shown = shown.copy()
    for group in find_repeats(shown):
        alike = shown[group[0]]
        if _pills._is_shortened(alike):
            width, lines = ruler.width(alike), alike.count("\n") + 1
            apart = shorten_distinctly([names[i] for i in group], ruler, width, lines)
            if len(set(apart)) > 1 and max(map(ruler.width, apart)) <= width:
                for index, short in zip(group, apart, strict=True):
                    shown[index] = short
    return shown


def _fit_leaf(name: str, room: float, lines: int, ruler: Ruler) -> str:
    if room < 2 * ruler.size and ruler.width(name) > room:
        return ""
    return ruler.fit(name, room, lines) or ruler.shorten(" ".join(name.split()), room)


def _distance_to_edge(directions: Floats, view: Floats, half_height: float) -> Floats:
    """Return how far from the center a name in each direction can end in *view*."""
    sides = np.where(directions < 0, -view.min(axis=0), view.max(axis=0))
    slant = np.abs(directions)
    ends = (sides - 1 - half_height * slant[:, ::-1]) / np.maximum(slant, 1e-9)
    reach: Floats = ends.min(axis=1)
    return reach


def _upright(angle: float) -> float:
    """Return the rotation in degrees of text along a direction, never upside down."""
    return float(np.degrees(angle) + 180 * (np.cos(angle) < 0))
