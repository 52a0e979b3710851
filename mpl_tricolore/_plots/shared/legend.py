"""A legend beside the plot that is fitted anew whenever the figure is laid out.

Lengths are in points.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.offsetbox import DrawingArea, PackerBase
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, ScaledTranslation

from ..._input.types import Keywords
from ..._key.options import KeyOptions
from ..._key.space import ParentSpace
from ..._math.types import Floats
from ..._mpl.axes import BeforeLayout
from ..._mpl.compat import show_wrapped
from ..._mpl.positions import FigureLayout, to_points
from ..._mpl.text import SMALL_FONT, SMALLEST_FONT, Ruler, fit_text

#: The share of its Axes' width that a legend should take, and the most that it may.
_USUAL_SHARE, _MAX_SHARE = 0.5, 0.65
_PANELS_SHARE = 0.7  # of their figure's width
_MARGIN = 2  # to the top and the bottom of the figure
_SHORTEST_LINE = 8  # of a wrapped name, in font sizes


def legend_beside(
    axes: Sequence[Axes], handles: list[Any], labels: list[str], kws: Keywords
) -> Legend:
    """Put a legend to the right of the *axes*, unless *kws* fix its place or font."""
    ax, fixed = axes[0], "fontsize" in kws
    options = {"frameon": False, "fontsize": "small", **kws}
    if kws.keys() & {"loc", "bbox_to_anchor"}:
        if len(axes) == 1:
            return ax.legend(handles, labels, **{"fontsize": "small", **kws})
        options.setdefault("loc", "outside right center")
        return ax.figure.legend(handles, labels, **options)
    if len(axes) > 1:
        legend = ax.figure.legend(
            handles, labels, loc="outside right center", **options
        )
        fitter = _LegendFitter(legend, fixed)
        ax.add_artist(BeforeLayout(partial(_fit_to_figure, ax, fitter)))
        return legend
    options.setdefault("borderaxespad", 1.4)  # room for half of the last tick label
    root: Any = ax.get_figure(root=True)
    offset = Affine2D().scale(0)  # its y scale is the points that the legend moves up
    shift = ScaledTranslation(0, 1 / 72, offset + root.dpi_scale_trans)
    options["bbox_transform"] = kws.get("bbox_transform", ax.transAxes) + shift
    legend = ax.legend(
        handles, labels, loc="center left", bbox_to_anchor=(1, 0.5), **options
    )
    legend.set_in_layout(False)  # the room stands for it
    space = ParentSpace([ax], KeyOptions(location="right", pad=0), grows=False)
    assert space.spacer is not None
    fitter = _LegendFitter(legend, fixed)
    space.attach(space.spacer, partial(_fit_beside, ax, fitter, offset))
    return legend


def _fit_to_figure(ax: Axes, fitter: "_LegendFitter", _: object) -> None:
    width, height = np.multiply(ax.figure.bbox.size, 72 / ax.figure.dpi)
    fitter.fit(_PANELS_SHARE * width, 0.9 * height)  # the rest is for the engine's pads


def _fit_beside(
    ax: Axes, fitter: "_LegendFitter", offset: Affine2D, *_: object
) -> Floats:
    """Fit a legend, set the *offset* that keeps it in the figure, and measure it."""
    root: Any = ax.get_figure(root=True)
    cell, spec = FigureLayout.of(root).cell(ax), ax.get_subplotspec()
    low, high = ax.figure.bbox.intervaly * 72 / root.dpi + [_MARGIN, -_MARGIN]
    width, height = cell[2:] - cell[:2]
    if spec is not None:  # constrained layout's own cell depends on the legend
        x0, y0, x1, y1 = to_points(spec.get_position(root), ax)
        alone = len(spec.rowspan) == spec.get_gridspec().nrows
        width, height = x1 - x0, high - low if alone else y1 - y0
    size = fitter.fit(width, height)
    middle, half = cell[1::2].mean(), size[1] / 2
    offset.clear().scale(1, min(max(middle, low + half), high - half) - middle)
    return size[None]


class _LegendFitter:
    """Shrinks and wraps a legend, unless its font size is *fixed*.

    matplotlib sets a legend's lengths when it is made. They are scaled in place,
    since a new legend would lose what the user has changed in this one.
    """

    def __init__(self, legend: Legend, fixed: bool) -> None:
        self._legend, self._fixed = legend, fixed
        self._size = self._full_size = legend.prop.get_size_in_points()
        self._gap = legend.borderaxespad  # in font sizes
        self._state: object = None
        self._extent: Floats = np.ones(2)
        self._zoom = Affine2D()
        for area in legend.findobj(DrawingArea):
            for handle in area.get_children():
                handle.set_transform(self._zoom + area.get_transform())

    def fit(self, width: float, height: float) -> Floats:
        """Fit it beside a plot so wide, and return its size with the gap between."""
        figure = self._legend.get_figure(root=True)
        texts = [text.get_text() for text in self._legend.findobj(Text)]
        state = round(width), round(height), texts, figure and figure.dpi
        if figure is not None and state != self._state:  # it may have been removed
            if not self._fixed:
                self._fit(width, height)
            self._state = state
            self._extent = self._measure() + np.array([self._gap * self._size, 0])
        return self._extent

    def _fit(self, width: float, height: float) -> None:
        self._wrap(np.inf)
        self._resize(self._full_size)
        self._shrink(_USUAL_SHARE * width, height, SMALL_FONT)
        if (excess := self._measure()[0] - _USUAL_SHARE * width) > 1:
            names = self._legend.get_texts()
            longest = max(Ruler.of(name).width(name.get_text()) for name in names)
            self._wrap(max(longest - excess, _SHORTEST_LINE * self._size))
            if self._measure()[1] > height:
                self._wrap(np.inf)
        self._shrink(_MAX_SHARE * width - self._gap * self._size, height, SMALLEST_FONT)

    def _wrap(self, width: float) -> None:
        for name in self._legend.get_texts():
            show_wrapped(name, Ruler.of(name).wrap(name.get_text(), width))

    def _shrink(self, width: float, height: float, smallest: float) -> None:
        if (ratio := min(np.divide([width, height], self._measure()))) < 1:
            # Hinted text does not shrink quite in proportion.
            self._resize(fit_text(self._size, 0.98 * ratio, smallest))

    def _measure(self) -> Floats:
        figure: Any = self._legend.get_figure(root=True)
        size: Floats = self._legend.get_window_extent().size * 72 / figure.dpi
        return size

    def _resize(self, size: float) -> None:
        factor, self._size = size / self._size, size
        self._zoom.scale(factor)
        self._legend.borderaxespad *= factor
        for part in self._legend.findobj():
            if isinstance(part, Text):
                part.set_fontsize(factor * Ruler.of(part).size)
            elif isinstance(part, PackerBase):
                part.pad, part.sep = factor * (part.pad or 0), factor * (part.sep or 0)
            elif isinstance(part, DrawingArea):
                part.width, part.height = factor * part.width, factor * part.height
                part.ydescent *= factor
