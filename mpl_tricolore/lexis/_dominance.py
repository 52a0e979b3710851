"""The qualitative-sequential scheme: hue for the largest group, tint for its share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import is_color_like, to_rgb
from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerBase
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from numpy.typing import ArrayLike

from .._input.labeled import wrap
from .._input.numbers import read_floats
from .._input.options import literal, nearest
from .._input.parts import from_stacked
from .._input.tables import column_names, is_table
from .._math import schemes
from .._math.aitchison import close
from .._math.colorspace import hcl_to_srgb
from .._math.types import Floats
from .._plots.canvas import current_axes, legend_beside

# Dark enough that four tints of each can be told apart.
_BASE_COLORS = (
    "#c1272d", "#0b62b0", "#e08a00", "#1b8a3a", "#7a3fa0",
    "#00929a", "#8a5a2b", "#d6449e", "#8a9400",
)  # fmt: skip
_OTHER_COLOR = "#404040"
_LIGHTEST = 0.2
_EDGE_TOLERANCE = 1e-9


def group_colors(groups: Sequence[Any], colors: Any, other: Any = "Other") -> Floats:
    """Return the RGB of each group. By default the group *other* is gray."""
    if colors is None:
        count = sum(group != other for group in groups)
        hues = np.arange(count) * 137.508 + 12  # the golden angle keeps neighbors apart
        many = hcl_to_srgb(
            hues, np.full(count, 65.0), 42.0 + 12 * (np.arange(count) % 2)
        )
        defaults = iter(_BASE_COLORS if count <= len(_BASE_COLORS) else many.T)
        colors = [
            _OTHER_COLOR if group == other else next(defaults) for group in groups
        ]
    elif isinstance(colors, Mapping):
        for group in groups:
            if group not in colors:
                raise ValueError(
                    f"colors has no entry for {group!r}. {nearest(group, colors)}"
                )
        colors = [colors[group] for group in groups]
    if (
        isinstance(colors, str)
        or len(colors) < len(groups)
        or not all(map(is_color_like, colors))
    ):
        raise ValueError(
            f"colors={colors!r} must hold a color for each of the {len(groups)} groups "
            f"{list(groups)}."
        )
    return np.array([to_rgb(color) for color in colors[: len(groups)]]).reshape(-1, 3)


class DominanceScale:
    """Colors for compositions of any number of groups, by their largest one.

    This is the qualitative-sequential scheme. Each group has a base color, which
    is blended with white in CIELAB: the smaller its share, the lighter. Ties go
    to the first group, and a share on a bin's edge to the bin above.

    Parameters
    ----------
    groups : list
        The names of the groups.
    colors : list or dict of colors, optional
        Each group's base color. By default a group named ``"Other"`` is gray.
    bins : list of float, optional
        The rising edges of the bins, from at most ``1 / len(groups)`` to 1. The
        default is steps of 20%.

    Examples
    --------
    >>> scale = tc.DominanceScale(["rice", "wheat", "maize"], ["red", "blue", "green"])
    >>> scale.colorize([[90, 5, 5], [0, 1, 0]]).round(3)
    array([[1., 0., 0., 1.],
           [0., 0., 1., 1.]])
    >>> legend = scale.legend(title="Main crop")
    """

    def __init__(
        self,
        groups: Sequence[Any],
        colors: Sequence[Any] | Mapping[Any, Any] | None = None,
        bins: ArrayLike | None = None,
    ) -> None:
        self._groups = list(groups)
        if isinstance(groups, str) or len(self._groups) < 2:
            raise ValueError(f"groups={groups!r} must list at least two groups.")
        least = 1 / len(self._groups)
        edges = (
            np.arange(5 // len(self._groups), 6) / 5
            if bins is None
            else read_floats(bins, "bins")
        )
        rising = edges.ndim == 1 and len(edges) > 1 and (np.diff(edges) > 0).all()
        if not (rising and 0 <= edges[0] <= least + _EDGE_TOLERANCE and edges[-1] == 1):
            raise ValueError(
                f"bins={bins!r} must rise from at most {least:.3g}, the least that the "
                f"largest of {len(self._groups)} groups can have, to 1."
            )
        self._edges = edges
        weights = np.linspace(1, _LIGHTEST, len(edges) - 1)[::-1]
        base = group_colors(self._groups, colors)
        tints = schemes.tint(
            np.repeat(base.T[..., None], len(weights), axis=2), weights
        )
        self._table = np.moveaxis(tints, 0, -1)  # (groups, bins, RGB)
        self._table[:, -1] = base

    def colorize(self, parts: ArrayLike, *, axis: int | str = -1) -> Any:
        """Return RGBA for compositions of shape ``(..., n_groups)``.

        Labeled parts are matched to the groups by name. Missing compositions are
        transparent.
        """
        table: Any = parts
        if is_table(table) and set(self._groups) <= set(column_names(table)):
            table = {group: table[group] for group in self._groups}
        read = from_stacked(table, axis, n_parts=len(self._groups))
        read = read.ordered_like(self._groups, "the groups")
        ids = self._classify(close(read.amounts()))
        colors = self._table.reshape(-1, 3)
        rgba = np.vstack([np.column_stack([colors, np.ones(len(colors))]), np.zeros(4)])
        return wrap(rgba[ids], read.template, "rgba")

    def legend(self, *, ax: Axes | None = None, **kwargs: Any) -> Legend:
        """Add the grid-shaped key: a row for each group, a column for each bin.

        It goes to the right of *ax*. Keywords are passed to ``Axes.legend``.
        """
        rows = [_Row(colors=row) for row in self._table]
        rows.append(_Row(edges=self._edges))
        defaults: dict[str, Any] = {
            "title": "Share of the\nlargest group (%)",
            "title_fontsize": "small",
            "alignment": "left",
            "handlelength": 1.75 * (len(self._edges) - 1),
            "handleheight": 1.3,
            "labelspacing": 0.15,
            "borderpad": 0.6,
            "handler_map": {_Row: _RowHandler()},
        }
        labels = [*map(literal, self._groups), " "]
        return legend_beside(current_axes(ax), rows, labels, **{**defaults, **kwargs})

    def _classify(self, shares: Floats) -> Any:
        """Return each composition's row in the flat color table, or -1."""
        largest = shares.max(axis=-1)
        level = np.searchsorted(self._edges[1:-1], largest + _EDGE_TOLERANCE, "right")
        ids = leaders(shares).argmax(axis=-1) * self._table.shape[1] + level
        return np.where(np.isnan(largest), -1, ids)


