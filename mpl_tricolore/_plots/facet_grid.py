"""The figure of `facet`: its size, its titles and its outer labels."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from .._diagram.escaping import literal
from .._diagram.text import LINE_HEIGHT, Ruler
from .._input.types import Keywords
from .._math.types import Array, Floats, Ints
from .canvas import BeforeDraw, full_size_in_points
from .facet_split import _FacetData
from .panels import Panels

_Data = TypeVar("_Data")

# Sizes in points. The panels share a page's width, unless that makes them too small.
_PAGE, _NARROWEST, _WIDEST, _TALLEST = 400, 110, 230, 290
_KEY = np.array([165, 200])
_GAP = 10
_SMALLEST_TITLE = 5.0
#: What tick labels and an axis label take, at the left and at the bottom.
_LABELS = np.array([48, 38])


class _GridOptions(NamedTuple):
    """What the user has said about the panels' layout."""

    col_wrap: int | None
    height: float | None
    aspect: float | None
    key_side: str | None


class _FacetGrid(Panels):
    """Panels in a new figure, which is made only when the plot starts to draw."""

    def __init__(
        self, split: _FacetData, shape: _GridOptions, subplots_kws: Keywords
    ) -> None:
        self.by = split.by
        self._split, self._shape, self._subplots_kws = split, shape, subplots_kws
        rows, columns = split.shape
        self._count = rows * columns
        columns = min(shape.col_wrap or columns, columns)
        self._grid = np.array([columns, math.ceil(self._count / columns)])
        self._inside: Floats = np.zeros(2)
        self._labels: Floats = np.zeros(2)
        self._axes: list[Axes] = []
        self._arranged = False

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        return "<the panels of facet>"

    @property
    def axes(self) -> Array:
        """The panels, in seaborn's shape."""
        axes = np.array(self._axes, dtype=object)
        return axes if self._shape.col_wrap else axes.reshape(self._split.shape)

    @property
    def rows(self) -> Sequence[Ints | slice]:
        return self._split.rows

    def split(self, data: _Data) -> list[_Data]:
        return self._split.pieces(data)

    def reserve(self, inside: Floats, labels: Floats) -> None:
        self._inside, self._labels = inside, labels

    def arrange(self) -> None:
        if self._arranged:
            return
        self._arranged = True
        first, columns = self._axes[0], self._grid[0]
        aspect = first.get_aspect()
        ratio = None if aspect == "auto" else aspect * first.get_data_ratio()
        panel = self._panel_size(ratio)
        lines = self._add_titles(panel[0])
        self._resize(self._figure, panel, lines, framed=first.axison)
        for index, ax in enumerate(self._axes):
            lowest = index + columns >= self._count
            ax.xaxis.label.set_visible(lowest)
            ax.yaxis.label.set_visible(index % columns == 0)
            if lowest:
                ax.xaxis.set_tick_params(labelbottom=True)

    def _make_axes(self) -> list[Axes]:
        import matplotlib.pyplot as plt

        self._figure = figure = plt.figure(layout="constrained")
        self._resize(figure, self._panel_size(None), 1, framed=True)
        columns, rows = self._grid.tolist()
        axes = figure.subplots(rows, columns, squeeze=False, **self._subplots_kws)
        for spare in axes.flat[self._count :]:
            spare.remove()
        self._axes = list(axes.flat[: self._count])
        return self._axes

    def _panel_size(self, ratio: float | None) -> Floats:
        """Return a panel's width and height. The plot may fix their *ratio*."""
        height, aspect = self._shape.height, self._shape.aspect
        ratio = 1 / aspect if aspect else float(np.clip(ratio or 0.9, 0.2, 3))
        if height is not None:
            return np.array([72 * height / ratio, 72 * height])
        # A flat panel, such as a world map, needs more width to be read.
        width = np.clip(_PAGE / self._grid[0], _NARROWEST / min(ratio, 1) ** 0.7, None)
        width = min(width, _WIDEST / min(ratio, 1) ** 0.5, _TALLEST / ratio)
        size: Floats = np.maximum([width, width * ratio], self._inside.clip(max=1000))
        return size

    def _resize(self, figure: Figure, panel: Floats, lines: int, framed: bool) -> None:
        title = (lines + 0.6) * LINE_HEIGHT * _title_font().get_size_in_points()
        shared = [self._subplots_kws[name] for name in ("sharey", "sharex")]
        labels = (_LABELS + self._labels) * np.where(shared, 1, self._grid) * framed
        size = self._grid * (panel + np.array([_GAP, title])) + labels + _GAP
        if self._shape.key_side is not None:
            across = int(self._shape.key_side in ("top", "bottom"))
            size[across] += _KEY[across]
            size = np.maximum(size, _KEY)
        figure.set_size_inches(*size / 72)

    def _add_titles(self, width: float) -> int:
        """Title the panels, and return the most lines that one of them takes."""
        ruler = Ruler(_title_font())
        titles = [list(map(literal, title)) for title in self._split.titles]
        texts = [" | ".join(title) for title in titles]
        if max(map(ruler.width, texts)) > width + _GAP:
            texts = [
                ruler.wrap("\n".join(title), width + _GAP, break_words=True)
                for title in titles
            ]
        for ax, text in zip(self._axes, texts, strict=True):
            ax.set_title(text, fontsize=ruler.size)
        first = self._axes[0]
        first.add_artist(BeforeDraw(partial(_fit_titles, self._axes, ruler.size)))
        return max(text.count("\n") for text in texts) + 1


def _fit_titles(axes: list[Axes], size: float, renderer: RendererBase) -> None:
    """Keep the titles apart in a figure that has been made smaller."""
    titles = [ax.title for ax in axes]
    ruler = Ruler(titles[0].get_fontproperties())
    widest = max(ruler.width(title.get_text()) for title in titles)
    room = full_size_in_points(axes[0])[0] + _GAP
    if widest > room and ruler.size <= size:  # a larger size is the user's
        for title in titles:
            title.set_fontsize(max(ruler.size * room / widest, _SMALLEST_TITLE))


def _title_font() -> FontProperties:
    return FontProperties(size=mpl.rcParams["axes.labelsize"])
