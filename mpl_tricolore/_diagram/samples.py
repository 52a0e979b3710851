"""What a diagram draws of a group of samples: its center and its regions."""

from typing import Any

import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from .. import simplex
from .._input.parts import from_arguments
from .._input.samples import fit_polygon, fit_region, warn_zeros, without_zeros
from .._input.types import Keywords
from .._math.types import Floats
from .hooks import PerturbedAxes

_COLOR_KEYWORDS = {"c", "color", "facecolor"}


class SampleAxes(PerturbedAxes):
    """The methods of `TricoloreAxes` that sum up samples."""

    def group_center(
        self,
        t: ArrayLike,
        l: ArrayLike,  # noqa: E741
        r: ArrayLike,
        *,
        delta: ArrayLike | None = None,
        **kwargs: Any,
    ) -> PathCollection:
        """Mark the center of a group of samples.

        Parameters
        ----------
        t, l, r : array-like
            The top, left and right part of each sample.
        delta : float or three floats, optional
            The share that stands in for zeros; see `simplex.replace_zeros`.
            Without it, each part is averaged over its non-zero shares, with a
            warning if that biases the center.
        **kwargs
            Passed to ``scatter``. The default color is that of the last points.

        Returns
        -------
        PathCollection
        """
        parts = from_arguments([t, l, r])
        shares = parts.amounts() if delta is None else without_zeros(parts, delta)
        center = simplex.center(shares)
        if delta is None:
            warn_zeros(parts, center)
        style = {"marker": "P", "s": 70, "zorder": 3, **self._group_style(kwargs)}
        marker: PathCollection = self.scatter(*center, **style)
        return marker

    def predictive_region(
        self,
        t: ArrayLike,
        l: ArrayLike,  # noqa: E741
        r: ArrayLike,
        level: float = 0.95,
        *,
        delta: ArrayLike | None = None,
        **kwargs: Any,
    ) -> Line2D:
        """Outline where a new sample of the group falls with probability *level*.

        Parameters
        ----------
        t, l, r : array-like
            The top, left and right part of at least three samples.
        level : float, default: 0.95
            The probability, under the additive logistic normal model.
        delta : float or three floats, optional
            The share that stands in for zeros. Needed if there are any.
        **kwargs
            Passed to ``plot``. The default color is that of the last points.

        Returns
        -------
        Line2D
        """
        outline = fit_region(from_arguments([t, l, r]), level, delta, of_center=False)
        return self._outline_group(outline, kwargs)

    def confidence_region(
        self,
        t: ArrayLike,
        l: ArrayLike,  # noqa: E741
        r: ArrayLike,
        level: float = 0.95,
        *,
        delta: ArrayLike | None = None,
        **kwargs: Any,
    ) -> Line2D:
        """Outline the confidence region of a group's center.

        The parameters and the result are those of `predictive_region`.
        """
        outline = fit_region(from_arguments([t, l, r]), level, delta, of_center=True)
        return self._outline_group(outline, kwargs)

    def error_polygon(
        self,
        t: ArrayLike,
        l: ArrayLike,  # noqa: E741
        r: ArrayLike,
        **kwargs: Any,
    ) -> Line2D:
        """Outline where each share is within a standard deviation of its mean.

        It serves for comparison with older work; see `simplex.error_polygon`. The
        parameters and the result are those of `predictive_region`.
        """
        return self._outline_group(fit_polygon(from_arguments([t, l, r])), kwargs)

    def _outline_group(self, outline: Floats, kwargs: Keywords) -> Line2D:
        line: Line2D = self.plot(*outline.T, **self._group_style(kwargs))[0]
        return line

    def _group_style(self, kwargs: Keywords) -> Keywords:
        """Default to the color of the points that were drawn last."""
        if kwargs.keys() & _COLOR_KEYWORDS:
            return kwargs
        for artist in reversed(self.get_children()):
            layers = _marker_colors(artist)
            if layers is not None:
                color = _single_color(*layers)
                return kwargs if color is None else {"color": color, **kwargs}
        return kwargs


def _marker_colors(artist: object) -> tuple[Floats, Floats] | None:
    """Return the RGBA of the faces and the edges, if *artist* draws points."""
    if isinstance(artist, PathCollection):
        artist.update_scalarmappable()
        return np.asarray(artist.get_facecolor()), np.asarray(artist.get_edgecolor())
    if isinstance(artist, Line2D) and artist.get_marker() not in ("None", "none", ""):
        face, edge = artist.get_markerfacecolor(), artist.get_markeredgecolor()
        return to_rgba_array(face), to_rgba_array(edge)
    return None


def _single_color(faces: Floats, edges: Floats) -> tuple[float, ...] | None:
    """Return the color that all points have. Open points go by their edges."""
    for rgba in faces, edges:
        shown = rgba[(rgba[:, 3] > 0) & (rgba[:, :3] < 1).any(axis=1), :3]
        if len(shown):
            return None if np.ptp(shown, axis=0).any() else tuple(shown[0].tolist())
    return None
