"""What colors look like on the page: backgrounds, blending and contrast."""

from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure, SubFigure
from matplotlib.patches import Patch

from .._math.colorspace import srgb_to_lab
from .._math.types import Floats

# At this CIE lightness, black and white have the same WCAG contrast, 4.58:1.
_EVEN_LIGHTNESS = 49.39


def background_color(ax: Axes | None, figure: Figure | SubFigure) -> Floats:
    """Return the opaque color that shows behind what *ax* draws."""
    layers: list[Patch] = [(figure.get_figure(root=True) or figure).patch, figure.patch]
    if ax is not None and ax.axison and ax.get_frame_on():
        layers.append(ax.patch)
    color: Floats = np.ones(3)
    for patch in layers:
        if patch.get_visible():
            color = blend(np.array(to_rgba(patch.get_facecolor())), color)
    return color


def blend(rgba: Floats, background: Floats) -> Floats:
    """Lay colors over a background."""
    mixed: Floats = background + rgba[..., 3:] * (rgba[..., :3] - background)
    return mixed


def text_color(background: Floats) -> str:
    """Return black or white, whichever has more contrast with an opaque color."""
    return "black" if srgb_to_lab(background[:3])[0] > _EVEN_LIGHTNESS else "white"


def opaque_colors(fills: Floats, ax: Axes) -> Floats:
    """Blend translucent colors with the paper, so that their contrast is known."""
    blended = blend(fills, background_color(None, ax.figure))
    return np.where(fills[:, 3:] == 1, fills[:, :3], blended)


def face_colors(collection: Collection) -> Floats:
    """Return the opaque color in which each face of a collection appears."""
    collection.update_scalarmappable()
    faces = np.reshape(collection.get_facecolor(), (-1, 4))
    faces = np.resize(faces, (len(collection.get_paths()), 4))  # none: all clear
    return blend(
        faces, background_color(cast(Axes, collection.axes), collection.figure)
    )
