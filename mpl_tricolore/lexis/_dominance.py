"""The qualitative-sequential scheme for any plot."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from numpy.typing import ArrayLike

from .._input.labeled import wrap
from .._input.parts import Parts, from_stacked
from .._input.tables import column_names, is_table
from .._input.types import LikeInput, PartsLike
from .._math.aitchison import close
from .._plots.canvas import current_axes
from ._palettes import GroupColors
from ._tints import Tints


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
        return self._tints.legend([current_axes(ax)], ids, **kwargs)

    def _read(self, parts: Any, axis: int | str) -> Parts:
        groups = self._tints.groups
        if is_table(parts) and set(groups) <= set(column_names(parts)):
            parts = {group: parts[group] for group in groups}
        read = from_stacked(parts, axis, n_parts=len(groups))
        return read.ordered_like(groups, "the groups")
