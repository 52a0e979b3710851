"""What a diagram draws of a group of samples: its center and its regions."""

from typing import Any

import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from .. import simplex
from .._input.parts import from_arguments
from .._input.samples import fit_region, without_zeros
from .hooks import PerturbedAxes


class SampleAxes(PerturbedAxes):
    """The methods of `TricoloreAxes` that sum up samples."""

    def _group_style(self, kwargs: dict[str, Any]) -> dict[str, Any]:
        """Default to the color of the points that were drawn last."""
        points = [item for item in self.collections if isinstance(item, PathCollection)]
        colors = np.asarray(points[-1].get_facecolor()) if points else np.empty((0, 4))
        if len(colors) != 1 or kwargs.keys() & {"c", "color", "facecolor"}:
            return kwargs
        return {"color": tuple(colors[0, :3]), **kwargs}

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
            Without it, each part is averaged over its non-zero shares.
        **kwargs
            Passed to ``scatter``. The default color is that of the last points.

        Returns
        -------
        PathCollection
        """
        parts = from_arguments([t, l, r])
        shares = parts.amounts() if delta is None else without_zeros(parts, delta)
        style = {"marker": "P", "s": 70, "zorder": 3, **self._group_style(kwargs)}
        marker: PathCollection = self.scatter(*simplex.center(shares), **style)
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
        line: Line2D = self.plot(*outline.T, **self._group_style(kwargs))[0]
        return line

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
        line: Line2D = self.plot(*outline.T, **self._group_style(kwargs))[0]
        return line
