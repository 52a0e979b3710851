"""An arrow along each side, which ties that side's ticks to its corner."""

from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.patches import Polygon
from matplotlib.transforms import IdentityTransform

from .._diagram.geometry import unit
from .._math.colorspace import lab_to_srgb, srgb_to_lab
from .._math.types import Floats

# The arrow in points: how far it stands off the side, and the sizes of its head.
_GAP, _SHAFT = 1.3, 0.9
_HEAD_LENGTH, _HEAD_WIDTH = 6.0, 3.2
_LEAST_CONTRAST = 42  # in CIE lightness


def ink(color: Floats, background: Floats) -> Floats:
    """Darken or lighten a color until thin lines of it show on *background*."""
    lab, behind = srgb_to_lab(color), srgb_to_lab(background)[0]
    if behind > 50:
        lab[0] = min(lab[0], behind - _LEAST_CONTRAST)
    else:
        lab[0] = max(lab[0], behind + _LEAST_CONTRAST)
    return lab_to_srgb(lab)


class SideArrow(Polygon):
    """Runs just outside the side that holds a part's ticks, toward more of it."""

    def __init__(self, part: int) -> None:
        super().__init__([(0, 0)] * 3, linewidth=0, clip_on=False, in_layout=False)
        self.set_transform(IdentityTransform())
        self._part = part

    def draw(self, renderer: RendererBase) -> None:
        ax: Any = self.axes
        frame = ax._frame()
        outline = ax.transData.transform(frame.points(frame.outline()))
        tail, start, stop = (outline[2 * self._part + i] for i in (-2, -1, 0))
        pixel = ax.figure.dpi / 72
        length = np.hypot(*(stop - start)) / pixel
        neck, outer = max(length - _HEAD_LENGTH, 0), _GAP + _SHAFT
        head = [(length, _GAP), (neck, _GAP + _HEAD_WIDTH), (neck, outer)]
        shape = _along(start, stop, pixel, [(0, _GAP), *head, (0, outer)])
        length = np.hypot(*(start - tail)) / pixel
        if length > 1e-3:  # a corner that a crop has cut off holds these ticks too
            shaft = [(length, outer), (0, outer), (0, _GAP), (length, _GAP)]
            shape = np.vstack([shape, _along(tail, start, pixel, shaft)])
        self.set_xy(shape)
        super().draw(renderer)


def _along(start: Floats, stop: Floats, pixel: float, shape: Any) -> Floats:
    """Place a shape given in points along and outward from a side."""
    forward = unit(stop - start)
    placed: Floats = start + pixel * np.array(shape) @ [
        forward,
        forward[::-1] * [1, -1],
    ]
    return placed
