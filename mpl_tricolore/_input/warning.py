"""Warnings that point at the user's own line."""

import sys
import warnings
from types import FrameType

_LIBRARIES = ("mpl_tricolore", "matplotlib", "mpltern", "contextlib", "functools")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn from the first caller outside this package and matplotlib."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in _LIBRARIES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
