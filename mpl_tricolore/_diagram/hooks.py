"""mpltern's Axes with a lens under it, by way of its private hooks.

tests/diagram/test_hooks.py fails plainly if one that is used here, in ticks.py,
in axis.py or in `show_wrapped` changes.
"""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.path import Path
from matplotlib.spines import Spine
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox
from mpltern.ternary import TernaryAxes
from mpltern.ternary.transforms import BarycentricTransform

from .._math.types import BARYCENTER, Floats, Triple
from .axis import LazyTicks, ShareAxis
from .geometry import perturb
from .locators import ShareLocator
from .ticks import AXIS_NAMES
from .transforms import GridLines, Perturbation
from .units import ShareFormatter
from .view import DiagramView


class _HiddenX(LazyTicks, XAxis):
    pass


class _HiddenY(LazyTicks, YAxis):
    pass


class BareAxes(Axes):
    """An Axes that only holds a place in a layout, and is quick to make."""

    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = (
            _HiddenX(self, clear=False),
            _HiddenY(self, clear=False),
        )


class _NoSpine(Spine):
    """Stands in for a rectangle's side, for code that styles every Axes."""

    def draw(self, renderer: RendererBase) -> None:
        pass

    def set_position(self, position: object) -> None:
        pass

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        return Bbox.null()


class PerturbedAxes(TernaryAxes):  # type: ignore[misc]
    """mpltern's Axes with a perturbation under its data, grid and limits."""

    def __init__(self, *args: Any, center: Triple, **kwargs: Any) -> None:
        # The parent constructor builds the transforms, which need this.
        self._view = DiagramView(self, center)
        self._built = False
        super().__init__(*args, **kwargs)
        self._built = True

    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = _HiddenX(self), _HiddenY(self)
        self.xaxis.set_visible(False)
        self.yaxis.set_visible(False)
        for part, name in enumerate(AXIS_NAMES):
            axis = ShareAxis(self, part, self._view)
            setattr(self, f"{name}axis", axis)
            self.spines[f"{name}side"].register_axis(axis)
            self.spines[f"{name}corner"].register_axis(axis)
        self._update_transScale()

    def _gen_axes_spines(self, *args: Any, **kwargs: Any) -> dict[str, Spine]:
        sides = ("left", "right", "bottom", "top")
        absent = {side: _NoSpine(self, side, Path([(0, 0)])) for side in sides}
        return {**super()._gen_axes_spines(*args, **kwargs), **absent}

    def _set_lim_and_transforms(self) -> None:
        super()._set_lim_and_transforms()
        self.transProjection = (
            self.transTernaryScale
            + Perturbation(self._view)
            + BarycentricTransform(self.corners_data)
        )
        self._ternary_axes_transform = self.transProjection + self.transLimits
        self._ternary2display_transform = self.transProjection + self.transData
        self._view.grids = [
            GridLines(self._view, i, self.ternary_sum) for i in range(3)
        ]
        for name, grid in zip(AXIS_NAMES, self._view.grids, strict=True):
            setattr(self, f"_{name}axis_transform", grid + self.transData)

    def _from_grid(self, vertices: list[list[float]]) -> Floats:
        if not self._view.centered_grid:
            return np.array(vertices)
        total: float = self.ternary_sum
        return perturb(np.array(vertices), np.array(self._view.lens.center)) * total

    def _get_hexagonal_vertices(self) -> Floats:
        return self._from_grid(super()._get_hexagonal_vertices())

    def _get_triangular_vertices(self) -> Floats:
        return self._from_grid(super()._get_triangular_vertices())

    def _set_ternary_lim(self, *limits: float) -> None:
        super()._set_ternary_lim(*limits)
        self._view.forget()
        self._view.fit_lens(self._view.limits()[:, 0])

    def set_ternary_lim(
        self,
        tmin: float,
        tmax: float,
        lmin: float,
        lmax: float,
        rmin: float,
        rmax: float,
        fit: str = "rectangle",
    ) -> None:
        """Set the limits of the three parts, in original shares."""
        given = np.array([[tmin, tmax], [lmin, lmax], [rmin, rmax]], dtype=float)
        shares = np.sort(given / self.ternary_sum, axis=1)
        lowest, highest = shares.sum(axis=0)
        if not (lowest < 1 < highest and (shares[:, 0] < shares[:, 1]).all()):
            raise ValueError(
                f"The limits {given.tolist()} leave nothing to show; the minima must "
                f"sum to less than {self.ternary_sum:g} and the maxima to more."
            )
        # Beyond the triangle, a perturbed plane folds over.
        beyond = 1e-9 if self._view.lens.center != BARYCENTER else 1
        if np.abs(shares - 0.5).max() > 0.5 + beyond:
            raise ValueError(
                f"The limits {given.tolist()} lie outside the triangle; give them "
                f"from 0 to {self.ternary_sum:g}, the Axes' ternary_sum."
            )
        self._set_ternary_lim(*(shares * self.ternary_sum).ravel())
        # mpltern fits the view only to shapes that are not wider than its triangle.
        box = self._create_bbox_from_ternary_lim(fit)
        if not self._view.in_key:
            excess = box.height / box.width / (3**0.5 / 2)
            box = box.expanded(max(excess, 1), max(1 / excess, 1))
        self.set_xlim(box.x0, box.x1)
        self.set_ylim(box.y0, box.y1)
        self._update_axes_patch()
        self._update_triangular_vertices()

    def get_tightbbox(self, *args: Any, **kwargs: Any) -> Bbox | None:
        """Return the box around the Axes and its labels, as for any Axes."""
        box: Bbox | None = super().get_tightbbox(*args, **kwargs)
        if box is None or self._view.in_key or not kwargs.get("for_layout_only"):
            return box
        # A layout engine takes the slack around the fixed aspect for room that the
        # labels can use, and then removes it. So they are counted from outside it.
        whole = self.get_position(original=True).transformed(self.figure.transSubfigure)
        return Bbox(box.get_points() + whole.get_points() - self.bbox.get_points())

    def can_pan(self) -> bool:
        """Allow panning only where it keeps the sides on lines of equal share."""
        return self._view.lens.center == BARYCENTER and not self._view.in_key

    def _set_ternary_lim_from_xlim_and_ylim(self) -> None:
        if self.can_pan():
            super()._set_ternary_lim_from_xlim_and_ylim()

    def _update_title_position(self, renderer: RendererBase) -> None:
        titles = (self.title, self._left_title, self._right_title)
        if not self._view.in_key and any(title.get_text() for title in titles):
            super()._update_title_position(renderer)

    def clear(self) -> None:
        """Clear the Axes and undo any crop. The center stays."""
        super().clear()
        self._view.forget()
        for axis in self._view.axes:
            axis._init()
            axis.set_label_rotation_mode("horizontal")
            axis.set_major_locator(ShareLocator())
            axis.set_major_formatter(ShareFormatter())
            axis.set_minor_locator(NullLocator())
            axis._major_tick_kw["labelrotation"] = "horizontal"
            axis._minor_tick_kw["labelrotation"] = "horizontal"
            axis.reset_ticks()
        if self._built:
            self.set_ternary_min(0, 0, 0)


def detach(artist: Artist) -> None:
    """Remove a child from its Axes, in a deep copy too.

    There, matplotlib's own method would look for it among the original's children.
    """
    if artist.axes is not None:
        vars(artist)["_remove_method"] = vars(artist.axes)["_children"].remove
        artist.remove()


def view_of(ax: PerturbedAxes) -> DiagramView:
    """Return the object through which a key steers its diagram."""
    return ax._view
