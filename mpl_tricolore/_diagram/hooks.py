"""Every use of mpltern's private hooks, and of matplotlib's behind them.

tests/diagram/test_hooks.py fails plainly if one of them changes.
"""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import XAxis, XTick, YAxis
from matplotlib.collections import Collection
from matplotlib.path import Path
from matplotlib.spines import Spine
from matplotlib.text import Text
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox, ScaledTranslation, Transform
from mpltern.ternary import TernaryAxes
from mpltern.ternary.axis import TernaryAxis
from mpltern.ternary.tick import TernaryTick
from mpltern.ternary.transforms import BarycentricTransform

from .._math.types import BARYCENTER, Floats, Triple
from .formatters import ShareFormatter
from .geometry import Frame, perturb
from .locators import ShareLocator
from .text import LINE_HEIGHT, Ruler
from .ticklabels import TickStyle, label_boxes, place_labels
from .transforms import GridLines, Perturbation, Reprojection

PART_NAMES = "tlr"
_HORIZONTAL = {0.0: "left", 0.5: "center", 1.0: "right"}
_VERTICAL = {0.0: "bottom", 0.5: "center", 1.0: "top"}


class ShareTick(TernaryTick):  # type: ignore[misc]
    """A tick that points along its own grid line."""

    def __init__(self, axes: Any, part: int, **kwargs: Any) -> None:
        self.part = part
        self.tick_name = f"{PART_NAMES[part]}tick"
        self._ready = False  # the constructor places the tick at 0, in vain
        super().__init__(axes, 0, **kwargs)
        self._ready = True
        self.gridline.get_path()._interpolation_steps = 1

    def get_tick_angle(self) -> float:
        x, y = self._geometry(0)[1][0]
        return float(np.degrees(np.arctan2(-y, -x)))

    def update_position(self, loc: float) -> None:
        XTick.update_position(self, loc)
        if not self._ready:
            return
        mode, angle = self._labelrotation
        if mode != "horizontal":
            super().update_position(loc)
        ends = [(self.tick1line, self.label1), (self.tick2line, self.label2)]
        for end, (mark, label) in enumerate(ends):
            if not (mark.get_visible() or label.get_visible()):
                continue
            _, directions, normals = self._geometry(end)
            x, y = directions[0]
            self._tilt_marker(mark, np.arctan2(y, x) + np.pi / 2)
            shift = directions * self._pad
            if mode == "horizontal":
                size, reach = label.get_fontsize(), self.get_tick_padding()
                shift, alignment = place_labels(
                    directions, normals, size, reach, self.get_pad()
                )
                label.set_horizontalalignment(_HORIZONTAL[alignment[0, 0]])
                label.set_verticalalignment(_VERTICAL[alignment[0, 1]])
                label.set_rotation(angle)
            label.set_transform(offset(mark.get_transform(), shift[0], self.axes))

    def _geometry(self, end: int) -> tuple[Floats, Floats, Floats]:
        share = np.array([self.get_loc() / self.axes.ternary_sum])
        frame: Frame = self.axes._frame()
        return frame.tick_geometry(self.part, share, end)


class _Unclipped:
    """An axis whose grid needs no clipping, which spares making ticks in vain."""

    def set_clip_path(self, path: Any, transform: Any = None) -> None:
        pass


class _HiddenX(_Unclipped, XAxis):
    pass


class _HiddenY(_Unclipped, YAxis):
    pass


