"""The qualitative-sequential scheme: hue for the largest group, tint for its share."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerBase
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Transform
from numpy.typing import ArrayLike

from .._diagram.escaping import literal
from .._input.limits import shown
from .._input.numbers import read_floats
from .._input.types import Properties
from .._math import schemes
from .._math.types import Bools, Floats, Ints
from ._axes import add_legend
from ._palettes import GroupColors, group_colors, is_colorblind

#: The weight of the base color in the lowest bin: the paper's, and the least at
#: which the color-blind-safe set stays distinct.
_LIGHTEST, _LIGHTEST_COLORBLIND = 0.2, 0.4
_EDGE_TOLERANCE = 1e-9


def largest_groups(shares: Floats) -> Bools:
    """Mark the groups that are largest, several in a tie."""
    largest: Bools = shares >= shares.max(axis=-1, keepdims=True) - _EDGE_TOLERANCE
    return largest


@dataclass(frozen=True)
class Tints:
    """A color for each group and each bin of its share."""

    groups: list[Hashable]
    edges: Floats
    table: Floats  #: (groups, bins, RGB)

    @classmethod
    def of(
        cls,
        groups: Sequence[Hashable],
        colors: GroupColors,
        bins: ArrayLike | None,
        other: Hashable = "Other",
    ) -> "Tints":
        """Check the arguments, and blend the colors."""
        names = list(groups)
        if isinstance(groups, str) or len(names) < 2:
            raise ValueError(f"groups={groups!r} must list at least two groups.")
        least = 1 / len(names)
        default = np.arange(5 // len(names), 6) / 5
        edges = default if bins is None else read_floats(bins, "bins")
        rising = edges.ndim == 1 and len(edges) > 1 and (np.diff(edges) > 0).all()
        if not (rising and 0 <= edges[0] <= least + _EDGE_TOLERANCE and edges[-1] == 1):
            raise ValueError(
                f"bins={shown(bins)} must rise from at most {least:.3g}, the least "
                f"that the largest of {len(names)} groups can have, to 1."
            )
        lightest = _LIGHTEST_COLORBLIND if is_colorblind(colors) else _LIGHTEST
        weights = np.linspace(1, lightest, len(edges) - 1)[::-1]
        base = group_colors(names, colors, other)
        tints = schemes.tint(
            np.repeat(base.T[..., None], len(weights), axis=2), weights
        )
        table = np.moveaxis(tints, 0, -1)
        table[:, -1] = base
        return cls(names, edges, table)

    def classify(self, shares: Floats) -> Ints:
        """Return each composition's row in the flattened table, or -1."""
        largest = shares.max(axis=-1)
        level = np.searchsorted(self.edges[1:-1], largest + _EDGE_TOLERANCE, "right")
        ids = largest_groups(shares).argmax(axis=-1) * self.table.shape[1] + level
        return np.where(np.isnan(largest), -1, ids)

    def legend(self, axes: Sequence[Axes], only: Ints | None, **kwargs: Any) -> Legend:
        """Add a key to all classes, or *only* to those that occur."""
        used = np.ones(self.table.shape[:2], dtype=bool)
        if only is not None and (only >= 0).any():
            used = np.bincount(only[only >= 0], minlength=used.size) > 0
            used = used.reshape(self.table.shape[:2])
        first, last = np.flatnonzero(used.any(axis=0))[[0, -1]] + [0, 1]
        leading = np.flatnonzero(used.any(axis=1))
        colors = np.where(used[..., None], self.table, np.nan)[:, first:last]
        rows = [_SwatchRow(colors=colors[i]) for i in leading]
        rows.append(_SwatchRow(edges=self.edges[first : last + 1]))
        defaults: Properties = {
            "title": "Share of the\nlargest group (%)",
            "title_fontsize": "small",
            "alignment": "left",
            "handlelength": 1.9 * (last - first),
            "handleheight": 1.3,
            "labelspacing": 0.15,
            "borderpad": 0.6,
            "handler_map": {_SwatchRow: _SwatchRowHandler()},
        }
        labels = [*(literal(self.groups[i]) for i in leading), " "]
        return add_legend(axes, rows, labels, {**defaults, **kwargs})


class _SwatchRow:
    """A legend entry: a group's swatches, or the numbers below them."""

    def __init__(self, colors: ArrayLike = (), edges: ArrayLike = ()) -> None:
        self.colors, self.edges = np.asarray(colors), np.asarray(edges)


class _SwatchRowHandler(HandlerBase):
    def create_artists(  # type: ignore[override]
        self,
        legend: Legend,
        orig_handle: _SwatchRow,
        xdescent: float,
        ydescent: float,
        width: float,
        height: float,
        fontsize: float,
        trans: Transform,
    ) -> list[Artist]:
        artists: list[Artist] = []
        for i, color in enumerate(orig_handle.colors):
            if np.isnan(color[0]):
                continue
            step = width / len(orig_handle.colors)
            swatch = Rectangle((i * step - xdescent, -ydescent), step - 1, height)
            swatch.set(facecolor=color, linewidth=0, transform=trans)
            artists.append(swatch)
        for i, edge in enumerate(orig_handle.edges):
            x = i * width / (len(orig_handle.edges) - 1) - xdescent - 0.5
            text = Text(x, height - ydescent, f"{100 * edge:.3g}", size=0.85 * fontsize)
            text.set(ha="center", va="top", transform=trans)
            artists.append(text)
        return artists
