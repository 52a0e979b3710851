"""Werner Antweiler's dissimilarity triangle.

It shows how much, and in which direction, three values differ. They share an
upper bound ``z`` and are **not** closed: (0.2, 0.2, 0.2) and (1, 1, 1) both lie
in the white center.
"""

from ._diagram import diagram, key
from ._measures import Measures, colorize, measure

__all__ = ["Measures", "colorize", "diagram", "key", "measure"]


def __dir__() -> list[str]:
    return __all__
