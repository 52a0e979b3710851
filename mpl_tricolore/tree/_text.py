"""Keeps the names in tree plots legible, and apart from each other."""

from collections.abc import Sequence
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection

from .._diagram.escaping import literal
from .._key.surface import background_color, blend
from .._math.colorspace import srgb_to_lab
from .._math.types import Floats
from .._plots.shortening import find_repeats
from ._hierarchy import Hierarchy

NO_VALUE = "no data"
SMALLEST_FONT = 5.0
# At this CIE lightness, black and white have the same WCAG contrast, 4.58:1.
_EVEN_LIGHTNESS = 49.39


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


def node_names(tree: Hierarchy, nodes: Sequence[int]) -> list[str]:
    """Name the nodes' own amounts, with their ancestors where that tells them apart."""
    paths = [tree.paths[node] for node in nodes]
    names = [str(path[-1]) for path in paths]
    for count in range(2, max(map(len, paths), default=0) + 1):
        groups = find_repeats(names)
        if not groups:
            break
        for index in (index for group in groups for index in group):
            names[index] = ": ".join(map(str, paths[index][-count:]))
    return [
        literal(name) + " (rest)" * bool(tree.children[node])
        for name, node in zip(names, nodes, strict=True)
    ]
