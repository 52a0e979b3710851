"""The tick of a share, which may stand at either end of its grid line."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import XTick
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform
from mpltern.ternary.tick import TernaryTick

from .._math.types import Floats
from .rows import TickRow

AXIS_NAMES = "tlr"
_HORIZONTAL = {0.0: "left", 0.5: "center", 1.0: "right"}
_VERTICAL = {0.0: "bottom", 0.5: "center_baseline", 1.0: "top"}


class ShareTick(TernaryTick):  # type: ignore[misc]
    """A tick that points along its own grid line."""

    def __init__(self, axes: Axes, part: int, **kwargs: Any) -> None:
        self.part = part
        self.tick_name = f"{AXIS_NAMES[part]}tick"
        self.placed: object = None  #: what it was last placed for
        super().__init__(axes, 0, **kwargs)
        self.gridline.get_path()._interpolation_steps = 1

    def get_tick_angle(self) -> float:
        share = np.array([self.get_loc() / self.axes.ternary_sum])
        track = self.axes.taxis.view.frame().tracks[self.part][0]
        x, y = track.directions(share)[0]
        return float(np.degrees(np.arctan2(-y, -x)))

    def update_position(self, loc: float) -> None:
        if loc != self._loc or self.placed is None:
            XTick.update_position(self, loc)
            self.placed = None

    def _apply_params(self, **kwargs: Any) -> None:
        super()._apply_params(**kwargs)
        self.placed = None

    def place(self, slot: int, end: int, row: TickRow, index: int) -> None:
        """Move the first or second mark and label to one *end* of the line."""
        mark, label = (self.tick1line, self.label1)
        if slot:
            mark, label = (self.tick2line, self.label2)
        on_grid = self._get_axis_transform("grid")
        x, y = row.marks[index]
        mark.set_ydata([end])
        mark.set_transform(_offset_transform(on_grid, row.starts[index], self))
        self._tilt_marker(mark, np.arctan2(y, x) + np.pi / 2)
        if row.leaning and self._size:
            length = np.hypot(x, y) / self._size
            lean = Affine2D().scale(length).rotate(np.arctan2(y, x) - np.pi / 2)
            mark._marker._transform = lean
        label.set_y(end)
        mode, angle = self._labelrotation
        if mode == "horizontal":
            across, up = row.alignments[index]
            label.set_horizontalalignment(_HORIZONTAL[across])
            label.set_verticalalignment(_VERTICAL[up])
            label.set_rotation(angle)
            label.set_transform(_offset_transform(on_grid, row.anchors[index], self))
        else:
            TernaryTick.update_position(self, self._loc)
            label.set_transform(
                _offset_transform(on_grid, row.marks[index] * self._pad, self)
            )


def _offset_transform(
    transform: Transform, points: Floats, artist: Artist
) -> Transform:
    x, y = points / 72
    if not (x or y):
        return transform
    return transform + ScaledTranslation(x, y, artist.figure.dpi_scale_trans)
