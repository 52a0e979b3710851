"""Keeps the names in tree plots legible, and apart from each other."""

from collections import defaultdict
from collections.abc import Sequence
from os.path import commonprefix

import numpy as np
from matplotlib.collections import Collection

from .._diagram.text import Ruler
from .._key.surface import backdrop, flatten
from .._math.colorspace import srgb_to_lab
from .._math.types import Floats
from ._hierarchy import Path

SMALLEST_FONT = 5.0
# At this CIE lightness, black and white have the same WCAG contrast, 4.58:1.
_EVEN_LIGHTNESS = 49.39


def text_color(background: Floats) -> str:
    """Return black or white, whichever has more contrast with an opaque color."""
    return "black" if srgb_to_lab(background[:3])[0] > _EVEN_LIGHTNESS else "white"


def shown_faces(collection: Collection) -> Floats:
    """Return the opaque color in which each face of a collection appears."""
    collection.update_scalarmappable()
    faces = np.reshape(collection.get_facecolor(), (-1, 4))
    faces = np.resize(faces, (len(collection.get_paths()), 4))  # none: all clear
    return flatten(faces, backdrop(collection.axes, collection.figure))


def own_names(paths: Sequence[Path]) -> list[str]:
    """Name nodes, with as many of their ancestors as it takes to tell them apart."""
    names = [str(path[-1]) for path in paths]
    for count in range(2, max(map(len, paths), default=0) + 1):
        groups = repeats(names)
        if not groups:
            break
        for index in (index for group in groups for index in group):
            names[index] = ": ".join(map(str, paths[index][-count:]))
    return names


def shorten_apart(names: Sequence[str], width: float, ruler: Ruler) -> list[str]:
    """Cut names to *width*. Those that would read alike lose their middle instead."""
    short = [ruler.shorten(name, width) for name in names]
    for _ in range(3):
        for group in repeats(short):
            shared = commonprefix([names[index] for index in group])
            head = ruler.shorten(shared + "…", 0.35 * width)
            room = width - ruler.width(head)
            start = shared.rfind(" ") + 1  # whole words, if that shows the difference
            if ruler.width(shared[start:]) > room / 2:
                start = len(shared.rstrip("\\0123456789"))
            for index in group:
                if start and names[index] != shared:
                    short[index] = head + ruler.shorten(names[index][start:], room)
    return short


def repeats(names: Sequence[str]) -> list[list[int]]:
    """List the positions of each name that occurs more than once."""
    groups = defaultdict(list)
    for index, name in enumerate(names):
        groups[name].append(index)
    return [group for group in groups.values() if len(group) > 1]