class ShareAxis(_Unclipped, TernaryAxis):  # type: ignore[misc]
    """The axis of one part."""

    def __init__(self, axes: Any, part: int) -> None:
        self.part = part
        self.axis_name = PART_NAMES[part]
        super().__init__(axes)

    def tick_style(self) -> TickStyle:
        """Return the font and the lengths of the major ticks."""
        tick = self.majorTicks[0]
        ruler = Ruler(tick.label1.get_fontproperties())
        return TickStyle(ruler, tick.get_tick_padding(), tick.get_pad())

    def label_boxes(self) -> Floats:
        """Return the box of each tick label, in points from the data's origin."""
        frame = self.axes._frame()
        values = np.asarray(self.get_majorticklocs(), dtype=float)
        labels = self.get_major_formatter().format_ticks(values)
        shares = values / self.axes.ternary_sum
        low, high = frame.limits[self.part]
        shown = np.flatnonzero((shares >= low - 1e-10) & (shares <= high + 1e-10))
        feet, directions, normals = frame.tick_geometry(self.part, shares[shown], 0)
        geometry = self.axes._points_per_unit() * feet, directions, normals
        return label_boxes(geometry, [labels[i] for i in shown], self.tick_style())

    def _get_tick(self, major: bool) -> ShareTick:
        style = self._major_tick_kw if major else self._minor_tick_kw
        return ShareTick(self.axes, self.part, major=major, **style)

    def _update_label_position(self, renderer: Any) -> None:
        if not self.label.get_text() or self.axes._in_key or not self._autolabelpos:
            return
        upright = self.axes.corners_data[1, 1] == self.axes.corners_data[2, 1] == 0
        plain_ticks = all(
            axis.majorTicks[0]._labelrotation == ("horizontal", 0)
            and not axis.majorTicks[0].label2.get_visible()
            for axis in self.axes._axes_by_part
        )
        style = self.label_position, self._label_rotation_mode
        if upright and plain_ticks and style == ("corner", "horizontal"):
            self._place_at_corner()
        else:
            super()._update_label_position(renderer)

    def _place_at_corner(self) -> None:
        """Put the label above or below its corner.

        mpltern puts it to the side, where a layout engine, misled by the fixed
        aspect, lets it run off the figure.
        """
        axes, scale = self.axes, self.axes._points_per_unit()
        outline = scale * axes._frame().points(axes._frame().outline())
        boxes = [axis.label_boxes() for axis in axes._axes_by_part]
        x = outline[2 * self.part : 2 * self.part + 2, 0].mean()
        ruler = Ruler(self.label.get_fontproperties())
        half = ruler.width(self.label.get_text()) / 2
        x += (0, 1, -1)[self.part] * max(half - ruler.size, 0)
        border = np.linspace(outline, np.roll(outline, 1, axis=0), 30).reshape(-1, 2)
        taken = np.vstack([np.hstack([border, border]), *boxes])
        reach = half + ruler.size
        taken = taken[(taken[:, 0] < x + reach) & (taken[:, 2] > x - reach)]
        if self.part == 0:
            y = taken[:, 3].max() + self.labelpad
        else:
            ticks = axes.raxis.tick_style()
            row = ticks.reach + ticks.pad + ticks.ruler.size * LINE_HEIGHT
            below_ticks = outline[2 * self.part : 2 * self.part + 2, 1].min() - row
            y = min(taken[:, 1].min(), below_ticks) - self.labelpad / 2
        self.label.set(position=(x / scale, y / scale), transform=axes.transData)
        self.label.set(ha="center", va="top" if self.part else "bottom", rotation=0)

    def _update_offset_text_position(self, bboxes: Any, bboxes2: Any) -> None:
        if self.major.formatter.get_offset():
            super()._update_offset_text_position(bboxes, bboxes2)


class _NoSpine(Spine):
    """Stands in for a rectangle's side, for code that styles every Axes."""

    def draw(self, renderer: Any) -> None:
        pass

    def set_position(self, position: Any) -> None:
        pass

    def get_window_extent(self, renderer: Any = None) -> Bbox:
        return Bbox.null()


