"""Where horizontal tick labels go. Ticks, locators and the key's layout agree on it.

Lengths are in points.
"""

from dataclasses import dataclass

import numpy as np

from .._math.types import Floats
from .text import LINE_HEIGHT, Ruler


@dataclass(frozen=True)
class TickStyle:
    """What decides the room that an axis's tick labels take."""

    ruler: Ruler
    reach: float  #: how far a tick mark sticks out
    pad: float


def place_labels(
    directions: Floats,
    normals: Floats,
    size: float,
    reach: float,
    pad: float,
) -> tuple[Floats, Floats]:
    """Return each label's anchor relative to its tick's foot, and its alignment.

    An alignment is the anchor's place within the label: 0, 0.5 or 1 in x and y.
    """
    across, up = normals.T
    upright = np.abs(up) > 0.8
    level = np.abs(across) < 0.25
    alignment = np.column_stack(
        [np.where(level, 0.5, across < 0), np.where(upright, up < 0, 0.5)]
    )
    # A label that is centered on a slanted border needs room for its near corner.
    corner = size * (2 * np.abs(across) * level + 0.35 * np.abs(up) * ~upright)
    # A tick that runs nearly along the border does not carry its label away.
    flat = np.maximum(0.6 - (directions * normals).sum(axis=1), 0) * reach
    return directions * reach + normals * (pad + corner + flat)[:, None], alignment


def label_boxes(
    geometry: tuple[Floats, Floats, Floats], labels: list[str], style: TickStyle
) -> Floats:
    """Return ``(x0, y0, x1, y1)`` for each label, given its tick's geometry."""
    feet, directions, normals = geometry
    size = style.ruler.size
    widths = np.array([style.ruler.width(label) for label in labels])
    anchors, alignment = place_labels(directions, normals, size, style.reach, style.pad)
    extents = np.column_stack([widths, np.full(len(labels), size * LINE_HEIGHT)])
    lower = feet + anchors - alignment * extents
    return np.hstack([lower, lower + extents])
