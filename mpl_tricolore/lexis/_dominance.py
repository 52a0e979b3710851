"""The qualitative-sequential scheme: hue for the largest group, tint for its share."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import is_color_like, to_rgb
from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerBase
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Transform
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from .._errors import listed, shown, suggest
from .._input.arrays import read_floats, wrap
from .._input.parts import Parts, from_stacked
from .._input.tables import column_names, is_table
from .._input.types import Keywords, LikeInput, PartsLike, Properties
from .._math import schemes
from .._math.aitchison import close
from .._math.colorspace import hcl_to_srgb
from .._math.types import Bools, Floats, Ints
from .._mpl.axes import current_axes
from .._mpl.text import literal
from ._axes import add_legend
from ._grid import length

#: The weight of the base color in the lowest bin: the paper's, and the least at
#: which the color-blind-safe set stays distinct.
_LIGHTEST, _LIGHTEST_COLORBLIND = 0.2, 0.4
_DEFAULT_BINS = 5
_MAX_COLORS = 10_000  # groups times bins
_EDGE_TOLERANCE = 1e-9  # rounding must not move a share off an edge or out of a tie

#: A color for each group, in their order or by name, or the name of a set.
GroupColors: TypeAlias = Sequence[ColorType] | Mapping[Hashable, ColorType] | str | None

# Dark enough that four tints of each can be told apart.
_DEFAULT_COLORS = (
    "#c1272d", "#0b62b0", "#e08a00", "#1b8a3a", "#7a3fa0",
    "#00929a", "#8a5a2b", "#d6449e", "#8a9400",
)  # fmt: skip
# From tests/lexis/search_colorblind.py.
_COLORBLIND_COLORS = ("#004efa", "#83c50b", "#d03daa", "#6b5000", "#311eb9", "#3b6b45")
_OTHER_COLOR = "#404040"


class DominanceScale:
    """Colors for compositions of any number of groups, by their largest one.

    This is the qualitative-sequential scheme. Each group has a base color, which
    is blended with white in CIELAB: the smaller its share, the lighter. Ties go
    to the first group, and a share on a bin's edge to the bin above.

    Parameters
    ----------
    groups : list
        The names of the groups.
    colors : list or dict of colors, or "colorblind", optional
        Each group's base color. ``"colorblind"`` is a set of six that color-blind
        readers can tell apart. In it and by default, ``"Other"`` is gray.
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
        groups: Sequence[Hashable],
        colors: GroupColors = None,
        bins: ArrayLike | None = None,
    ) -> None:
        self._tints = Tints.of(groups, colors, bins)

    def colorize(self, parts: PartsLike, *, axis: int | str = -1) -> LikeInput:
        """Return RGBA for compositions of shape ``(..., n_groups)``.

        Labeled parts are matched to the groups by name. Missing compositions are
        transparent.
        """
        read = self._read(parts, axis)
        ids = self._tints.classify(close(read.amounts()))
        colors = self._tints.table.reshape(-1, 3)
        rgba = np.vstack([np.column_stack([colors, np.ones(len(colors))]), np.zeros(4)])
        return wrap(rgba[ids], read.template, "rgba")

    def legend(
        self, *, ax: Axes | None = None, only: PartsLike | None = None, **kwargs: Any
    ) -> Legend:
        """Add the grid-shaped key: a row for each group, a column for each bin.

        It goes to the right of *ax*. Given compositions as *only*, it leaves out the
        colors that none of them has. Keywords are passed to ``Axes.legend``.
        """
        ids = None
        if only is not None:
            ids = self._tints.classify(close(self._read(only, -1).amounts()))
        return self._tints.legend([current_axes(ax)], ids, kwargs)

    def _read(self, parts: Any, axis: int | str) -> Parts:
        groups = self._tints.groups
        if is_table(parts) and set(groups) <= set(column_names(parts)):
            parts = {group: parts[group] for group in groups}
        read = from_stacked(parts, axis, n_parts=len(groups))
        return read.ordered_like(groups, "the groups")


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
        _check_count(groups, bins)
        names = list(groups)
        if isinstance(groups, str) or len(names) < 2:
            raise ValueError(f"groups={groups!r} must list at least two groups.")
        least = 1 / len(names)
        default = (
            np.arange(_DEFAULT_BINS // len(names), _DEFAULT_BINS + 1) / _DEFAULT_BINS
        )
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

    def legend(
        self,
        axes: Sequence[Axes],
        only: Ints | None,
        kws: Keywords,
        hatch: str | None = None,
    ) -> Legend:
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
        return add_legend(axes, rows, labels, {**defaults, **kws}, hatch)


def _check_count(groups: object, bins: object) -> None:
    """Refuse more colors than a key could show, before any list is read."""
    count, edges = length(groups), length(bins)
    shades = edges - 1 if edges else _DEFAULT_BINS
    if max(count, 1) * shades > _MAX_COLORS:
        raise ValueError(
            f"groups and bins give {count:,} groups with {shades:,} tints each; the "
            f"limit is {_MAX_COLORS:,} colors. Give fewer."
        )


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


def is_colorblind(colors: GroupColors) -> bool:
    """Test whether the color-blind-safe set is asked for."""
    return isinstance(colors, str) and colors == "colorblind"


def group_colors(
    groups: Sequence[Hashable], colors: GroupColors, other: Hashable = "Other"
) -> Floats:
    """Return the RGB of each group. In our own sets, the group *other* is gray."""
    if colors is None or is_colorblind(colors):
        count = sum(group != other for group in groups)
        ours = iter(
            _default_colors(count) if colors is None else _colorblind_colors(count)
        )
        colors = [_OTHER_COLOR if group == other else next(ours) for group in groups]
    elif isinstance(colors, Mapping):
        for group in groups:
            if group not in colors:
                raise ValueError(
                    f"colors has no entry for {group!r}. {suggest(group, colors)}"
                )
        colors = [colors[group] for group in groups]
    if (
        isinstance(colors, str)
        or len(colors) < len(groups)
        or not all(map(is_color_like, colors[: len(groups)]))
    ):
        raise ValueError(
            f"colors={shown(colors)} must be 'colorblind', or hold a color for each of "
            f"the {len(groups)} groups: {listed(groups)}."
        )
    return np.array([to_rgb(color) for color in colors[: len(groups)]]).reshape(-1, 3)


def _default_colors(count: int) -> Sequence[ColorType]:
    if count <= len(_DEFAULT_COLORS):
        return _DEFAULT_COLORS
    steps = np.arange(count)
    hues = steps * 137.508 + 12  # the golden angle keeps neighbors apart
    return list(hcl_to_srgb(hues, np.full(count, 65.0), 42.0 + 12 * (steps % 2)).T)


def _colorblind_colors(count: int) -> Sequence[ColorType]:
    if count > len(_COLORBLIND_COLORS):
        raise ValueError(
            f"colors='colorblind' has {len(_COLORBLIND_COLORS)} colors and a gray for "
            f"the rest, but there are {count} groups. Name fewer with groups=, or use "
            "lexis.small_multiples, which needs no hues."
        )
    return _COLORBLIND_COLORS