class PerturbedAxes(TernaryAxes):  # type: ignore[misc]
    """mpltern's Axes with a perturbation under its data, grid and limits."""

    def __init__(self, *args: Any, center: Triple, **kwargs: Any) -> None:
        # The parent constructor builds the transforms, which need these.
        self._center = center
        self._weights = 1 / np.array(center)
        self._centered_grid = False  # whether the grid shows centered shares
        self._in_key = False  # a key places the texts and fits the box itself
        self._cached_frame: Frame | None = None
        self._built = False
        super().__init__(*args, **kwargs)
        self._built = True

    @property
    def _axes_by_part(self) -> tuple[ShareAxis, ShareAxis, ShareAxis]:
        return self.taxis, self.laxis, self.raxis

    def _frame(self) -> Frame:
        """Return the geometry of the grid and the limits."""
        if self._cached_frame is None:
            limits = np.array([self.get_tlim(), self.get_llim(), self.get_rlim()])
            weights = np.ones(3) if self._centered_grid else self._weights.copy()
            self._cached_frame = Frame(
                limits / self.ternary_sum, weights, self.corners_data
            )
        return self._cached_frame

    def _points_per_unit(self) -> float:
        """Return the drawn length of one data unit."""
        return float(self.transData.get_matrix()[0, 0] * 72 / self.figure.dpi)

    def _to_grid(self, shares: Floats) -> Floats:
        """Convert original shares to those that the grid shows."""
        return perturb(shares, self._weights if self._centered_grid else np.ones(3))

    def _move_center(self, center: Triple, *, centered_grid: bool = False) -> None:
        """Perturb anew, taking along what has been plotted."""
        if (center, centered_grid) == (self._center, self._centered_grid):
            return
        weights = 1 / np.array(center)
        move = Reprojection(weights / self._weights, self.corners_data)
        for artist in self._children:
            self._move_artist(artist, move)
        self._center, self._centered_grid = center, centered_grid
        self._weights[:] = weights
        self.set_ternary_lim(*self.get_tlim(), *self.get_llim(), *self.get_rlim())

    def _move_artist(self, artist: Artist, move: Transform) -> None:
        by_offset = isinstance(artist, Collection) and (
            artist.get_offset_transform().contains_branch(self.transData)
        )
        collection: Any = artist
        old = (
            collection.get_offset_transform()
            if by_offset
            else Artist.get_transform(artist)
        )
        on_grid = any(
            old.contains_branch(line + self.transData) for line in self._grids
        )
        if old.contains_branch(self.transData) and not on_grid:
            new = (old - self.transData) + move + self.transData
            (collection.set_offset_transform if by_offset else artist.set_transform)(
                new
            )

    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = _HiddenX(self), _HiddenY(self)
        self.xaxis.set_visible(False)
        self.yaxis.set_visible(False)
        for part, name in enumerate(PART_NAMES):
            axis = ShareAxis(self, part)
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
            + Perturbation(self._weights)
            + BarycentricTransform(self.corners_data)
        )
        self._ternary_axes_transform = self.transProjection + self.transLimits
        self._ternary2display_transform = self.transProjection + self.transData
        self._grids = [GridLines(self._frame, i, self.ternary_sum) for i in range(3)]
        for name, grid in zip(PART_NAMES, self._grids, strict=True):
            setattr(self, f"_{name}axis_transform", grid + self.transData)

    def _from_grid(self, vertices: Any) -> Any:
        if not self._centered_grid:
            return vertices
        return perturb(np.array(vertices), 1 / self._weights) * self.ternary_sum

    def _get_hexagonal_vertices(self) -> Any:
        return self._from_grid(super()._get_hexagonal_vertices())

    def _get_triangular_vertices(self) -> Any:
        return self._from_grid(super()._get_triangular_vertices())

    def _set_ternary_lim(self, *limits: float) -> None:
        super()._set_ternary_lim(*limits)
        self._cached_frame = None
        for grid in self._grids:
            grid.invalidate()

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
        beyond = 1e-9 if self._center != BARYCENTER else 1
        if np.abs(shares - 0.5).max() > 0.5 + beyond:
            raise ValueError(
                f"The limits {given.tolist()} lie outside the triangle; give them "
                f"from 0 to {self.ternary_sum:g}, the Axes' ternary_sum."
            )
        self._set_ternary_lim(*(shares * self.ternary_sum).ravel())
        # mpltern fits the view only to shapes that are not wider than its triangle.
        box = self._create_bbox_from_ternary_lim(fit)
        if not self._in_key:
            excess = box.height / box.width / (3**0.5 / 2)
            box = box.expanded(max(excess, 1), max(1 / excess, 1))
        self.set_xlim(box.x0, box.x1)
        self.set_ylim(box.y0, box.y1)
        self._update_axes_patch()
        self._update_triangular_vertices()

    def can_pan(self) -> bool:
        """Allow panning only where it keeps the sides on lines of equal share."""
        return self._center == BARYCENTER and not self._in_key

    def _set_ternary_lim_from_xlim_and_ylim(self) -> None:
        if self.can_pan():
            super()._set_ternary_lim_from_xlim_and_ylim()

    def _update_title_position(self, renderer: Any) -> None:
        titles = (self.title, self._left_title, self._right_title)
        if not self._in_key and any(title.get_text() for title in titles):
            super()._update_title_position(renderer)

    def clear(self) -> None:
        """Clear the Axes and undo any crop. The center stays."""
        super().clear()
        self._cached_frame = None
        for axis in self._axes_by_part:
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


def offset(transform: Transform, points: Any, artist: Any) -> Transform:
    """Shift a transform by a distance in points."""
    x, y = points
    return transform + ScaledTranslation(x / 72, y / 72, artist.figure.dpi_scale_trans)


def show_wrapped(text: Text, wrapped: str) -> None:
    """Draw *wrapped* in place of a text, while ``get_text`` stays as it was set."""
    vars(text)["_get_wrapped_text"] = _Wrapped(text, text.get_text(), wrapped)


class _Wrapped:
    def __init__(self, text: Text, original: str, wrapped: str) -> None:
        self._text, self._original, self._wrapped = text, original, wrapped

    def __call__(self) -> str:
        current = self._text.get_text()
        return self._wrapped if current == self._original else current