def leaders(shares: Floats) -> Any:
    """Mark the groups that are largest, several in a tie."""
    return shares >= shares.max(axis=-1, keepdims=True) - _EDGE_TOLERANCE


class _Row:
    """A legend entry: a group's swatches, or the numbers below them."""

    def __init__(self, colors: Any = (), edges: Any = ()) -> None:
        self.colors, self.edges = colors, edges


class _RowHandler(HandlerBase):
    def create_artists(  # type: ignore[override]
        self,
        legend: Legend,
        orig_handle: _Row,
        xdescent: float,
        ydescent: float,
        width: float,
        height: float,
        fontsize: float,
        trans: Any,
    ) -> list[Artist]:
        artists: list[Artist] = []
        for i, color in enumerate(orig_handle.colors):
            step = width / len(orig_handle.colors)
            swatch = Rectangle((i * step - xdescent, -ydescent), step - 1, height)
            swatch.set(facecolor=color, linewidth=0, transform=trans)
            artists.append(swatch)
        for i, edge in enumerate(orig_handle.edges):
            x = i * width / (len(orig_handle.edges) - 1) - xdescent - 0.5
            text = Text(x, height - ydescent, f"{100 * edge:.3g}", size=0.8 * fontsize)
            text.set(ha="center", va="top", transform=trans)
            artists.append(text)
        return artists
